//! A bridge on an i2c-dev node, shared by taking turns.

use std::{
    fs::File,
    path::PathBuf,
    time::{Duration, Instant},
};

use super::{Bus, SystemClock, take_turn};
use crate::{
    Error,
    transport::{I2c, Transport},
};

pub(crate) struct LinuxBridge {
    i2c: I2c<Bus, SystemClock>,
    node: PathBuf,
    address: u8,
    turn: Option<File>,
}

impl LinuxBridge {
    pub fn connect(node: PathBuf, address: u8) -> Result<Self, Error> {
        let i2c = I2c::with_address(Bus::open(&node)?, SystemClock(Instant::now()), address);
        Ok(Self { i2c, turn: take_turn(&node, address)?, node, address })
    }
}

impl Transport for LinuxBridge {
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.i2c.send(frame)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        self.i2c.receive(buffer, timeout)
    }

    fn sleep(&mut self, duration: Duration) {
        self.i2c.sleep(duration);
    }

    fn close(&mut self) -> bool {
        self.turn.take().is_some()
    }

    fn open(&mut self) -> Result<(), Error> {
        if self.turn.is_none() {
            self.turn = take_turn(&self.node, self.address)?;
        }
        Ok(())
    }

    fn readdress(&mut self, address: u8) {
        self.address = address;
        self.i2c.readdress(address);
    }
}
