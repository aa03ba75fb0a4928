//! DB0 to DB7 as one port, so that a byte is one store.

use embassy_rp::gpio::{Flex, Pull};
use embassy_rp::pac::SIO;
use lcdbridge_core::bus::DataLines;

use crate::pins::DataPins;

/// The GPIO of `DataPins::db0`. The other seven follow it.
const DB0: u32 = 6;
const MASK: u32 = 0xff << DB0;

pub struct Gpio6To13(());

impl Gpio6To13 {
    pub fn new(pins: DataPins) -> Self {
        let low = [Flex::new(pins.db0), Flex::new(pins.db1), Flex::new(pins.db2), Flex::new(pins.db3)];
        let high = [Flex::new(pins.db4), Flex::new(pins.db5), Flex::new(pins.db6), Flex::new(pins.db7)];
        for mut pin in low.into_iter().chain(high) {
            // The write buffer's inputs must not float while neither side drives the lines.
            pin.set_pull(Pull::Up);
            // Dropping it would disconnect it.
            core::mem::forget(pin);
        }
        Self(())
    }
}

impl DataLines for Gpio6To13 {
    #[inline(always)]
    fn drive(&mut self, levels: u8) {
        let out = SIO.gpio_out(0);
        out.value_xor().write_value((out.value().read() ^ u32::from(levels) << DB0) & MASK);
        SIO.gpio_oe(0).value_set().write_value(MASK);
    }

    #[inline(always)]
    fn release(&mut self) {
        SIO.gpio_oe(0).value_clr().write_value(MASK);
    }

    #[inline(always)]
    fn sample(&mut self) -> u8 {
        (SIO.gpio_in(0).read() >> DB0) as u8
    }
}
