//! DB0 to DB7 as one port, so that a byte is one store.

use embassy_rp::Peri;
use embassy_rp::gpio::{Flex, Pull};
use embassy_rp::pac::SIO;
use embassy_rp::peripherals::{PIN_6, PIN_7, PIN_8, PIN_9, PIN_10, PIN_11, PIN_12, PIN_13};
use lcdbridge_core::bus::DataLines;

const DB0: u32 = 6;
const MASK: u32 = 0xff << DB0;

type P<T> = Peri<'static, T>;
type Gpios = (P<PIN_6>, P<PIN_7>, P<PIN_8>, P<PIN_9>, P<PIN_10>, P<PIN_11>, P<PIN_12>, P<PIN_13>);

pub struct Gpio6To13(());

impl Gpio6To13 {
    pub fn new(p: Gpios) -> Self {
        let low = [Flex::new(p.0), Flex::new(p.1), Flex::new(p.2), Flex::new(p.3)];
        let high = [Flex::new(p.4), Flex::new(p.5), Flex::new(p.6), Flex::new(p.7)];
        for mut pin in low.into_iter().chain(high) {
            // The shifter's inputs must not float while the bus turns round.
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
