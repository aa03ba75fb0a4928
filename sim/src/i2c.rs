//! An I2C master's transactions, bit time by bit time.

use embedded_hal::i2c::{ErrorKind, NoAcknowledgeSource, Operation};

/// The clock of an I2C bus.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum I2cSpeed {
    /// 100 kHz.
    #[default]
    Standard,
    /// 400 kHz.
    Fast,
}

impl I2cSpeed {
    /// The frequency.
    pub fn khz(self) -> u16 {
        match self {
            Self::Standard => 100,
            Self::Fast => 400,
        }
    }
}

/// What has crossed a link since power-on. On I2C the address bytes count as written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// I2C transactions, or USB transfers in either direction.
    pub transfers: u64,
    /// Bytes from the host.
    pub bytes_written: u64,
    /// Bytes to the host.
    pub bytes_read: u64,
    /// How long the link was taken.
    pub bus_ns: u64,
    /// Injected faults that have struck.
    pub faults: u64,
}

/// Which way the bytes after an address go, as the master sees it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Write,
    Read,
}

/// The chip that a master talks to, with the clock and the figures of its simulation.
pub(crate) trait Target {
    fn elapse(&mut self, duration_ns: u64);
    fn traffic(&mut self) -> &mut Traffic;
    /// See [`Noise::pass`](crate::noise::Noise::pass).
    fn damage(&mut self, bytes: &mut Vec<u8>) -> bool;
    /// Returns whether the address is acknowledged.
    fn start(&mut self, address: u8, direction: Direction) -> bool;
    fn write(&mut self, byte: u8);
    fn read(&mut self) -> u8;
}

struct Master<'a, T> {
    target: &'a mut T,
    bit_ns: u64,
}

/// Runs a transaction as embedded-hal defines it. A byte takes nine bit times; START and STOP one each.
pub(crate) fn transact(
    target: &mut impl Target,
    speed: I2cSpeed,
    address: u8,
    operations: &mut [Operation<'_>],
) -> Result<(), ErrorKind> {
    target.traffic().transfers += 1;
    let mut master = Master { target, bit_ns: 1_000_000 / u64::from(speed.khz()) };
    let mut previous = None;
    let result = operations.iter_mut().try_for_each(|operation| {
        let direction = match operation {
            Operation::Write(_) => Direction::Write,
            Operation::Read(_) => Direction::Read,
        };
        // Neighbouring operations of one direction share a START and an address.
        if previous.replace(direction) != Some(direction) {
            master.start(address, direction)?;
        }
        match operation {
            Operation::Write(bytes) => master.write(bytes)?,
            Operation::Read(buffer) => master.read(buffer),
        }
        Ok(())
    });
    master.clock(1);
    result
}

impl<T: Target> Master<'_, T> {
    fn clock(&mut self, bits: u64) {
        self.target.traffic().bus_ns += bits * self.bit_ns;
        self.target.elapse(bits * self.bit_ns);
    }

    fn start(&mut self, address: u8, direction: Direction) -> Result<(), ErrorKind> {
        self.clock(10);
        self.target.traffic().bytes_written += 1;
        let acknowledged = self.target.start(address, direction);
        acknowledged.then_some(()).ok_or(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address))
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), ErrorKind> {
        let mut bytes = bytes.to_vec();
        let cut = self.target.damage(&mut bytes);
        for byte in bytes {
            self.clock(9);
            self.target.traffic().bytes_written += 1;
            self.target.write(byte);
        }
        if cut { Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data)) } else { Ok(()) }
    }

    fn read(&mut self, buffer: &mut [u8]) {
        let mut bytes = Vec::with_capacity(buffer.len());
        for _ in 0..buffer.len() {
            bytes.push(self.target.read());
            self.target.traffic().bytes_read += 1;
            self.clock(9);
        }
        self.target.damage(&mut bytes);
        // A master cannot tell that a read was cut short. For the missing bytes it sees the pull-up.
        bytes.resize(buffer.len(), 0xff);
        buffer.copy_from_slice(&bytes);
    }
}
