//! The host's ends of a virtual bridge's ports.

use std::fmt;
use std::time::Duration;

use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};

use super::board::{Board, Outbox};
use super::{VirtualBridge, nanoseconds};
use crate::i2c::transact;

/// A full-speed bulk packet, and about the time that it takes with its handshake.
const PACKET: usize = 64;
const PACKET_NS: u64 = 60_000;

/// The bridge has no power, or has restarted since the connection was made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Disconnected;

impl fmt::Display for Disconnected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the virtual bridge is unplugged or has restarted")
    }
}

impl std::error::Error for Disconnected {}

impl VirtualBridge {
    /// Opens a new native port: one that speaks this project's own protocol, as the vendor interface does on USB.
    pub fn connect(&self) -> Result<Connection, Disconnected> {
        let mut board = self.board();
        board.ports_opened += 1;
        let port = board.ports_opened;
        board.firmware.as_mut().ok_or(Disconnected)?.ports.insert(port, Default::default());
        Ok(Connection { bridge: self.clone(), port })
    }

    /// A master on the bus of the bridge's I2C port. The bridge itself is the `DelayNs` to go with it.
    pub fn i2c(&self) -> TargetBus {
        TargetBus(self.clone())
    }

    /// The address that the settings give the I2C port, unless the bridge is unplugged.
    pub fn i2c_address(&self) -> Option<u8> {
        self.board().firmware.as_ref().map(|firmware| firmware.core.settings().effective_i2c_address())
    }

    /// Sends bytes to the serial port, in no time.
    pub fn write_serial(&self, bytes: &[u8]) {
        if let Some(firmware) = &mut self.board().firmware {
            firmware.receive_serial(bytes);
        }
    }

    /// Takes what the serial port has answered.
    pub fn read_serial(&self) -> Vec<u8> {
        self.board()
            .firmware
            .as_mut()
            .map(|firmware| firmware.serial.outbox.take(usize::MAX))
            .unwrap_or_default()
    }

    /// Closes the serial port, as a client does when it ends. The next write opens it again.
    pub fn close_serial(&self) {
        if let Some(firmware) = &mut self.board().firmware {
            firmware.serial.parser.hang_up();
            firmware.serial.outbox = Outbox::default();
        }
    }
}

/// A byte stream to a native port, from [`VirtualBridge::connect`].
pub struct Connection {
    bridge: VirtualBridge,
    port: u64,
}

impl Connection {
    /// Sends bytes, which takes as long as on USB.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Disconnected> {
        let mut bytes = bytes.to_vec();
        let mut board = self.bridge.board();
        board.traffic.bytes_written += bytes.len() as u64;
        transfer(&mut board, &mut bytes);
        drop(board);
        self.deliver(&bytes)
    }

    /// Waits up to `timeout` for reply bytes, and returns how many it put in `buffer`: 0 if none came.
    pub fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Disconnected> {
        self.bridge.board().run(nanoseconds(timeout), |board| {
            let port = board.firmware.as_ref().and_then(|firmware| firmware.ports.get(&self.port));
            port.is_none_or(|port| !port.outbox.is_empty())
        });
        let mut bytes = self.collect(buffer.len())?;
        if !bytes.is_empty() {
            let mut board = self.bridge.board();
            board.traffic.bytes_read += bytes.len() as u64;
            transfer(&mut board, &mut bytes);
        }
        Ok(buffer.iter_mut().zip(bytes).map(|(slot, byte)| *slot = byte).count())
    }

    /// Hands bytes to the port in no time.
    pub(crate) fn deliver(&self, bytes: &[u8]) -> Result<(), Disconnected> {
        let taken =
            self.bridge.board().firmware.as_mut().is_some_and(|firmware| firmware.receive(self.port, bytes));
        taken.then_some(()).ok_or(Disconnected)
    }

    /// Takes reply bytes from the port in no time.
    pub(crate) fn collect(&self, most: usize) -> Result<Vec<u8>, Disconnected> {
        let mut board = self.bridge.board();
        let port = board.firmware.as_mut().and_then(|firmware| firmware.ports.get_mut(&self.port));
        Ok(port.ok_or(Disconnected)?.outbox.take(most))
    }
}

/// Lets the time pass that `bytes` take on USB, and damages them if a fault is due.
fn transfer(board: &mut Board, bytes: &mut Vec<u8>) {
    let duration_ns = bytes.len().div_ceil(PACKET) as u64 * PACKET_NS;
    board.traffic.transfers += 1;
    board.traffic.bus_ns += duration_ns;
    board.noise.pass(bytes, &mut board.traffic);
    board.run(duration_ns, |_| false);
    board.catch_up();
}

impl Drop for Connection {
    fn drop(&mut self) {
        if let Some(firmware) = &mut self.bridge.board().firmware {
            firmware.ports.remove(&self.port);
        }
    }
}

/// A master from [`VirtualBridge::i2c`]. The firmware runs on while the bytes cross.
#[derive(Clone)]
pub struct TargetBus(VirtualBridge);

impl ErrorType for TargetBus {
    type Error = ErrorKind;
}

impl I2c for TargetBus {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        transact(&mut *self.0.board(), self.0.i2c_speed, address, operations)
    }
}
