//! The QEMU process.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::link::{self, Event, Id, Request};
use super::{PATIENCE, boot};
use crate::debian;
use crate::project::in_project;

/// The guest powers off when its link closes. This bounds the life of one that was left frozen.
const LIFETIME_S: &str = "1800";
/// Debian's `CONFIG_USBIP_VHCI_HC_PORTS`.
const USB_PORTS: u32 = 15;

/// A booted guest.
pub struct Machine {
    qemu: Child,
    events: Receiver<Event>,
    monitor: BufReader<UnixStream>,
    console: PathBuf,
    last_id: Id,
    connections: u32,
    thawed: Instant,
}

impl Machine {
    /// Boots Debian's kernel with `files` in `/bin`. One of them must be `guest-agent`.
    pub fn boot(files: &[&Path]) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let monitor = scratch.path().join("monitor");
        let console = in_project("target/rigs/guest-console.log");
        let share = |tag: &str, path: &Path| {
            format!("local,mount_tag={tag},path={},security_model=none,readonly=on", path.display())
        };
        let mut qemu = Command::new("timeout")
            .args(["--foreground", LIFETIME_S])
            .arg(debian::path("usr/bin/qemu-system-x86_64"))
            .env("LD_LIBRARY_PATH", debian::library_path())
            .env("QEMU_MODULE_DIR", debian::path("usr/lib/x86_64-linux-gnu/qemu"))
            .args([
                "-L".into(),
                debian::path("usr/share/qemu"),
                "-L".into(),
                debian::path("usr/share/seabios"),
            ])
            .args(["-nodefaults", "-nic", "none", "-display", "none", "-no-reboot"])
            .args(["-accel", "tcg", "-cpu", "qemu64", "-m", "1G"])
            .args(["-kernel".into(), boot::kernel(scratch.path())])
            .args(["-initrd".into(), boot::initramfs(scratch.path(), files)])
            // A busy host can fail the kernel's test of its timer interrupt.
            .args(["-append", "console=ttyS0 panic=-1 no_timer_check mitigations=off cryptomgr.notests"])
            .args(["-serial", &format!("file:{}", console.display())])
            .args(["-qmp", &format!("unix:{},server=on,wait=off", monitor.display())])
            .args(["-virtfs", &share("libraries", Path::new("/usr/lib/x86_64-linux-gnu"))])
            .args(["-virtfs", &share("debian", &debian::path(""))])
            .args(["-chardev", "stdio,id=link,signal=off"])
            .args(["-device", "virtio-serial-pci", "-device", "virtserialport,chardev=link"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("cannot start QEMU");

        let mut from_agent = BufReader::new(qemu.stdout.take().expect("piped"));
        let (sender, events) = mpsc::channel();
        thread::spawn(
            move || {
                while link::receive(&mut from_agent).is_ok_and(|event| sender.send(event).is_ok()) {}
            },
        );
        let ready = events.recv_timeout(PATIENCE);
        assert!(matches!(ready, Ok(Event::Ready)), "the guest did not boot:\n{}", tail(&console));

        let monitor = BufReader::new(UnixStream::connect(monitor).expect("QEMU has no monitor"));
        let mut machine =
            Self { qemu, events, monitor, console, last_id: 0, connections: 0, thawed: Instant::now() };
        machine.execute("qmp_capabilities");
        machine
    }

    pub fn new_id(&mut self) -> Id {
        self.last_id += 1;
        self.last_id
    }

    /// An ID and a port of the host controller for a device. Ports go round, so that the kernel has long
    /// freed one when it is used again.
    pub fn new_connection(&mut self) -> (Id, u8) {
        self.connections += 1;
        (self.new_id(), (self.connections % USB_PORTS) as u8)
    }

    pub fn send(&mut self, request: &Request) {
        // If the guest is gone, `receive` says so.
        let _ = link::send(self.qemu.stdin.as_mut().expect("piped"), request);
    }

    pub fn receive(&mut self, timeout: Duration) -> Option<Event> {
        match self.events.recv_timeout(timeout) {
            Err(RecvTimeoutError::Disconnected) => panic!("the guest died:\n{}", self.console()),
            event => event.ok(),
        }
    }

    /// Stops the guest and its clocks. Returns how long it has run since it was last thawed, or a little more.
    pub fn freeze(&mut self) -> Duration {
        self.execute("stop");
        self.since_thaw()
    }

    pub fn since_thaw(&self) -> Duration {
        self.thawed.elapsed()
    }

    pub fn thaw(&mut self) {
        self.thawed = Instant::now();
        self.execute("cont");
    }

    /// The kernel's latest messages.
    pub fn console(&self) -> String {
        tail(&self.console)
    }

    fn execute(&mut self, command: &str) {
        let request = format!("{{\"execute\": \"{command}\"}}\n");
        self.monitor.get_mut().write_all(request.as_bytes()).expect("QEMU has ended");
        let mut lines = (&mut self.monitor).lines().map_while(Result::ok);
        let answer = lines.find(|line| line.starts_with("{\"return\"") || line.starts_with("{\"error\""));
        assert!(answer.as_ref().is_some_and(|line| line.contains("return")), "QEMU's {command}: {answer:?}");
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        let _ = self.monitor.get_mut().write_all(b"{\"execute\": \"quit\"}\n");
        let _ = self.qemu.wait();
    }
}

fn tail(log: &Path) -> String {
    let log = fs::read(log).unwrap_or_default();
    String::from_utf8_lossy(&log[log.len().saturating_sub(2000)..]).into_owned()
}
