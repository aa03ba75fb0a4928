//! Bytes to clean text. Arguments, pipes, files, scripts and glyph art all come through here.

use std::str;

use std::fmt;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{encoding::Encoding, terminal::Filter};

const UTF_32_MARKS: [&[u8]; 2] = [b"\xff\xfe\0\0", b"\0\0\xfe\xff"];
const MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
/// How much of the start is looked at to tell what a text is.
const SAMPLE_BYTES: usize = 4096;

/// An encoding that nothing named, and that the decoder has chosen by the look of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    /// Windows-1252, for some or all of it.
    Windows1252,
    /// UTF-16 with no byte-order mark.
    Utf16,
}

/// The rest of a sentence about the text.
impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
Self::Windows1252 => "is not UTF-8, so it was read as Windows-1252; if letters look wrong, name its encoding with --encoding",
Self::Utf16 => "has no byte-order mark and was read as UTF-16; --encoding overrides that",
})
    }
}

/// What comes after a piece of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Follows {
    /// More may come, so a character that is cut short at the end of the piece is kept for that.
    More,
    /// The text ends here.
    Nothing,
}

enum Reader {
    /// Nothing has come, or only what may be the start of a byte-order mark.
    Undecided,
    /// UTF-8, in which any byte that does not fit is Windows-1252.
    Lenient,
    Web(Box<encoding_rs::Decoder>),
    Dos(u16),
}

/// Decodes a stream piece by piece, in constant memory.
///
/// A byte-order mark decides the encoding; failing that, the one given; failing that, the look of the first piece.
pub struct Decoder {
    given: Option<Encoding>,
    reader: Reader,
    /// Bytes that cannot be read until more have come.
    held: Vec<u8>,
    /// Takes out escape sequences, and makes every line end an LF. With no filter they stay as they are.
    filter: Option<Filter>,
    guess: Option<Guess>,
    malformed: bool,
}

impl Decoder {
    /// A decoder at the start of a text.
    pub fn new(given: Option<Encoding>) -> Self {
        let filter = Some(Filter::default());
        Self { given, reader: Reader::Undecided, held: Vec::new(), filter, guess: None, malformed: false }
    }

    /// Leaves escape sequences and line ends in the text, for a reader that is a terminal itself.
    pub fn keep_terminal_codes(&mut self) {
        self.filter = None;
    }

    /// A decoder for an argument, which cannot be UTF-16 and mostly is UTF-8, whatever the files are.
    pub fn for_argument(bytes: &[u8], given: Option<Encoding>) -> Self {
        match given {
            Some(_) if str::from_utf8(bytes).is_err() => Self::new(given),
            _ => Self { reader: Reader::Lenient, ..Self::new(None) },
        }
    }

    /// Decodes the next piece. The error completes a sentence about the text.
    pub fn push(&mut self, bytes: &[u8], follows: Follows) -> Result<String, &'static str> {
        self.held.extend_from_slice(bytes);
        if let Reader::Undecided = self.reader {
            let may_be_mark = |mark: &&[u8]| mark.len() > self.held.len() && mark.starts_with(&self.held);
            if follows == Follows::More && MARKS.iter().any(may_be_mark) {
                return Ok(String::new());
            }
            self.reader = self.decide(follows)?;
        }
        let bytes = std::mem::take(&mut self.held);
        let mut piece = String::new();
        match &mut self.reader {
            Reader::Web(decoder) => {
                piece.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
                let is_last = follows == Follows::Nothing;
                let (_, _, had_errors) = decoder.decode_to_string(&bytes, &mut piece, is_last);
                self.malformed |= had_errors;
            }
            Reader::Dos(page) => {
                piece = oem_cp::code_table::DECODING_TABLE_CP_MAP[page].decode_string_lossy(&bytes)
            }
            Reader::Lenient | Reader::Undecided => self.read_leniently(&bytes, follows, &mut piece),
        }
        let Some(filter) = &mut self.filter else { return Ok(piece) };
        let mut text = String::with_capacity(piece.len());
        filter.pass(&piece, &mut text);
        Ok(text)
    }

    /// What was guessed, if anything.
    pub fn guess(&self) -> Option<Guess> {
        self.guess
    }

    /// Chooses the encoding from the bytes that are held.
    fn decide(&mut self, follows: Follows) -> Result<Reader, &'static str> {
        let web = |encoding: &'static encoding_rs::Encoding| Reader::Web(Box::new(encoding.new_decoder()));
        let bytes = self.held.as_slice();
        if UTF_32_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
            return Err("is UTF-32; save it as UTF-8");
        }
        let marked = encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
        match (marked, self.given) {
            (Some(encoding), _) if encoding == UTF_8 => return Ok(Reader::Lenient),
            (Some(encoding), _) | (None, Some(Encoding::Web(encoding))) => return Ok(web(encoding)),
            (None, Some(Encoding::Dos(page))) => return Ok(Reader::Dos(page)),
            (None, None) => {}
        }
        let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
        if let Some(encoding) = unmarked_utf_16(sample) {
            self.guess = Some(Guess::Utf16);
            return Ok(web(encoding));
        }
        // In Windows-1252 a pair such as ß“ can be valid UTF-8 by chance, so the majority decides.
        let valid =
            bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
        let invalid = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
        if follows == Follows::Nothing && invalid > valid {
            self.guess = Some(Guess::Windows1252);
            return Ok(web(WINDOWS_1252));
        }
        Ok(Reader::Lenient)
    }

    fn read_leniently(&mut self, bytes: &[u8], follows: Follows, piece: &mut String) {
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            piece.push_str(chunk.valid());
            let is_cut_short =
                str::from_utf8(chunk.invalid()).is_err_and(|error| error.error_len().is_none());
            if is_cut_short && follows == Follows::More && chunks.peek().is_none() {
                self.held = chunk.invalid().to_vec();
            } else if !chunk.invalid().is_empty() {
                self.guess = Some(Guess::Windows1252);
                piece.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
        }
    }

    /// Decodes all of a text in one go, or as much of its start as is wanted. What is malformed is refused.
    pub fn read_all(&mut self, bytes: &[u8], follows: Follows) -> Result<String, String> {
        let text = self.push(bytes, follows)?;
        if self.guess == Some(Guess::Windows1252) && is_binary(&bytes[..bytes.len().min(SAMPLE_BYTES)]) {
            return Err("is binary data, not text; if it is text, name its encoding with --encoding".into());
        }
        let Reader::Web(decoder) = &self.reader else { return Ok(text) };
        if !self.malformed {
            return Ok(text);
        }
        let before = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let line = before.matches('\n').count() + 1;
        let name = decoder.encoding().name();
        Err(format!(
            "is not valid {name} in line {line}; name its encoding with --encoding, or save it as UTF-8"
        ))
    }
}

