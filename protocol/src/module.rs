//! Which LCD is attached, and how.

use core::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::ParseError;

/// The controller's character ROM. It cannot be read over the bus, so it is a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Rom {
    /// `a00`: Japanese, by far the commonest.
    A00,
    /// `a02`: Hitachi's European.
    A02,
    /// `0b`: Sitronix's European.
    B0,
    /// `0t`: Cyrillic.
    T0,
}

named!(Rom { A00 = "a00", A02 = "a02", B0 = "0b", T0 = "0t" });

/// Which of the module's pins the parallel bus reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Wiring {
    /// `4bit`: DB4 to DB7, write-only. Safe however the module is really wired.
    FourBit,
    /// `8bit`: DB0 to DB7, write-only.
    EightBit,
    /// `4bit-rw`: DB4 to DB7 and R/W, for the busy flag and read-back.
    FourBitRw,
    /// `8bit-rw`: DB0 to DB7 and R/W.
    EightBitRw,
}

named!(Wiring { FourBit = "4bit", EightBit = "8bit", FourBitRw = "4bit-rw", EightBitRw = "8bit-rw" });

impl Wiring {
    /// Whether all eight data lines are used.
    pub const fn is_eight_bit(self) -> bool {
        matches!(self, Self::EightBit | Self::EightBitRw)
    }

    /// Whether the LCD can be read.
    pub const fn can_read(self) -> bool {
        matches!(self, Self::FourBitRw | Self::EightBitRw)
    }
}

/// The size of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Geometry {
    /// Characters in a row.
    pub columns: u8,
    /// Rows of characters.
    pub rows: u8,
    /// Whether the controller sees the one row as two lines side by side, as on most 16x1 modules.
    pub split: bool,
}

impl Geometry {
    /// Every supported size.
    pub const ALL: &'static [Self] = &[
        Self::plain(8, 1),
        Self::SPLIT_16X1,
        Self::plain(16, 1),
        Self::plain(8, 2),
        Self::plain(16, 2),
        Self::plain(20, 2),
        Self::plain(24, 2),
        Self::plain(40, 2),
        Self::plain(16, 4),
        Self::plain(20, 4),
        Self::plain(40, 4),
    ];
    const SPLIT_16X1: Self = Self { columns: 16, rows: 1, split: true };

    const fn plain(columns: u8, rows: u8) -> Self {
        Self { columns, rows, split: false }
    }

    /// The supported size with these figures. A 16x1 is the split kind.
    pub fn new(columns: u8, rows: u8) -> Option<Self> {
        Self::ALL.iter().copied().find(|size| (size.columns, size.rows) == (columns, rows))
    }

    /// How many characters the glass shows.
    pub const fn cells(self) -> usize {
        self.columns as usize * self.rows as usize
    }
}

/// 16x2.
impl Default for Geometry {
    fn default() -> Self {
        Self::plain(16, 2)
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = if *self == Self::plain(16, 1) { "-linear" } else { "" };
        write!(f, "{}x{}{suffix}", self.columns, self.rows)
    }
}

/// An LCD module, by Powertip part number or by size alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Module {
    /// PC1602WRF-FSO: 16x2, ROM a00.
    Pc1602WrfFso,
    /// PC2002LRU-LSO: 20x2, ROM a00.
    Pc2002LruLso,
    /// PC1602LRS-KNH: 16x2, ROM 0t.
    Pc1602LrsKnh,
    /// PC1601LRU-AWB: 16x1 split, ROM 0b.
    Pc1601LruAwb,
    /// PC1601LRS-HSO: 16x1 split, ROM a00.
    Pc1601LrsHso,
    /// Any other module, taken to have ROM a00.
    Size(Geometry),
}

impl Module {
    /// The modules known by part number.
    pub const PARTS: &'static [Self] =
        &[Self::Pc1602WrfFso, Self::Pc2002LruLso, Self::Pc1602LrsKnh, Self::Pc1601LruAwb, Self::Pc1601LrsHso];

    /// The size of its glass.
    pub const fn geometry(self) -> Geometry {
        match self {
            Self::Pc1602WrfFso | Self::Pc1602LrsKnh => Geometry::plain(16, 2),
            Self::Pc2002LruLso => Geometry::plain(20, 2),
            Self::Pc1601LruAwb | Self::Pc1601LrsHso => Geometry::SPLIT_16X1,
            Self::Size(geometry) => geometry,
        }
    }

    /// The ROM that it is sold with.
    pub const fn rom(self) -> Rom {
        match self {
            Self::Pc1602LrsKnh => Rom::T0,
            Self::Pc1601LruAwb => Rom::B0,
            _ => Rom::A00,
        }
    }
}

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pc1602WrfFso => "PC1602WRF-FSO",
            Self::Pc2002LruLso => "PC2002LRU-LSO",
            Self::Pc1602LrsKnh => "PC1602LRS-KNH",
            Self::Pc1601LruAwb => "PC1601LRU-AWB",
            Self::Pc1601LrsHso => "PC1601LRS-HSO",
            Self::Size(geometry) => return geometry.fmt(f),
        })
    }
}

impl FromStr for Module {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        let is_named =
            |module: &Self| heapless::format!(16; "{module}").is_ok_and(|own| own.eq_ignore_ascii_case(name));
        let sizes = Geometry::ALL.iter().copied().map(Self::Size);
        Self::PARTS.iter().copied().chain(sizes).find(is_named).ok_or(ParseError(
            "a part number (PC1602WRF-FSO, PC2002LRU-LSO, PC1602LRS-KNH, PC1601LRU-AWB, PC1601LRS-HSO) \
             or a size (8x1, 16x1, 16x1-linear, 8x2, 16x2, 20x2, 24x2, 40x2, 16x4, 20x4, 40x4)",
        ))
    }
}
