//! `bar`, `big` and `marquee`.

use std::{ffi::OsString, time::Duration};

use clap::{Args, value_parser};
use lcdbridge::{AsText, Cell, Display, MAX_TEXT, Position, Reason, Refusal, Text, Token};

use super::{
    follow::{Follower, follow},
    text::{Source, warn_of_replacements},
};
use crate::{
    console::counted,
    failure::{Failure, Result},
    input::{Input, feed::Lines},
    session::{Action, Session},
    values::{self, Align, BarDirection},
};

/// Finer than the dots of any bar by far.
const BAR_STEPS: u32 = 1 << 30;

/// A widget that draws one value, from its arguments or from each line of standard input.
trait Widget: 'static {
    type Value;

    fn parse(&self, line: &str) -> Result<Self::Value>;

    /// Refuses a place that is off the glass, and draws nothing.
    fn check(&self, lcd: &Display) -> Result;

    fn draw(&self, lcd: &mut Display, value: &Self::Value) -> Result;
}

struct Latest<'a, W: Widget> {
    widget: &'a W,
    lines: Lines,
    value: Option<W::Value>,
}

impl<W: Widget> Follower for Latest<'_, W> {
    fn take(&mut self, piece: &str) -> Result {
        self.lines.push(piece, |line| self.widget.parse(line).map(|value| self.value = Some(value)))
    }

    fn show(&mut self, session: &mut Session) -> Result {
        self.value.as_ref().map_or(Ok(()), |value| self.widget.draw(&mut session.lcd, value))?;
        session.flush()
    }
}

fn prepare<W: Widget>(widget: W, value: Option<W::Value>, input: &mut Input) -> Result<Action> {
    let encoding = if value.is_none() { input.take_stdin()? } else { None };
    Ok(Action::new(move |session| {
        widget.check(&session.lcd)?;
        match &value {
            Some(value) => widget.draw(&mut session.lcd, value).and_then(|()| session.flush()),
            None => follow(
                session,
                encoding,
                &mut Latest { widget: &widget, lines: Lines::default(), value: None },
            ),
        }
    }))
}

fn check_on_glass(lcd: &Display, at: Position) -> Result {
    Refusal::unless_within(Reason::Row, at.row.into(), lcd.rows().saturating_sub(1).into())?;
    Ok(Refusal::unless_within(Reason::Column, at.column.into(), lcd.columns().saturating_sub(1).into())?)
}

/// The cells that a widget gets, of the `room` that there is.
fn cells_within(wanted: Option<u8>, room: u8) -> Result<u8> {
    Refusal::unless_within(Reason::NoRoom, wanted.unwrap_or(0).into(), room.into())?;
    Ok(wanted.unwrap_or(room))
}

/// Draw bar graphs, to the dot; the rest of the screen stays
///
/// Several values give bars on successive rows, or in successive columns if they grow up. With no value it follows
/// standard input, where each line holds the values and one out of range is taken as the nearest within.
#[derive(Args)]
#[command(after_help = "\
Examples:
  lcdbridge bar 62 --at 1,4 --cells 12
  lcdbridge bar --direction up --max 16 2 5 9 16 7
  seq 100 | lcdbridge bar")]
pub struct Bar {
    /// How full each bar is
    #[arg(value_name = "VALUE", value_parser = values::number, allow_negative_numbers = true)]
    values: Vec<f64>,
    /// The value of an empty bar
    #[arg(long, default_value = "0", value_parser = values::number, allow_negative_numbers = true)]
    min: f64,
    /// The value of a full bar
    #[arg(long, default_value = "100", value_parser = values::number, allow_negative_numbers = true)]
    max: f64,
    /// The way that they grow
    #[arg(long, default_value = "right")]
    direction: BarDirection,
    /// The cell that the first grows from [default: the corner that leaves the most room]
    #[arg(long, value_name = "ROW,COL", value_parser = values::position, allow_hyphen_values = true)]
    at: Option<Position>,
    /// The length of a full bar [default: to the edge]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=40))]
    cells: Option<u8>,
}

