//! Text on the wire, and how it is cut into cells.
//!
//! Text is UTF-8 with two escapes: `FF n` is the user's glyph `n`, and `FE c` the raw ROM code `c`. Neither
//! byte occurs in UTF-8, so no string can turn into an escape.

#[doc(hidden)]
pub mod escapes;
mod rows;
mod tokens;

use core::fmt;

use serde::{Deserialize, Serialize};
pub use tokens::{TAB_COLUMNS, Token, Tokens, tokens, width};

use crate::{GLYPHS, MAX_TEXT, Reason, Refusal};

const GLYPH_ESCAPE: u8 = 0xff;
const CODE_ESCAPE: u8 = 0xfe;

/// What one place on the screen holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cell {
    /// A Unicode character.
    Char(char),
    /// A character and the first mark on it that Unicode has no composed form for; or the two letters of a flag.
    Marked(char, char),
    /// The user's glyph with this number.
    Glyph(u8),
    /// A character code that goes to the controller as it is. The codes 0x00 to 0x07 are glyphs 0 to 7, and so are 0x08
    /// to 0x0f.
    Code(u8),
}

impl Cell {
    /// An empty cell.
    pub const BLANK: Self = Self::Char(' ');
}

/// Borrowed text, which may hold glyphs and raw codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text<'a>(&'a [u8]);

impl<'a> Text<'a> {
    /// Text from its wire bytes, escapes and all.
    pub const fn from_bytes(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// Its wire bytes.
    pub const fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// Its cells, line ends and tabs.
    pub fn tokens(self) -> Tokens<'a> {
        tokens(self.0)
    }

    /// Refuses text that is too long, ends inside an escape, or names a glyph that cannot exist.
    pub fn check(self) -> Result<(), Refusal> {
        Refusal::unless_within(Reason::TextSize, self.0.len(), MAX_TEXT)?;
        if self.0.is_ascii() {
            return Ok(());
        }
        let mut bytes = self.0.iter();
        while let Some(&escape) = bytes.find(|&&byte| byte >= CODE_ESCAPE) {
            let argument = *bytes.next().ok_or(Reason::Malformed)?;
            if escape == GLYPH_ESCAPE {
                Refusal::unless_within(Reason::GlyphNumber, argument.into(), GLYPHS - 1)?;
            }
        }
        Ok(())
    }

    /// The longest start of the text that is at most `limit` bytes and ends between characters.
    #[must_use]
    pub fn truncated(self, limit: usize) -> Self {
        let mut end = 0;
        while let Some(&byte) = self.0.get(end) {
            let next = end + if byte >= CODE_ESCAPE { 2 } else { byte.leading_ones().max(1) as usize };
            if next > limit {
                break;
            }
            end = next;
        }
        Self(self.0.get(..end).unwrap_or(self.0))
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(text.as_bytes())
    }
}

/// Text built piece by piece, for mixing characters with glyphs and raw codes. It holds [`MAX_TEXT`] bytes.
///
/// ```
/// use lcdbridge_protocol::text::{Cell, TextBuf, width};
///
/// let mut text = TextBuf::new();
/// text.push_str("I ")?.push(Cell::Glyph(0))?.push_str(" Rust")?;
/// assert_eq!(width(&text), 8);
/// # Ok::<(), lcdbridge_protocol::Refusal>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextBuf(heapless::Vec<u8, MAX_TEXT>);

impl TextBuf {
    /// No text.
    pub const fn new() -> Self {
        Self(heapless::Vec::new())
    }

    /// Appends characters, all or none.
    pub fn push_str(&mut self, text: &str) -> Result<&mut Self, Refusal> {
        self.push_bytes(text.as_bytes())
    }

    /// Appends a cell.
    pub fn push(&mut self, cell: Cell) -> Result<&mut Self, Refusal> {
        let mut bytes = [0; 8];
        match cell {
            Cell::Char(c) => self.push_str(c.encode_utf8(&mut bytes)),
            Cell::Marked(base, mark) => {
                let middle = base.encode_utf8(&mut bytes).len();
                let end = middle + mark.encode_utf8(&mut bytes[middle..]).len();
                self.push_bytes(&bytes[..end])
            }
            Cell::Glyph(number) => self.push_bytes(&[GLYPH_ESCAPE, number]),
            Cell::Code(code) => self.push_bytes(&[CODE_ESCAPE, code]),
        }
    }

    /// Appends a token.
    pub fn push_token(&mut self, token: Token) -> Result<&mut Self, Refusal> {
        match token {
            Token::Cell(cell) => self.push(cell),
            Token::NewLine => self.push_str("\n"),
            Token::Tab => self.push_str("\t"),
        }
    }

    /// Borrows the text.
    pub fn as_text(&self) -> Text<'_> {
        Text(&self.0)
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> Result<&mut Self, Refusal> {
        let too_long = Refusal::new(Reason::TextSize, (self.0.len() + bytes.len()) as u32, MAX_TEXT as u32);
        self.0.extend_from_slice(bytes).map_err(|_| too_long)?;
        Ok(self)
    }
}

impl TryFrom<Text<'_>> for TextBuf {
    type Error = Refusal;

    fn try_from(text: Text<'_>) -> Result<Self, Refusal> {
        let mut buffer = Self::new();
        buffer.push_bytes(text.0)?;
        Ok(buffer)
    }
}

impl fmt::Write for TextBuf {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text).map(drop).map_err(|_| fmt::Error)
    }
}

/// Anything that can be shown: a string of any kind, a [`TextBuf`] or a [`Text`].
pub trait AsText {
    /// Borrows it as text.
    fn as_text(&self) -> Text<'_>;
}

impl<T: AsRef<str>> AsText for T {
    fn as_text(&self) -> Text<'_> {
        self.as_ref().into()
    }
}

impl AsText for Text<'_> {
    fn as_text(&self) -> Text<'_> {
        *self
    }
}

impl AsText for TextBuf {
    fn as_text(&self) -> Text<'_> {
        Text(&self.0)
    }
}

impl AsText for &TextBuf {
    fn as_text(&self) -> Text<'_> {
        Text(&self.0)
    }
}
