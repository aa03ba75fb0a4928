//! Text that comes a byte at a time, as to a terminal.

use lcdbridge_protocol::{
    Command, Entry, Position, SerialText,
    text::{
        Cell, Token,
        escapes::{ESCAPE, Escapes, Found},
        tokens,
    },
};

use crate::screen::{Edge, Screen};

const BACKSPACE: u8 = 0x08;
const FORM_FEED: u8 = 0x0c;
/// Clients send this code for a solid cell, which only some ROMs have there.
const FULL_BLOCK: u8 = 0xff;

/// The line end that has just come. CR LF is one, and so are LF CR and the CR CR LF that a tty makes of CR LF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LineEnd {
    None,
    /// An LF has ended the line, so a CR adds nothing.
    Feed,
    /// A CR has ended the line, so an LF adds nothing.
    Return,
    /// A second CR has come. Another line ends too, unless an LF follows.
    Returns,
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
    line_end: LineEnd,
    escapes: Escapes,
    /// The UTF-8 of a character that is not complete yet.
    partial: heapless::Vec<u8, 4>,
    cluster: Option<Cluster>,
}

impl Default for Terminal {
    fn default() -> Self {
        Self {
            wrap: true,
            scroll: true,
            line_end: LineEnd::None,
            escapes: Escapes::default(),
            partial: heapless::Vec::new(),
            cluster: None,
        }
    }
}

impl Terminal {
    /// Ends the run of text, and shows what was waiting for the next byte.
    pub fn finish(&mut self, screen: &mut Screen) {
        if self.line_end == LineEnd::Returns {
            self.end_line(screen);
        }
        self.character(screen);
        self.forget();
    }

    /// Ends the run of text: nothing that follows joins what came before.
    pub fn forget(&mut self) {
        self.line_end = LineEnd::None;
        self.escapes = Escapes::default();
        self.partial.clear();
        self.cluster = None;
    }

    pub fn byte(&mut self, screen: &mut Screen, encoding: SerialText, byte: u8) {
        let line_end = core::mem::replace(&mut self.line_end, LineEnd::None);
        if line_end == LineEnd::Returns && byte != b'\n' {
            self.end_line(screen);
        }
        // Any byte but a UTF-8 continuation byte ends the character before it.
        if byte & 0xc0 != 0x80 {
            self.character(screen);
        }
        // In raw text ESC is a ROM code like any other.
        if encoding == SerialText::Utf8 {
            match self.escapes.push(byte.into()) {
                Found::Sequence | Found::Edit(_) => return,
                Found::TextAfterStray => {
                    self.cluster = None;
                    self.put(screen, Token::Cell(raw_cell(ESCAPE as u8)));
                }
                Found::Text => {}
            }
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
        match (byte, line_end) {
            (b'\r', LineEnd::Return | LineEnd::Returns) => self.line_end = LineEnd::Returns,
            (b'\r', LineEnd::Feed) | (b'\n', LineEnd::Return | LineEnd::Returns) => {}
            (b'\r' | b'\n', _) => {
                self.end_line(screen);
                self.line_end = if byte == b'\r' { LineEnd::Return } else { LineEnd::Feed };
            }
            (b'\t', _) => self.put(screen, Token::Tab),
            (BACKSPACE, _) => backspace(screen),
            (FORM_FEED, _) => drop(screen.apply(&Command::Clear)),
            (code, _) => self.put(screen, Token::Cell(raw_cell(code))),
        }
    }

    /// Blanks the rest of the row, as Adafruit's backpack does, so that a short line leaves nothing of a longer one.
    fn end_line(&self, screen: &mut Screen) {
        self.make_room(screen, Token::NewLine);
        // With another entry mode, the blanks would go the wrong way or shift the display.
        let modes = screen.modes();
        if modes.cursor.is_some() && modes.entry == Entry::default() {
            while screen.edge() == Edge::Inside {
                screen.put(Token::Cell(Cell::BLANK));
            }
        }
        screen.put(Token::NewLine);
        screen.touch();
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
            if let Token::Cell(cell) = token
                && is_one_token
                && is_shown
            {
                self.cluster = Some(Cluster { utf8: utf8.iter().copied().collect(), index, cell });
            }
        }
    }

    /// Whether text is being dropped, because it has reached the end of its row and may not wrap.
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

    /// Scrolls, or goes back to the top, if `token` has no room. That waits until there is something to make room for,
    /// so a last line end costs no row.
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
    let size = screen.size();
    let at = screen.modes().cursor.unwrap_or_default();
    let row = isize::from(at.row);
    let column = isize::from(at.column);
    let columns = isize::from(size.columns);
    // After the last cell is written the cursor stays on it, one short of where the client has it.
    let now = row * columns + column + isize::from(screen.edge() == Edge::Full);
    let next = (now + cells).rem_euclid(size.cells() as isize);
    let _ = screen.apply(&Command::MoveTo(Position::new((next / columns) as u8, (next % columns) as u8)));
}

fn backspace(screen: &mut Screen) {
    move_cursor(screen, -1);
    screen.amend(screen.cursor(), Cell::BLANK);
}
