//! The LED drivers of RGB modules, as far as a backlight uses them. Each stays dark until it has been set up.

use crate::{Lcd, Light};

/// The chip that drives the RGB backlight of an AiP31068 module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RgbChip {
    /// A PCA9633: at 0x62 on Grove's modules up to version 4, at 0x60 on Waveshare's and older DFRobot ones.
    Pca9633 {
        /// Its I2C address.
        address: u8,
    },
    /// An SGM31323 at 0x30, on Grove's version 5.
    Sgm31323,
    /// The chip at 0x2d on DFRobot's version 2.
    DfRobot,
}

/// In the PCA9633's register 0. It is set at power-on, and stops the oscillator that PWM needs.
const PCA9633_SLEEP: u8 = 0x10;
/// In the SGM31323's register 0.
const SGM31323_RESET: u8 = 0x07;
/// An SGM31323 ignores writes for this long after a reset.
const SGM31323_RESET_NS: u64 = 200_000;

#[derive(Debug, Clone)]
pub(super) struct RgbDriver {
    chip: RgbChip,
    registers: [u8; 16],
    /// The register that this transaction has named.
    pointer: Option<usize>,
    ready_at_ns: u64,
}

impl RgbDriver {
    pub fn new(chip: RgbChip) -> Self {
        Self { chip, registers: [0; 16], pointer: None, ready_at_ns: 0 }
    }

    pub fn reset(&mut self, lcd: &mut Lcd) {
        self.registers = [0; 16];
        if let RgbChip::Pca9633 { .. } = self.chip {
            self.registers[0] = PCA9633_SLEEP;
        }
        self.shine(lcd);
    }

    /// Returns whether it acknowledges.
    pub fn start(&mut self, address: u8) -> bool {
        self.pointer = None;
        let own_address = match self.chip {
            RgbChip::Pca9633 { address } => address,
            RgbChip::Sgm31323 => 0x30,
            RgbChip::DfRobot => 0x2d,
        };
        address == own_address
    }

    pub fn write(&mut self, time_ns: u64, byte: u8, lcd: &mut Lcd) {
        match self.pointer {
            None => self.pointer = Some(usize::from(byte & 0x0f)),
            Some(_) if time_ns < self.ready_at_ns => {}
            Some(0) if self.chip == RgbChip::Sgm31323 && byte == SGM31323_RESET => {
                self.ready_at_ns = time_ns + SGM31323_RESET_NS;
                self.reset(lcd);
            }
            Some(register) => {
                self.registers[register] = byte;
                self.shine(lcd);
            }
        }
    }

    /// The brightness of red, green and blue.
    fn colour(&self) -> [u8; 3] {
        let registers = &self.registers;
        // The PCA9633 and the SGM31323 each have a register with two bits of mode for each output.
        let mode = |register: usize, output: usize| registers[register] >> (2 * output) & 3;
        match self.chip {
            RgbChip::Pca9633 { .. } => [2, 1, 0].map(|output| match mode(8, output) {
                0 => 0,
                1 => 255,
                _ if registers[0] & PCA9633_SLEEP != 0 => 0,
                _ => registers[2 + output],
            }),
            RgbChip::Sgm31323 => {
                [0, 1, 2].map(|output| if mode(4, output) == 1 { registers[6 + output] } else { 0 })
            }
            RgbChip::DfRobot => [registers[1], registers[2], registers[3]],
        }
    }

    /// Tells the module the level of the brightest LED, and the colour as it would be at full level.
    fn shine(&self, lcd: &mut Lcd) {
        let leds = self.colour().map(u32::from);
        let brightest = leds.into_iter().max().unwrap_or(0);
        let colour = leds.map(|led| (led * 255).checked_div(brightest).unwrap_or(0) as u8);
        let backlight = ((brightest * 100 + 127) / 255) as u8;
        lcd.set_light(Light { backlight, colour: Some(colour), contrast: None });
    }
}
