//! What a bridge can be told about its hardware, and keeps in flash on request.

use core::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{
    Geometry, Module, ParseError, Reason, Refusal, Rom, Wiring,
    module::named,
    text::{Text, TextBuf},
};

pub(crate) const MIN_OSCILLATOR_KHZ: u16 = 50;
const MAX_OSCILLATOR_KHZ: u16 = 350;
pub(crate) const MIN_REPAIR_MS: u16 = 100;

/// One setting with its value. `None` leaves the choice to the bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Setting<'a> {
    /// The module. A change of size clears the screen.
    Module(Module),
    /// The backlight, 0 to 100.
    Backlight(u8),
    /// The contrast, 0 to 100.
    Contrast(u8),
    /// Which LEDs of an RGB backlight are lit.
    Colour(Colour),
    /// The character ROM, if not the module's.
    Rom(Option<Rom>),
    /// The wiring of the parallel bus.
    Wiring(Wiring),
    /// The slowest oscillator to allow for without a busy flag, 50 to 350 kHz.
    OscillatorKhz(u16),
    /// How the LCD is attached.
    Bus(LcdBus),
    /// The bridge's own I2C address, if not the usual one for its mode.
    I2cAddress(Option<u8>),
    /// What the bridge's I2C port speaks.
    I2cMode(I2cMode),
    /// How Matrix Orbital text is read.
    SerialText(SerialText),
    /// The time from one repair pass to the next, if not the bus's usual; 0 is off.
    RepairMs(Option<u16>),
    /// The screen at power-on. The glyphs in it are kept as they are now.
    Startup(#[serde(borrow)] Text<'a>),
}

/// The LEDs of an RGB backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Colour {
    White,
    Red,
    Green,
    Blue,
    Yellow,
    Cyan,
    Magenta,
}

named!(Colour {
    White = "white",
    Red = "red",
    Green = "green",
    Blue = "blue",
    Yellow = "yellow",
    Cyan = "cyan",
    Magenta = "magenta"
});

impl Colour {
    /// Whether the red, green and blue LEDs are lit.
    pub const fn leds(self) -> [bool; 3] {
        match self {
            Self::White => [true, true, true],
            Self::Red => [true, false, false],
            Self::Green => [false, true, false],
            Self::Blue => [false, false, true],
            Self::Yellow => [true, true, false],
            Self::Cyan => [false, true, true],
            Self::Magenta => [true, false, true],
        }
    }
}

/// How the LCD is attached. Expanders are 4-bit and write-only, whatever the wiring setting says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LcdBus {
    /// Straight to the bridge's pins.
    Parallel,
    /// Through a PCF8574 or PCF8574A backpack.
    Pcf8574 {
        /// 0x20 to 0x27, or 0x38 to 0x3f.
        address: u8,
        /// Which of its pins go where.
        pins: PinMap,
    },
    /// Through an MCP23017 wired as on Adafruit's RGB plate.
    Mcp23017 {
        /// 0x20 to 0x27.
        address: u8,
    },
}

/// Which pin of a PCF8574, 0 to 7, carries each signal.
///
/// As text it is `common`, `mjkdz`, `lcdproc`, or eight digits for RS, R/W, E, DB4 to DB7 and the backlight,
/// with an `n` after them if the backlight is active low: `common` is `01245673`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PinMap {
    /// Register select.
    pub rs: u8,
    /// Read or write; held low.
    pub rw: u8,
    /// Enable.
    pub e: u8,
    /// DB4 to DB7.
    pub data: [u8; 4],
    /// The backlight's transistor.
    pub backlight: u8,
    /// Whether a low level lights it.
    pub backlight_active_low: bool,
}

