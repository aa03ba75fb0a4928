//! The last rows of an endless text.

use lcdbridge_protocol::{
    MAX_COLUMNS, MAX_ROWS,
    text::{
        TAB_COLUMNS,
        escapes::{ESCAPE, Edit, Escapes, Extent, Found},
    },
};

use crate::{AsText, Cell, Text, TextBuf, Token};

const BACKSPACE: char = '\x08';
/// `tput sgr0` ends with it on some terminals.
const SHIFT_IN: char = '\x0f';
/// DOS ends a file with it.
const END_OF_FILE: char = '\x1a';

type Row = heapless::Vec<Cell, MAX_COLUMNS>;

/// Scrolls text as a terminal would, in constant memory.
///
/// It scrolls only when there is something to make room for, so a final line end costs no row.
///
/// ```
/// let mut tail = lcdbridge::Tail::new(8, 2);
/// tail.push("one\ntwo\n");
/// tail.push("three\n");
/// assert_eq!(tail.text().as_text(), "two\nthree".into());
/// ```
#[derive(Clone, Debug)]
pub struct Tail {
    columns: usize,
    height: usize,
    /// The rows that have been reached so far.
    rows: heapless::Vec<Row, MAX_ROWS>,
    /// The cursor's row. After the last row's line end it is one that does not exist until something is put there.
    row: usize,
    /// The cursor's column. After a full row it is one past the last, until something is put there.
    column: usize,
    escapes: Escapes,
    /// The byte that would belong to the line end that the last piece ended with: LF after CR, or CR after LF.
    rest_of_line_end: Option<u8>,
}

impl Tail {
    /// An empty window. Sizes beyond 1x1 to 40x4 are taken as the nearest within.
    pub fn new(columns: u8, rows: u8) -> Self {
        let columns = usize::from(columns).clamp(1, MAX_COLUMNS);
        let height = usize::from(rows).clamp(1, MAX_ROWS);
        Self {
            columns,
            height,
            rows: heapless::Vec::new(),
            row: 0,
            column: 0,
            escapes: Escapes::default(),
            rest_of_line_end: None,
        }
    }

    /// Adds a piece of text, in which a lone CR ends a line.
    pub fn push(&mut self, text: impl AsText) {
        let mut bytes = text.as_text().as_bytes();
        if let [first, rest @ ..] = bytes
            && self.rest_of_line_end.take() == Some(*first)
        {
            bytes = rest;
        }
        for &byte in bytes {
            self.rest_of_line_end = match byte {
                _ if self.rest_of_line_end == Some(byte) => None,
                b'\r' => Some(b'\n'),
                b'\n' => Some(b'\r'),
                _ => None,
            };
        }
        for token in Text::from_bytes(bytes).tokens() {
            match token {
                Token::Cell(cell) => self.push_cell(cell),
                Token::Tab => {
                    self.push_cell(Cell::BLANK);
                    while !self.column.is_multiple_of(TAB_COLUMNS) && self.column < self.columns {
                        self.push_cell(Cell::BLANK);
                    }
                }
                Token::NewLine => self.new_line(),
            }
        }
    }

    /// Adds a piece of a program's output, which may redraw itself as it would in a terminal.
    ///
    /// CR goes to the start of the row, and backspace one column back. Escape sequences that erase the line or the
    /// screen, go home, or move back or to a column are obeyed. All others are dropped.
    ///
    /// ```
    /// let mut tail = lcdbridge::Tail::new(8, 2);
    /// tail.push_output("Copy\n\x1b[32m100 kB\r\x1b[Kdone");
    /// assert_eq!(tail.text().as_text(), "Copy\ndone".into());
    /// ```
    pub fn push_output(&mut self, output: &str) {
        // Plain text is passed on in runs, so that marks stay with their letters.
        let mut run_start = 0;
        for (index, c) in output.char_indices() {
            let found = self.escapes.push(c);
            if found == Found::TextAfterStray {
                self.push(ESCAPE.encode_utf8(&mut [0]));
            }
            let edit = match (found, c) {
                (Found::Edit(edit), _) => Some(edit),
                (Found::Sequence, _) | (_, SHIFT_IN | END_OF_FILE) => None,
                (_, '\r') => Some(Edit::Column(0)),
                (_, BACKSPACE) => Some(Edit::Left(1)),
                _ => continue,
            };
            self.push(&output[run_start..index]);
            run_start = index + c.len_utf8();
            edit.into_iter().for_each(|edit| self.apply(edit));
        }
        self.push(&output[run_start..]);
    }

    /// The window, to [`print`](crate::Display::print).
    pub fn text(&self) -> TextBuf {
        let mut text = TextBuf::new();
        for (index, row) in self.rows.iter().enumerate() {
            let start = (index > 0).then_some(Token::NewLine);
            for token in start.into_iter().chain(row.iter().copied().map(Token::Cell)) {
                // Only a window full of marked or flag cells can overflow; its marks are then the first to go.
                if let (Err(_), Token::Cell(Cell::Marked(base, _))) = (text.push_token(token), token) {
                    let _ = text.push(Cell::Char(base));
                }
            }
        }
        text
    }

    fn push_cell(&mut self, cell: Cell) {
        if self.column == self.columns {
            self.new_line();
        }
        self.reach_row();
        let row = &mut self.rows[self.row];
        row.extend(core::iter::repeat_n(Cell::BLANK, (self.column + 1).saturating_sub(row.len())));
        row[self.column] = cell;
        self.column += 1;
    }

    fn new_line(&mut self) {
        self.reach_row();
        self.row += 1;
        self.column = 0;
    }

    /// Makes the cursor's row exist, and scrolls if the window is full.
    fn reach_row(&mut self) {
        if self.row == self.height {
            self.rows.remove(0);
            self.row -= 1;
        }
        if self.row == self.rows.len() {
            self.rows.extend([Row::new()]);
        }
    }

    fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Column(column) => self.column = column.min(self.columns - 1),
            Edit::Left(columns) => self.column = self.column.saturating_sub(columns),
            Edit::Home => {
                self.row = 0;
                self.column = 0;
            }
            Edit::Reset => {
                self.rows.clear();
                self.apply(Edit::Home);
            }
            Edit::EraseLine(extent) => {
                let Some(row) = self.rows.get_mut(self.row) else { return };
                match extent {
                    Extent::ToEnd => row.truncate(self.column),
                    Extent::FromStart => {
                        row.iter_mut().take(self.column + 1).for_each(|cell| *cell = Cell::BLANK)
                    }
                    Extent::All => row.clear(),
                }
            }
            Edit::EraseScreen(extent) => {
                self.apply(Edit::EraseLine(extent));
                if extent != Extent::ToEnd {
                    self.rows.iter_mut().take(self.row).for_each(Row::clear);
                }
                if extent != Extent::FromStart {
                    self.rows.truncate(self.row + 1);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_split_of_the_text_gives_the_same_window() {
        let text = "old\r\n\r\nabcdef\n\rabcdefgh\r\na\tb\r\n";
        for split in 0..=text.len() {
            let mut tail = Tail::new(6, 4);
            tail.push(&text[..split]);
            tail.push(&text[split..]);
            assert_eq!(tail.text().as_text(), "abcdef\nabcdef\ngh\na   b".into(), "{split}");
        }
    }

    #[test]
    fn blank_lines_scroll() {
        let mut tail = Tail::new(6, 2);
        tail.push("a\nb\n\n");
        assert_eq!(tail.text().as_text(), "b\n".into());
    }
}
