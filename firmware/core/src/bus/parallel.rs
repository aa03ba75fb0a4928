//! The LCD's own pins, bit-banged.
//!
//! One timing serves the five Powertip modules, and the HD44780U and KS0066U at 3.3 V. Every figure is a
//! minimum, so an interrupt or a cache miss can only make it safer.

use core::convert::Infallible;

use embedded_hal::{delay::DelayNs, digital::OutputPin};
use lcdbridge_protocol::{LcdBus, Settings};

use super::{Bus, NoAck, Pulses, Register};

/// RS and R/W before E rises. PC1602LRS-KNH asks for this much in 4-bit mode.
const SETUP_NS: u32 = 100;
/// It covers the data set-up time too, as data changes only while E is low.
const E_HIGH_NS: u32 = 500;
/// From E's rise until read data is valid.
const READ_NS: u32 = 400;
/// RS, R/W and data after E falls.
const HOLD_NS: u32 = 20;
/// From one rise of E to the next. PC1601LRU-AWB asks for this much.
pub(crate) const NIBBLE_NS: u32 = 1200;
/// For one driver to leave the data lines before the other comes on.
const TURN_NS: u32 = 50;

/// The least time from the start of a transfer to its first fall of E.
pub(crate) const STROBE_NS: u32 = SETUP_NS + E_HIGH_NS;
/// What the caller must leave between two transfers to one controller, to complete the E cycle.
pub(crate) const RECOVERY_NS: u32 = NIBBLE_NS - STROBE_NS;

/// DB0 to DB7 as one port. embedded-hal has no pin that changes direction.
pub trait DataLines {
    /// Makes the lines outputs at these levels; bit N is DBN.
    fn drive(&mut self, levels: u8);
    /// Makes the lines inputs.
    fn release(&mut self);
    /// Reads the lines.
    fn sample(&mut self) -> u8;
}

/// The pins of the parallel bus. Those that a wiring does not use may be left unconnected.
#[derive(Debug)]
pub struct Pins<O, D> {
    /// Register select.
    pub rs: O,
    /// High to read. It stays low on write-only wiring.
    pub rw: O,
    /// Enable.
    pub e: O,
    /// Enable of the second controller of a 40x4.
    pub e2: O,
    /// The level shifter's direction: high towards the LCD.
    pub dir: O,
    /// The data lines.
    pub data: D,
}

/// The parallel bus.
#[derive(Debug)]
pub struct Parallel<O, D> {
    pins: Pins<O, D>,
}

impl<O: OutputPin<Error = Infallible>, D: DataLines> Parallel<O, D> {
    /// Takes the pins and sets them at rest.
    pub fn new(mut pins: Pins<O, D>) -> Self {
        for pin in [&mut pins.e, &mut pins.e2, &mut pins.rw, &mut pins.rs] {
            set(pin, false);
        }
        set(&mut pins.dir, true);
        pins.data.drive(0xff);
        Self { pins }
    }

    fn enable(&mut self, controller: usize, high: bool) {
        set(if controller == 0 { &mut self.pins.e } else { &mut self.pins.e2 }, high);
    }

    fn write_pulse(&mut self, delay: &mut impl DelayNs, controller: usize, levels: u8, before_ns: u32) {
        self.pins.data.drive(levels);
        delay.delay_ns(before_ns);
        self.enable(controller, true);
        delay.delay_ns(E_HIGH_NS);
        self.enable(controller, false);
        delay.delay_ns(HOLD_NS);
    }

    fn read_pulse(&mut self, delay: &mut impl DelayNs, controller: usize, before_ns: u32) -> u8 {
        delay.delay_ns(before_ns);
        self.enable(controller, true);
        delay.delay_ns(READ_NS);
        let levels = self.pins.data.sample();
        delay.delay_ns(E_HIGH_NS - READ_NS);
        self.enable(controller, false);
        levels
    }
}

impl<O: OutputPin<Error = Infallible>, D: DataLines> Bus for Parallel<O, D> {
    fn offers(&self, bus: LcdBus) -> bool {
        bus == LcdBus::Parallel
    }

    fn configure(&mut self, _settings: &Settings) {}

    fn write(
        &mut self,
        delay: &mut impl DelayNs,
        to: Register,
        pulses: Pulses,
        byte: u8,
    ) -> Result<(), NoAck> {
        set(&mut self.pins.rs, to.data);
        match pulses {
            Pulses::One => self.write_pulse(delay, to.controller, byte, SETUP_NS),
            // The low lines stay high, as the LCD's pull-ups hold them when they are not wired.
            Pulses::Two => {
                self.write_pulse(delay, to.controller, byte | 0x0f, SETUP_NS);
                self.write_pulse(delay, to.controller, byte << 4 | 0x0f, NIBBLE_NS - E_HIGH_NS - HOLD_NS);
            }
        }
        Ok(())
    }

    fn read(&mut self, delay: &mut impl DelayNs, from: Register, pulses: Pulses) -> u8 {
        // The LCD drives only while E is high, so the set-up time covers the turn as well.
        self.pins.data.release();
        set(&mut self.pins.dir, false);
        set(&mut self.pins.rs, from.data);
        set(&mut self.pins.rw, true);
        let mut byte = self.read_pulse(delay, from.controller, SETUP_NS);
        if pulses == Pulses::Two {
            byte = byte & 0xf0 | self.read_pulse(delay, from.controller, NIBBLE_NS - E_HIGH_NS) >> 4;
        }
        delay.delay_ns(HOLD_NS + TURN_NS);
        set(&mut self.pins.rw, false);
        set(&mut self.pins.dir, true);
        delay.delay_ns(TURN_NS);
        self.pins.data.drive(0xff);
        byte
    }
}

fn set(pin: &mut impl OutputPin<Error = Infallible>, high: bool) {
    let Ok(()) = pin.set_state(high.into());
}
