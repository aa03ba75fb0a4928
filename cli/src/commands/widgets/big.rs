//! `big`.

use std::ffi::OsString;

use clap::{Args, value_parser};
use lcdbridge::{Align, Display, Position, Reason, Refusal};
use lcdbridge_protocol::big::{Form, UNITS_SINCE};

use super::{Widget, cells_within, check_on_glass, prepare};
use crate::{
    console::counted,
    failure::{Failure, Result},
    input::Input,
    session::Action,
    values::{self, one_of},
};

/// Draw big digits, two or four rows tall
///
/// A digit and its gap take four columns, and the rest of the field is blanked. Text that would not fit the
/// glass so is drawn with three columns a digit, so 12:34:56 fits 20. With no text it follows standard input, a line at a
/// time, and skips a bad line with a warning.
#[derive(Args, Clone)]
#[command(after_help = "\
Examples:
  lcdbridge big 12:34 --align center
  lcdbridge big -5.0 --cells 12
  lcdbridge --module 20x4 big 21.5°C
  while sleep 1; do date +%H:%M; done | lcdbridge big")]
pub struct Big {
    /// Digits, spaces, and any of : . , - + ° C F %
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
    #[arg(long, default_value = "left", value_parser = one_of(Align::ALL, Align::name))]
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
            let row = self.at.row;
            let room = counted(room.into(), "row");
            return Err(Failure::input(format!(
                "big digits need {rows} rows, and from row {row} the glass has {room}"
            )));
        }
        Ok((rows, cells_within(self.cells, lcd.columns() - self.at.column)?))
    }

    /// The columns that the bridge will give `text`, which is refused if the field has fewer.
    fn width(&self, lcd: &Display, text: &str) -> Result<usize> {
        let (_, cells) = self.field(lcd)?;
        let form = Form::for_room(text.into(), (lcd.columns() - self.at.column).into())?;
        if form == Form::Narrow {
            lcd.require(UNITS_SINCE)?;
        }
        let width = form.width(text.into())?;
        Refusal::unless_within(Reason::NoRoom, width, cells.into())?;
        Ok(width)
    }
}

impl Widget for Big {
    type Value = String;

    fn parse(&self, line: &str) -> Result<String> {
        let text = line
            .replace(['\u{2212}', '\u{2013}'], "-")
            .replace('º', "°")
            .replace('℃', "°C")
            .replace('℉', "°F");
        Form::Wide.width(text.as_str().into())?;
        Ok(text)
    }

    fn check_place(&self, lcd: &Display) -> Result {
        self.field(lcd).map(drop)
    }

    fn check_fit(&self, lcd: &Display, text: &String) -> Result {
        self.width(lcd, text).map(drop)
    }

    fn draw(&self, lcd: &mut Display, text: &String) -> Result {
        let (rows, cells) = self.field(lcd)?;
        let width = self.width(lcd, text)?;
        let spare = cells - width as u8;
        let before = self.align.indent(spare.into()) as u8;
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
