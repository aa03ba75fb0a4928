//! The settings as they are saved.
//!
//! A record is a format byte, then postcard of the list of settings and the list of the start-up screen's glyphs,
//! each with its number. A setting that the record lacks has its factory value.
//!
//! Any firmware must be able to load what a later one saved, and the first release refuses a record with anything in it
//! that it does not know. So the list holds only the settings and values of protocol version 1. Later ones go in the
//! *annex*: an extra start-up screen, just before the real one, whose ROM codes are their bytes. The first release
//! overwrites it with the real one, and so ignores it. In the annex each setting has its length before it, which lets
//! a firmware skip those that it does not know.

use lcdbridge_protocol::{
    Command, GLYPHS, Glyph, MAX_TEXT, Reason, Refusal, Setting, SettingList, SettingReader, Settings,
    text::{Cell, Text, TextBuf, Token},
};

use crate::screen::Screen;

const FORMAT: u8 = 1;
/// The most bytes in the annex. A ROM code takes two bytes of a text.
const MAX_ANNEX: usize = MAX_TEXT / 2;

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
    /// Room for any record, of this firmware or a later one: the size of the longest with no annex, plus the longest
    /// annex.
    pub const MAX_SIZE: usize = 1056 + MAX_TEXT;

    /// Writes the record into `buffer`.
    pub fn encode<'b>(&self, buffer: &'b mut [u8; Self::MAX_SIZE]) -> Option<&'b [u8]> {
        let annex = write_annex(&self.settings)?;
        let mut list: SettingList<'_> = self.settings.to_list();
        list.retain(|setting| setting.since() == 1);
        if !annex.as_text().as_bytes().is_empty() {
            let startup = list.iter().position(|setting| matches!(setting, Setting::Startup(_)))?;
            list.insert(startup, Setting::Startup(annex.as_text())).ok()?;
        }
        postcard::to_slice(&(FORMAT, list, &self.glyphs), buffer).ok().map(|bytes| &*bytes)
    }

    /// Reads a record, unless it is damaged. A setting that this firmware cannot use keeps its factory value.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (&FORMAT, body) = bytes.split_first()? else { return None };
        let mut record = Self::default();
        let mut list = SettingReader::new(body)?;
        let mut startup = None;
        loop {
            let setting = match list.read() {
                Ok(Some(setting)) => setting,
                Ok(None) => break,
                Err(Reason::Unsupported) => return Some(record),
                Err(_) => return None,
            };
            if let Setting::Startup(text) = setting
                && let Some(annex) = startup.replace(text)
            {
                read_annex(annex, &mut record.settings);
            }
            let _unusable = record.settings.apply(&[setting]);
        }
        let (glyphs, []): (Glyphs, _) = postcard::take_from_bytes(list.rest()).ok()? else { return None };
        let is_valid = |(number, glyph): &(u8, Glyph)| {
            usize::from(*number) < GLYPHS && glyph.0.iter().all(|&row| row < 32)
        };
        glyphs.iter().all(is_valid).then_some(Self { glyphs, ..record })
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

/// The annex for `settings`: those that came after protocol version 1, unless they have their factory values.
fn write_annex(settings: &Settings) -> Option<TextBuf> {
    let factory = Settings::default();
    let mut annex = TextBuf::new();
    for setting in settings.to_list() {
        if setting.since() > 1 && factory.get(setting.name()) != Some(setting) {
            let mut buffer = [0; u8::MAX as usize];
            let bytes = postcard::to_slice(&setting, &mut buffer).ok()?;
            annex.push(Cell::Code(bytes.len() as u8)).ok()?;
            bytes.iter().try_for_each(|&byte| annex.push(Cell::Code(byte)).map(drop)).ok()?;
        }
    }
    Some(annex)
}

/// Applies those settings of `annex` that this firmware knows and can use.
fn read_annex(annex: Text<'_>, settings: &mut Settings) {
    let codes = annex.tokens().filter_map(|token| match token {
        Token::Cell(Cell::Code(code)) => Some(code),
        _ => None,
    });
    let bytes: heapless::Vec<u8, MAX_ANNEX> = codes.take(MAX_ANNEX).collect();
    let mut rest = bytes.as_slice();
    while let Some((&length, tail)) = rest.split_first()
        && let Some((entry, tail)) = tail.split_at_checked(length.into())
    {
        if let Ok(setting) = postcard::from_bytes(entry) {
            let _unusable = settings.apply(&[setting]);
        }
        rest = tail;
    }
}
