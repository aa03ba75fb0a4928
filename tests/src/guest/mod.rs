//! A Linux guest in QEMU, where programs meet simulated USB devices through a real kernel.
//!
//! The guest is frozen while a device is simulated, and the device is then given the time that the guest
//! ran. So an emulator far slower than the chip, on a busy machine, causes no time-out in the guest.

mod boot;
pub mod link;
mod machine;
mod port;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use self::link::{Event, Id, Request};
use self::machine::Machine;
use self::port::Port;
use crate::usbip::{Device, Server};

/// How long, by the host's clock, anything may take before the test fails.
const PATIENCE: Duration = Duration::from_secs(300);
/// How long the guest runs before a waiting transfer is tried again.
const SLICE: Duration = Duration::from_millis(10);
/// How long it runs before devices get their time, when no transfer waits.
const IDLE_SLICE: Duration = Duration::from_millis(100);

static MACHINE: Mutex<Option<Machine>> = Mutex::new(None);

/// One test's turn with the guest. Dropping it kills the test's jobs and unplugs its devices.
pub struct Guest {
    machine: MutexGuard<'static, Option<Machine>>,
    jobs: HashMap<Id, (Output, State)>,
    ports: Vec<Port>,
}

/// A command that was started in the guest.
#[derive(Clone, Copy)]
pub struct Job(Id);

/// A device that is plugged in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Plug(Id);

/// What a command did.
#[derive(Debug, Default)]
pub struct Output {
    /// The exit status; `None` if a signal ended it.
    pub status: Option<i32>,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

#[derive(Debug, PartialEq)]
enum State {
    Running,
    Ended,
}

impl Guest {
    /// Waits for the guest that this process's tests share. The first call boots it, with `files` in
    /// its `/bin`; one of them must be `guest-agent`.
    pub fn take_turn(files: &[&Path]) -> Self {
        let mut machine = MACHINE.lock().unwrap_or_else(PoisonError::into_inner);
        machine.get_or_insert_with(|| Machine::boot(files));
        Self { machine, jobs: HashMap::new(), ports: Vec::new() }
    }

    /// Runs a shell command as root, to its end.
    pub fn run(&mut self, script: &str) -> Output {
        let job = self.spawn(script);
        self.wait(job)
    }

    /// Runs a shell command that must succeed, and returns its standard output.
    #[track_caller]
    pub fn ok(&mut self, script: &str) -> String {
        let output = self.run(script);
        assert_eq!(output.status, Some(0), "`{script}` failed: {output:?}");
        output.stdout
    }

    /// Starts a shell command. Devices answer it whenever the test waits for something.
    pub fn spawn(&mut self, script: &str) -> Job {
        let id = self.machine().new_id();
        self.machine().send(&Request::Spawn(id, script.into()));
        self.jobs.insert(id, (Output::default(), State::Running));
        Job(id)
    }

    /// Writes to a job's standard input.
    pub fn feed(&mut self, job: Job, text: &str) {
        self.machine().send(&Request::Stdin(job.0, text.into()));
    }

    /// Waits for a job to end.
    pub fn wait(&mut self, job: Job) -> Output {
        self.wait_until("a command to end", |guest| guest.jobs[&job.0].1 == State::Ended);
        self.jobs.remove(&job.0).expect("waited for once").0
    }

    /// Waits until a running job has printed `text`.
    #[track_caller]
    pub fn wait_for_output(&mut self, job: Job, text: &str) {
        self.wait_until(text, |guest| {
            let (output, state) = &guest.jobs[&job.0];
            output.stdout.contains(text) || *state == State::Ended
        });
        let (output, _) = &self.jobs[&job.0];
        assert!(output.stdout.contains(text), "the command ended before it printed {text:?}: {output:?}");
    }

    /// Ends a job with SIGKILL.
    pub fn kill(&mut self, job: Job) -> Output {
        self.machine().send(&Request::Kill(job.0));
        self.wait(job)
    }

