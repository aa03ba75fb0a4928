//! Tells the user what the glass shows in place of what they wrote.

use lcdbridge::{Cell, Row, Shown, Text, TextBuf, Token};
use serde_json::{Value, json};

use super::text::shorten;
use crate::{console::printable, failure::Result, input::backslash, session::Session};

const WHY: &str = "only eight characters that the ROM lacks can show at a time";
/// The ASCII characters that the bridge uses for the shape of a letter, and not for its sound.
const NEAR_SHAPES: [(char, char); 3] = [('З', '3'), ('Ь', 'b'), ('У', 'Y')];

/// Warns of the characters of `text` that the glass shows by others, and lists their cells. In a batch the
/// warning comes at the commit.
pub fn warn_of_replacements(session: &mut Session, text: Text<'_>) -> Result<Vec<Value>> {
    let is_in_every_rom = |byte: &u8| matches!(byte, b'\n' | b' '..=b'Z' | b'a'..=b'z');
    if session.is_rehearsal() || text.as_bytes().iter().all(is_in_every_rom) {
        return Ok(Vec::new());
    }
    if session.lcd.is_in_batch() {
        let (text, _) = shorten(text);
        session.when_applied(move |session| warn_of_replacements(session, text.as_text()).map(drop))?;
        return Ok(Vec::new());
    }
    let contents = session.lcd.read()?;
    let is_written = |cell: Cell| text.tokens().any(|token| token == Token::Cell(cell));
    for warning in Findings::of(contents.rows(), is_written).warnings() {
        session.warn(format_args!("{warning}"));
    }
    let cells = contents.substitutions().filter(|found| is_written(found.cell)).filter_map(|found| {
        let Shown::Replaced(shown) = found.shown else { return None };
        Some(json!({ "row": found.at.row, "column": found.at.column, "wanted": spell(found.cell), "shown": shown }))
    });
    Ok(cells.collect())
}

/// What has been done to the text. Each entry of a list reads "this as that".
#[derive(Default)]
struct Findings {
    has_capitals: bool,
    words_by_sound: Vec<String>,
    characters: Vec<String>,
}

impl Findings {
    fn of(rows: &[Row], is_written: impl Fn(Cell) -> bool) -> Self {
        let mut findings = Self::default();
        let is_in_word = |cell: Cell| letter(cell).is_some() || cell == Cell::Char('\'');
        let words =
            rows.iter().flat_map(|row| row.chunk_by(|left, right| is_in_word(left.0) && is_in_word(right.0)));
        for word in words {
            let replaced =
                word.iter().filter(|&&(cell, _)| is_written(cell)).filter_map(|&(cell, shown)| match shown {
                    Shown::Replaced(other) => Some((cell, other)),
                    _ => None,
                });
            if word.len() > 1 && replaced.clone().any(|(cell, other)| is_sound(cell, other)) {
                findings.add_word(word);
            } else {
                replaced.for_each(|(cell, other)| findings.add_character(cell, other));
            }
        }
        findings
    }

    fn add_word(&mut self, word: &[(Cell, Shown)]) {
        let written: String = word.iter().map(|&(cell, _)| spell(cell)).collect();
        let on_glass = word.iter().map(|&(cell, shown)| match shown {
            Shown::Replaced(other) => printable(&other.to_string()),
            _ => spell(cell),
        });
        add_once(&mut self.words_by_sound, format!("{written} as {}", on_glass.collect::<String>()));
    }

    fn add_character(&mut self, cell: Cell, other: char) {
        match cell {
            _ if letter(cell).is_some_and(|c| is_capital_of(c, other)) => self.has_capitals = true,
            Cell::Char(char::REPLACEMENT_CHARACTER) => {
                add_once(&mut self.characters, format!("a control or invalid character as {other}"));
            }
            _ => add_once(
                &mut self.characters,
                format!("{} as {}", spell(cell), printable(&other.to_string())),
            ),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.has_capitals {
            warnings.push(format!("text shown in capitals, since {WHY}"));
        }
        if !self.words_by_sound.is_empty() {
            let words = self.words_by_sound.join(", ");
            warnings.push(format!(
                "words spelt in Latin letters: {words}; shorter text may show in its own letters"
            ));
        }
        if !self.characters.is_empty() {
            let why =
                "the LCD can show what its ROM has, and eight characters of the built-in font at a time";
            warnings.push(format!("characters substituted: {}; {why}", self.characters.join(", ")));
        }
        warnings
    }
}

fn add_once(list: &mut Vec<String>, entry: String) {
    if !list.contains(&entry) {
        list.push(entry);
    }
}

fn letter(cell: Cell) -> Option<char> {
    match cell {
        Cell::Char(c) | Cell::Marked(c, _) => Some(c).filter(|c| c.is_alphabetic()),
        _ => None,
    }
}

fn is_greek(c: char) -> bool {
    matches!(c, '\u{386}'..='\u{3ce}' | '\u{1f00}'..='\u{1ffc}')
}

fn is_capital_of(c: char, other: char) -> bool {
    // Greek capitals lose their accents.
    other != c && (c.to_uppercase().eq([other]) || is_greek(c) && is_greek(other) && other.is_uppercase())
}

/// Whether `other` stands for the sound of a Greek or Cyrillic letter.
fn is_sound(cell: Cell, other: char) -> bool {
    let Some(c) = letter(cell).filter(|&c| is_greek(c) || ('\u{400}'..='\u{52f}').contains(&c)) else {
        return false;
    };
    other.is_ascii() && !c.to_uppercase().any(|capital| NEAR_SHAPES.contains(&(capital, other)))
}

fn spell(cell: Cell) -> String {
    let mut text = TextBuf::new();
    text.push(cell).map_or(String::new(), |text| match cell {
        Cell::Char(c) => printable(&c.to_string()),
        _ => printable(&backslash::spell(text.as_text())),
    })
}
