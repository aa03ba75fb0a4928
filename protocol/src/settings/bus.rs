//! How the LCD is attached.

use core::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{ParseError, Reason, Refusal};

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
    /// Through an MCP23008 wired as on Adafruit's I2C/SPI backpack.
    Mcp23008 {
        /// 0x20 to 0x27.
        address: u8,
    },
    /// A module whose controller is an AiP31068, which has an I2C port of its own at 0x3e.
    Aip31068,
}

impl LcdBus {
    /// Every kind of backpack, each as it most often comes.
    #[doc(hidden)]
    pub const BACKPACKS: &'static [Self] = &[
        Self::Pcf8574 { address: 0x27, pins: PinMap::COMMON },
        Self::Mcp23017 { address: 0x20 },
        Self::Mcp23008 { address: 0x20 },
        Self::Aip31068,
    ];

    /// The backpack's I2C address. The parallel bus has none.
    pub const fn address(self) -> Option<u8> {
        match self {
            Self::Parallel => None,
            Self::Pcf8574 { address, .. } | Self::Mcp23017 { address } | Self::Mcp23008 { address } => {
                Some(address)
            }
            Self::Aip31068 => Some(0x3e),
        }
    }

    /// The same kind of backpack at another address, if it can be there.
    #[doc(hidden)]
    pub fn at(self, address: u8) -> Result<Self, Refusal> {
        let moved = match self {
            Self::Pcf8574 { pins, .. } => Self::Pcf8574 { address, pins },
            Self::Mcp23017 { .. } => Self::Mcp23017 { address },
            Self::Mcp23008 { .. } => Self::Mcp23008 { address },
            Self::Parallel | Self::Aip31068 => self,
        };
        if moved.address() != Some(address) {
            return Err(Refusal::new(Reason::ExpanderAddress, address.into(), 0));
        }
        moved.check().map(|()| moved)
    }

    /// The name of its kind, as on the command line.
    #[doc(hidden)]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Parallel => "parallel",
            Self::Pcf8574 { .. } => "pcf8574",
            Self::Mcp23017 { .. } => "mcp23017",
            Self::Mcp23008 { .. } => "mcp23008",
            Self::Aip31068 => "aip31068",
        }
    }

    /// Whether it can set the colour of an RGB backlight.
    #[doc(hidden)]
    pub const fn has_colour(self) -> bool {
        matches!(self, Self::Mcp23017 { .. } | Self::Aip31068)
    }

    /// The time between repair passes if no setting says otherwise.
    ///
    /// On the parallel bus it is the longest that still heals, within a second, an LCD which needs 50 ms after its
    /// power returns. An I2C bus may be shared and a pass is slow there, so those intervals keep the largest
    /// screen's passes to under 1% of the time.
    pub(super) const fn usual_repair_ms(self) -> u16 {
        match self {
            Self::Parallel => 920,
            Self::Pcf8574 { .. } | Self::Mcp23008 { .. } => 7_000,
            Self::Mcp23017 { .. } => 20_000,
            Self::Aip31068 => 3_000,
        }
    }

    /// The protocol version that added this bus.
    pub(super) const fn since(self) -> u8 {
        match self {
            Self::Parallel | Self::Pcf8574 { .. } | Self::Mcp23017 { .. } => 1,
            Self::Mcp23008 { .. } | Self::Aip31068 => 2,
        }
    }

    pub(super) fn check(self) -> Result<(), Refusal> {
        match self {
            Self::Parallel | Self::Aip31068 => Ok(()),
            Self::Mcp23017 { address: 0x20..=0x27 } | Self::Mcp23008 { address: 0x20..=0x27 } => Ok(()),
            Self::Pcf8574 { address: 0x20..=0x27 | 0x38..=0x3f, pins } => pins.check(),
            Self::Pcf8574 { address, .. } | Self::Mcp23017 { address } | Self::Mcp23008 { address } => {
                Err(Refusal::new(Reason::ExpanderAddress, address.into(), 0))
            }
        }
    }
}

/// As the command line spells the setting: `parallel`, `pcf8574:0x27:common`, `mcp23008:0x20` or `aip31068`.
impl fmt::Display for LcdBus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match self {
            Self::Parallel | Self::Aip31068 => Ok(()),
            Self::Pcf8574 { address, pins } => write!(f, ":{address:#04x}:{pins}"),
            Self::Mcp23017 { address } | Self::Mcp23008 { address } => write!(f, ":{address:#04x}"),
        }
    }
}

