//! The built-in 5x8 font, for CGRAM.

use lcdbridge_protocol::Rom;

use super::tables::{FONT, Glyph};

/// Whether [`font`] can draw `c`. The answer is the same for every ROM.
pub fn in_font(c: char) -> bool {
    find(c).is_some()
}

/// The CGRAM rows of `c`, top first with bit 4 on the left, standing on this ROM's baseline.
pub fn font(rom: Rom, c: char) -> Option<[u8; 8]> {
    find(c).map(|glyph| draw(rom, glyph))
}

/// The character that [`font`] draws as `rows`, by a search of the whole font.
///
/// Where several have the same dots, a block or box-drawing character wins, and then the commonest.
pub fn font_char(rom: Rom, rows: [u8; 8]) -> Option<char> {
    let matches = FONT.iter().filter(|&&glyph| !glyph.is_alias() && draw(rom, glyph) == rows);
    matches.min_by_key(|&&glyph| !joins_its_neighbours(glyph))?.code_point().try_into().ok()
}

fn find(c: char) -> Option<Glyph> {
    FONT.binary_search_by_key(&u32::from(c), Glyph::code_point).ok().map(|index| FONT[index])
}

fn draw(rom: Rom, glyph: Glyph) -> [u8; 8] {
    if rom == Rom::A02 && !joins_its_neighbours(glyph) { lower(glyph.rows()) } else { glyph.rows() }
}

/// Box drawing and blocks are placed by the cell's edges, whatever the baseline.
fn joins_its_neighbours(glyph: Glyph) -> bool {
    matches!(glyph.code_point(), 0x2500..=0x259f | 0x1fb00..=0x1fbff)
}

/// Moves a glyph down to a02's baseline, the eighth row.
///
/// That leaves no room for a descender. Like a02's own `g` and `y`, such a letter gets a shorter body: it
/// gives up a row that repeats. If none does, it stays where it is.
fn lower(mut rows: [u8; 8]) -> [u8; 8] {
    let spare = if rows[7] == 0 { Some(7) } else { (1..7).rev().find(|&row| rows[row] == rows[row - 1]) };
    if let Some(spare) = spare {
        rows.copy_within(..spare, 1);
        rows[0] = 0;
    }
    rows
}
