//! Passes for the common PCF8574 backpack and the HD44780 behind it.

use lcdbridge_protocol::Setting;

use super::bare_module::BareModule;
use crate::{
    Bridge, Clock, PageMemory,
    bus::Bus,
    instruction::{CGRAM_ADDRESS, FUNCTION, FUNCTION_EIGHT_BIT},
    screen::Screen,
};

const RS: u8 = 1 << 0;
const RW: u8 = 1 << 1;
const E: u8 = 1 << 2;
const BACKLIGHT: u8 = 1 << 3;
const DATA: u8 = 0xf0;

#[derive(Debug)]
pub(crate) struct Pcf8574Port {
    pins: u8,
    four_bit: bool,
    /// The first half of a 4-bit transfer, in the high nibble.
    pending: Option<u8>,
    /// The level that the backlight pin turns on.
    brightness: u8,
    module: BareModule,
}

impl Default for Pcf8574Port {
    fn default() -> Self {
        Self { pins: !E, four_bit: false, pending: None, brightness: 100, module: BareModule::default() }
    }
}

impl Pcf8574Port {
    pub fn write<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>, pins: u8) {
        let before = core::mem::replace(&mut self.pins, pins);
        // Some libraries drop the data in the very write that lowers E, so the levels before it count.
        if before & E != 0 && pins & E == 0 {
            self.pulse(bridge, before);
        }
        let level = bridge.settings().backlight;
        if level > 0 {
            self.brightness = level;
        }
        if (level > 0) != (pins & BACKLIGHT != 0) {
            let _ = bridge.configure(&[Setting::Backlight(if level > 0 { 0 } else { self.brightness })]);
        }
    }

    /// The levels of the pins. One that was written low reads low, and the backlight's transistor holds its own low.
    pub fn read<B: Bus, C: Clock, P: PageMemory>(&self, bridge: &Bridge<B, C, P>) -> u8 {
        let pins = self.pins & !BACKLIGHT;
        if pins & (E | RW) != E | RW {
            return pins;
        }
        let byte =
            if pins & RS != 0 { self.module.data(bridge) } else { self.module.address(&bridge.screen) };
        pins & (if self.pending.is_some() { byte << 4 } else { byte } | !DATA)
    }

    /// Acts on a pulse of E, during which the pins had these levels.
    fn pulse<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>, pins: u8) {
        let byte = match self.pending.take() {
            Some(high) => high | pins >> 4,
            None if self.four_bit => return self.pending = Some(pins & DATA),
            // DB0 to DB3 are not wired, and pulled high.
            None => pins | !DATA,
        };
        match pins & (RW | RS) {
            0 => self.instruction(&mut bridge.screen, byte),
            RS => self.module.write(&mut bridge.screen, byte),
            // A read of the status changes nothing.
            RW => {}
            _ => self.module.finish_read(&mut bridge.screen),
        }
    }

    fn instruction(&mut self, screen: &mut Screen, code: u8) {
        if (FUNCTION..CGRAM_ADDRESS).contains(&code) {
            let was_four_bit = core::mem::replace(&mut self.four_bit, code & FUNCTION_EIGHT_BIT == 0);
            // In a start-up sequence only the high four bits of a function set are meant, so the bits for the lines and
            // the font are ignored.
            if !(was_four_bit && self.four_bit) {
                return;
            }
        }
        self.module.execute(screen, code);
    }
}
