//! The messages between a test on the host and the agent in the guest.
//!
//! They share one virtio serial port, so the guest needs no network.

use std::io::{self, Read, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Names a job or a USB connection. Never reused, so a late message cannot reach a successor.
pub type Id = u32;

/// From the host to the agent.
#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// Start a shell command in a process group of its own.
    Spawn(Id, String),
    /// Write to a job's standard input.
    Stdin(Id, Vec<u8>),
    /// Send SIGKILL to a job's process group.
    Kill(Id),
    /// Connect a full-speed device to the given port of the virtual host controller.
    Plug(Id, u8),
    /// USB/IP bytes for the kernel.
    Usb(Id, Vec<u8>),
    /// Pull a device out.
    Unplug(Id),
}

/// From the agent to the host.
#[derive(Debug, Serialize, Deserialize)]
pub enum Event {
    /// The guest has booted.
    Ready,
    /// A job wrote to its standard output.
    Stdout(Id, Vec<u8>),
    /// A job wrote to its standard error.
    Stderr(Id, Vec<u8>),
    /// A job ended with this status, or by a signal. All its output has been sent.
    Exited(Id, Option<i32>),
    /// USB/IP bytes from the kernel.
    Usb(Id, Vec<u8>),
}

/// Writes one message, its length first.
pub fn send(to: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let body = postcard::to_extend(message, Vec::new()).map_err(io::Error::other)?;
    to.write_all(&[&(body.len() as u32).to_le_bytes()[..], &body].concat())
}

/// Reads one message.
pub fn receive<T: DeserializeOwned>(from: &mut impl Read) -> io::Result<T> {
    let mut length = [0; 4];
    from.read_exact(&mut length)?;
    let mut body = vec![0; u32::from_le_bytes(length) as usize];
    from.read_exact(&mut body)?;
    postcard::from_bytes(&body).map_err(io::Error::other)
}
