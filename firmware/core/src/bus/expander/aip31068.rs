//! The AiP31068, an HD44780 with an I2C port of its own, as in the Grove, Waveshare and DFRobot modules.
//!
//! A transaction starts with a control byte, which gives RS for what follows. The chip is never read, as that can
//! hang it, and it does not stretch the clock, so the bytes must not come faster than it executes them.

use embedded_hal::{delay::DelayNs, i2c::I2c};
use lcdbridge_protocol::LcdBus;

use super::{BURST, Backlight, Driver, OpenError, rgb::RgbBacklight, send};
use crate::bus::{
    NoAck, Pause, Pulses, Register,
    start_up::{self, StartStep},
};

pub(super) const ADDRESS: u8 = LcdBus::Aip31068.address().expect("it is on I2C");

/// The control byte for one instruction, after which another control byte may come.
const ONE_INSTRUCTION: u8 = 0x80;
/// The control byte for data, which then runs to the end of the transaction.
const DATA_UNTIL_STOP: u8 = 0x40;
/// From the last byte of one transaction to the first that the next one executes: address, control, and that byte.
const BYTES_BETWEEN_TRANSACTIONS: u32 = 3;

/// What the queued transaction can take next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Next {
    ControlByte,
    Data,
}

#[derive(Debug)]
pub(super) struct Aip31068 {
    queue: heapless::Vec<u8, BURST>,
    next: Next,
    backlight: RgbBacklight,
}

impl Aip31068 {
    pub fn new() -> Self {
        Self { queue: heapless::Vec::new(), next: Next::ControlByte, backlight: RgbBacklight::new() }
    }

    fn send_queue(&mut self, i2c: &mut impl I2c) -> Result<(), NoAck> {
        self.next = Next::ControlByte;
        let bytes = core::mem::take(&mut self.queue);
        if bytes.is_empty() { Ok(()) } else { send(i2c, ADDRESS, &bytes) }
    }
}

impl<I: I2c> Driver<I> for Aip31068 {
    fn start_up(&self) -> &'static [StartStep] {
        start_up::BY_BYTES
    }

    fn set_backlight(&mut self, backlight: Backlight) {
        self.backlight.set(backlight);
    }

    fn open(&mut self, i2c: &mut I, delay: &mut dyn DelayNs) -> Result<(), OpenError> {
        self.send_queue(i2c)?;
        // A control byte alone does nothing. Only if the module acknowledges it is the bus searched for its backlight.
        send(i2c, ADDRESS, &[ONE_INSTRUCTION])?;
        Ok(self.backlight.open(i2c, delay)?)
    }

    fn write(&mut self, i2c: &mut I, to: Register, _pulses: Pulses, byte: u8) -> Result<(), NoAck> {
        let is_full = self.queue.len() + 2 > BURST;
        if is_full || self.next == Next::Data && !to.data {
            self.send_queue(i2c)?;
        }
        let bytes: &[u8] = match self.next {
            Next::Data => &[byte],
            Next::ControlByte if to.data => &[DATA_UNTIL_STOP, byte],
            Next::ControlByte => &[ONE_INSTRUCTION, byte],
        };
        self.next = if to.data { Next::Data } else { Next::ControlByte };
        self.queue.extend_from_slice(bytes).map_err(|_| NoAck)
    }

    fn pad(&mut self, i2c: &mut I, bytes: u32) -> Result<Pause, NoAck> {
        // At 100 kHz one byte outlasts an instruction. On a faster bus each byte needs a transaction of its own.
        if bytes > 1 {
            self.send_queue(i2c)?;
        }
        Ok(if bytes <= BYTES_BETWEEN_TRANSACTIONS { Pause::InStream } else { Pause::LeftToCaller })
    }

    fn commit(&mut self, i2c: &mut I) -> Result<(), NoAck> {
        self.send_queue(i2c)?;
        self.backlight.commit(i2c)
    }
}
