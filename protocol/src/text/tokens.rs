//! Cuts text into cells. The result depends on no ROM, so a client can lay text out without asking.

use super::{AsText, CODE_ESCAPE, Cell, GLYPH_ESCAPE, rows::Composed};

include!(concat!(env!("OUT_DIR"), "/unicode.rs"));

/// Tab stops stand this far apart. A terminal's eight would leave a 16-column row with one.
pub const TAB_COLUMNS: usize = 4;

const JOINER: char = '\u{200d}';

/// A piece of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// Something that takes one cell.
    Cell(Cell),
    /// LF, CR, the two in either order, or one of Unicode's line ends.
    NewLine,
    /// Spaces up to the next tab stop.
    Tab,
}

/// Cuts wire text into tokens.
///
/// Marks are composed with their base, zero-width characters are dropped, every kind of space is a space, and an
/// emoji sequence is its first character. A voiced kana takes two cells, its base and its mark, as the ROM has it.
/// Control characters and invalid UTF-8 become U+FFFD.
pub fn tokens(bytes: &[u8]) -> Tokens<'_> {
    Tokens { rest: bytes, voicing: None }
}

/// How many cells the widest line of `text` takes.
///
/// ```
/// use lcdbridge_protocol::text::width;
///
/// assert_eq!(width("Gru\u{308}ße"), 5);
/// assert_eq!(width("👨‍👩‍👧\nok"), 2);
/// ```
pub fn width(text: impl AsText) -> usize {
    let columns = text.as_text().tokens().scan(0, |column: &mut usize, token| {
        *column = match token {
            Token::Cell(_) => *column + 1,
            Token::Tab => (*column + 1).next_multiple_of(TAB_COLUMNS),
            Token::NewLine => 0,
        };
        Some(*column)
    });
    columns.max().unwrap_or(0)
}

/// The iterator that [`tokens`] returns.
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    rest: &'a [u8],
    /// The second cell of a voiced kana.
    voicing: Option<char>,
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        // This is the short way for most text: an ASCII character can have no mark on it if the next byte is ASCII too.
        if let [byte @ b' '..=b'~', rest @ ..] = self.rest
            && self.voicing.is_none()
            && rest.first().is_none_or(u8::is_ascii)
        {
            self.rest = rest;
            return Some(Token::Cell(Cell::Char(char::from(*byte))));
        }
        if self.rest.is_empty() && self.voicing.is_none() { None } else { self.next_in_general() }
    }
}

impl<'a> Tokens<'a> {
    /// Takes the next tokens, at most `limit` of them, for as long as each is a cell of printable ASCII.
    #[doc(hidden)]
    #[inline]
    pub fn take_ascii(&mut self, limit: usize) -> &'a [u8] {
        let ahead = if self.voicing.is_some() { &[] } else { &self.rest[..limit.min(self.rest.len())] };
        let mut count = ahead.iter().position(|byte| !matches!(byte, b' '..=b'~')).unwrap_or(ahead.len());
        // What follows may be a mark that belongs to the last of them.
        if self.rest.get(count).is_some_and(|byte| !byte.is_ascii()) {
            count = count.saturating_sub(1);
        }
        let (ascii, rest) = self.rest.split_at(count);
        self.rest = rest;
        ascii
    }

    fn next_in_general(&mut self) -> Option<Token> {
        if let Some(mark) = self.voicing.take() {
            return Some(Token::Cell(Cell::Char(mark)));
        }
        loop {
            let (token, rest) = match *self.rest {
                [GLYPH_ESCAPE, number, ref rest @ ..] => (Token::Cell(Cell::Glyph(number)), rest),
                [CODE_ESCAPE, code, ref rest @ ..] => (Token::Cell(Cell::Code(code)), rest),
                [b'\r', b'\n', ref rest @ ..] | [b'\n', b'\r', ref rest @ ..] => (Token::NewLine, rest),
                _ => match split_char(self.rest)? {
                    ('\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}', rest) => (Token::NewLine, rest),
                    ('\t', rest) => (Token::Tab, rest),
                    (c, rest) => {
                        self.rest = rest;
                        if is_zero_width(c) && !is_skin_tone(c) {
                            continue;
                        }
                        return Some(Token::Cell(self.cluster(c)));
                    }
                },
            };
            self.rest = rest;
            return Some(token);
        }
    }

    /// The cell for `first` and all that attaches to it.
    fn cluster(&mut self, first: char) -> Cell {
        if let Ok(index) = VOICED_KANA.binary_search_by_key(&(first as u32), |row| row.whole.into()) {
            let Composed { base, mark, .. } = VOICED_KANA[index];
            self.voicing = Some(from_table(mark));
            return Cell::Char(from_table(base));
        }
        let mut base = canonical(first);
        let mut mark = None;
        let mut previous = first;
        while let Some((c, rest)) = split_char(self.rest) {
            if is_flag_letter(base) && is_flag_letter(c) && mark.is_none() {
                mark = Some(c);
            } else if is_zero_width(c) && (!is_skin_tone(c) || is_pictograph(base)) {
                match compose(base, canonical(c)) {
                    Some(composed) => base = composed,
                    None if is_invisible(c) => {}
                    None => mark = mark.or(Some(canonical(c))),
                }
            } else if !(previous == JOINER && is_pictograph(base) && is_pictograph(c)) {
                break;
            }
            previous = c;
            self.rest = rest;
        }
        mark.map_or(Cell::Char(base), |mark| Cell::Marked(base, mark))
    }
}

/// The first character of `bytes`, or U+FFFD for an invalid sequence, and what follows it.
fn split_char(bytes: &[u8]) -> Option<(char, &[u8])> {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    Some(match chunk.valid().chars().next() {
        Some(c) => (c, &bytes[c.len_utf8()..]),
        None => (char::REPLACEMENT_CHARACTER, &bytes[chunk.invalid().len()..]),
    })
}

/// The character that stands for `c` in a cell.
fn canonical(c: char) -> char {
    if c.is_control() {
        char::REPLACEMENT_CHARACTER
    } else if c.is_whitespace() {
        ' '
    } else {
        let found = SINGLETONS.binary_search_by_key(&(c as u32), |row| row.0.into());
        found.map_or(c, |index| from_table(SINGLETONS[index].1))
    }
}

fn compose(base: char, mark: char) -> Option<char> {
    let key = (base as u32, mark as u32);
    let index = COMPOSED.binary_search_by_key(&key, |row| (row.base.into(), row.mark.into())).ok()?;
    Some(from_table(COMPOSED[index].whole))
}

fn from_table(code: u16) -> char {
    char::from_u32(code.into()).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn is_zero_width(c: char) -> bool {
    let index = ZERO_WIDTH.partition_point(|&(_, last)| last < c as u32);
    ZERO_WIDTH.get(index).is_some_and(|&(first, _)| first <= c as u32)
}

/// Whether a zero-width character leaves its base looking the same, as joiners and selectors do.
fn is_invisible(c: char) -> bool {
    is_skin_tone(c)
        || matches!(c,
            '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..)
}

fn is_skin_tone(c: char) -> bool {
    matches!(c, '\u{1f3fb}'..='\u{1f3ff}')
}

fn is_flag_letter(c: char) -> bool {
    matches!(c, '\u{1f1e6}'..='\u{1f1ff}')
}

fn is_pictograph(c: char) -> bool {
    matches!(c, '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}')
}