impl PinMap {
    /// Nearly every backpack.
    pub const COMMON: Self = Self::from_pins([0, 1, 2, 4, 5, 6, 7, 3], false);
    /// Boards marked mjkdz.
    pub const MJKDZ: Self = Self::from_pins([6, 5, 4, 0, 1, 2, 3, 7], true);
    /// LCDproc's default circuit.
    pub const LCDPROC: Self = Self::from_pins([4, 5, 6, 0, 1, 2, 3, 7], false);
    const NAMED: [(&'static str, Self); 3] =
        [("common", Self::COMMON), ("mjkdz", Self::MJKDZ), ("lcdproc", Self::LCDPROC)];

    const fn from_pins([rs, rw, e, d4, d5, d6, d7, backlight]: [u8; 8], backlight_active_low: bool) -> Self {
        Self { rs, rw, e, data: [d4, d5, d6, d7], backlight, backlight_active_low }
    }

    const fn pins(self) -> [u8; 8] {
        let [d4, d5, d6, d7] = self.data;
        [self.rs, self.rw, self.e, d4, d5, d6, d7, self.backlight]
    }

    fn check(self) -> Result<(), Refusal> {
        let pins = self.pins();
        match pins.iter().enumerate().find(|&(i, pin)| *pin > 7 || pins[..i].contains(pin)) {
            Some((_, &pin)) => Err(Refusal::new(Reason::PinMap, pin.into(), 7)),
            None => Ok(()),
        }
    }
}

impl fmt::Display for PinMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, _)) = Self::NAMED.iter().find(|(_, map)| map == self) {
            return f.write_str(name);
        }
        self.pins().iter().try_for_each(|pin| write!(f, "{pin}"))?;
        f.write_str(if self.backlight_active_low { "n" } else { "" })
    }
}

impl FromStr for PinMap {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        if let Some(&(_, map)) = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            return Ok(map);
        }
        let digits = text.strip_suffix('n').unwrap_or(text);
        let pins = <[u8; 8]>::try_from(digits.as_bytes()).ok().map(|pins| pins.map(|d| d.wrapping_sub(b'0')));
        pins.map(|pins| Self::from_pins(pins, digits != text)).filter(|map| map.check().is_ok()).ok_or(
            ParseError(
                "common, mjkdz, lcdproc, or the pins of RS, R/W, E, DB4 to DB7 and the backlight as eight \
             different digits from 0 to 7, then n if the backlight is active low (01245673n)",
            ),
        )
    }
}

/// What the bridge's I2C port speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum I2cMode {
    /// This protocol.
    Native,
    /// The Matrix Orbital byte stream, as on the serial port.
    MatrixOrbital,
    /// The pin states of the common PCF8574 backpack.
    Pcf8574,
}

named!(I2cMode { Native = "native", MatrixOrbital = "matrix-orbital", Pcf8574 = "pcf8574" });

/// How the bytes between Matrix Orbital commands are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SerialText {
    /// As ROM codes, which is what LCDproc and lcd4linux send.
    Raw,
    /// As UTF-8.
    Utf8,
}

named!(SerialText { Raw = "raw", Utf8 = "utf8" });