impl Bar {
    pub fn prepare(mut self, input: &mut Input) -> Result<Action> {
        let (min, max) = (self.min, self.max);
        if min >= max || (max - min).is_infinite() {
            return Err(Failure::input(format!(
                "--min {min} to --max {max} is no range; make --max the greater"
            )));
        }
        if let Some(value) = self.values.iter().find(|value| !(min..=max).contains(value)) {
            return Err(Failure::input(format!(
                "{value} is off the bar; use {min} to {max}, or set --min and --max"
            )));
        }
        let values = Some(std::mem::take(&mut self.values)).filter(|values| !values.is_empty());
        prepare(self, values, input)
    }

    /// Where the first bar starts, how long the bars are, and how many there is room for.
    fn place(&self, lcd: &Display) -> Result<(Position, u8, u8)> {
        let at = self.at.unwrap_or(match self.direction {
            BarDirection::Right => Position::new(0, 0),
            BarDirection::Left => Position::new(0, lcd.columns().saturating_sub(1)),
            BarDirection::Up => Position::new(lcd.rows().saturating_sub(1), 0),
        });
        check_on_glass(lcd, at)?;
        let (room, bars) = match self.direction {
            BarDirection::Right => (lcd.columns() - at.column, lcd.rows() - at.row),
            BarDirection::Left => (at.column + 1, lcd.rows() - at.row),
            BarDirection::Up => (at.row + 1, lcd.columns() - at.column),
        };
        Ok((at, cells_within(self.cells, room)?, bars))
    }
}

impl Widget for Bar {
    type Value = Vec<f64>;

    fn parse(&self, line: &str) -> Result<Vec<f64>> {
        let number =
            |word| values::number(word).map_err(|fix| Failure::input(format!("{word:?} is no value; {fix}")));
        line.split_whitespace().filter(|&word| word != "%").map(number).collect()
    }

    fn check(&self, lcd: &Display) -> Result {
        self.place(lcd).map(drop)
    }

    fn draw(&self, lcd: &mut Display, values: &Vec<f64>) -> Result {
        let (first, cells, room) = self.place(lcd)?;
        if values.len() > room.into() {
            let (count, room) = (values.len(), counted(room.into(), "bar"));
            return Err(Failure::input(format!("there are {count} values and room for {room}; give fewer")));
        }
        for (index, value) in (0..).zip(values) {
            let at = match self.direction {
                BarDirection::Up => Position::new(first.row, first.column + index),
                _ => Position::new(first.row + index, first.column),
            };
            let share = ((value - self.min) / (self.max - self.min)).clamp(0.0, 1.0);
            lcd.bar(
                at,
                self.direction.into(),
                cells,
                (share * f64::from(BAR_STEPS)).ceil() as u32,
                BAR_STEPS,
            )?;
        }
        Ok(())
    }
}

/// Draw big digits, two or four rows tall
///
/// A digit and its gap take four columns, and the rest of the field is blanked. With no text it follows standard
/// input, a line at a time.
#[derive(Args)]
#[command(after_help = "\
Examples:
  lcdbridge big 12:34 --align center
  lcdbridge big -5.0 --cells 12
  while sleep 1; do date +%H:%M; done | lcdbridge big")]
pub struct Big {
    /// Digits, spaces, ':', '.' and '-'
    text: Option<OsString>,
    /// The field's top left cell
    #[arg(long, value_name = "ROW,COL", value_parser = values::position, allow_hyphen_values = true)]
    #[arg(default_value = "0,0")]
    at: Position,
    /// Its height, 2 or 4 [default: the most that fits]
    #[arg(long, value_name = "N")]
    rows: Option<u8>,
    /// Its width [default: to the edge]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=40))]
    cells: Option<u8>,
    /// Where the digits sit in it
    #[arg(long, default_value = "left")]
    align: Align,
}

impl Big {
    pub fn prepare(self, input: &mut Input) -> Result<Action> {
        let text = self.text.as_ref().map(|word| self.parse(input.argument(word)?.trim_end_matches('\n')));
        prepare(self, text.transpose()?, input)
    }

