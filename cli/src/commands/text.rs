//! `print` and `write`.

use std::{
    collections::BTreeSet,
    ffi::OsString,
    path::{Path, PathBuf},
    time::Duration,
};

use clap::Args;
use lcdbridge::{Align, AsText, Cell, Glyph, Overflow, Position, Text, TextBuf, Token, Wrap};
use serde_json::json;

use super::{field, replacements::warn_of_replacements};
use crate::{
    console::counted,
    failure::{Failure, Result},
    input::{self, Input, MAX_TEXT_BYTES, backslash},
    session::{Action, Session},
    values::{self, one_of},
};

/// Replace the screen with text
///
/// Each argument or line starts a row. With neither text nor --file it reads standard input, up to 64 KiB. Long
/// text wraps in reading order, and what does not fit is cut, with a warning.
#[derive(Args)]
#[command(after_help = r"Examples:
  lcdbridge print 'Grüße' '21 °C'
  date '+%A %d %B' | lcdbridge print --wrap words --align center
  lcdbridge print --for 5s 'Backup done'
  lcdbridge print -e 'I \g0 Rust\nand \xf4'")]
pub struct Print {
    /// The rows
    text: Vec<OsString>,
    #[command(flatten)]
    source: Source,
    /// Where each line sits in its row
    #[arg(long, default_value = "left", value_parser = one_of(Align::ALL, Align::name))]
    align: Align,
    /// Where a long line breaks; with none it is cut at the end of its row
    #[arg(long, default_value = "anywhere", value_parser = one_of(Wrap::ALL, Wrap::name))]
    wrap: Wrap,
    /// Make it an alert, which covers every page for this long, such as 5s. The command does not wait for that
    #[arg(long = "for", value_name = "TIME", value_parser = values::lifetime, allow_hyphen_values = true)]
    duration: Option<Duration>,
}

/// Write at the cursor; the rest of the screen stays
///
/// With neither text nor --file it reads standard input, up to 64 KiB. A field then follows it, and shows each line as
/// it comes.
#[derive(Args)]
#[command(after_help = "Examples:
  lcdbridge write --at 1,12 42%
  date +%H:%M | lcdbridge write --at 0,11
  lcdbridge write --at 1,11 --width 5 --align right 9%
  lcdbridge write --at 0,5 --width rest --overflow scroll 'A title too long for its field'")]
pub struct Write {
    /// What to write
    text: Option<OsString>,
    /// Move the cursor there first
    #[arg(long, value_name = "ROW,COL", value_parser = values::position, allow_hyphen_values = true)]
    at: Option<Position>,
    #[command(flatten)]
    shape: field::Shape,
    #[command(flatten)]
    source: Source,
}

#[derive(Args)]
pub struct Source {
    /// Take the text from a file, or from standard input for -
    #[arg(long, conflicts_with = "text")]
    file: Option<PathBuf>,
    /// Expand \n, \t, \\, \gN (a user's glyph) and \xHH (a raw ROM code)
    #[arg(short)]
    escapes: bool,
}

/// What a backslash in a text means.
#[derive(Clone, Copy)]
pub enum Backslashes {
    /// It is a character like any other.
    Literal,
    /// It starts an escape such as `\n`, as `-e` asks.
    Expanded,
}

/// Text in the protocol's form, of any length.
pub struct Message {
    wire: Vec<u8>,
    /// Whether its file went on past the limit.
    pub truncated: bool,
}

impl Source {
    fn backslashes(&self) -> Backslashes {
        if self.escapes { Backslashes::Expanded } else { Backslashes::Literal }
    }
    /// The text of `words`, a line each; if there are none, of the file or of standard input.
    pub fn read(&self, words: &[OsString], input: &mut Input) -> Result<Message> {
        let without_line_end = |text: &str| text.strip_suffix('\n').unwrap_or(text).to_owned();
        if words.is_empty() {
            let start = input.text(self.file.as_deref().unwrap_or(Path::new("-")), MAX_TEXT_BYTES)?;
            let mut text = without_line_end(&start.contents);
            if !start.is_whole() && self.escapes {
                // The limit may have fallen inside an escape.
                text.truncate(
                    text.trim_end_matches(|c: char| "\\gx".contains(c) || c.is_ascii_hexdigit()).len(),
                );
            }
            return Ok(Message { truncated: !start.is_whole(), ..Message::new(text, self.backslashes())? });
        }
        let mut lines = words.iter().map(|word| input.argument(word)).collect::<Result<Vec<_>>>()?;
        lines.iter_mut().rev().skip(1).for_each(|line| *line = without_line_end(line));
        Message::new(lines.join("\n"), self.backslashes())
    }
}

impl Message {
    pub fn new(text: String, backslashes: Backslashes) -> Result<Self> {
        let wire = match backslashes {
            Backslashes::Literal => text.into_bytes(),
            Backslashes::Expanded => backslash::expand(&text).map_err(Failure::input)?,
        };
        Ok(Self { wire, truncated: false })
    }

