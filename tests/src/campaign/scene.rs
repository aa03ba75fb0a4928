//! Random things to do to a display.

use fastrand::Rng;
use lcdbridge::{Cell, CursorStyle, Direction, Display, Entry, Error, Position, TextBuf};

/// One command.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each is the `Display` method of its name")]
pub enum Edit {
    Print(TextBuf),
    Write(TextBuf),
    WriteAt(Position, TextBuf),
    SetGlyph(u8, [u8; 8]),
    SetCursor(CursorStyle),
    MoveTo(Position),
    Shift(Direction, u8),
    SetEntry(Entry),
    SetDisplay(bool),
    Home,
    Clear,
}

/// What random text is made of, beside letters and digits.
#[derive(Clone, Copy, Debug)]
pub struct Palette {
    /// Further characters.
    pub characters: &'static str,
    /// How many of the user's glyphs.
    pub glyphs: u8,
}

impl Palette {
    /// Never needs more than the eight slots, so that a screen has just one right glass.
    pub const ROOMY: Self = Self { characters: " €ŁЖ\\", glyphs: 4 };

    /// Up to `most` cells.
    pub fn text(self, rng: &mut Rng, most: usize) -> TextBuf {
        let characters: Vec<char> = self.characters.chars().collect();
        let mut text = TextBuf::new();
        for _ in 0..rng.usize(1..=most) {
            let cell = match rng.u8(..10) {
                0 if self.glyphs > 0 => Cell::Glyph(rng.u8(..self.glyphs)),
                0..4 => Cell::Char(characters[rng.usize(..characters.len())]),
                _ => Cell::Char(rng.alphanumeric()),
            };
            text.push(cell).expect("160 cells fit");
        }
        text
    }
}

impl Edit {
    /// An edit that `lcd` will accept.
    pub fn random(rng: &mut Rng, lcd: &Display, palette: Palette) -> Self {
        let at = Position::new(rng.u8(..lcd.rows()), rng.u8(..lcd.columns()));
        let direction = if rng.u8(..4) == 0 { Direction::Left } else { Direction::Right };
        match rng.u8(..20) {
            0..5 => Self::Print(palette.text(rng, usize::from(lcd.rows() * lcd.columns()))),
            5..7 => Self::Write(palette.text(rng, 6)),
            7..10 => Self::WriteAt(at, palette.text(rng, 6)),
            10..12 => Self::SetGlyph(rng.u8(..palette.glyphs.max(1)), std::array::from_fn(|_| rng.u8(..32))),
            12 => Self::SetCursor(CursorStyle::from_parts(rng.bool(), rng.bool())),
            13 => Self::MoveTo(at),
            14 | 15 => Self::Shift(direction, rng.u8(1..45)),
            16 => Self::SetEntry(Entry { direction, shift: rng.u8(..4) == 0 }),
            17 => Self::SetDisplay(rng.u8(..8) > 0),
            18 => Self::Home,
            _ => Self::Clear,
        }
    }

    /// Sends it.
    pub fn apply(&self, lcd: &mut Display) -> Result<(), Error> {
        match *self {
            Self::Print(ref text) => lcd.print(text).map(drop),
            Self::Write(ref text) => lcd.write(text).map(drop),
            Self::WriteAt(at, ref text) => lcd.write_at(at, text).map(drop),
            Self::SetGlyph(number, rows) => lcd.set_glyph(number, rows),
            Self::SetCursor(style) => lcd.set_cursor(style),
            Self::MoveTo(at) => lcd.move_to(at),
            Self::Shift(direction, columns) => lcd.shift(direction, columns),
            Self::SetEntry(entry) => lcd.set_entry(entry),
            Self::SetDisplay(on) => lcd.set_display(on),
            Self::Home => lcd.home(),
            Self::Clear => lcd.clear(),
        }
    }
}
