//! What a person would see on the module.

mod picture;
mod terminal;

use lcdbridge_core::charset;
use lcdbridge_protocol::Rom;
use lcdbridge_protocol::text::{self, Token, tokens};

pub use self::terminal::Style;
use crate::lcd::panel::{Panel, Tint};
use crate::rom::legend;
use crate::{Registers, rom};

/// The backlight and the contrast.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Light {
    /// The backlight's brightness, 0 to 100.
    pub backlight: u8,
    /// The red, green and blue of an RGB backlight. A module with a plain one has `None`.
    pub colour: Option<[u8; 3]>,
    /// 0 to 100, or `None` where a potentiometer sets it.
    pub contrast: Option<u8>,
}

impl Default for Light {
    fn default() -> Self {
        Self { backlight: 100, colour: None, contrast: None }
    }
}

/// A cursor on the glass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cursor {
    /// Its row, from 0.
    pub row: usize,
    /// Its column, from 0.
    pub column: usize,
    /// It underlines its cell.
    pub underline: bool,
    /// It blinks as a block.
    pub block: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Cell {
    /// `None` where the controller drives nothing.
    code: Option<u8>,
    dots: [u8; 11],
}

const BLANK: Cell = Cell { code: None, dots: [0; 11] };

/// A snapshot of the glass, decoded from the controllers' state. `Display` draws it as plain text.
///
/// Methods that take a row or a column panic if it is off the glass.
#[derive(Clone, PartialEq, Eq)]
pub struct Glass {
    columns: usize,
    cells: Vec<Cell>,
    cell_height: usize,
    cursors: Vec<Cursor>,
    on: bool,
    light: Light,
    rom: Rom,
    tint: Tint,
}

