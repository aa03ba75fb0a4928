//! A backpack on an i2c-dev node that no server has: a thread paints it, so the caller does not wait for the LCD.

use std::{
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use lcdbridge_core::Port;

use super::{Bus, bus::Errno, held::HeldBackpack, locks::Turn};
use crate::{
    Error, LcdBus,
    transport::{Transport, hosted::Host},
};

/// What the painting thread is told.
enum Message {
    Request(Vec<u8>),
    Finish,
}

pub(super) struct LinuxBackpack {
    messages: Sender<Message>,
    replies: Receiver<Vec<u8>>,
    unread: Vec<u8>,
    errno: Errno,
    painter: Option<JoinHandle<()>>,
}

impl LinuxBackpack {
    pub fn start(turn: Turn, chip: LcdBus) -> Result<Self, Error> {
        let bus = Bus::open(&turn.node)?;
        let errno = bus.errno();
        let backpack = HeldBackpack::new(bus, turn, chip)?;
        let (messages, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        let painter =
            thread::Builder::new().name("lcdbridge".into()).spawn(move || paint(backpack, &inbox, &outbox));
        Ok(Self { messages, replies, unread: Vec::new(), errno, painter: Some(painter.map_err(Error::Io)?) })
    }
}

impl Transport for LinuxBackpack {
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.messages.send(Message::Request(frame.to_vec())).map_err(|_| Error::Disconnected)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        if self.unread.is_empty() {
            self.unread = match self.replies.recv_timeout(timeout) {
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Disconnected),
                reply => reply.unwrap_or_default(),
            };
            // The painter takes any failure for a backpack that does not acknowledge.
            self.errno.check_adapter()?;
        }
        let length = buffer.len().min(self.unread.len());
        buffer[..length].copy_from_slice(self.unread.drain(..length).as_slice());
        Ok(length)
    }

    fn sleep(&mut self, duration: Duration) {
        thread::sleep(duration);
    }

    fn hosts_firmware(&self) -> bool {
        true
    }
}

impl Drop for LinuxBackpack {
    fn drop(&mut self) {
        let _ = self.messages.send(Message::Finish);
        let _ = self.painter.take().map(JoinHandle::join);
    }
}

/// The painting thread. It answers requests, and runs the firmware in between.
fn paint(mut backpack: HeldBackpack, inbox: &Receiver<Message>, outbox: &Sender<Vec<u8>>) {
    let mut port = Port::new();
    let reply = |frame: &[u8]| drop(outbox.send(frame.to_vec()));
    // The LCD is left alone until the second request, so that settings which follow the greeting count.
    let mut requests: usize = 0;
    let mut idle = Duration::MAX;
    loop {
        let asleep_since = Instant::now();
        match inbox.recv_timeout(idle) {
            Ok(Message::Request(frame)) => {
                // On a busy machine this thread may wake late. What fell due meanwhile comes before the request.
                if !idle.is_zero() && asleep_since.elapsed() >= idle {
                    backpack.step();
                }
                backpack.bridge.receive(&mut port, &frame, reply);
                requests = requests.saturating_add(1);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Message::Finish) | Err(RecvTimeoutError::Disconnected) => break,
        }
        if requests > 1 {
            idle = Duration::from_nanos(backpack.step());
            backpack.bridge.answer(&mut port, reply);
        }
    }
    if requests > 1 {
        backpack.finish();
    }
}
