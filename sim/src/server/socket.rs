//! The socket and its clients.

use std::fs;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::{Served, TURN_BYTES, must_wait};

/// A socket that replaces a killed server's, and is removed when dropped. The emulator's server uses it too.
pub struct Listener {
    pub(super) socket: UnixListener,
    /// A killed server had left its socket at the path.
    pub(super) replaced_stale: bool,
    path: PathBuf,
}

impl Listener {
    /// Listens at `path`, without blocking.
    pub fn bind(path: &Path) -> io::Result<Self> {
        let existing = fs::symlink_metadata(path).ok();
        if let Some(existing) = &existing {
            if !existing.file_type().is_socket() {
                let advice = "something that is not a socket is there; remove it or choose another path";
                return Err(io::Error::new(ErrorKind::AlreadyExists, advice));
            }
            match UnixStream::connect(path) {
                Err(error) if error.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path)?,
                Err(error) => return Err(error),
                Ok(_) => {
                    let advice = "another program is listening there; stop it or choose another path";
                    return Err(io::Error::new(ErrorKind::AddrInUse, advice));
                }
            }
        }
        let listener =
            Self { socket: UnixListener::bind(path)?, replaced_stale: existing.is_some(), path: path.into() };
        listener.socket.set_nonblocking(true)?;
        Ok(listener)
    }

    /// The next client that waits. One that cannot be taken on is no reason to stop serving the rest.
    pub fn accept(&self) -> Option<UnixStream> {
        self.socket.accept().ok().map(|(stream, _)| stream)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

pub(super) struct Client<P> {
    stream: UnixStream,
    port: P,
    unsent: Vec<u8>,
    /// It has shut down its sending side, and may still wait for replies.
    said_all: bool,
    queue: Queue,
}

/// Whether another program would be waiting for this client to let go of a real bridge.
enum Queue {
    Empty,
    WaitingSince(Instant),
    Reported,
}

impl<P> Client<P> {
    pub fn new(stream: UnixStream, port: P) -> Self {
        Self { stream, port, unsent: Vec::new(), said_all: false, queue: Queue::Empty }
    }

    /// Takes note that another client has connected.
    pub fn note_newcomer(&mut self) {
        if let Queue::Empty = self.queue {
            self.queue = Queue::WaitingSince(Instant::now());
        }
    }

    /// Whether another client came at least `time` ago. It says so only once.
    pub fn has_held_up_another(&mut self, time: Duration) -> bool {
        let is_due = matches!(self.queue, Queue::WaitingSince(start) if start.elapsed() >= time);
        if is_due {
            self.queue = Queue::Reported;
        }
        is_due
    }

    pub fn interest(&self) -> PollFd<'_> {
        let mut events = PollFlags::empty();
        events.set(PollFlags::IN, !self.said_all);
        events.set(PollFlags::OUT, !self.unsent.is_empty());
        PollFd::new(&self.stream, events)
    }

    /// Moves what can be moved without waiting, and returns whether the client is still there.
    pub fn exchange(&mut self, bridge: &mut impl Served<Port = P>) -> bool {
        let mut bytes = [0; TURN_BYTES];
        let length = match self.stream.read(&mut bytes) {
            Ok(length) => {
                self.said_all = length == 0;
                length
            }
            Err(error) if must_wait(&error) => 0,
            Err(_) => return false,
        };
        // The port keeps only so many unread replies. Sending them after each packet loses none for a client that does
        // read.
        for packet in bytes[..length].chunks(64) {
            if bridge.deliver(&mut self.port, packet).is_err() {
                return false;
            }
            self.send_replies(bridge);
        }
        self.send_replies(bridge) && !(self.said_all && self.has_hung_up())
    }

    /// Returns whether the port still exists.
    fn send_replies(&mut self, bridge: &mut impl Served<Port = P>) -> bool {
        let room = (16 * TURN_BYTES).saturating_sub(self.unsent.len());
        let Ok(replies) = bridge.collect(&mut self.port, room) else { return false };
        self.unsent.extend(replies);
        if !self.unsent.is_empty() {
            match self.stream.write(&self.unsent) {
                Ok(length) => drop(self.unsent.drain(..length)),
                Err(error) if must_wait(&error) => {}
                // It may have sent its commands and left; they still count.
                Err(_) => self.unsent.clear(),
            }
        }
        true
    }

    fn has_hung_up(&self) -> bool {
        let mut watched = [PollFd::new(&self.stream, PollFlags::empty())];
        poll(&mut watched, Some(&Timespec::default())).is_ok_and(|ready| ready > 0)
    }
}
