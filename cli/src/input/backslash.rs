//! The escapes of `-e`.

use std::fmt::Write;

use lcdbridge::{Cell, GLYPHS, Text, TextBuf, Token};

use crate::console::printable;

/// Turns `\n`, `\t`, `\\`, `\gN` and `\xHH` into the protocol's text.
pub fn expand(text: &str) -> Result<Vec<u8>, String> {
    let mut wire = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        wire.extend_from_slice(before.as_bytes());
        let digits = |radix| {
            let after = escape.get(1..).unwrap_or_default();
            &after[..after.chars().take(2).take_while(|c| c.is_digit(radix)).count()]
        };
        let found = |length| printable(&escape.chars().take(length).collect::<String>());
        let (token, length) = match escape.chars().next() {
            Some('n') => (Token::NewLine, 1),
            Some('t') => (Token::Tab, 1),
            Some('\\') => (Token::Cell(Cell::Char('\\')), 1),
            Some('g') => match digits(10).parse::<u8>() {
                Ok(number) if usize::from(number) < GLYPHS => {
                    (Token::Cell(Cell::Glyph(number)), 1 + digits(10).len())
                }
                _ => {
                    let found = found(3);
                    let last = GLYPHS - 1;
                    return Err(format!(
                        r"\{found} is no glyph; use \g0 to \g{last}, and \g01 for \g1 before a digit"
                    ));
                }
            },
            Some('x') => match u8::from_str_radix(digits(16), 16) {
                Ok(code) if digits(16).len() == 2 => (Token::Cell(Cell::Code(code)), 3),
                _ => return Err(format!(r"\{} is no ROM code; use two hex digits, \x00 to \xff", found(3))),
            },
            _ => return Err(format!(r"\{} is no escape; use \n, \t, \\, \gN or \xHH", found(1))),
        };
        let mut one = TextBuf::new();
        wire.extend_from_slice(
            one.push_token(token).map_err(|refusal| refusal.to_string())?.as_text().as_bytes(),
        );
        rest = &escape[length..];
    }
    wire.extend_from_slice(rest.as_bytes());
    Ok(wire)
}

/// The words that [`expand`] turns into `text`.
pub fn spell(text: Text<'_>) -> String {
    let mut words = String::new();
    for token in text.tokens() {
        let _ = match token {
            Token::NewLine => write!(words, r"\n"),
            Token::Tab => write!(words, r"\t"),
            Token::Cell(Cell::Char('\\')) => write!(words, r"\\"),
            Token::Cell(Cell::Char(c)) => write!(words, "{c}"),
            Token::Cell(Cell::Marked(base, mark)) => write!(words, "{base}{mark}"),
            Token::Cell(Cell::Glyph(number)) => write!(words, r"\g{number:02}"),
            Token::Cell(Cell::Code(code)) => write!(words, r"\x{code:02x}"),
            Token::Cell(_) => write!(words, "?"),
        };
    }
    words
}
