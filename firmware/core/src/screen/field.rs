//! Fields: a text fitted into some cells of one row.

use core::iter;

use lcdbridge_protocol::{
    Entry, Field, Overflow, Position, Reason, Refusal,
    text::{Cell, Text, Token},
};

use super::{
    Edge, Screen,
    scrolling::{Motion, Span},
};
use crate::layout::{self, LINE};

const ELLIPSIS: Cell = Cell::Char('…');

/// The cells of a text that must stay in one row. A line end or a tab is a space.
pub(super) fn cells_of(text: Text<'_>) -> impl Iterator<Item = Cell> + Clone {
    text.tokens().map(|token| match token {
        Token::Cell(cell) => cell,
        Token::NewLine | Token::Tab => Cell::BLANK,
    })
}

impl Screen {
    /// Draws a field at `at`, or at the cursor. Returns how many characters, spaces aside, were cut.
    pub(super) fn field(
        &mut self,
        at: Option<Position>,
        field: Field,
        text: Text<'_>,
    ) -> Result<u16, Refusal> {
        let at = self.check(at.unwrap_or_else(|| self.next_position()))?;
        let room = self.size.columns - at.column;
        let span = Span { at, width: if field.width == Field::REST.width { room } else { field.width } };
        if !(1..=room).contains(&span.width) {
            return Err(Refusal::new(Reason::FieldWidth, span.width.into(), room.into()));
        }
        text.check()?;

        let width = usize::from(span.width);
        let visible_after =
            |kept: usize| cells_of(text).skip(kept).filter(|&cell| cell != Cell::BLANK).count();
        let cut = match (visible_after(width), field.overflow) {
            (0, _) => {
                let indent = field.align.indent(width.saturating_sub(cells_of(text).count()));
                self.fill(span, iter::repeat_n(Cell::BLANK, indent).chain(cells_of(text)));
                0
            }
            (_, Overflow::Scroll) => {
                self.start_scrolling(span, Motion::Field, text)?;
                0
            }
            (_, Overflow::Ellipsis) => {
                self.fill(span, cells_of(text).take(width - 1).chain([ELLIPSIS]));
                visible_after(width - 1)
            }
            (cut, _) => {
                self.fill(span, cells_of(text));
                cut
            }
        };
        self.move_past(span);
        Ok(cut as u16)
    }

    pub(super) fn clear_row(&mut self, row: u8) -> Result<(), Refusal> {
        let at = self.check(Position::new(row, 0))?;
        self.fill(Span { at, width: self.size.columns }, iter::empty());
        self.move_to(at);
        Ok(())
    }

    /// Puts `cells` and then blanks in `span`, and ends whatever scrolled there.
    pub(super) fn fill(&mut self, span: Span, cells: impl Iterator<Item = Cell>) {
        self.scrollers.end_within(span, self.size);
        for (at, cell) in span.positions().zip(cells.chain(iter::repeat(Cell::BLANK))) {
            self.cells[layout::index(self.size, at)] = cell;
        }
    }

    /// Where the next character would go. It may be off the glass.
    fn next_position(&self) -> Position {
        match (self.position, self.edge) {
            (Some(_), Edge::Below) => Position::new(self.size.rows, 0),
            (Some(at), Edge::Full) => Position::new(at.row, self.size.columns),
            (Some(at), Edge::Inside | Edge::Wrapped) => at,
            (None, _) => Position::new(0, ((self.cursor % LINE) as u8).max(self.size.columns)),
        }
    }

    /// Leaves the cursor where writing the cells of `span` would. A field does not follow any other entry mode than
    /// the usual one, so under those the cursor goes to its first cell.
    fn move_past(&mut self, span: Span) {
        let row = span.at.row;
        let end = span.columns().end;
        if self.entry != Entry::default() {
            self.move_to(span.at);
        } else if end < self.size.columns {
            self.move_to(Position::new(row, end));
        } else if row + 1 < self.size.rows {
            self.move_to(Position::new(row + 1, 0));
            self.edge = Edge::Wrapped;
        } else {
            self.move_to(Position::new(row, end - 1));
            self.edge = Edge::Full;
        }
    }
}
