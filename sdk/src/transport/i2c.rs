//! A bridge on an I2C bus that this program is master of.

use core::time::Duration;

use embedded_hal::i2c::{Error as _, ErrorKind, NoAcknowledgeSource};
use lcdbridge_protocol::i2c::{ADDRESS, Status, TRANSACTION};

use super::{AsyncTransport, Transport};
use crate::Error;

/// The status and the reply to a write. Most replies end within it, so most commands take one read.
const FIRST_READ: usize = 16;
const POLL_NS: u32 = 1_000_000;

/// A bridge on any embedded-hal I2C bus, blocking or async. No transaction is longer than 32 bytes.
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
}

impl<I, D> I2c<I, D> {
    /// A bridge at the factory address, 0x28.
    pub fn new(bus: I, delay: D) -> Self {
        Self::with_address(bus, delay, ADDRESS)
    }

    /// A bridge at `address`.
    pub fn with_address(bus: I, delay: D, address: u8) -> Self {
        Self { bus, delay, address, read_length: FIRST_READ }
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

macro_rules! transport {
    ($Transport:ident, $hal:ident $(, $async:ident, $await:ident)?) => {
        impl<I: $hal::i2c::I2c, D: $hal::delay::DelayNs> $Transport for I2c<I, D> {
            $($async)? fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
                self.read_length = FIRST_READ;
                for piece in frame.chunks(TRANSACTION) {
                    match self.bus.write(self.address, piece)$(.$await)?.map_err(|error| error.kind()) {
                        Ok(()) => {}
                        // A bridge never refuses a byte, so a glitch did. The frame gets no reply, and is resent.
                        Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data)) => break,
                        Err(kind) => return Err(self.failure(kind)),
                    }
                }
                Ok(())
            }

            $($async)? fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
                let mut read = [0; TRANSACTION];
                let read = &mut read[..self.read_length.min(Status::SIZE + buffer.len()).min(TRANSACTION)];
                for _ in 0..=polls(timeout) {
                    // A read fails if the master gives up on a clock held during a save, so that is no verdict.
                    // If the bridge has gone, the next write says so.
                    let arrived = self.bus.read(self.address, read)$(.$await)?.is_ok();
                    if arrived && let Some(length) = take_reply(read, buffer) {
                        self.read_length = TRANSACTION;
                        return Ok(length);
                    }
                    self.delay.delay_ns(POLL_NS)$(.$await)?;
                }
                Ok(0)
            }

            $($async)? fn sleep(&mut self, duration: Duration) {
                for _ in 0..duration.as_secs() {
                    self.delay.delay_ms(1_000)$(.$await)?;
                }
                self.delay.delay_ns(duration.subsec_nanos())$(.$await)?;
            }

            fn readdress(&mut self, address: u8) {
                self.address = address;
            }
        }
    };
}

transport!(Transport, embedded_hal);
transport!(AsyncTransport, embedded_hal_async, async, await);