    /// Warns that `cut` characters did not fit `room`, or that more of the text was left unread.
    fn warn_of_cut(&self, session: &mut Session, cut: usize, room: &str) {
        if self.truncated {
            let limit = input::size(MAX_TEXT_BYTES);
            session.warn(format_args!(
                "the text does not fit {room} and was cut; only its first {limit} were read"
            ));
        } else if cut > 0 {
            session.warn(format_args!("the text does not fit {room}: {} cut", counted(cut, "character")));
        }
    }

    /// Waits for the glass, and tells which characters it could not show as they are.
    fn report(&self, session: &mut Session, cut: usize) -> Result {
        session.flush()?;
        // In a script a blank glyph is no mistake, since a later line may define it.
        if session.place.is_none() && !session.is_rehearsal() {
            warn_of_blank_glyphs(session, self.as_text())?;
        }
        let replaced = warn_of_replacements(session, self.as_text())?;
        session.output.json(json!({ "cut": cut, "replaced": replaced }));
        Ok(())
    }
}

fn glass_size(session: &Session) -> String {
    format!("{}x{}", session.lcd.columns(), session.lcd.rows())
}

impl AsText for Message {
    fn as_text(&self) -> Text<'_> {
        Text::from_bytes(&self.wire)
    }
}

impl Print {
    pub fn prepare(self, input: &mut Input) -> Result<Action> {
        let message = self.source.read(&self.text, input)?;
        let is_alert = self.duration.is_some();
        let action = Action::new(move |session| {
            let (rows, left_out) = self.lay_out(session, message.as_text());
            let written = match self.duration {
                Some(duration) => session.lcd.alert(duration, &rows)?,
                None => session.lcd.print(&rows)?,
            };
            let cut = left_out + usize::from(written.cut);
            // `--wrap none` asks for long lines to be cut, so only lines that have no row are worth a warning.
            let unasked = if self.wrap == Wrap::None { written.cut.into() } else { cut };
            message.warn_of_cut(session, unasked, &glass_size(session));
            match self.duration {
                Some(_) => finish_alert(session, cut),
                None => message.report(session, cut),
            }
        });
        Ok(if is_alert { action } else { action.drawing() })
    }

    /// What to send, and how many characters that leaves out.
    fn lay_out(&self, session: &Session, text: Text<'_>) -> (TextBuf, usize) {
        // A layout pads the rows, which would leave the cursor away from the end of the text.
        if (self.align, self.wrap) == (Align::Left, Wrap::Anywhere) {
            return shorten(text);
        }
        let rows = session.lcd.layout().align(self.align).wrap(self.wrap).apply(text);
        let left_out = visible_cells(text).saturating_sub(visible_cells(rows.as_text()));
        (rows, left_out)
    }
}

fn finish_alert(session: &mut Session, cut: usize) -> Result {
    session.flush()?;
    session.output.json(json!({ "cut": cut }));
    session.warn_if_time_stops("the alert's time stops");
    Ok(())
}

impl Write {
    pub fn prepare(self, input: &mut Input) -> Result<Action> {
        let field = self.shape.field();
        if let (Some(field), None, None) = (field, &self.text, &self.source.file) {
            let backslashes = self.source.backslashes();
            return field::follow(self.at, field, move |line| Message::new(line.into(), backslashes), input);
        }
        let message = self.source.read(self.text.as_slice(), input)?;
        Ok(Action::new(move |session| {
            let (start, beyond) = shorten(message.as_text());
            let written = match (self.at, field) {
                (Some(at), Some(field)) => session.lcd.field(at, field, &start)?,
                (None, Some(field)) => session.lcd.write_field(field, &start)?,
                (Some(at), None) => session.lcd.write_at(at, &start)?,
                (None, None) => session.lcd.write(&start)?,
            };
            let cut = beyond + usize::from(written.cut);
            if !self.shape.asks_for_cutting() {
                let room = if field.is_some() { "its field".into() } else { glass_size(session) };
                message.warn_of_cut(session, cut, &room);
            }
            if field.is_some_and(|field| field.overflow == Overflow::Scroll) {
                session.warn_if_time_stops("scrolling stops");
            }
            message.report(session, cut)
        }))
    }
}

/// As much of `text` as one command holds, and how many characters lie beyond that. The SDK would shorten it too, but
/// its count has only 16 bits.
pub(super) fn shorten(text: Text<'_>) -> (TextBuf, usize) {
    if let Ok(whole) = TextBuf::try_from(text) {
        return (whole, 0);
    }
    let mut start = TextBuf::new();
    let beyond =
        text.tokens().skip_while(|&token| start.push_token(token).is_ok()).filter(is_visible).count();
    (start, beyond)
}

fn visible_cells(text: Text<'_>) -> usize {
    text.tokens().filter(is_visible).count()
}

fn is_visible(token: &Token) -> bool {
    matches!(token, Token::Cell(cell) if *cell != Cell::BLANK)
}

fn warn_of_blank_glyphs(session: &mut Session, text: Text<'_>) -> Result {
    let used: BTreeSet<u8> = text
        .tokens()
        .filter_map(|token| if let Token::Cell(Cell::Glyph(number)) = token { Some(number) } else { None })
        .collect();
    for number in used {
        if session.lcd.glyph(number)? == Glyph::default() {
            session.warn(format_args!("glyph {number} is blank; `lcdbridge glyph {number}` defines it"));
        }
    }
    Ok(())
}
