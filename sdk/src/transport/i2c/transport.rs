//! Frames over I2C, written once for blocking and async code.

use core::time::Duration;

use embedded_hal::i2c::{Error as _, ErrorKind, NoAcknowledgeSource};
use lcdbridge_protocol::i2c::{Status, TRANSACTION};

use super::{Transport, hal, twin};
use crate::{
    Error,
    transport::i2c::{Contact, FIRST_READ, I2c, Losses, POLL_NS, polls, take_reply},
};

/// A transfer is tried this often before a failure that a glitch could cause is reported.
const TRIES: u32 = 5;
/// The first frame is tried this often, since the bridge may still be booting. The pauses add up to 254 ms, and
/// firmware 0.1 takes 150 ms to boot.
const TRIES_AT_FIRST_CONTACT: u32 = 8;

#[twin(AFIT)]
impl<I: hal::i2c::I2c, D: hal::delay::DelayNs> Transport for I2c<I, D> {
    async fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.read_length = FIRST_READ;
        let contact = core::mem::replace(&mut self.contact, Contact::Later);
        let mut tries = 1;
        let mut unsent = frame;
        while !unsent.is_empty() {
            let (piece, rest) = unsent.split_at(unsent.len().min(TRANSACTION));
            unsent = match self.bus.write(self.address, piece).await.map_err(|error| error.kind()) {
                Ok(()) => rest,
                // A bridge never refuses a byte, so a glitch did. The frame gets no reply, and is resent.
                Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data)) => {
                    self.cut_frames = self.cut_frames.wrapping_add(1);
                    break;
                }
                // The bridge may have any part of the frame. The zero that starts the frame ends that part, and
                // if the part was all of it, the ID marks this as a retry.
                Err(kind) if tries < tries_allowed(kind, contact) => {
                    self.delay.delay_ns(POLL_NS << tries).await;
                    tries += 1;
                    frame
                }
                Err(kind) => return Err(self.failure(kind)),
            };
        }
        Ok(())
    }

    async fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        let mut read = [0; TRANSACTION];
        let read = &mut read[..self.read_length.min(Status::SIZE + buffer.len()).min(TRANSACTION)];
        for _ in 0..=polls(timeout) {
            // A bridge holds the clock during a save, and a master that gives up on that reports a failed read. So a
            // failure here proves nothing. If the bridge has gone, the next write says so.
            let arrived = self.bus.read(self.address, read).await.is_ok();
            if arrived && let Some(length) = take_reply(read, buffer) {
                self.read_length = TRANSACTION;
                return Ok(length);
            }
            self.delay.delay_ns(POLL_NS).await;
        }
        Ok(0)
    }

    async fn sleep(&mut self, duration: Duration) {
        for _ in 0..duration.as_secs() {
            self.delay.delay_ms(1_000).await;
        }
        self.delay.delay_ns(duration.subsec_nanos()).await;
    }

    fn readdress(&mut self, address: u8) {
        self.address = address;
    }

    fn is_i2c_port(&self) -> bool {
        true
    }

    async fn losses(&mut self) -> Result<Option<Losses>, Error> {
        let mut failure = Error::BadReply;
        for _ in 0..TRIES {
            let mut bytes = [0; Status::SIZE];
            if let Err(error) = self.bus.read(self.address, &mut bytes).await {
                failure = self.failure(error.kind());
            } else if let Some(Status { rejected, overruns, .. }) = Status::from_bytes(bytes) {
                return Ok(Some(Losses { rejected, overruns, cut_frames: self.cut_frames }));
            }
        }
        Err(failure)
    }
}

/// How often a frame is tried whose writing fails with `kind`.
fn tries_allowed(kind: ErrorKind, contact: Contact) -> u32 {
    match kind {
        ErrorKind::NoAcknowledge(_) if contact == Contact::First => TRIES_AT_FIRST_CONTACT,
        _ if may_be_a_glitch(kind) => TRIES,
        _ => 1,
    }
}

/// Many masters, the Raspberry Pi among them, cannot tell a glitch from an address that nobody acknowledges.
fn may_be_a_glitch(kind: ErrorKind) -> bool {
    matches!(
        kind,
        ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown) | ErrorKind::Bus | ErrorKind::ArbitrationLoss
    )
}
