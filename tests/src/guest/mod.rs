//! A Linux guest in QEMU, where programs meet simulated USB devices through a real kernel.
//!
//! The guest is frozen while a device is simulated, and the device is then given the time that the guest
//! ran. So an emulator far slower than the chip, on a busy machine, causes no time-out in the guest.

mod boot;
pub mod link;
mod machine;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use self::link::{Event, Id, Request};
use self::machine::Machine;
use crate::usbip::{Device, Server};

/// How long, by the host's clock, anything may take before the test fails.
const PATIENCE: Duration = Duration::from_secs(300);
/// How long the guest runs before a waiting transfer is tried again.
const SLICE: Duration = Duration::from_millis(10);
/// The most time that a device makes up at once. It exceeds every wait that an LCD needs.
const MAX_CATCH_UP: Duration = Duration::from_millis(100);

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
#[derive(Clone, Copy)]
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

struct Port {
    id: Id,
    number: u8,
    server: Server,
    /// Guest time that the device has not had yet.
    behind: Duration,
}

impl Guest {
    /// Waits for the guest that this process's tests share. The first call boots it, with `programs` on
    /// its path; one of them must be `guest-agent`.
    pub fn take_turn(programs: &[&Path]) -> Self {
        let mut machine = MACHINE.lock().unwrap_or_else(PoisonError::into_inner);
        machine.get_or_insert_with(|| Machine::boot(programs));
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
    pub fn plug(&mut self, device: &Rc<RefCell<impl Device + 'static>>) -> Plug {
        let id = self.machine().new_id();
        let number = (0..).find(|&free| self.ports.iter().all(|port| port.number != free)).unwrap();
        self.ports.push(Port { id, number, server: Server::new(device.clone()), behind: Duration::ZERO });
        self.machine().send(&Request::Plug(id, number));
        // Reading the attribute waits for the lock that the kernel holds while it binds drivers.
        self.ok(&format!(
            "until grep -qs 1 {}/bConfigurationValue; do usleep 20000; done; udevadm settle",
            sysfs(number)
        ));
        Plug(id)
    }

    /// Pulls a device out, and waits until the kernel has noticed.
    pub fn unplug(&mut self, plug: Plug) {
        let port = self.ports.extract_if(.., |port| port.id == plug.0).next().expect("plugged in");
        self.machine().send(&Request::Unplug(port.id));
        self.ok(&format!("while [ -e {} ]; do usleep 20000; done", sysfs(port.number)));
    }

    /// The USB/IP server of a device: the place to pause it and to watch its packets.
    pub fn usb(&mut self, plug: Plug) -> &mut Server {
        &mut self.ports.iter_mut().find(|port| port.id == plug.0).expect("plugged in").server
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
            if self.ports.iter().any(|port| port.server.has_work()) {
                self.serve_devices();
            }
        }
    }

    fn note(&mut self, event: Event) {
        if let Event::Usb(id, bytes) = &event {
            self.ports.iter_mut().filter(|port| port.id == *id).for_each(|port| port.server.receive(bytes));
        }
        for (job, (output, state)) in &mut self.jobs {
            match &event {
                Event::Stdout(id, bytes) if id == job => output.stdout += &String::from_utf8_lossy(bytes),
                Event::Stderr(id, bytes) if id == job => output.stderr += &String::from_utf8_lossy(bytes),
                Event::Exited(id, status) if id == job => (output.status, *state) = (*status, State::Ended),
                _ => {}
            }
        }
    }

    fn serve_devices(&mut self) {
        let machine = self.machine.as_mut().expect("booted");
        let elapsed = machine.freeze();
        let mut requests = Vec::new();
        for port in &mut self.ports {
            port.behind += elapsed;
            if port.server.has_work() {
                let answers = port.server.serve(std::mem::take(&mut port.behind).min(MAX_CATCH_UP));
                requests.extend((!answers.is_empty()).then_some(Request::Usb(port.id, answers)));
            }
        }
        machine.thaw();
        requests.iter().for_each(|request| machine.send(request));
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
            self.unplug(Plug(port.id));
        }
    }
}

fn sysfs(port: u8) -> String {
    format!("/sys/bus/usb/devices/1-{}", port + 1)
}
