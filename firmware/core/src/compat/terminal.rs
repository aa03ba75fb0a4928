//! Text that comes a byte at a time, as to a terminal.

use lcdbridge_protocol::{
    Command, Position, SerialText,
    text::{Cell, Token, tokens},
};

use crate::screen::{Edge, Screen};

#[derive(Debug)]
pub(super) struct Terminal {
    /// Whether text goes on to the next row, rather than being dropped.
    pub wrap: bool,
    /// Whether a full screen scrolls, rather than starting again at the top.
    pub scroll: bool,
    /// Whether the last byte was CR, which makes one line end with an LF after it.
    after_return: bool,
    /// The UTF-8 of a character that is not complete yet.
    partial: heapless::Vec<u8, 4>,
    /// The UTF-8 of the last cell written and where that is, since what follows may attach to it.
    cluster: heapless::Vec<u8, 64>,
    cluster_cell: usize,
}

impl Default for Terminal {
    fn default() -> Self {
        let (partial, cluster) = (heapless::Vec::new(), heapless::Vec::new());
        Self { wrap: true, scroll: true, after_return: false, partial, cluster, cluster_cell: 0 }
    }
}

impl Terminal {
    /// Ends the run of text: nothing that follows joins what came before.
    pub fn interrupt(&mut self) {
        self.after_return = false;
        self.partial.clear();
        self.cluster.clear();
    }

    pub fn byte(&mut self, screen: &mut Screen, encoding: SerialText, byte: u8) {
        let after_return = core::mem::replace(&mut self.after_return, byte == b'\r');
        if !self.partial.is_empty() && byte & 0xc0 != 0x80 {
            self.character(screen);
        }
        if encoding == SerialText::Utf8 && byte >= b' ' && byte != 0xff {
            // The first byte says how long the character is, at most four, so there is room.
            let _ = self.partial.push(byte);
            if self.partial.len() >= (self.partial[0].leading_ones() as usize).min(4) {
                self.character(screen);
            }
            return;
        }
        self.cluster.clear();
        match byte {
            // A tty turns CRLF into CR CR LF, which is still one line end.
            b'\n' | b'\r' if after_return && (byte == b'\n' || self.is_at_line_start(screen)) => {}
            b'\n' | b'\r' => self.put(screen, Token::NewLine),
            b'\t' => self.put(screen, Token::Tab),
            0x08 => backspace(screen),
            0x0c => drop(screen.apply(&Command::Clear)),
            code => self.put(screen, Token::Cell(Cell::Code(code))),
        }
    }

    fn is_at_line_start(&self, screen: &Screen) -> bool {
        screen.edge() == Edge::Below || screen.modes().cursor.is_some_and(|at| at.column == 0)
    }

    fn character(&mut self, screen: &mut Screen) {
        let character = core::mem::take(&mut self.partial);
        if !self.cluster.is_empty() && self.cluster.extend_from_slice(&character).is_ok() {
            let mut joined = tokens(&self.cluster);
            if let (Some(Token::Cell(cell)), None) = (joined.next(), joined.next()) {
                return screen.amend(self.cluster_cell, cell);
            }
        }
        self.cluster.clear();
        let is_one_cell = tokens(&character).count() == 1;
        for token in tokens(&character) {
            self.put(screen, token);
            if is_one_cell && matches!(token, Token::Cell(_)) && !self.is_dropping(screen) {
                self.cluster.extend(character.iter().copied());
            }
        }
    }

    fn is_dropping(&self, screen: &Screen) -> bool {
        !self.wrap && matches!(screen.edge(), Edge::Wrapped | Edge::Full)
    }

    /// The screen scrolls only when there is something to make room for, so a last line end costs no row.
    fn put(&mut self, screen: &mut Screen, token: Token) {
        if token != Token::NewLine && self.is_dropping(screen) {
            return;
        }
        if screen.edge() == Edge::Below || screen.edge() == Edge::Full && token != Token::NewLine {
            if self.scroll {
                screen.scroll();
            } else {
                let _ = screen.apply(&Command::MoveTo(Position::default()));
            }
        }
        self.cluster_cell = screen.cursor();
        screen.put(token);
        screen.touch();
    }
}

/// Moves the cursor by `cells` in reading order, round the ends of the glass.
pub(super) fn move_cursor(screen: &mut Screen, cells: isize) {
    let (size, at) = (screen.size(), screen.modes().cursor.unwrap_or_default());
    let (row, column, columns) = (isize::from(at.row), isize::from(at.column), isize::from(size.columns));
    // After the last cell is written the cursor stays on it, one short of where the client has it.
    let now = row * columns + column + isize::from(screen.edge() == Edge::Full);
    let next = (now + cells).rem_euclid(size.cells() as isize);
    let _ = screen.apply(&Command::MoveTo(Position::new((next / columns) as u8, (next % columns) as u8)));
}

fn backspace(screen: &mut Screen) {
    move_cursor(screen, -1);
    screen.amend(screen.cursor(), Cell::BLANK);
}
