//! The settings as they are saved.
//!
//! A record is a format byte, then postcard of the list of settings and the list of the start-up screen's glyphs,
//! each with its number. A setting that the list lacks has its factory value, so adding one needs no new format.

use lcdbridge_protocol::{
    Command, GLYPHS, Glyph, Refusal, Setting, Settings,
    text::{Cell, Token},
};

use crate::screen::Screen;

const FORMAT: u8 = 1;

type Glyphs = heapless::Vec<(u8, Glyph), GLYPHS>;

/// All that a bridge starts from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// The settings.
    pub settings: Settings,
    glyphs: Glyphs,
}

impl From<Settings> for Record {
    fn from(settings: Settings) -> Self {
        Self { settings, glyphs: Glyphs::new() }
    }
}

impl Record {
    /// Room for any record.
    pub const MAX_SIZE: usize = 1056;

    /// Writes the record into `buffer`.
    pub fn encode<'b>(&self, buffer: &'b mut [u8; Self::MAX_SIZE]) -> Option<&'b [u8]> {
        postcard::to_slice(&(FORMAT, self.settings.to_list(), &self.glyphs), buffer).ok().map(|bytes| &*bytes)
    }

    /// Reads a record, whole or not at all.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (&FORMAT, body) = bytes.split_first()? else { return None };
        let ((list, glyphs), rest): ((heapless::Vec<Setting<'_>, 16>, Glyphs), _) =
            postcard::take_from_bytes(body).ok()?;
        let is_valid =
            |(number, glyph): &(u8, Glyph)| usize::from(*number) < GLYPHS && glyph.0.iter().all(|&r| r < 32);
        let mut record = Self { settings: Settings::default(), glyphs };
        record.settings.apply(&list).ok()?;
        (rest.is_empty() && record.glyphs.iter().all(is_valid)).then_some(record)
    }

    /// Changes settings, all or none. A new start-up screen takes its glyphs from `screen`.
    pub(crate) fn apply(&mut self, changes: &[Setting<'_>], screen: &Screen) -> Result<(), Refusal> {
        self.settings.apply(changes)?;
        if changes.iter().any(|change| matches!(change, Setting::Startup(_))) {
            let used = self.settings.startup.as_text().tokens().fold(0_u32, |used, token| match token {
                Token::Cell(Cell::Glyph(number)) => used | 1 << number,
                Token::Cell(Cell::Code(code @ ..16)) => used | 1 << (code & 7),
                _ => used,
            });
            let numbers = (0..GLYPHS as u8).filter(|number| used >> number & 1 == 1);
            self.glyphs = numbers.filter_map(|number| Some((number, screen.glyph(number).ok()?))).collect();
        }
        Ok(())
    }

    /// Draws the start-up screen, and leaves the cursor home.
    pub(crate) fn draw(&self, screen: &mut Screen) {
        let glyphs = self.glyphs.iter().map(|&(number, glyph)| Command::Glyph(number, glyph));
        for command in glyphs.chain([Command::Print(self.settings.startup.as_text()), Command::Home]) {
            // All of it was checked on its way into the record.
            let _ = screen.apply(&command);
        }
    }
}
