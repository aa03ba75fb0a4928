//! An I2C master on the bridge's target port.

use std::time::Duration;

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use super::Emulator;
use super::node::word;

/// What the master has seen since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct I2cLog {
    /// Bytes sent, addresses included.
    pub bytes_written: u64,
    /// How often the bridge held the clock low.
    pub stretches: u32,
    /// For how long it did so in all.
    pub stretched: Duration,
}

/// What the emulator reports of one transaction.
struct Answer {
    outcome: String,
    stretches: u32,
    stretched_ns: u64,
    read: Vec<u8>,
}

pub(super) struct Master {
    pub khz: u32,
    pub log: I2cLog,
}

impl Emulator {
    /// Sets the master's clock, which starts at 100 kHz.
    pub fn set_i2c_khz(&mut self, khz: u32) {
        self.master.khz = khz;
    }

    /// What the master has seen.
    pub fn i2c_log(&self) -> I2cLog {
        self.master.log
    }

    /// One write transaction.
    pub fn i2c_write(&mut self, address: u8, bytes: &[u8]) -> Result<(), ErrorKind> {
        self.write(address, bytes)
    }

    /// One read transaction.
    pub fn i2c_read(&mut self, address: u8, count: usize) -> Result<Vec<u8>, ErrorKind> {
        let mut bytes = vec![0; count];
        self.read(address, &mut bytes).map(|()| bytes)
    }

    /// A transaction whose master is reset before its end. A read is left with the bridge holding SDA low.
    pub fn i2c_abandon(&mut self, address: u8, operation: Operation) -> Result<(), ErrorKind> {
        self.transact(address, &mut [operation], "abandon")
    }

    fn transact(&mut self, address: u8, operations: &mut [Operation], ending: &str) -> Result<(), ErrorKind> {
        let mut line = format!("i2c {address} {} {ending}", self.master.khz);
        // Neighbours of one kind share an address byte.
        let is_read = |operation: &Operation| matches!(operation, Operation::Read(_));
        for run in operations.chunk_by(|a, b| is_read(a) == is_read(b)) {
            let mut written = Vec::new();
            let mut to_read = 0;
            for operation in run {
                match operation {
                    Operation::Write(bytes) => written.extend(*bytes),
                    Operation::Read(buffer) => to_read += buffer.len(),
                }
            }
            self.master.log.bytes_written += 1 + written.len() as u64;
            line.push(' ');
            line += &if is_read(&run[0]) { to_read.to_string() } else { word(&written) };
        }

        let Answer { outcome, stretches, stretched_ns, read } = self.command(line, |words| Answer {
            outcome: words.word().to_owned(),
            stretches: words.number(),
            stretched_ns: words.number(),
            read: words.bytes(),
        });
        self.master.log.stretches += stretches;
        self.master.log.stretched += Duration::from_nanos(stretched_ns);
        let buffers = operations.iter_mut().filter_map(|operation| match operation {
            Operation::Read(buffer) => Some(buffer.iter_mut()),
            Operation::Write(_) => None,
        });
        buffers.flatten().zip(read).for_each(|(slot, byte)| *slot = byte);
        match outcome.as_str() {
            "done" => Ok(()),
            "address-nack" => Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)),
            "data-nack" => Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data)),
            _ => Err(ErrorKind::Bus),
        }
    }
}

impl ErrorType for Emulator {
    type Error = ErrorKind;
}

impl I2c for Emulator {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        self.transact(address, operations, "stop")
    }
}
