//! The chips that put a module on an I2C bus, a byte at a time.

mod aip31068;
mod mcp23008;
mod mcp23017;
mod pcf8574;
mod rgb;

use lcdbridge_protocol::PinMap;
use lcdbridge_protocol::reply::KeyEvent;

use self::aip31068::Aip31068;
use self::mcp23008::Mcp23008;
use self::mcp23017::Mcp23017;
use self::pcf8574::Pcf8574;
pub use self::rgb::RgbChip;
use crate::{Buttons, Fault, Lcd};

#[derive(Debug, Clone)]
enum Chip {
    Pcf8574(Pcf8574),
    Mcp23017(Mcp23017),
    Mcp23008(Mcp23008),
    Aip31068(Aip31068),
}

/// A backpack soldered to a module. It comes and goes with the module, but keeps its power when the
/// module alone loses it.
///
/// This is the chip with no bus around it; [`Bench::i2c`](crate::Bench::i2c) adds one.
#[derive(Debug, Clone)]
pub struct Expander {
    address: u8,
    chip: Chip,
}

impl Expander {
    /// A PCF8574 or PCF8574A backpack.
    ///
    /// # Panics
    /// If `pins` names a pin over 7.
    pub fn pcf8574(address: u8, pins: PinMap) -> Self {
        Self { address, chip: Chip::Pcf8574(Pcf8574::new(pins)) }
    }

    /// An MCP23017 wired as on Adafruit's RGB plate, with its five keys.
    pub fn mcp23017(address: u8) -> Self {
        Self { address, chip: Chip::Mcp23017(Mcp23017::default()) }
    }

    /// An MCP23008 wired as on Adafruit's I2C/SPI backpack.
    pub fn mcp23008(address: u8) -> Self {
        Self { address, chip: Chip::Mcp23008(Mcp23008::default()) }
    }

    /// A module whose controller is an AiP31068, with this chip for its backlight or else a plain one.
    pub fn aip31068(backlight: Option<RgbChip>) -> Self {
        Self { address: aip31068::ADDRESS, chip: Chip::Aip31068(Aip31068::new(backlight)) }
    }

    /// Puts the chip and its pins in their power-on state. Call it once, at time 0.
    pub fn power_on(&mut self, time_ns: u64, lcd: &mut Lcd) {
        match &mut self.chip {
            Chip::Pcf8574(chip) => chip.write(time_ns, 0xff, lcd),
            Chip::Mcp23017(chip) => chip.reset(time_ns, lcd),
            Chip::Mcp23008(chip) => chip.reset(time_ns, lcd),
            Chip::Aip31068(chip) => chip.reset(lcd),
        }
    }

    /// A START and an address. Returns whether the chip acknowledges.
    pub fn start(&mut self, address: u8, lcd: &Lcd) -> bool {
        match &mut self.chip {
            Chip::Pcf8574(_) => {}
            Chip::Mcp23017(chip) => chip.start(),
            Chip::Mcp23008(chip) => chip.start(),
            Chip::Aip31068(chip) => return chip.start(address) && lcd.is_present(),
        }
        address == self.address && lcd.is_present()
    }

    /// A byte from the master, at the time of its acknowledge, which is when pins change.
    pub fn write(&mut self, time_ns: u64, byte: u8, lcd: &mut Lcd) {
        match &mut self.chip {
            Chip::Pcf8574(chip) => chip.write(time_ns, byte, lcd),
            Chip::Mcp23017(chip) => chip.write(time_ns, byte, lcd),
            Chip::Mcp23008(chip) => chip.write(time_ns, byte, lcd),
            Chip::Aip31068(chip) => chip.write(time_ns, byte, lcd),
        }
    }

    /// A byte for the master, at the time that it starts, which is when pins are sampled.
    pub fn read(&mut self, time_ns: u64, lcd: &mut Lcd) -> u8 {
        match &mut self.chip {
            Chip::Pcf8574(chip) => chip.read(time_ns, lcd),
            Chip::Mcp23017(chip) => chip.read(time_ns, lcd),
            Chip::Mcp23008(chip) => chip.read(),
            Chip::Aip31068(chip) => chip.read(),
        }
    }

    /// Presses or releases a key of the plate. Its contact bounces for 5 ms. Other backpacks have no keys.
    pub fn set_key(&mut self, time_ns: u64, event: KeyEvent) {
        if let Some(buttons) = self.buttons() {
            buttons.set(time_ns, event);
        }
    }

    pub(crate) fn buttons(&mut self) -> Option<&mut Buttons> {
        match &mut self.chip {
            Chip::Mcp23017(chip) => Some(&mut chip.buttons),
            _ => None,
        }
    }

    /// Does as [`Lcd::inject`]. If that plugs the module in, the chip is powered on with it.
    pub fn inject(&mut self, time_ns: u64, fault: Fault, lcd: &mut Lcd) {
        let was_absent = !lcd.is_present();
        lcd.inject(time_ns, fault);
        if was_absent && lcd.is_present() {
            self.power_on(time_ns, lcd);
        }
    }
}
