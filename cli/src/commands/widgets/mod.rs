//! `bar`, `big` and `marquee`, and what the first two share.

mod bar;
mod big;
mod marquee;

pub use bar::Bar;
pub use big::Big;
use lcdbridge::{Display, Position, Reason, Refusal};
pub use marquee::Marquee;

use super::follow::{self, Follower};
use crate::{
    failure::Result,
    input::{Input, feed::Lines},
    session::{Action, Session},
};

/// A widget that draws one value, from its arguments or from each line of standard input.
trait Widget: Clone + 'static {
    type Value;

    fn parse(&self, line: &str) -> Result<Self::Value>;

    /// Refuses a place that is off the glass, and draws nothing.
    fn check_place(&self, lcd: &Display) -> Result;

    /// Refuses a value that has no room there, and draws nothing.
    fn check_fit(&self, lcd: &Display, value: &Self::Value) -> Result;

    fn draw(&self, lcd: &mut Display, value: &Self::Value) -> Result;
}

/// Shows the last good line of standard input.
struct Latest<W: Widget> {
    widget: W,
    lines: Lines,
    value: Option<W::Value>,
}

impl<W: Widget> Follower for Latest<W> {
    fn take(&mut self, piece: &str, session: &mut Session) {
        let bad_lines = self.lines.push(piece, |line| {
            let value = self.widget.parse(line)?;
            self.widget.check_fit(&session.lcd, &value)?;
            self.value = Some(value);
            Ok(())
        });
        for failure in bad_lines {
            session.warn(format_args!("{failure} (the line is skipped)"));
        }
    }

    fn show(&mut self, session: &mut Session) -> Result {
        self.value.as_ref().map_or(Ok(()), |value| self.widget.draw(&mut session.lcd, value))?;
        session.flush()
    }
}

/// Draws `value`; with none, follows standard input.
fn prepare<W: Widget>(widget: W, value: Option<W::Value>, input: &mut Input) -> Result<Action> {
    let Some(value) = value else {
        return Ok(follow::action(input.feed()?, move |session| {
            widget.check_place(&session.lcd)?;
            Ok(Latest { widget: widget.clone(), lines: Lines::default(), value: None })
        }));
    };
    Ok(Action::new(move |session| {
        widget.draw(&mut session.lcd, &value)?;
        session.flush()
    }))
}

/// Refuses a position that is off the glass.
pub fn check_on_glass(lcd: &Display, at: Position) -> Result {
    Refusal::unless_within(Reason::Row, at.row.into(), lcd.rows().saturating_sub(1).into())?;
    Ok(Refusal::unless_within(Reason::Column, at.column.into(), lcd.columns().saturating_sub(1).into())?)
}

/// The cells that a widget gets, of the `room` that there is.
fn cells_within(wanted: Option<u8>, room: u8) -> Result<u8> {
    Refusal::unless_within(Reason::NoRoom, wanted.unwrap_or(0).into(), room.into())?;
    Ok(wanted.unwrap_or(room))
}
