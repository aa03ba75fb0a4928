//! Runs in the guest: starts the host's commands, and joins its USB devices to the kernel.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use lcdbridge_tests::guest::link::{self, Event, Id, Request};

const ATTACH: &str = "/sys/devices/platform/vhci_hcd.0/attach";
/// `USB_SPEED_FULL` in the kernel.
const FULL_SPEED: u8 = 2;

fn main() -> io::Result<()> {
    let path = std::env::args().nth(1).expect("usage: guest-agent PORT");
    let mut port = File::options().read(true).write(true).open(path)?;
    let mut requests = BufReader::new(port.try_clone()?);
    let (events, outbox) = mpsc::channel();
    thread::spawn(move || outbox.iter().try_for_each(|event| link::send(&mut port, &event)));
    let _ = events.send(Event::Ready);

    let mut jobs = HashMap::new();
    let mut devices = HashMap::new();
    // A job or a device may be gone by the time that a request for it arrives, so those errors are dropped.
    while let Ok(request) = link::receive(&mut requests) {
        match request {
            Request::Spawn(id, script) => drop(jobs.insert(id, spawn(id, &script, &events)?)),
            Request::Stdin(id, bytes) => drop(jobs.get_mut(&id).map(|job| job.stdin.write_all(&bytes))),
            Request::Kill(id) => {
                Command::new("kill").args(["-KILL", &format!("-{}", jobs[&id].group)]).output()?;
            }
            Request::Plug(id, port) => drop(devices.insert(id, plug(id, port, &events)?)),
            Request::Usb(id, bytes) => drop(devices.get_mut(&id).map(|socket| socket.write_all(&bytes))),
            Request::Unplug(id) => drop(devices.remove(&id).map(|socket| socket.shutdown(Shutdown::Both))),
        }
    }
    Ok(())
}

struct Job {
    group: u32,
    stdin: ChildStdin,
}

fn spawn(id: Id, script: &str, events: &Sender<Event>) -> io::Result<Job> {
    let mut child = Command::new("sh")
        .args(["-ec", script])
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let job = Job { group: child.id(), stdin: child.stdin.take().expect("piped") };
    let relays = [
        relay(child.stdout.take().expect("piped"), events, move |bytes| Event::Stdout(id, bytes)),
        relay(child.stderr.take().expect("piped"), events, move |bytes| Event::Stderr(id, bytes)),
    ];
    let events = events.clone();
    thread::spawn(move || {
        let status = child.wait().expect("the job is our child");
        relays.into_iter().for_each(|relay| drop(relay.join()));
        events.send(Event::Exited(id, status.code()))
    });
    Ok(job)
}

/// Does what `usbip attach` does after its handshake: hands vhci-hcd one end of a socket.
fn plug(id: Id, port: u8, events: &Sender<Event>) -> io::Result<UnixStream> {
    let (ours, kernels) = UnixStream::pair()?;
    fs::write(ATTACH, format!("{port} {} {id} {FULL_SPEED}", kernels.as_raw_fd()))?;
    relay(ours.try_clone()?, events, move |bytes| Event::Usb(id, bytes));
    Ok(ours)
}

fn relay(
    mut from: impl Read + Send + 'static,
    events: &Sender<Event>,
    event: impl Fn(Vec<u8>) -> Event + Send + 'static,
) -> JoinHandle<()> {
    let events = events.clone();
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            let _ = events.send(event(buffer[..count].to_vec()));
        }
    })
}
