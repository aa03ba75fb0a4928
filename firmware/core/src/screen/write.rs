//! Text at the cursor, in reading order.

use lcdbridge_protocol::{
    Direction, Entry, Position, Refusal,
    text::{Cell, TAB_COLUMNS, Text, Token, Tokens},
};

use super::Screen;
use crate::layout;

/// What the last write ran into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// Nothing: there is room at the cursor.
    Inside,
    /// It filled a row and the cursor went on to the next, so a line end now has nothing left to do.
    Wrapped,
    /// It filled the last cell. The cursor stays there and more text is cut.
    Full,
    /// It ended the last row with a line end.
    Below,
}

impl Screen {
    pub(super) fn print(&mut self, text: Text<'_>) -> Result<u16, Refusal> {
        text.check()?;
        self.clear();
        let shift = core::mem::take(&mut self.entry.shift);
        let cut = self.put_text(text);
        self.entry.shift = shift;
        Ok(cut)
    }

    pub(super) fn write(&mut self, at: Option<Position>, text: Text<'_>) -> Result<u16, Refusal> {
        text.check()?;
        if let Some(at) = at {
            self.move_to(self.check(at)?);
        }
        Ok(self.put_text(text))
    }

    pub(crate) fn edge(&self) -> Edge {
        self.edge
    }

    /// Moves every row up by one, and the cursor to the start of the last row, now blank.
    pub(crate) fn scroll(&mut self) {
        for at in layout::positions(self.size) {
            let below = self.check(Position::new(at.row + 1, at.column));
            self.set(at, below.map_or(Cell::BLANK, |below| self.cells[layout::index(self.size, below)]));
        }
        self.move_to(Position::new(self.size.rows - 1, 0));
        self.touch();
    }

    /// Replaces a cell that has been written, leaving the cursor alone.
    pub(crate) fn amend(&mut self, index: usize, cell: Cell) {
        self.cells[index] = cell;
        self.touch();
    }

    /// Writes one token. Returns false if it fell off the glass.
    pub(crate) fn put(&mut self, token: Token) -> bool {
        self.cgram_address = None;
        match token {
            Token::Cell(cell) => return self.put_cell(cell),
            Token::NewLine => self.new_line(),
            Token::Tab => {
                let column = self.position.map_or(0, |at| usize::from(at.column));
                for _ in column % TAB_COLUMNS..TAB_COLUMNS {
                    if !self.put_cell(Cell::BLANK) || self.edge != Edge::Inside {
                        break;
                    }
                }
            }
        }
        true
    }

    /// Returns how many characters, spaces aside, were cut.
    fn put_text(&mut self, text: Text<'_>) -> u16 {
        let mut tokens = text.tokens();
        let mut cut = 0;
        loop {
            self.put_ascii_run(&mut tokens);
            let Some(token) = tokens.next() else { return cut };
            cut += u16::from(!self.put(token) && token != Token::Cell(Cell::BLANK));
        }
    }

    /// Writes ASCII up to the last cell but one of the cursor's row, many times faster than [`put`](Self::put).
    ///
    /// It does nothing unless the text goes from left to right and the next column is the next cell.
    fn put_ascii_run(&mut self, tokens: &mut Tokens<'_>) {
        let is_plain = self.entry == Entry::default() && !self.size.split && self.scrollers.is_empty();
        let Some(at) = self.position.as_mut().filter(|_| is_plain) else { return };
        if matches!(self.edge, Edge::Full | Edge::Below) {
            return;
        }
        let ascii = tokens.take_ascii((self.size.columns - at.column - 1).into());
        if ascii.is_empty() {
            return;
        }
        for (cell, &byte) in self.cells[self.cursor..].iter_mut().zip(ascii) {
            *cell = Cell::Char(byte.into());
        }
        self.cursor += ascii.len();
        at.column += ascii.len() as u8;
        self.edge = Edge::Inside;
        self.cgram_address = None;
    }

    fn put_cell(&mut self, cell: Cell) -> bool {
        if matches!(self.edge, Edge::Full | Edge::Below) {
            return false;
        }
        // Reading order means nothing off the glass or while the display moves: follow the controller there.
        let Some(at) = self.position.filter(|_| !self.entry.shift) else {
            self.put_at_counter(cell);
            return true;
        };
        self.set(at, cell);
        let (column, row) = match self.entry.direction {
            Direction::Right => (at.column + 1, at.row + 1),
            Direction::Left => (at.column.wrapping_sub(1), at.row.wrapping_sub(1)),
        };
        if column < self.size.columns {
            self.move_to(Position::new(at.row, column));
        } else if row < self.size.rows {
            self.start_row(row);
            self.edge = Edge::Wrapped;
        } else {
            self.edge = Edge::Full;
        }
        true
    }

    fn new_line(&mut self) {
        let row = self.position.map_or((self.cursor / layout::LINE) as u8, |at| at.row) + 1;
        match self.edge {
            Edge::Wrapped => self.edge = Edge::Inside,
            Edge::Inside if row < self.size.rows => self.start_row(row),
            _ => self.edge = Edge::Below,
        }
    }

    fn start_row(&mut self, row: u8) {
        let column = if self.entry.direction == Direction::Right { 0 } else { self.size.columns - 1 };
        self.move_to(Position::new(row, column));
    }
}
