//! The built-in 5x8 font, for CGRAM.

use lcdbridge_protocol::Rom;

use super::Script;
use super::tables::{FONT, FONT_INDEX, FONT_SIZE, Glyph, LETTERS, Letter, RomTable};

/// A capital, and another character that is near enough in shape to be read as it inside a word.
#[derive(Clone, Copy)]
pub(crate) struct NearShape {
    pub capital: FontChar,
    shape: FontChar,
}

impl NearShape {
    /// The poorest likeness first. The first two are the Cyrillic letter and the Greek one.
    pub const ALL: [Self; 5] = [
        Self::new('П', 'π'),
        Self::new('Π', 'π'),
        Self::new('У', 'Y'),
        Self::new('Ь', 'b'),
        Self::new('З', '3'),
    ];

    const fn new(capital: char, shape: char) -> Self {
        let (Some(capital), Some(shape)) = (FontChar::find(capital), FontChar::find(shape)) else {
            panic!("the font has both");
        };
        Self { capital, shape }
    }

    /// Whether this ROM lacks the capital and has the shape.
    pub fn serves_on(self, rom: Rom) -> bool {
        self.capital.rom_code(rom).is_none() && self.shape.rom_code(rom).is_some()
    }
}

/// A character that the font has. Once it has been found, all that is known of it is an index away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FontChar(u16);

impl FontChar {
    pub const COUNT: usize = FONT_SIZE;

    pub const fn find(c: char) -> Option<Self> {
        // Most stand-ins are ASCII, which needs no table.
        if matches!(c, '!'..='~') {
            return Some(Self::ascii(c as u8));
        }
        match FONT_INDEX.row(c) {
            Some(row) => Some(Self(row)),
            None => None,
        }
    }

    /// `code` is from `!` to `~`, with which the font starts.
    pub const fn ascii(code: u8) -> Self {
        Self(code.saturating_sub(b'!') as u16)
    }

    /// A number below [`COUNT`](Self::COUNT).
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The inverse of [`index`](Self::index).
    pub(super) fn from_index(index: usize) -> Self {
        Self(index as u16)
    }

    pub fn char(self) -> char {
        char::from_u32(FONT[self.index()].code_point()).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    pub fn dots(self, rom: Rom) -> [u8; 8] {
        draw(rom, FONT[self.index()])
    }

    /// The code of the ROM's own glyph for it, or of a lookalike.
    #[inline(always)]
    pub fn rom_code(self, rom: Rom) -> Option<u8> {
        RomTable::of(rom).code(self.index())
    }

    /// The alphabet that it is a letter of.
    #[inline]
    pub fn script(self) -> Option<Script> {
        self.letter().script
    }

    /// The letter as it is written in a word of capitals.
    #[inline]
    pub fn capital(self) -> Self {
        if self.script().is_some() { Self(self.letter().capital) } else { self }
    }

    /// The ASCII letter for the letter's sound. A Latin letter loses its accents.
    pub fn sound(self) -> Self {
        if self.script().is_some() { Self::ascii(self.letter().sound) } else { self }
    }

    /// The [`NearShape`] that this ROM has for this capital, or else the capital itself.
    pub fn or_near_shape(self, rom: Rom) -> Self {
        match NearShape::ALL.iter().find(|near| near.capital == self) {
            Some(near) if near.serves_on(rom) => near.shape,
            _ => self,
        }
    }

    #[inline]
    fn letter(self) -> Letter {
        LETTERS.get(self.index()).copied().unwrap_or(Letter::NONE)
    }
}

/// Whether bars and big digits are made of `c`.
pub(crate) fn is_block(c: char) -> bool {
    matches!(c, '\u{2580}'..='\u{259f}' | '\u{1fb00}'..='\u{1fbff}')
}

/// Whether [`font`] can draw `c`. The answer is the same for every ROM.
pub fn in_font(c: char) -> bool {
    FontChar::find(c).is_some()
}

/// The CGRAM rows of `c`, top first with bit 4 on the left, standing on this ROM's baseline.
pub fn font(rom: Rom, c: char) -> Option<[u8; 8]> {
    FontChar::find(c).map(|own| own.dots(rom))
}

/// The character that [`font`] draws as `rows`, by a search of the whole font.
///
/// Where several have the same dots, a block or box-drawing character wins, and then the commonest.
pub fn font_char(rom: Rom, rows: [u8; 8]) -> Option<char> {
    let matches = FONT.iter().filter(|&&glyph| !glyph.is_alias() && draw(rom, glyph) == rows);
    matches.min_by_key(|&&glyph| !joins_its_neighbours(glyph))?.code_point().try_into().ok()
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
/// gives up a row that repeats. If none does, it stays where it is. A dot below gives up the gap above it.
fn lower(mut rows: [u8; 8]) -> [u8; 8] {
    let blank = [7, 6].into_iter().find(|&row| rows[row] == 0);
    let spare = blank.or_else(|| (1..7).rev().find(|&row| rows[row] == rows[row - 1]));
    if let Some(spare) = spare {
        rows.copy_within(..spare, 1);
        rows[0] = 0;
    }
    rows
}
