//! The LCD's own pins, bit-banged.
//!
//! One timing serves the five Powertip modules, and the HD44780U and KS0066U at 3.3 V. Every figure is a
//! minimum, so an interrupt or a cache miss can only make it safer.

use core::convert::Infallible;

use embedded_hal::digital::{
    OutputPin,
    PinState::{self, High, Low},
};
use lcdbridge_protocol::{LcdBus, Settings};

use super::{
    Bus, NoAck, Pulses, Register,
    start_up::{self, StartStep},
};
use crate::Clock;

/// How long RS and R/W are steady before E rises. PC1602LRS-KNH asks for this much in 4-bit mode.
const SETUP_NS: u32 = 100;
/// How long E is high. It covers the set-up time of written data, which changes only while E is low, and the 400 ns
/// until read data is valid.
const E_HIGH_NS: u32 = 500;
/// How long RS, R/W and the data stay after E falls.
const HOLD_NS: u32 = 20;
/// From one rise of E to the next. PC1601LRU-AWB asks for this much.
pub(crate) const NIBBLE_NS: u32 = 1200;
/// The time for one side to stop driving the data lines before the other starts.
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
    /// Low turns on the buffer from the LCD. On a transceiver it is the direction, and high is towards the LCD.
    pub dir: O,
    /// The data lines.
    pub data: D,
}

/// The parallel bus.
#[derive(Debug)]
pub struct Parallel<O, D> {
    pins: Pins<O, D>,
    start_up: &'static [StartStep],
}

impl<O: OutputPin<Error = Infallible>, D: DataLines> Parallel<O, D> {
    /// Takes the pins, and sets them to their idle levels.
    ///
    /// The data lines stay inputs until the first write, since the read buffer may take some time to turn off.
    pub fn new(mut pins: Pins<O, D>) -> Self {
        for pin in [&mut pins.e, &mut pins.e2, &mut pins.rw, &mut pins.rs] {
            set(pin, Low);
        }
        pins.data.release();
        set(&mut pins.dir, High);
        Self { pins, start_up: start_up::BY_NIBBLES }
    }
}

impl<O: OutputPin<Error = Infallible>, D: DataLines> Bus for Parallel<O, D> {
    fn offers(&self, bus: LcdBus) -> bool {
        bus == LcdBus::Parallel
    }

    fn configure(&mut self, settings: &Settings) {
        self.start_up =
            if settings.wiring.is_eight_bit() { start_up::BY_BYTES } else { start_up::BY_NIBBLES };
    }

    fn start_up(&self) -> &'static [StartStep] {
        self.start_up
    }

    fn write(&mut self, clock: &mut impl Clock, to: Register, pulses: Pulses, byte: u8) -> Result<(), NoAck> {
        self.write_at(clock, to, pulses, byte, 0).map(drop)
    }

    fn write_at(
        &mut self,
        clock: &mut impl Clock,
        to: Register,
        pulses: Pulses,
        byte: u8,
        due_ns: u64,
    ) -> Result<u64, NoAck> {
        let Pins { rs, e, e2, data, .. } = &mut self.pins;
        let e = if to.controller == 0 { e } else { e2 };
        set(rs, to.data.into());
        // The low lines stay high, as the LCD's pull-ups hold them when they are not wired.
        data.drive(if pulses == Pulses::One { byte } else { byte | 0x0f });
        // Waiting here, with the lines set, leaves the least code between the controller's time and the pulse.
        let now_ns = clock.now_ns();
        let wait_ns = (due_ns.saturating_sub(now_ns) as u32).max(STROBE_NS);
        clock.delay_ns(wait_ns - E_HIGH_NS);
        strobe(e, clock);
        if pulses == Pulses::Two {
            clock.delay_ns(NIBBLE_NS - E_HIGH_NS);
            data.drive(byte << 4 | 0x0f);
            strobe(e, clock);
        }
        clock.delay_ns(HOLD_NS);
        Ok(now_ns + u64::from(wait_ns))
    }

    fn read(&mut self, clock: &mut impl Clock, from: Register, pulses: Pulses) -> (u8, u64) {
        let Pins { rs, rw, e, e2, dir, data } = &mut self.pins;
        let e = if from.controller == 0 { e } else { e2 };
        // The LCD drives only while E is high, so the set-up time covers `TURN_NS` as well.
        data.release();
        set(dir, Low);
        set(rs, from.data.into());
        set(rw, High);
        clock.delay_ns(SETUP_NS);
        let mut byte = sample(e, data, clock);
        let sampled_ns = clock.now_ns();
        if pulses == Pulses::Two {
            clock.delay_ns(NIBBLE_NS - E_HIGH_NS);
            byte = byte & 0xf0 | sample(e, data, clock) >> 4;
        }
        clock.delay_ns(HOLD_NS + TURN_NS);
        set(rw, Low);
        set(dir, High);
        clock.delay_ns(TURN_NS);
        data.drive(0xff);
        (byte, sampled_ns)
    }
}

// These three are inlined because at this scale a call is a tenth of the pulse.
#[inline(always)]
fn strobe(e: &mut impl OutputPin<Error = Infallible>, clock: &mut impl Clock) {
    set(e, High);
    clock.delay_ns(E_HIGH_NS);
    set(e, Low);
}

#[inline(always)]
fn sample(
    e: &mut impl OutputPin<Error = Infallible>,
    data: &mut impl DataLines,
    clock: &mut impl Clock,
) -> u8 {
    set(e, High);
    clock.delay_ns(E_HIGH_NS);
    let levels = data.sample();
    set(e, Low);
    levels
}

#[inline(always)]
fn set(pin: &mut impl OutputPin<Error = Infallible>, level: PinState) {
    let Ok(()) = pin.set_state(level);
}
