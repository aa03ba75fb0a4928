//! `write --width`: fields.

use clap::Args;
use lcdbridge::{Align, AsText, Error, Field, Overflow, Position, Reason, Refusal};

use super::{
    follow::{self, Follower},
    text::Message,
    widgets::check_on_glass,
};
use crate::{
    failure::Result,
    input::{Input, feed::Lines},
    session::{Action, Session},
    values::{self, one_of},
};

#[derive(Args)]
pub struct Shape {
    /// Write a field of this many cells, or up to the end of the row. The text is padded to fill it, and no other cell
    /// changes
    #[arg(long, value_name = "N|rest", value_parser = values::field_width, allow_negative_numbers = true)]
    width: Option<Field>,
    /// Where a short text sits in the field [default: left]
    #[arg(long, requires = "width", value_parser = one_of(Align::ALL, Align::name))]
    align: Option<Align>,
    /// What becomes of a long text [default: cut, with a warning]
    #[arg(long, requires = "width", value_parser = one_of(Overflow::ALL, Overflow::name))]
    overflow: Option<Overflow>,
}

impl Shape {
    /// The field, if the options ask for one.
    pub fn field(&self) -> Option<Field> {
        let align = self.align.unwrap_or_default();
        let overflow = self.overflow.unwrap_or_default();
        self.width.map(|field| field.align(align).overflow(overflow))
    }

    /// Whether the user has said that a long text is to be cut, and so needs no warning.
    pub fn asks_for_cutting(&self) -> bool {
        matches!(self.overflow, Some(Overflow::Cut | Overflow::Ellipsis))
    }
}

/// Shows the last line of standard input.
struct Latest<R> {
    /// `None` is the cursor's place, which is looked up once.
    at: Option<Position>,
    field: Field,
    read: R,
    lines: Lines,
    message: Option<Message>,
}

/// Keeps a field in step with standard input. `read` turns a line into a text.
pub fn follow(
    at: Option<Position>,
    field: Field,
    read: impl Fn(&str) -> Result<Message> + Copy + 'static,
    input: &mut Input,
) -> Result<Action> {
    Ok(follow::action(input.feed()?, move |session| {
        session.lcd.require(lcdbridge_protocol::PANELS_SINCE)?;
        let start = at.unwrap_or_default();
        check_on_glass(&session.lcd, start)?;
        if field.width != Field::REST.width {
            let room = session.lcd.columns() - start.column;
            Refusal::unless_within(Reason::FieldWidth, field.width.into(), room.into())?;
        }
        Ok(Latest { at, field, read, lines: Lines::default(), message: None })
    }))
}

impl<R: Fn(&str) -> Result<Message>> Follower for Latest<R> {
    fn take(&mut self, piece: &str, session: &mut Session) {
        self.lines.split(piece, |number, line| match line.and_then(&self.read) {
            Ok(message) => self.message = Some(message),
            Err(failure) => {
                session.warn(format_args!("standard input, line {number}: {failure} (the line is skipped)"));
            }
        });
    }

    /// Ends a last line that has no line end. It adds no empty line, which would blank the field.
    fn end(&mut self, session: &mut Session) {
        if self.lines.is_in_a_line() {
            self.take("\n", session);
        }
    }

    fn show(&mut self, session: &mut Session) -> Result {
        let Some(message) = &self.message else { return Ok(()) };
        let at = match self.at {
            Some(at) => at,
            None => *self.at.insert(cursor(session)?),
        };
        session.lcd.field(at, self.field, message.as_text())?;
        session.flush()
    }
}

fn cursor(session: &mut Session) -> Result<Position> {
    match session.lcd.modes() {
        Err(Error::Refused(Refusal { reason: Reason::NoPage, .. })) => Ok(Position::default()),
        modes => Ok(modes?.cursor.unwrap_or_default()),
    }
}
