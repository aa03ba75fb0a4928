//! Getting text ready for a command.

use core::fmt;

use crate::{Error, MAX_TEXT, Reason, Refusal, Text, TextBuf, Written};

/// Refuses more bytes than one command holds.
pub fn check_size(bytes: &[u8]) -> Result<(), Refusal> {
    Refusal::unless_within(Reason::TextSize, bytes.len(), MAX_TEXT)
}

/// As much of a text as one command holds.
pub struct Sendable<'a> {
    whole: Text<'a>,
    /// The start of a text that is too long, and how many characters that leaves out.
    #[cfg(feature = "std")]
    shortened: Option<(TextBuf, u16)>,
}

#[cfg(feature = "std")]
impl<'a> Sendable<'a> {
    pub fn new(whole: Text<'a>) -> Result<Self, Refusal> {
        use crate::{Cell, Token};
        let shortened = check_size(whole.as_bytes()).is_err().then(|| {
            let mut start = TextBuf::new();
            let rest = whole.tokens().skip_while(|&token| start.push_token(token).is_ok());
            let cut = rest.filter(|token| matches!(token, Token::Cell(cell) if *cell != Cell::BLANK));
            let cut = cut.take(u16::MAX.into()).count() as u16;
            (start, cut)
        });
        Ok(Self { whole, shortened })
    }

    pub fn start(&self) -> Text<'_> {
        self.shortened.as_ref().map_or(self.whole, |(start, _)| start.as_text())
    }

    /// Counts the characters that were never sent as cut too.
    pub fn add_left_out(&self, mut written: Written) -> Written {
        written.cut = written.cut.saturating_add(self.shortened.as_ref().map_or(0, |&(_, cut)| cut));
        written
    }
}

/// Shortening needs the Unicode tables, which a small master should not have to pay for. So it refuses instead.
#[cfg(not(feature = "std"))]
impl<'a> Sendable<'a> {
    pub fn new(whole: Text<'a>) -> Result<Self, Refusal> {
        check_size(whole.as_bytes()).map(|()| Self { whole })
    }

    pub fn start(&self) -> Text<'_> {
        self.whole
    }

    pub fn add_left_out(&self, written: Written) -> Written {
        written
    }
}

/// Formats into one text, so that a `write!` is one command however many pieces it has.
pub fn format(arguments: fmt::Arguments<'_>) -> Result<TextBuf, Error> {
    /// As much of the text as fits, and the length of all of it.
    struct Counted {
        start: TextBuf,
        length: usize,
    }

    impl fmt::Write for Counted {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.length += piece.len();
            self.start.write_str(piece).or(Ok(()))
        }
    }

    let mut text = Counted { start: TextBuf::new(), length: 0 };
    fmt::write(&mut text, arguments).map_err(|_| Refusal::from(Reason::Malformed))?;
    Refusal::unless_within(Reason::TextSize, text.length, MAX_TEXT)?;
    Ok(text.start)
}
