//! The hardware of a simulation, and what its firmware is told.

use std::io::Write;
use std::num::NonZeroU32;
use std::time::Duration;

use lcdbridge_protocol::{LcdBus, Module, Refusal, Rom, Setting, Settings, Wiring};

use crate::{Bench, Expander, I2cSpeed, Lcd, RgbChip};

/// What to simulate. The default is a PC1602WRF-FSO on `8bit-rw` wiring.
///
/// The firmware starts with settings that match the module, ROM, wiring and bus. It is not told the oscillator.
#[must_use]
pub struct Setup {
    module: Module,
    rom: Option<Rom>,
    wiring: Wiring,
    bus: LcdBus,
    oscillator_khz: Option<NonZeroU32>,
    i2c_speed: I2cSpeed,
    trace: Option<Box<dyn Write + Send>>,
    changes: Vec<Setting<'static>>,
    pub(crate) blank_flash: bool,
    pub(crate) uptime: Duration,
    pub(crate) earlier_boots: u32,
}

impl std::fmt::Debug for Setup {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Setup")
            .field("module", &self.module)
            .field("rom", &self.rom)
            .field("wiring", &self.wiring)
            .field("bus", &self.bus)
            .finish_non_exhaustive()
    }
}

impl Default for Setup {
    fn default() -> Self {
        Self::new(Module::Pc1602WrfFso)
    }
}

impl Setup {
    /// This module, on `8bit-rw` wiring.
    pub fn new(module: Module) -> Self {
        Self {
            module,
            rom: None,
            wiring: Wiring::EightBitRw,
            bus: LcdBus::Parallel,
            oscillator_khz: None,
            i2c_speed: I2cSpeed::Standard,
            trace: None,
            changes: Vec::new(),
            blank_flash: false,
            uptime: Duration::ZERO,
            earlier_boots: 0,
        }
    }

    /// Fits another ROM than the module's own.
    pub fn with_rom(self, rom: Rom) -> Self {
        Self { rom: Some(rom), ..self }
    }

    /// Chooses the wiring of the parallel bus. Backpacks have their own.
    pub fn with_wiring(self, wiring: Wiring) -> Self {
        Self { wiring, ..self }
    }

    /// Puts the module behind an expander.
    pub fn with_bus(self, bus: LcdBus) -> Self {
        Self { bus, ..self }
    }

    /// Runs the controller at another frequency than its nominal one.
    pub fn with_oscillator_khz(self, oscillator_khz: NonZeroU32) -> Self {
        Self { oscillator_khz: Some(oscillator_khz), ..self }
    }

    /// Sets the clock of the host's I2C bus, which is otherwise 100 kHz.
    pub fn with_i2c_speed(self, i2c_speed: I2cSpeed) -> Self {
        Self { i2c_speed, ..self }
    }

    /// Streams the module's pins to `out` as a VCD, from power-on until `finish_trace`.
    pub fn with_trace(self, out: impl Write + Send + 'static) -> Self {
        Self { trace: Some(Box::new(out)), ..self }
    }

    /// Starts the firmware with this setting, whatever the hardware is.
    pub fn with_setting(mut self, setting: Setting<'static>) -> Self {
        self.changes.push(setting);
        self
    }

    /// Starts a bridge as new, with nothing in flash and so with the factory settings.
    pub fn with_blank_flash(self) -> Self {
        Self { blank_flash: true, ..self }
    }

    /// Starts a bridge's clock at this reading rather than 0, to reach the wrap of a timer.
    #[doc(hidden)]
    pub fn with_uptime(self, uptime: Duration) -> Self {
        Self { uptime, ..self }
    }

    /// Counts a bridge's boots on from this number rather than 0. The count is the boot value that clients see, so a
    /// simulation whose clients may have known an earlier one needs a number of its own.
    #[doc(hidden)]
    pub fn with_earlier_boots(self, earlier_boots: u32) -> Self {
        Self { earlier_boots, ..self }
    }

    /// How the module is attached.
    #[doc(hidden)]
    pub fn bus(&self) -> LcdBus {
        self.bus
    }

    /// The clock of the host's I2C bus.
    #[doc(hidden)]
    pub fn i2c_speed(&self) -> I2cSpeed {
        self.i2c_speed
    }

    /// Builds the hardware, and gives the settings for its firmware. Hardware that no settings could
    /// describe, such as a 40x4 on a backpack, is refused.
    #[doc(hidden)]
    pub fn build(self) -> Result<(Bench, Settings), Refusal> {
        let mut settings = Settings::default();
        let module = Setting::Module(self.module);
        let rom = Setting::Rom(self.rom);
        settings.apply(&[module, rom, Setting::Wiring(self.wiring), Setting::Bus(self.bus)])?;
        settings.apply(&self.changes)?;

        let expander = match self.bus {
            LcdBus::Pcf8574 { address, pins } => Some(Expander::pcf8574(address, pins)),
            LcdBus::Mcp23017 { address } => Some(Expander::mcp23017(address)),
            LcdBus::Mcp23008 { address } => Some(Expander::mcp23008(address)),
            // Grove's RGB module.
            LcdBus::Aip31068 => Some(Expander::aip31068(Some(RgbChip::Pca9633 { address: 0x62 }))),
            _ => None,
        };
        let wiring = if expander.is_some() { Wiring::FourBitRw } else { self.wiring };
        let mut lcd = Lcd::new(self.module).with_wiring(wiring);
        if let Some(rom) = self.rom {
            lcd = lcd.with_rom(rom);
        }
        if let Some(oscillator_khz) = self.oscillator_khz {
            lcd = lcd.with_oscillator_khz(oscillator_khz);
        }
        if let Some(out) = self.trace {
            lcd = lcd.with_trace(out);
        }
        let bench = match expander {
            Some(expander) => Bench::with_expander(lcd, expander),
            None => Bench::new(lcd),
        };
        Ok((bench, settings))
    }
}
