//! What one cell asks for, and what shows it once its look has been decided.

use lcdbridge_protocol::{Rom, reply::Shown, text::Cell};

use super::slots::{CGRAM_CODES, Owner, Slots};
use crate::charset::{self, FontChar, Match, Script};

const PLACEHOLDER: Form = Form::StandIn('?', b'?');

/// What a cell asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wish {
    /// This code of the ROM, whatever else is on the screen. It may be a stand-in's, or the placeholder's.
    Code(u8),
    /// A letter of ASCII, which every ROM has at its own code.
    Ascii(u8),
    /// Any other letter of the font. A letter that the font lacks asks for the one with fewer accents.
    Letter(FontChar, Script),
    /// A Greek or Cyrillic letter that has no shape at all, only this Latin letter for its sound.
    Shapeless(FontChar),
    /// A character of the font that is no letter and that the ROM lacks.
    Sign(FontChar),
    /// A piece of a bar or of a big digit.
    Block(FontChar),
    /// One of the user's glyphs.
    Glyph(u8),
}

/// How a cell is shown, from the most faithful way to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Look {
    AsWritten,
    Capital,
    /// As a capital; but where the ROM has a near shape for that, such as `3` for `З`, as the near shape.
    NearCapital,
    /// As the plain Latin letter of about the same sound.
    Sound,
    /// As the nearest character that the ROM has. This is for signs.
    StandIn,
}

/// What shows a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// The code of a [`Wish::Code`].
    Rom(u8),
    /// A character of the font that the ROM has too, and its code.
    FontInRom(FontChar, u8),
    /// A stand-in, and its code.
    StandIn(char, u8),
    /// Dots in CGRAM: whose they are, and the code of their slot.
    Slot(Owner, u8),
}

impl Form {
    pub fn code(self) -> u8 {
        match self {
            Self::Rom(code) | Self::FontInRom(_, code) | Self::StandIn(_, code) | Self::Slot(_, code) => code,
        }
    }

    #[inline(always)]
    fn in_slot(owner: Owner, slots: &Slots) -> Option<Self> {
        slots.live_slot(owner).map(|slot| Self::Slot(owner, slot as u8))
    }

    fn stand_in(c: FontChar, rom: Rom) -> Self {
        charset::transliterate(rom, c.char()).map_or(PLACEHOLDER, |(other, code)| Self::StandIn(other, code))
    }
}

impl Wish {
    pub fn of(cell: Cell, rom: Rom) -> Self {
        match cell {
            // All four ROMs have these at their ASCII codes.
            Cell::Char(c @ ('a'..='z' | 'A'..='Z')) => Self::Ascii(c as u8),
            Cell::Char(c @ ' '..='@') => Self::Code(c as u8),
            Cell::Char(c) => Self::of_char(c, rom),
            Cell::Marked(base, mark) => charset::rom_sequence(rom, base, mark)
                .map_or_else(|| Self::of(Cell::Char(base), rom), Self::Code),
            Cell::Glyph(number) => Self::Glyph(number),
            Cell::Code(code @ ..CGRAM_CODES) => Self::Glyph(code & 7),
            Cell::Code(code) => Self::Code(code),
            _ => Self::Code(b'?'),
        }
    }

    fn of_char(c: char, rom: Rom) -> Self {
        if let Some(own) = FontChar::find(c) {
            if let Some(script) = own.script() {
                return Self::Letter(own, script);
            }
            return match own.rom_code(rom) {
                _ if charset::is_block(c) => Self::Block(own),
                Some(code) => Self::Code(code),
                None => Self::Sign(own),
            };
        }
        if let Some(code) = charset::rom_code_beyond_font(rom, c) {
            return Self::Code(code);
        }
        match Script::of(c).map(|script| (script, charset::simpler_letter(c))) {
            Some((script, Some(letter))) if letter.script() == Some(script) => Self::Letter(letter, script),
            Some((Script::Greek | Script::Cyrillic, letter)) => {
                Self::Shapeless(letter.map_or(FontChar::ascii(b'?'), FontChar::sound))
            }
            _ => Self::Code(charset::transliterate(rom, c).map_or(b'?', |(_, code)| code)),
        }
    }