    /// Plugs a device in, and waits until the kernel's drivers and udev have seen to it.
    ///
    /// If the device restarts later, the guest sees it leave and come back.
    pub fn plug(&mut self, device: &Rc<RefCell<impl Device + 'static>>) -> Plug {
        let plug = Plug(self.machine().new_id());
        self.ports.push(Port::new(plug, device.clone()));
        self.wait_for_device(plug);
        plug
    }

    /// Waits until the kernel's drivers and udev have seen to a device.
    pub fn wait_for_device(&mut self, plug: Plug) {
        self.wait_until("a device on the bus", |guest| guest.port(plug).connection.is_some());
        let folder = self.sysfs(plug);
        // Reading the attribute waits for the lock that the kernel holds while it binds drivers.
        self.ok(&format!(
            "until grep -qs 1 {folder}/bConfigurationValue; do usleep 20000; done; udevadm settle"
        ));
    }

    /// Pulls a device out, and waits until the kernel has noticed.
    pub fn unplug(&mut self, plug: Plug) {
        let port = self.ports.extract_if(.., |port| port.plug == plug).next().expect("plugged in");
        if let Some(connection) = port.connection {
            self.machine().send(&Request::Unplug(connection.id));
            self.ok(&format!("while [ -e {} ]; do usleep 20000; done", connection.sysfs()));
        }
    }

    /// The USB/IP server of a device: the place to pause it and to watch its packets.
    pub fn usb(&mut self, plug: Plug) -> &mut Server {
        &mut self.port(plug).connection.as_mut().expect("on the bus").server
    }

    /// A device's folder in the guest's `/sys`.
    pub fn sysfs(&mut self, plug: Plug) -> String {
        self.port(plug).connection.as_ref().expect("on the bus").sysfs()
    }

    /// Lets the guest and its devices run until `done`.
    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            let waited = start.elapsed();
            assert!(waited < PATIENCE, "no sign of {what}\n{:#?}\n{}", self.jobs.values(), self.console());
            let mut timeout = SLICE;
            while let Some(event) = self.machine().receive(timeout) {
                self.note(event);
                timeout = Duration::ZERO;
            }
            if self.ports.iter().any(Port::has_work) || self.machine().since_thaw() > IDLE_SLICE {
                self.serve_devices();
            }
        }
    }

    fn note(&mut self, event: Event) {
        if let Event::Usb(id, bytes) = &event {
            self.ports.iter_mut().for_each(|port| port.receive(*id, bytes));
        }
        for (job, (output, state)) in &mut self.jobs {
            match &event {
                Event::Stdout(id, bytes) if id == job => output.stdout += &String::from_utf8_lossy(bytes),
                Event::Stderr(id, bytes) if id == job => output.stderr += &String::from_utf8_lossy(bytes),
                Event::Exited(id, status) if id == job => {
                    output.status = *status;
                    *state = State::Ended;
                }
                _ => {}
            }
        }
    }

    fn serve_devices(&mut self) {
        let machine = self.machine.as_mut().expect("booted");
        let elapsed = machine.freeze();
        let requests: Vec<Request> = self
            .ports
            .iter_mut()
            .filter_map(|port| port.serve(elapsed, || machine.new_connection()))
            .collect();
        machine.thaw();
        requests.iter().for_each(|request| machine.send(request));
    }

    fn port(&mut self, plug: Plug) -> &mut Port {
        self.ports.iter_mut().find(|port| port.plug == plug).expect("plugged in")
    }

    fn machine(&mut self) -> &mut Machine {
        self.machine.as_mut().expect("booted")
    }

    fn console(&self) -> String {
        self.machine.as_ref().expect("booted").console()
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        if thread::panicking() {
            // The guest's state is unknown, so the next test boots a new one.
            *self.machine = None;
            return;
        }
        while let Some(&id) = self.jobs.keys().next() {
            self.kill(Job(id));
        }
        while let Some(port) = self.ports.first() {
            self.unplug(port.plug);
        }
    }
}