/// The reverse of `Display`. An address or a pin map that is left out is the usual one.
#[doc(hidden)]
impl LcdBus {
    /// Reads a bus as the setting `bus` spells it, in small letters.
    pub fn parse(text: &str) -> Result<Self, ParseBusError<'_>> {
        let mut words = text.split(':');
        match words.next() {
            _ if text == Self::Parallel.name() => Ok(Self::Parallel),
            kind => Self::parse_backpack(kind.unwrap_or_default(), words),
        }
    }

    /// Reads a backpack from the name of its `kind`, and the `words` that follow: its address, and then its pin map.
    pub fn parse_backpack<'a>(
        kind: &str,
        mut words: impl Iterator<Item = &'a str>,
    ) -> Result<Self, ParseBusError<'a>> {
        let usual = Self::BACKPACKS.iter().find(|usual| usual.name() == kind).ok_or(ParseBusError::Form)?;
        let Some(address) = words.next() else { return Ok(*usual) };
        let chip = match (*usual, words.next()) {
            (_, None) => *usual,
            (Self::Pcf8574 { address, .. }, Some(pins)) if words.next().is_none() => Self::Pcf8574 {
                address,
                pins: pins.parse().map_err(|error| ParseBusError::Pins(pins, error))?,
            },
            _ => return Err(ParseBusError::Form),
        };
        chip.at(parse_i2c_address(address)?).map_err(ParseBusError::Refused)
    }
}

/// Reads an address as hex even without `0x`, which is how `i2cdetect` prints it.
#[doc(hidden)]
pub fn parse_i2c_address(text: &str) -> Result<u8, ParseBusError<'_>> {
    let mut digits = text;
    while let Some(rest) = digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        digits = rest;
    }
    u8::from_str_radix(digits, 16).map_err(|_| ParseBusError::Address(text))
}

/// Why some words are not an [`LcdBus`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParseBusError<'a> {
    /// There is no such kind of bus, or it has too many words after it.
    Form,
    /// This word is no address.
    Address(&'a str),
    /// This word is no pin map.
    Pins(&'a str, ParseError),
    /// That kind of backpack cannot be at the address.
    Refused(Refusal),
}

impl fmt::Display for ParseBusError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Form => f.write_str(
                "use parallel, pcf8574[:ADDR[:PINS]], mcp23017[:ADDR], mcp23008[:ADDR] or aip31068",
            ),
            Self::Address(word) => write!(f, "{word:?} is no I2C address; use hex from 0x08 to 0x77"),
            Self::Pins(word, error) => write!(f, "{word:?} is no pin map; {error}"),
            Self::Refused(refusal) => refusal.fmt(f),
        }
    }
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
    pub const COMMON: Self = Self::from_pins([0, 1, 2, 4, 5, 6, 7, 3]);
    /// Boards marked mjkdz.
    pub const MJKDZ: Self = Self::from_pins([6, 5, 4, 0, 1, 2, 3, 7]).active_low();
    /// LCDproc's default circuit, in which a PNP transistor switches the backlight.
    pub const LCDPROC: Self = Self::from_pins([4, 5, 6, 0, 1, 2, 3, 7]).active_low();
    const NAMED: [(&'static str, Self); 3] =
        [("common", Self::COMMON), ("mjkdz", Self::MJKDZ), ("lcdproc", Self::LCDPROC)];

    const fn from_pins([rs, rw, e, d4, d5, d6, d7, backlight]: [u8; 8]) -> Self {
        Self { rs, rw, e, data: [d4, d5, d6, d7], backlight, backlight_active_low: false }
    }

    const fn active_low(self) -> Self {
        Self { backlight_active_low: true, ..self }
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
        let pins = <[u8; 8]>::try_from(digits.as_bytes())
            .ok()
            .map(|digits| digits.map(|digit| digit.wrapping_sub(b'0')));
        let map = pins.map(|pins| Self { backlight_active_low: digits != text, ..Self::from_pins(pins) });
        map.filter(|map| map.check().is_ok()).ok_or(ParseError(
            "common, mjkdz, lcdproc, or the pins of RS, R/W, E, DB4 to DB7 and the backlight as eight \
             different digits from 0 to 7, then n if the backlight is active low (01245673n)",
        ))
    }
}
