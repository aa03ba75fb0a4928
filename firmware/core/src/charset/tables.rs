//! The tables that `build.rs` makes, and how their entries are packed.
//!
//! | Table | Holds |
//! |---|---|
//! | `ROMS` | a [`RomTable`] for each ROM |
//! | `ROM_ONLY_INDEX` | the characters that some ROM has and the font lacks |
//! | `FONT`, found through `FONT_INDEX` | a [`Glyph`] for each character of the font |
//! | `LETTERS` | a [`Letter`] for each row of `FONT`, up to its last letter |
//! | `STAND_IN_STARTS`, found through `STAND_IN_INDEX` | where a character's stand-ins start in `STAND_IN_LISTS` |
//! | `STAND_IN_LISTS` | lists of code points, each ended by a zero |

use lcdbridge_protocol::Rom;

use super::Script;
use super::index::{CharIndex, Page};

include!(concat!(env!("OUT_DIR"), "/charset.rs"));

/// One ROM, in both directions.
pub(super) struct RomTable {
    /// A code or 0 for each row of `FONT`, and after those for each row of `ROM_ONLY_INDEX`.
    pub codes: [u8; ROM_ROWS],
    /// A bit for each of those codes that is only a lookalike.
    pub lookalikes: [u8; ROM_ROWS.div_ceil(8)],
    /// Two code points that share one code.
    pub sequences: &'static [(char, char, u8)],
    /// What the codes 10 to FF stand for.
    pub meanings: [Option<char>; 240],
}

impl RomTable {
    #[inline(always)]
    pub fn of(rom: Rom) -> &'static Self {
        ROMS.get(rom as usize).unwrap_or(&ROMS[0])
    }

    /// The code in `row` of `codes`, if this ROM has that character.
    #[inline(always)]
    pub fn code(&self, row: usize) -> Option<u8> {
        Some(self.codes[row]).filter(|&code| code != 0)
    }
}

/// A character, a bit that marks an alias, and 40 dots with the top row lowest.
#[derive(Clone, Copy)]
pub(super) struct Glyph(u64);

impl Glyph {
    const ALIAS: u64 = 1 << 40;

    const fn new(c: char, rows: [u8; 8]) -> Self {
        let mut packed = (c as u64) << 41;
        let mut row = 0;
        while row < rows.len() {
            packed |= (rows[row] as u64) << (5 * row);
            row += 1;
        }
        Self(packed)
    }

    const fn alias(self) -> Self {
        Self(self.0 | Self::ALIAS)
    }

    pub fn code_point(&self) -> u32 {
        (self.0 >> 41) as u32
    }

    /// Whether another character with the same dots is the one to name them.
    pub fn is_alias(self) -> bool {
        self.0 & Self::ALIAS != 0
    }

    pub fn rows(self) -> [u8; 8] {
        let mut dots = self.0;
        core::array::from_fn(|_| {
            let row = dots as u8 & 0x1f;
            dots >>= 5;
            row
        })
    }
}

/// What is known of the character that has the same index in [`FONT`].
#[derive(Clone, Copy)]
pub(super) struct Letter {
    /// `None` if it is no letter, and then the other fields mean nothing.
    pub script: Option<Script>,
    /// An index in [`FONT`].
    pub capital: u16,
    /// An ASCII character.
    pub sound: u8,
}

impl Letter {
    pub const NONE: Self = Self { script: None, capital: 0, sound: 0 };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_fit_24_kib() {
        let roms = ROMS.each_ref().map(|rom| size_of_val(rom) + size_of_val(rom.sequences));
        let indexes = [FONT_INDEX, ROM_ONLY_INDEX, STAND_IN_INDEX]
            .map(|index| size_of_val(index.page_numbers) + size_of_val(index.pages));
        let font = [size_of_val(&FONT), size_of_val(&LETTERS)];
        let stand_ins = [size_of_val(&STAND_IN_STARTS), size_of_val(&STAND_IN_LISTS)];
        let bytes: usize = [&roms[..], &indexes, &font, &stand_ins].concat().iter().sum();
        assert!(bytes <= 24 * 1024, "the tables take {bytes} bytes");
    }
}
