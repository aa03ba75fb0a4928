//! The MCP23017 as wired on Adafruit's RGB plate: the LCD and the blue LED on port B; the keys and the red and
//! green LEDs on port A. LEDs and keys are active low.
//!
//! The crate port-expander sets the pins up and reads the keys. Outputs are written as whole ports instead: the
//! crate's output pins borrow their chip, so they cannot be kept from one burst to the next, and making them again
//! costs two transactions each.

use core::cell::RefCell;

use embedded_hal::i2c::I2c;
use lcdbridge_protocol::PinMap;
use port_expander::{
    Mcp23x17,
    dev::mcp23x17::{Driver, Mcp23017Bus},
    read_multiple,
};

use super::{Backlight, OpenError, pin_stream::Port, refuse_pcf8574, send};
use crate::bus::NoAck;

// Registers, at their addresses after a reset.
const IODIRA: u8 = 0x00;
const IPOLA: u8 = 0x02;
const IOCON: u8 = 0x0a;
const GPIOA: u8 = 0x12;
const GPIOB: u8 = 0x13;
/// Where IOCON is if its BANK bit has been set. Otherwise this is GPINTENB, which does nothing on the plate.
const BANKED_IOCON: u8 = 0x05;

// Pins of port A.
const RED: u8 = 6;
const GREEN: u8 = 7;

#[derive(Debug)]
pub(super) struct Mcp23017 {
    pub address: u8,
}

impl Mcp23017 {
    fn chip<I: I2c>(&self, i2c: I) -> Mcp23x17<RefCell<Driver<Mcp23017Bus<I>>>> {
        let [a0, a1, a2] = [1, 2, 4].map(|bit| self.address & bit != 0);
        Mcp23x17::new_mcp23017(i2c, a0, a1, a2)
    }
}

impl Port for Mcp23017 {
    /// Each state is a transaction: the chip's address, the register's, and the state.
    const BYTES_PER_STATE: u32 = 3;

    fn pins(&self) -> PinMap {
        PinMap { rs: 7, rw: 6, e: 5, data: [4, 3, 2, 1], backlight: 0, backlight_active_low: true }
    }

    fn open(&self, i2c: &mut impl I2c, rest: u8) -> Result<(), OpenError> {
        refuse_pcf8574(i2c, self.address)?;
        // port-expander counts on three registers being as after a reset, which a glitch or another program may
        // have changed. This is the first.
        send(i2c, self.address, &[BANKED_IOCON, 0])?;
        // IOCON has two addresses in a row. An MCP23008 has its output latch and its directions there instead.
        let mut twice = [0; 2];
        i2c.write_read(self.address, &[IOCON], &mut twice).map_err(|_| NoAck)?;
        if twice[0] != twice[1] {
            return Err(OpenError::WrongChip);
        }
        send(i2c, self.address, &[IPOLA, 0])?;
        send(i2c, self.address, &[IODIRA, !(1 << RED | 1 << GREEN)])?;
        // The output latches are low after a reset, so E stays low as it becomes an output.
        let mut chip = self.chip(&mut *i2c);
        let pins = chip.split();
        for pin in [pins.gpb5, pins.gpb6, pins.gpb7, pins.gpb4, pins.gpb3, pins.gpb2, pins.gpb1, pins.gpb0] {
            pin.into_output().map_err(|_| NoAck)?;
        }
        for mut key in [pins.gpa0, pins.gpa1, pins.gpa2, pins.gpa3, pins.gpa4] {
            key.enable_pull_up(true).map_err(|_| NoAck)?;
        }
        Ok(self.send(i2c, &[rest])?)
    }

    fn send(&self, i2c: &mut impl I2c, states: &[u8]) -> Result<(), NoAck> {
        states.iter().try_for_each(|&state| send(i2c, self.address, &[GPIOB, state]))
    }

    fn is_lit(backlight: Backlight) -> bool {
        let [_, _, blue] = backlight.leds();
        blue
    }

    fn set_other_leds(&self, i2c: &mut impl I2c, backlight: Backlight) -> Result<(), NoAck> {
        let [red, green, _] = backlight.leds();
        send(i2c, self.address, &[GPIOA, u8::from(!red) << RED | u8::from(!green) << GREEN])
    }

    fn keys(&self, i2c: &mut impl I2c) -> Option<u8> {
        let mut chip = self.chip(i2c);
        let pins = chip.split();
        let levels = read_multiple([&pins.gpa0, &pins.gpa1, &pins.gpa2, &pins.gpa3, &pins.gpa4]).ok()?;
        Some(levels.iter().rev().fold(0, |keys, &high| keys << 1 | u8::from(!high)))
    }
}