/// Decodes a whole text of unknown encoding.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    Decoder::new(None).read_all(bytes, Follows::Nothing)
}

/// UTF-16 gives itself away by its high bytes, which for Latin, Greek and Cyrillic are control codes in any other
/// encoding. For other scripts there is only the line end to go by.
fn unmarked_utf_16(sample: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (pairs, []) = sample.as_chunks::<2>() else { return None };
    let fits = |unit: fn([u8; 2]) -> u16| {
        let units = || pairs.iter().map(|&pair| unit(pair));
        let is_odd_control = |unit: u16| unit < 0x20 && !b"\t\n\r\x07\x1a\x1b".contains(&(unit as u8));
        let alphabetic = units().filter(|unit| matches!(unit, 0..0x100 | 0x370..0x500)).count();
        let has_line_end = units().any(|unit| unit == 0x0a) && str::from_utf8(sample).is_err();
        (alphabetic * 2 > pairs.len() || has_line_end) && pairs.len() > 1 && !units().any(is_odd_control)
    };
    [(UTF_16LE, fits(u16::from_le_bytes)), (UTF_16BE, fits(u16::from_be_bytes))]
        .into_iter()
        .find_map(|(encoding, fits)| fits.then_some(encoding))
}

fn is_binary(sample: &[u8]) -> bool {
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=0x06 | 0x0e..=0x19)).count();
    sample.len() >= 64 && controls * 32 > sample.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn any_split_of_a_stream_gives_the_same_text() {
        let messy = "\u{feff}\x1b[1;31mGrüße\x1b(B\x1b[m\r\n\x1b]0;title\x07\x1b]8;;url\x1b\\€ 😀\rend";
        for bytes in [messy.into(), utf_16(messy, u16::to_le_bytes), utf_16(messy, u16::to_be_bytes)] {
            for size in 1..8 {
                let mut decoder = Decoder::new(None);
                let text: String =
                    bytes.chunks(size).map(|piece| decoder.push(piece, Follows::More).unwrap()).collect();
                assert_eq!((text.as_str(), decoder.guess()), ("Grüße\n€ 😀\nend", None));
            }
        }
    }

    #[test]
    fn utf_16_needs_no_mark() {
        for text in ["Hi", "Привет", "ハロー\n"] {
            assert_eq!(decode(&utf_16(text, u16::to_le_bytes)).unwrap(), text);
            assert_eq!(decode(&utf_16(text, u16::to_be_bytes)).unwrap(), text);
        }
        for text in ["a\0b", "a\0b\n", "A\x01B\x02", "\0\0\0\0"] {
            assert_eq!(decode(text.as_bytes()).unwrap(), text);
        }
    }

    #[test]
    fn the_majority_decides_between_utf_8_and_windows_1252() {
        assert_eq!(decode(b"\x84Fu\xdf\x93 caf\xe9").unwrap(), "„Fuß“ café");
        assert_eq!(decode(b"Gr\xc3\xbc\xc3\x9fe 5\xb0").unwrap(), "Grüße 5°");
    }

    #[test]
    fn a_broken_escape_costs_only_its_line() {
        assert_eq!(decode(b"a\x1b]0;never closed\nb\x1b[31\nc\x1b").unwrap(), "a\nb\nc");
        assert_eq!(decode(b"a\x1bb\x1b7c").unwrap(), "a\x1bbc");
    }
}
