//! What the character ROMs hold.

use lcdbridge_protocol::Rom;

use super::FontChar;
use super::tables::{ROM_ONLY_INDEX, RomTable};

/// How well a ROM's glyph fits a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// The glyph was drawn for this character.
    Exact,
    /// The glyph was drawn for another character that passes for it, such as `β` for `ß`.
    Lookalike,
}

/// The code that shows `c` on this ROM. It is never a CGRAM code, 00 to 0F.
pub fn rom_code(rom: Rom, c: char) -> Option<(u8, Match)> {
    let row = FontChar::find(c).map(FontChar::index).or_else(|| row_beyond_font(c))?;
    let table = RomTable::of(rom);
    let is_lookalike = table.lookalikes[row / 8] >> (row % 8) & 1 == 1;
    Some((table.code(row)?, if is_lookalike { Match::Lookalike } else { Match::Exact }))
}

/// Does what [`rom_code`] does in less time, for a character that the font is known to lack.
pub(crate) fn rom_code_beyond_font(rom: Rom, c: char) -> Option<u8> {
    RomTable::of(rom).code(row_beyond_font(c)?)
}

fn row_beyond_font(c: char) -> Option<usize> {
    ROM_ONLY_INDEX.row(c).map(|row| FontChar::COUNT + usize::from(row))
}

/// The code that shows two code points in one cell: `x̄` and `⁻¹` on a00.
pub fn rom_sequence(rom: Rom, base: char, mark: char) -> Option<u8> {
    let mut sequences = RomTable::of(rom).sequences.iter();
    sequences.find(|sequence| (sequence.0, sequence.1) == (base, mark)).map(|sequence| sequence.2)
}

/// The character that a code stands for.
///
/// There is none for CGRAM, for unassigned codes, for a sequence, or for a glyph with no agreed meaning.
pub fn rom_char(rom: Rom, code: u8) -> Option<char> {
    RomTable::of(rom).meanings[usize::from(code.checked_sub(0x10)?)]
}

/// The text of `data/rom/*.tsv`, for the simulator. The firmware never calls this, so it costs no flash.
#[doc(hidden)]
pub fn rom_table(rom: Rom) -> &'static str {
    match rom {
        Rom::A02 => include_str!("../../data/rom/a02.tsv"),
        Rom::B0 => include_str!("../../data/rom/0b.tsv"),
        Rom::T0 => include_str!("../../data/rom/0t.tsv"),
        _ => include_str!("../../data/rom/a00.tsv"),
    }
}
