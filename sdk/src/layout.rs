//! Alignment and word wrap, counted in cells.

use core::iter;

use lcdbridge_protocol::{MAX_COLUMNS, text::TAB_COLUMNS};

use crate::{Align, AsText, Cell, Refusal, TextBuf, Token};

/// Where a line that is too long breaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// At the last column.
    #[default]
    Anywhere,
    /// At the last space, unless one word fills the row.
    Words,
    /// Nowhere: it is cut at the end of its row.
    None,
}

lcdbridge_protocol::named!(Wrap { Anywhere = "anywhere", Words = "words", None = "none" });

/// Lays text out in rows of a given width.
///
/// ```
/// use lcdbridge::{Align, Layout, Wrap};
///
/// let text = Layout::new(8).align(Align::Right).wrap(Wrap::Words).apply("Grüße aus Köln");
/// assert_eq!(text.as_text(), "   Grüße\naus Köln".into());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Layout {
    columns: usize,
    align: Align,
    wrap: Wrap,
}

type Line = heapless::Vec<Cell, { MAX_COLUMNS + 1 }>;

impl Layout {
    /// A layout of 1 to 40 `columns`; other widths are taken as the nearer of those.
    pub fn new(columns: u8) -> Self {
        Self { columns: usize::from(columns).clamp(1, MAX_COLUMNS), align: Align::Left, wrap: Wrap::Anywhere }
    }

    /// Sets the alignment.
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Sets where lines break.
    pub fn wrap(self, wrap: Wrap) -> Self {
        Self { wrap, ..self }
    }

    /// Returns `text` as rows padded to the full width, so that they cover whatever was there.
    ///
    /// The result ends where a [`TextBuf`] is full, which is past the end of any glass.
    pub fn apply(self, text: impl AsText) -> TextBuf {
        let mut rows =
            Rows { layout: self, text: TextBuf::new(), line: Line::new(), has_rows: false, wrapped: false };
        let _full =
            text.as_text().tokens().try_for_each(|token| rows.push(token)).and_then(|()| rows.finish());
        rows.text
    }
}

/// The rows so far, and the `line` that is being gathered for the next.
struct Rows {
    layout: Layout,
    text: TextBuf,
    line: Line,
    /// Whether `text` has a row yet.
    has_rows: bool,
    /// Whether `line` continues the row before it.
    wrapped: bool,
}

impl Rows {
    fn push(&mut self, token: Token) -> Result<(), Refusal> {
        match token {
            Token::Cell(cell) => self.push_cell(cell),
            Token::Tab => {
                (self.line.len() % TAB_COLUMNS..TAB_COLUMNS).try_for_each(|_| self.push_cell(Cell::BLANK))
            }
            Token::NewLine if core::mem::take(&mut self.wrapped) && self.line.is_empty() => Ok(()),
            Token::NewLine => self.put_row(self.line.len()),
        }
    }

    fn push_cell(&mut self, cell: Cell) -> Result<(), Refusal> {
        let words = self.layout.wrap == Wrap::Words;
        if words && self.wrapped && self.line.is_empty() && cell == Cell::BLANK {
            return Ok(());
        }
        if self.layout.wrap == Wrap::None && self.line.len() == self.layout.columns {
            return Ok(());
        }
        // There is room, because the line becomes a row below as soon as it is one cell too long.
        let _ = self.line.push(cell);
        if self.line.len() > self.layout.columns {
            let indent = self.line.iter().take_while(|&&cell| cell == Cell::BLANK).count();
            let space =
                self.line.iter().rposition(|&cell| cell == Cell::BLANK).filter(|&at| words && at > indent);
            self.put_row(space.map_or(self.layout.columns, |at| at + 1))?;
            self.wrapped = true;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Refusal> {
        if self.line.is_empty() && self.has_rows { Ok(()) } else { self.put_row(self.line.len()) }
    }

    /// Moves the first `length` cells of the line to a row of their own.
    fn put_row(&mut self, length: usize) -> Result<(), Refusal> {
        let used =
            self.line[..length].iter().rposition(|&cell| cell != Cell::BLANK).map_or(0, |last| last + 1);
        let spare = self.layout.columns - used;
        let before = self.layout.align.indent(spare);
        if core::mem::replace(&mut self.has_rows, true) {
            self.text.push_token(Token::NewLine)?;
        }
        let cells = self.line.drain(..length).take(used);
        let row = iter::repeat_n(Cell::BLANK, before)
            .chain(cells)
            .chain(iter::repeat_n(Cell::BLANK, spare - before));
        row.into_iter().try_for_each(|cell| self.text.push(cell).map(drop))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(layout: Layout, text: &str, rows: &str) {
        assert_eq!(str::from_utf8(layout.apply(text).as_text().as_bytes()), Ok(rows));
    }

    #[test]
    fn aligns_by_cells_not_bytes() {
        check(Layout::new(6).align(Align::Center), "a\u{308}b\n\nabc\n", "  äb  \n      \n abc  ");
        check(Layout::new(4).align(Align::Right), "42", "  42");
        check(Layout::new(2), "", "  ");
    }

    #[test]
    fn with_no_wrap_each_line_is_cut_at_the_end_of_its_row() {
        check(Layout::new(4).wrap(Wrap::None), "abcdefg\nhi\njklm\nn", "abcd\nhi  \njklm\nn   ");
    }

    #[test]
    fn wraps_at_spaces_and_splits_only_a_word_that_fills_the_row() {
        let words = Layout::new(5).wrap(Wrap::Words);
        check(words, "one two three", "one  \ntwo  \nthree");
        check(words, "three   four", "three\nfour ");
        check(words, "three \nfour", "three\nfour ");
        check(words, "a abcdefg", "a    \nabcde\nfg   ");
        check(words, "  abcdef", "  abc\ndef  ");
        check(Layout::new(5), "one two", "one t\nwo   ");
    }
}
