//! The PCF8574: eight quasi-bidirectional pins and no registers.

use lcdbridge_protocol::PinMap;

use crate::{Lcd, Light, Pins};

#[derive(Debug, Clone)]
pub(super) struct Pcf8574 {
    map: PinMap,
    latch: u8,
}

impl Pcf8574 {
    pub fn new(map: PinMap) -> Self {
        let mut pins = [map.rs, map.rw, map.e, map.backlight].into_iter().chain(map.data);
        assert!(pins.all(|pin| pin < 8), "a PCF8574 has pins 0 to 7, not those of {map:?}");
        Self { map, latch: 0xff }
    }

    pub fn write(&mut self, time_ns: u64, byte: u8, lcd: &mut Lcd) {
        self.latch = byte;
        let map = self.map;
        let high = |pin: u8| byte >> pin & 1 == 1;
        let data = map.data.iter().rev().fold(0, |nibble, &pin| nibble << 1 | u8::from(high(pin))) << 4;
        // A high pin is only a weak pull-up, which the LCD may overrule.
        let outputs = !data & 0xf0;
        let pins =
            Pins { rs: high(map.rs), rw: high(map.rw), e: high(map.e), data, outputs, ..Pins::default() };
        lcd.drive(time_ns, pins);
        let lit = high(map.backlight) != map.backlight_active_low;
        lcd.set_light(Light { backlight: if lit { 100 } else { 0 }, ..Light::default() });
    }

    pub fn read(&self, time_ns: u64, lcd: &mut Lcd) -> u8 {
        let levels = lcd.sample(time_ns) >> 4;
        let low_lines = self.map.data.iter().enumerate().filter(|(line, _)| levels >> line & 1 == 0);
        // The base of an NPN backlight transistor holds its pin low.
        let base = u8::from(!self.map.backlight_active_low) << self.map.backlight;
        low_lines.fold(self.latch & !base, |byte, (_, pin)| byte & !(1 << pin))
    }
}