    /// The field's rows and columns.
    fn field(&self, lcd: &Display) -> Result<(u8, u8)> {
        check_on_glass(lcd, self.at)?;
        let room = lcd.rows() - self.at.row;
        let rows = self.rows.unwrap_or(if room >= 4 { 4 } else { 2 });
        if rows != 2 && rows != 4 {
            return Err(Refusal::new(Reason::BigRows, rows.into(), 4).into());
        }
        if rows > room {
            let (row, room) = (self.at.row, counted(room.into(), "row"));
            return Err(Failure::input(format!(
                "big digits need {rows} rows, and from row {row} the glass has {room}"
            )));
        }
        Ok((rows, cells_within(self.cells, lcd.columns() - self.at.column)?))
    }
}

impl Widget for Big {
    type Value = String;

    fn parse(&self, line: &str) -> Result<String> {
        let big = |token| match token {
            Token::Cell(Cell::Char('\u{2212}' | '\u{2013}')) => Ok('-'),
            Token::Cell(Cell::Char(c @ ('0'..='9' | ' ' | ':' | '.' | '-'))) => Ok(c),
            Token::Cell(Cell::Char(c) | Cell::Marked(_, c)) => Err(c),
            Token::Tab => Err('\t'),
            _ => Err('\n'),
        };
        let text: Result<String, char> = Text::from(line).tokens().map(big).collect();
        text.map_err(|c| Refusal::new(Reason::BigCharacter, c.into(), 0).into())
    }

    fn check(&self, lcd: &Display) -> Result {
        self.field(lcd).map(drop)
    }

    fn draw(&self, lcd: &mut Display, text: &String) -> Result {
        let (rows, cells) = self.field(lcd)?;
        let width = big_width(text);
        Refusal::unless_within(Reason::NoRoom, width, cells.into())?;
        let spare = cells - width as u8;
        let before = match self.align {
            Align::Left => 0,
            Align::Center => spare / 2,
            Align::Right => spare,
        };
        let Position { row: top, column: left } = self.at;
        if width > 0 {
            lcd.big((top, left + before), rows, text)?;
        }
        // An empty bar blanks cells and, unlike text, leaves the cursor alone.
        for (column, blanks) in [(left, before), (left + before + width as u8, spare - before)] {
            for row in (top..top + rows).filter(|_| blanks > 0) {
                lcd.bar((row, column), lcdbridge::BarDirection::Right, blanks, 0, 1)?;
            }
        }
        Ok(())
    }
}

/// A colon or a point takes one column. Anything else takes three, and one more after another such.
pub fn big_width(text: &str) -> usize {
    let runs = text.split([':', '.']);
    runs.map(|run| (4 * run.len()).saturating_sub(1) + 1).sum::<usize>() - 1
}

/// Scroll text through one row while the others stand still
///
/// The bridge runs it, so it outlives this command, until something else is put on that row. With neither text
/// nor --file it reads standard input. The text may have 700 bytes.
#[derive(Args)]
#[command(
    after_help = "Example:\n  lcdbridge marquee --row 1 --step 250ms 'Next train to Zürich in 4 minutes'"
)]
pub struct Marquee {
    /// What scrolls; empty text stops it
    text: Option<OsString>,
    /// The row
    #[arg(long, default_value = "0")]
    row: u8,
    /// The time for each column, 20ms to 60s
    #[arg(long, value_name = "TIME", default_value = "300ms", value_parser = step)]
    step: Duration,
    #[command(flatten)]
    source: Source,
}

fn step(text: &str) -> Result<Duration, &'static str> {
    let step = values::duration(text).ok().filter(|step| (20..=60_000).contains(&step.as_millis()));
    step.ok_or("use a time from 20ms to 60s, such as 300ms")
}

impl Marquee {
    pub fn prepare(self, input: &mut Input) -> Result<Action> {
        let message = self.source.read(self.text.as_slice(), input)?;
        if message.truncated {
            return Err(Failure::input(format!(
                "the text is far over the limit of {MAX_TEXT} bytes; shorten it"
            )));
        }
        Ok(Action::new(move |session| {
            session.lcd.marquee(self.row, self.step, message.as_text())?;
            session.flush()?;
            if matches!(session.device, lcdbridge::Device::Backpack { .. }) && session.place.is_none() {
                session.warn(
                    "with no bridge it stops when this program ends; follow it with `sleep` in a script",
                );
            }
            warn_of_replacements(session, message.as_text()).map(drop)
        }))
    }
}