    /// The code of a cell that never needs a slot.
    #[inline]
    pub fn plain_code(self) -> Option<u8> {
        match self {
            Self::Code(code) | Self::Ascii(code) => Some(code),
            _ => None,
        }
    }

    /// Whether it makes one word of the letters on its two sides, as a letter or an apostrophe does.
    pub fn joins_words(self) -> bool {
        matches!(self, Self::Ascii(_) | Self::Letter(..) | Self::Shapeless(_) | Self::Code(b'\''))
    }

    /// Whether it competes with other text for the slots.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Letter(..) | Self::Shapeless(_) | Self::Sign(_))
    }

    /// What shows the cell under `look`, given who holds the slots.
    ///
    /// A glyph, a block or a cell off the glass may have been left without a slot, and then shows its stand-in.
    #[inline(always)]
    pub fn form(self, look: Look, rom: Rom, slots: &Slots) -> Form {
        let font_char = match (self, look) {
            (Self::Code(code), _) => return Form::Rom(code),
            (Self::Ascii(code), Look::Capital | Look::NearCapital) => {
                FontChar::ascii(code.to_ascii_uppercase())
            }
            (Self::Ascii(code), _) => return Form::Rom(code),
            (Self::Glyph(number), _) => {
                return Form::in_slot(Owner::Glyph(number), slots).unwrap_or(PLACEHOLDER);
            }
            (Self::Letter(letter, _), Look::Capital) => letter.capital(),
            (Self::Letter(letter, _), Look::NearCapital) => letter.capital().or_near_shape(rom),
            (Self::Letter(letter, _), Look::Sound) => letter.sound(),
            (Self::Letter(c, _) | Self::Shapeless(c) | Self::Sign(c) | Self::Block(c), _) => c,
        };
        if let Some(code) = font_char.rom_code(rom) {
            return Form::FontInRom(font_char, code);
        }
        let in_slot = if look == Look::StandIn { None } else { Form::in_slot(Owner::Font(font_char), slots) };
        in_slot.unwrap_or_else(|| Form::stand_in(font_char, rom))
    }
}

/// How faithfully `form` shows `cell`, as clients are told it.
pub(super) fn shown(cell: Cell, form: Form, rom: Rom) -> Shown {
    match cell {
        Cell::Char(c) => shown_char(c, form, rom),
        Cell::Marked(base, mark) if charset::rom_sequence(rom, base, mark).is_some() => Shown::Rom,
        Cell::Marked(base, _) => match shown_char(base, form, rom) {
            Shown::Replaced(other) => Shown::Replaced(other),
            _ => Shown::Replaced(base),
        },
        _ => match form {
            Form::Slot(..) => Shown::Cgram,
            Form::StandIn(other, _) => Shown::Replaced(other),
            Form::Rom(_) | Form::FontInRom(..) => Shown::Rom,
        },
    }
}

fn shown_char(c: char, form: Form, rom: Rom) -> Shown {
    match (form, charset::rom_code(rom, c)) {
        (Form::Rom(code) | Form::FontInRom(_, code), Some((own_code, fit))) if code == own_code => {
            match fit {
                Match::Exact => Shown::Rom,
                Match::Lookalike => Shown::Lookalike,
            }
        }
        (Form::Slot(Owner::Font(other), _) | Form::FontInRom(other, _), _) if other.char() != c => {
            Shown::Replaced(other.char())
        }
        (Form::Slot(..), _) => Shown::Cgram,
        (Form::StandIn(other, _), _) => Shown::Replaced(other),
        _ => Shown::Replaced(charset::transliterate(rom, c).map_or('?', |(other, _)| other)),
    }
}
