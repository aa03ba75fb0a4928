//! What a bridge can be told about its hardware, and keeps in flash on request.

mod bus;
mod choices;
mod declare;
mod reader;
mod table;

pub use bus::{LcdBus, ParseBusError, PinMap, parse_i2c_address};
pub use choices::{Colour, I2cMode, SerialText};
pub use reader::SettingReader;
pub(crate) use table::{MIN_OSCILLATOR_KHZ, MIN_REPAIR_MS};
pub use table::{Setting, SettingName, Settings};

use crate::{Reason, Refusal, Rom, Wiring};

/// A list with room for one of each setting, and for the 16 that the first protocol version allows in a command.
pub type SettingList<'a> =
    heapless::Vec<Setting<'a>, { if SettingName::COUNT > 16 { SettingName::COUNT } else { 16 } }>;

impl Settings {
    /// The ROM in force.
    pub fn effective_rom(&self) -> Rom {
        self.rom.unwrap_or(self.module.rom())
    }

    /// The wiring in force.
    pub fn effective_wiring(&self) -> Wiring {
        if self.bus == LcdBus::Parallel { self.wiring } else { Wiring::FourBit }
    }

    /// The bridge's own I2C address in force.
    pub fn effective_i2c_address(&self) -> u8 {
        self.i2c_address.unwrap_or(if self.i2c_mode == I2cMode::Pcf8574 { 0x27 } else { crate::i2c::ADDRESS })
    }

    /// The repair interval in force; 0 is off.
    pub fn effective_repair_ms(&self) -> u16 {
        self.repair_ms.unwrap_or(self.bus.usual_repair_ms())
    }

    /// The names of the fields whose values a newer firmware has and this program does not know.
    ///
    /// Each such field holds its factory value instead.
    pub fn unknown(&self) -> impl Iterator<Item = &'static str> {
        SettingName::ALL.into_iter().filter(|&name| self.get(name).is_none()).map(SettingName::field)
    }

    /// Settings of which nothing is known yet. Each becomes known when it is applied.
    #[doc(hidden)]
    pub fn all_unknown() -> Self {
        Self { is_unknown: [true; SettingName::COUNT], ..Self::default() }
    }

    /// One setting, unless its value is unknown.
    #[doc(hidden)]
    pub fn get(&self, name: SettingName) -> Option<Setting<'_>> {
        (!self.is_unknown[name as usize]).then(|| self.load(name))
    }

    /// Every setting whose value is known, in wire order.
    #[doc(hidden)]
    pub fn to_list(&self) -> SettingList<'_> {
        SettingName::ALL.into_iter().filter_map(|name| self.get(name)).collect()
    }

    /// Makes all of `changes`, or none if one is refused.
    pub fn apply(&mut self, changes: &[Setting<'_>]) -> Result<(), Refusal> {
        let mut module = self.module;
        let mut bus = self.bus;
        for change in changes {
            change.check()?;
            match *change {
                Setting::Module(new) => module = new,
                Setting::Bus(new) => bus = new,
                _ => {}
            }
        }
        if module.geometry().cells() > 80 && bus != LcdBus::Parallel {
            return Err(Reason::OneEnable.into());
        }
        for &change in changes {
            self.store(change);
            self.is_unknown[change.name() as usize] = false;
        }
        Ok(())
    }
}
