//! Text that comes a byte at a time, as to a terminal.

use lcdbridge_protocol::{
    Command, Position, SerialText,
    text::{Cell, Token, tokens},
};

use crate::screen::{Edge, Screen};

const BACKSPACE: u8 = 0x08;
const FORM_FEED: u8 = 0x0c;
/// Clients send this code for a solid cell, which only some ROMs have there.
const FULL_BLOCK: u8 = 0xff;

/// The CRs that have just come. A tty turns CRLF into CR CR LF, which is still one line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Returns {
    None,
    /// The line has been ended, so an LF adds nothing.
    One,
    /// Another line ends too, unless an LF follows.
    More,
}

/// The last character written, to which a mark that comes later may attach.
#[derive(Debug)]
struct Cluster {
    utf8: heapless::Vec<u8, 64>,
    index: usize,
    cell: Cell,
}

#[derive(Debug)]
pub(super) struct Terminal {
    /// Whether text goes on to the next row, rather than being dropped.
    pub wrap: bool,
    /// Whether a full screen scrolls, rather than starting again at the top.
    pub scroll: bool,
    returns: Returns,
    /// The UTF-8 of a character that is not complete yet.
    partial: heapless::Vec<u8, 4>,
    cluster: Option<Cluster>,
}

impl Default for Terminal {
    fn default() -> Self {
        Self {
            wrap: true,
            scroll: true,
            returns: Returns::None,
            partial: heapless::Vec::new(),
            cluster: None,
        }
    }
}

impl Terminal {
    /// Ends the run of text, and shows what was waiting for the next byte.
    pub fn finish(&mut self, screen: &mut Screen) {
        if self.returns == Returns::More {
            self.put(screen, Token::NewLine);
        }
        self.character(screen);
        self.forget();
    }

    /// Ends the run of text: nothing that follows joins what came before.
    pub fn forget(&mut self) {
        self.returns = Returns::None;
        self.partial.clear();
        self.cluster = None;
    }

    pub fn byte(&mut self, screen: &mut Screen, encoding: SerialText, byte: u8) {
        let returns = core::mem::replace(&mut self.returns, Returns::None);
        if returns == Returns::More && byte != b'\n' {
            self.put(screen, Token::NewLine);
        }
        if byte & 0xc0 != 0x80 {
            self.character(screen);
        }
        if encoding == SerialText::Utf8 && byte >= b' ' && byte != FULL_BLOCK {
            // The first byte says how long the character is, at most four, so there is room.
            let _ = self.partial.push(byte);
            if self.partial.len() >= (self.partial[0].leading_ones() as usize).min(4) {
                self.character(screen);
            }
            return;
        }
        self.cluster = None;
        match byte {
            b'\r' if returns != Returns::None => self.returns = Returns::More,
            b'\r' => {
                self.put(screen, Token::NewLine);
                self.returns = Returns::One;
            }
            b'\n' if returns != Returns::None => {}
            b'\n' => self.put(screen, Token::NewLine),
            b'\t' => self.put(screen, Token::Tab),
            BACKSPACE => backspace(screen),
            FORM_FEED => drop(screen.apply(&Command::Clear)),
            code => self.put(screen, Token::Cell(raw_cell(code))),
        }
    }

    /// Shows the bytes gathered so far.
    fn character(&mut self, screen: &mut Screen) {
        let utf8 = core::mem::take(&mut self.partial);
        if utf8.is_empty() || self.cluster.as_mut().is_some_and(|cluster| cluster.absorb(screen, &utf8)) {
            return;
        }
        self.cluster = None;
        let is_one_token = tokens(&utf8).count() == 1;
        for token in tokens(&utf8) {
            let is_shown = !self.is_dropping(screen);
            self.make_room(screen, token);
            let index = screen.cursor();
            self.put(screen, token);
            if let (Token::Cell(cell), true) = (token, is_one_token && is_shown) {
                self.cluster = Some(Cluster { utf8: utf8.iter().copied().collect(), index, cell });
            }
        }
    }

    fn is_dropping(&self, screen: &Screen) -> bool {
        !self.wrap && matches!(screen.edge(), Edge::Wrapped | Edge::Full)
    }

    fn put(&self, screen: &mut Screen, token: Token) {
        if token == Token::NewLine || !self.is_dropping(screen) {
            self.make_room(screen, token);
            screen.put(token);
            screen.touch();
        }
    }

    /// The screen scrolls only when there is something to make room for, so a last line end costs no row.
    fn make_room(&self, screen: &mut Screen, token: Token) {
        let is_full = screen.edge() == Edge::Full && token != Token::NewLine && self.wrap;
        if is_full || screen.edge() == Edge::Below {
            if self.scroll {
                screen.scroll();
            } else {
                let _ = screen.apply(&Command::MoveTo(Position::default()));
            }
        }
    }
}

impl Cluster {
    /// Adds a character if the two make one cell, and no other port has written there since.
    fn absorb(&mut self, screen: &mut Screen, utf8: &[u8]) -> bool {
        if screen.cell(self.index) != self.cell || self.utf8.extend_from_slice(utf8).is_err() {
            return false;
        }
        let mut joined = tokens(&self.utf8);
        let (Some(Token::Cell(cell)), None) = (joined.next(), joined.next()) else { return false };
        self.cell = cell;
        screen.amend(self.index, cell);
        true
    }
}

/// The cell for a byte that is neither a command nor UTF-8.
pub(super) fn raw_cell(code: u8) -> Cell {
    if code == FULL_BLOCK { Cell::Char('█') } else { Cell::Code(code) }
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
