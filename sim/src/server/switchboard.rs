//! Carries bytes between a bridge and the programs on its socket and its pseudo-terminal, and waits for none of them.

use std::io;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::pty::Pty;
use super::socket::Client;
use crate::Disconnected;

/// Well below the usual limit on a process's open files. Further clients are hung up on.
const MAX_CLIENTS: usize = 256;

/// A bridge whose ports a [`Switchboard`] can offer. No method waits.
pub trait Served {
    /// One client's native port.
    type Port;

    /// Opens a port, unless the bridge is away.
    fn open_port(&mut self) -> Result<Self::Port, Disconnected>;
    /// Gives a port its client's bytes.
    fn deliver(&mut self, port: &mut Self::Port, bytes: &[u8]) -> Result<(), Disconnected>;
    /// Takes up to `most` bytes of a port's replies.
    fn collect(&mut self, port: &mut Self::Port, most: usize) -> Result<Vec<u8>, Disconnected>;
    /// Gives the serial port its client's bytes.
    fn deliver_serial(&mut self, bytes: &[u8]);
    /// Takes what the serial port has answered.
    fn collect_serial(&mut self) -> Vec<u8>;
    /// Takes note that the serial port's client has closed it.
    fn hang_up_serial(&mut self);
}

/// The clients of a bridge `S`.
pub struct Switchboard<S: Served> {
    pty: Option<Pty>,
    pub(super) clients: Vec<Client<S::Port>>,
}

impl<S: Served> Switchboard<S> {
    /// A switchboard with no clients yet.
    pub fn new(pty: Option<Pty>) -> Self {
        Self { pty, clients: Vec::new() }
    }

    /// Gives a new client a port of its own, and makes its stream non-blocking.
    pub fn admit(&mut self, bridge: &mut S, stream: UnixStream) {
        if self.clients.len() < MAX_CLIENTS && stream.set_nonblocking(true).is_ok() {
            self.clients.extend(bridge.open_port().map(|port| Client::new(stream, port)));
        }
    }

    /// Gives each client a short turn, and drops those that have gone.
    pub fn exchange(&mut self, bridge: &mut S) -> io::Result<()> {
        self.clients.retain_mut(|client| client.exchange(bridge));
        self.pty.as_mut().map_or(Ok(()), |pty| pty.exchange(bridge))
    }

    /// Sleeps until a client or `listener` has something to say, a signal comes, or `timeout` has passed.
    pub fn sleep(&self, listener: &impl AsFd, timeout: Duration) -> io::Result<()> {
        let mut watched = vec![PollFd::new(listener, PollFlags::IN)];
        watched.extend(self.pty.iter().map(|pty| PollFd::new(&pty.master, PollFlags::IN)));
        watched.extend(self.clients.iter().map(Client::interest));
        match poll(&mut watched, Timespec::try_from(timeout).ok().as_ref()) {
            Ok(_) | Err(rustix::io::Errno::INTR) => Ok(()),
            Err(errno) => Err(errno.into()),
        }
    }
}