/// All settings; [`Setting`] describes each. The default is the factory's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is the value of the `Setting` of its name")]
pub struct Settings {
    pub module: Module,
    pub backlight: u8,
    pub contrast: u8,
    pub colour: Colour,
    pub rom: Option<Rom>,
    pub wiring: Wiring,
    pub oscillator_khz: u16,
    pub bus: LcdBus,
    pub i2c_address: Option<u8>,
    pub i2c_mode: I2cMode,
    pub serial_text: SerialText,
    pub repair_ms: Option<u16>,
    pub startup: TextBuf,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            module: Module::Pc1602WrfFso,
            backlight: 100,
            contrast: 50,
            colour: Colour::White,
            rom: None,
            // A read with R/W tied to ground would write garbage, so a new board never reads.
            wiring: Wiring::FourBit,
            oscillator_khz: 190,
            bus: LcdBus::Parallel,
            i2c_address: None,
            i2c_mode: I2cMode::Native,
            serial_text: SerialText::Raw,
            repair_ms: None,
            startup: TextBuf::new(),
        }
    }
}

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
        // On the parallel bus, the longest that still heals within a second an LCD which needs 50 ms
        // after its power returns. On I2C the bus may be shared, and a pass is slow: these keep the largest
        // screen's to under 1% of the time.
        self.repair_ms.unwrap_or(match self.bus {
            LcdBus::Parallel => 920,
            LcdBus::Pcf8574 { .. } => 7_000,
            LcdBus::Mcp23017 { .. } => 20_000,
        })
    }

    /// Every setting, in wire order.
    #[doc(hidden)]
    pub fn to_list(&self) -> heapless::Vec<Setting<'_>, 16> {
        heapless::Vec::from_array([
            Setting::Module(self.module),
            Setting::Backlight(self.backlight),
            Setting::Contrast(self.contrast),
            Setting::Colour(self.colour),
            Setting::Rom(self.rom),
            Setting::Wiring(self.wiring),
            Setting::OscillatorKhz(self.oscillator_khz),
            Setting::Bus(self.bus),
            Setting::I2cAddress(self.i2c_address),
            Setting::I2cMode(self.i2c_mode),
            Setting::SerialText(self.serial_text),
            Setting::RepairMs(self.repair_ms),
            Setting::Startup(self.startup.as_text()),
        ])
    }

    /// Makes all of `changes`, or none if one is refused.
    pub fn apply(&mut self, changes: &[Setting<'_>]) -> Result<(), Refusal> {
        let (mut module, mut bus) = (self.module, self.bus);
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
            match change {
                Setting::Module(value) => self.module = value,
                Setting::Backlight(value) => self.backlight = value,
                Setting::Contrast(value) => self.contrast = value,
                Setting::Colour(value) => self.colour = value,
                Setting::Rom(value) => self.rom = value,
                Setting::Wiring(value) => self.wiring = value,
                Setting::OscillatorKhz(value) => self.oscillator_khz = value,
                Setting::Bus(value) => self.bus = value,
                Setting::I2cAddress(value) => self.i2c_address = value,
                Setting::I2cMode(value) => self.i2c_mode = value,
                Setting::SerialText(value) => self.serial_text = value,
                Setting::RepairMs(value) => self.repair_ms = value,
                Setting::Startup(text) => self.startup = text.try_into()?,
            }
        }
        Ok(())
    }
}

impl Setting<'_> {
    fn check(&self) -> Result<(), Refusal> {
        let refuse = |reason, value: u16, limit: u16| Err(Refusal::new(reason, value.into(), limit.into()));
        match *self {
            Self::Module(Module::Size(size)) if !Geometry::ALL.contains(&size) => {
                refuse(Reason::Size, size.columns.into(), size.rows.into())
            }
            Self::Backlight(level) | Self::Contrast(level) => {
                Refusal::unless_within(Reason::Level, level.into(), 100)
            }
            Self::OscillatorKhz(khz) if !(MIN_OSCILLATOR_KHZ..=MAX_OSCILLATOR_KHZ).contains(&khz) => {
                refuse(Reason::Oscillator, khz, khz.clamp(MIN_OSCILLATOR_KHZ, MAX_OSCILLATOR_KHZ))
            }
            Self::Bus(LcdBus::Pcf8574 { address: 0x20..=0x27 | 0x38..=0x3f, pins }) => pins.check(),
            Self::Bus(LcdBus::Mcp23017 { address: 0x20..=0x27 }) => Ok(()),
            Self::Bus(LcdBus::Pcf8574 { address, .. } | LcdBus::Mcp23017 { address }) => {
                refuse(Reason::ExpanderAddress, address.into(), 0)
            }
            Self::I2cAddress(Some(address @ (..0x08 | 0x78..))) => {
                refuse(Reason::I2cAddress, address.into(), address.clamp(0x08, 0x77).into())
            }
            Self::RepairMs(Some(ms @ 1..MIN_REPAIR_MS)) => refuse(Reason::RepairInterval, ms, MIN_REPAIR_MS),
            Self::Startup(text) => text.check(),
            _ => Ok(()),
        }
    }
}
