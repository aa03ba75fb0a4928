//! A bridge on an I2C bus that this program is master of.

mod asynchronous;
mod blocking;

use core::time::Duration;

use embedded_hal::i2c::ErrorKind;
use lcdbridge_protocol::i2c::{ADDRESS, Status};

use crate::Error;

/// The length of the first read after a request: the status, and the reply to a command that writes text. Most replies
/// end within it, so most commands take one read.
const FIRST_READ: usize = 16;
const POLL_NS: u32 = 1_000_000;

/// A bridge on any embedded-hal I2C bus, blocking or async. No transaction is longer than 32 bytes.
///
/// The first call waits up to a quarter of a second for a bridge that is still booting.
///
/// ```
/// use embedded_hal::{delay::DelayNs, i2c};
/// use lcdbridge::{Display, Error, transport::I2c};
///
/// fn greet(bus: impl i2c::I2c, delay: impl DelayNs) -> Result<(), Error> {
///     let mut lcd = Display::new(I2c::new(bus, delay))?;
///     lcd.print("Grüße")?;
///     Ok(())
/// }
/// ```
#[derive(Debug)]
pub struct I2c<I, D> {
    bus: I,
    delay: D,
    address: u8,
    /// How much the next read asks for.
    read_length: usize,
    /// Frames whose writing a missing acknowledge cut short; wraps.
    cut_frames: u8,
    contact: Contact,
}

/// Whether a frame has been sent yet. The first may find a bridge that got its power together with this master.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Contact {
    First,
    Later,
}

/// Counters of what an I2C link has lost. They wrap, so only a change means anything.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Losses {
    rejected: u8,
    overruns: u8,
    cut_frames: u8,
}

impl<I, D> I2c<I, D> {
    /// A bridge at the factory address, 0x28.
    pub fn new(bus: I, delay: D) -> Self {
        Self::with_address(bus, delay, ADDRESS)
    }

    /// A bridge at `address`.
    pub fn with_address(bus: I, delay: D, address: u8) -> Self {
        Self { bus, delay, address, read_length: FIRST_READ, cut_frames: 0, contact: Contact::First }
    }

    /// Gives the bus and the delay back.
    pub fn into_parts(self) -> (I, D) {
        (self.bus, self.delay)
    }

    fn failure(&self, kind: ErrorKind) -> Error {
        if matches!(kind, ErrorKind::NoAcknowledge(_)) {
            Error::NoAck(self.address)
        } else {
            Error::I2c(kind)
        }
    }
}

/// How many polls fill `timeout`. With its read a poll takes about 2 ms, which is 2²¹ ns.
fn polls(timeout: Duration) -> u32 {
    (timeout.as_secs().min(3_600) as u32) * 500 + (timeout.subsec_nanos() >> 21)
}

/// Copies the reply bytes of a read into `buffer`, unless its status is damaged or says that there are none.
fn take_reply(read: &[u8], buffer: &mut [u8]) -> Option<usize> {
    let (&status, bytes) = read.split_first_chunk()?;
    Status::from_bytes(status).filter(|status| status.reply)?;
    buffer.get_mut(..bytes.len())?.copy_from_slice(bytes);
    Some(bytes.len())
}