impl Glass {
    /// Works out what shows. `controller` gives each controller's registers, or `None` while it has no power.
    pub(crate) fn decode<'a>(
        panel: &Panel,
        light: Light,
        controller: impl Fn(usize) -> Option<&'a Registers>,
    ) -> Self {
        let lit = |index| controller(index).filter(|registers| registers.display_on);
        let tall = panel.is_single_line() && lit(0).is_some_and(Registers::uses_tall_font);
        let mut glass = Self {
            columns: panel.columns,
            cells: vec![BLANK; panel.rows * panel.columns],
            cell_height: if tall { 11 } else { 8 },
            cursors: Vec::new(),
            on: (0..panel.controllers()).all(|index| lit(index).is_some()),
            light,
            rom: panel.rom,
            tint: panel.tint,
        };
        for row in 0..panel.rows {
            for column in 0..panel.columns {
                let tap = panel.tap(row, column);
                let Some(registers) = lit(tap.controller) else { continue };
                let Some((code, addressed)) = registers.shown_at(tap.line, tap.place) else { continue };
                let mut dots =
                    if code < 0x10 { registers.user_dots(code) } else { rom::dots(panel.rom, code) };
                if !tall {
                    dots[8..].fill(0);
                }
                glass.cells[row * panel.columns + column] = Cell { code: Some(code), dots };
                if addressed && (registers.underline || registers.blink) {
                    glass.cursors.push(Cursor {
                        row,
                        column,
                        underline: registers.underline,
                        block: registers.blink,
                    });
                }
            }
        }
        glass
    }

    /// The text of each row, padded with spaces to the width of the glass.
    ///
    /// A CGRAM cell gives the character of the built-in font that has its dots, or else its slot's
    /// number as a subscript, `₀` to `₇`.
    pub fn rows(&self) -> Vec<String> {
        (0..self.size().0).map(|row| self.row_texts(row).collect()).collect()
    }

    /// The rows joined by line feeds, without trailing spaces or trailing empty rows.
    pub fn text(&self) -> String {
        let rows = self.rows();
        rows.iter().map(|row| row.trim_end_matches(' ')).collect::<Vec<_>>().join("\n").trim_end().to_owned()
    }

    /// Whether the glass shows `text`, a line to a row, and nothing else.
    ///
    /// This is the test for text beyond ASCII. One glyph of a ROM may stand for several characters, such as
    /// a Latin and a Cyrillic `A`, and [`text`](Self::text) can give only one of them. The judgement
    /// rests on the simulator's own record of shapes, and not on the firmware's tables.
    pub fn shows(&self, text: &str) -> bool {
        let mut lines = text.lines();
        let all_rows_match = self.cells.chunks(self.columns).all(|row| {
            let mut wanted = tokens(lines.next().unwrap_or("").as_bytes());
            let mut next = || wanted.next().unwrap_or(Token::Cell(text::Cell::BLANK));
            row.iter().all(|cell| self.stands_for(cell, next())) && wanted.next().is_none()
        });
        all_rows_match && lines.next().is_none()
    }

    fn stands_for(&self, cell: &Cell, token: Token) -> bool {
        // A cell that the controller does not drive is as blank as a space.
        let code = cell.code.unwrap_or(b' ');
        match token {
            Token::Cell(text::Cell::Char(c)) => legend::reads_as(self.rom, code, &cell.dots, c),
            Token::Cell(text::Cell::Marked(base, mark)) => legend::reads_as_pair(self.rom, code, base, mark),
            _ => false,
        }
    }

    /// How many rows and columns the glass has.
    pub fn size(&self) -> (usize, usize) {
        (self.cells.len() / self.columns, self.columns)
    }

    /// The character codes that a row shows. A cell that is not driven counts as 0x20, a space.
    pub fn codes(&self, row: usize) -> Vec<u8> {
        (0..self.columns).map(|column| self.cell(row, column).code.unwrap_or(b' ')).collect()
    }

    /// A cell's dots without the cursor, top row first, bit 4 on the left: 8 rows, or 11 in the 5x11 font.
    pub fn dots(&self, row: usize, column: usize) -> &[u8] {
        &self.cell(row, column).dots[..self.cell_height]
    }

    /// The cursors that show. Only a 40x4 can have two, and then wrongly.
    pub fn cursors(&self) -> &[Cursor] {
        &self.cursors
    }

    /// Whether the display is switched on; on a 40x4, both halves.
    pub fn is_on(&self) -> bool {
        self.on
    }

    /// The backlight and the contrast.
    pub fn light(&self) -> Light {
        self.light
    }

    /// Whether both have the same dots and cursor, whichever codes and CGRAM slots make them.
    pub fn looks_like(&self, other: &Self) -> bool {
        let same_dots =
            self.cells.iter().map(|cell| &cell.dots).eq(other.cells.iter().map(|cell| &cell.dots));
        same_dots && self.columns == other.columns && self.cursors == other.cursors
    }

    /// Whether a cell shows something, and not what `wanted` has there.
    pub(crate) fn has_dots_unlike(&self, wanted: &Self) -> bool {
        self.cells
            .iter()
            .zip(&wanted.cells)
            .any(|(cell, wanted)| cell.code.is_some() && cell.dots != wanted.dots)
    }

    fn cell(&self, row: usize, column: usize) -> &Cell {
        &self.cells[row * self.columns..][..self.columns][column]
    }

    fn cursor_at(&self, row: usize, column: usize) -> Option<&Cursor> {
        self.cursors.iter().find(|cursor| (cursor.row, cursor.column) == (row, column))
    }

    /// The slot of a CGRAM cell whose dots are no character of the font.
    fn user_slot(&self, cell: &Cell) -> Option<u8> {
        let code = cell.code.filter(|&code| code < 0x10)?;
        self.font_char(cell).is_none().then_some(code & 7)
    }

    fn font_char(&self, cell: &Cell) -> Option<char> {
        match cell.dots {
            dots if dots == BLANK.dots => Some(' '),
            [rows @ .., 0, 0, 0] => charset::font_char(self.rom, rows),
            _ => None,
        }
    }

    /// The text of each cell of a row. The codes 0xdf and 0xe2 of ROM a00 were drawn as a kana mark and `β`, but are
    /// far more often used as `°` and `ß`, so the cell before decides which is meant.
    fn row_texts(&self, row: usize) -> impl Iterator<Item = String> {
        (0..self.columns).scan(' ', move |before, column| {
            let cell = self.cell(row, column);
            let text = match (self.rom, cell.code) {
                (Rom::A00, Some(0xdf)) if !('ｦ'..='ﾝ').contains(before) => "°".to_owned(),
                (Rom::A00, Some(0xe2)) if before.is_alphabetic() && *before <= 'ÿ' => "ß".to_owned(),
                _ => self.text_of(cell),
            };
            *before = text.chars().next().unwrap_or(' ');
            Some(text)
        })
    }

    fn text_of(&self, cell: &Cell) -> String {
        match cell.code {
            Some(code @ 0x10..) => rom::shows(self.rom, code).to_string(),
            code => self.font_char(cell).unwrap_or(slot_mark(code.unwrap_or(0) & 7)).to_string(),
        }
    }
}

fn slot_mark(slot: u8) -> char {
    ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇'][usize::from(slot)]
}
