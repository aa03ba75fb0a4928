//! `bar`.

use clap::{Args, value_parser};
use lcdbridge::{BarDirection, Display, Position};

use super::{Widget, cells_within, check_on_glass, prepare};
use crate::{
    console::counted,
    failure::{Failure, Result},
    input::Input,
    session::Action,
    values::{self, one_of},
};

/// The SDK takes a bar's value as a whole number out of another. This one is far finer than any bar's dots.
const BAR_STEPS: u32 = 1 << 30;

/// Draw bar graphs, to the dot; the rest of the screen stays
///
/// Several values give bars on successive rows, or in successive columns if they grow up. A value out of range
/// gives an empty or a full bar. With no value it follows standard input, where each line holds the values and a bad
/// line is skipped with a warning.
#[derive(Args, Clone)]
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
    #[arg(long, default_value = "right", value_parser = one_of(BarDirection::ALL, BarDirection::name))]
    direction: BarDirection,
    /// The cell that the first grows from [default: the corner that leaves the most room]
    #[arg(long, value_name = "ROW,COL", value_parser = values::position, allow_hyphen_values = true)]
    at: Option<Position>,
    /// The length of a full bar [default: to the edge]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=40))]
    cells: Option<u8>,
}

/// Where the bars go on a particular glass.
struct Place {
    /// The cell that the first bar grows from.
    first: Position,
    /// The length of a full bar.
    cells: u8,
    /// How many bars there is room for.
    bars: u8,
}

impl Bar {
    pub fn prepare(mut self, input: &mut Input) -> Result<Action> {
        let (min, max) = (self.min, self.max);
        if min >= max || (max - min).is_infinite() {
            return Err(Failure::input(format!(
                "--min {min} to --max {max} is no range; make --max the greater"
            )));
        }
        let values = Some(std::mem::take(&mut self.values)).filter(|values| !values.is_empty());
        prepare(self, values, input)
    }

    fn place(&self, lcd: &Display) -> Result<Place> {
        let at = self.at.unwrap_or(match self.direction {
            BarDirection::Left => Position::new(0, lcd.columns().saturating_sub(1)),
            BarDirection::Up => Position::new(lcd.rows().saturating_sub(1), 0),
            _ => Position::new(0, 0),
        });
        check_on_glass(lcd, at)?;
        let (room, bars) = match self.direction {
            BarDirection::Left => (at.column + 1, lcd.rows() - at.row),
            BarDirection::Up => (at.row + 1, lcd.columns() - at.column),
            _ => (lcd.columns() - at.column, lcd.rows() - at.row),
        };
        Ok(Place { first: at, cells: cells_within(self.cells, room)?, bars })
    }
}

impl Widget for Bar {
    type Value = Vec<f64>;

    fn parse(&self, line: &str) -> Result<Vec<f64>> {
        let number =
            |word| values::number(word).map_err(|fix| Failure::input(format!("{word:?} is no value; {fix}")));
        line.split_whitespace().filter(|&word| word != "%").map(number).collect()
    }

    fn check_place(&self, lcd: &Display) -> Result {
        self.place(lcd).map(drop)
    }

    fn check_fit(&self, lcd: &Display, values: &Vec<f64>) -> Result {
        let room = self.place(lcd)?.bars;
        if values.len() > room.into() {
            let count = values.len();
            let room = counted(room.into(), "bar");
            return Err(Failure::input(format!("there are {count} values and room for {room}; give fewer")));
        }
        Ok(())
    }

    fn draw(&self, lcd: &mut Display, values: &Vec<f64>) -> Result {
        self.check_fit(lcd, values)?;
        let Place { first, cells, .. } = self.place(lcd)?;
        for (index, value) in (0..).zip(values) {
            let at = match self.direction {
                BarDirection::Up => Position::new(first.row, first.column + index),
                _ => Position::new(first.row + index, first.column),
            };
            let share = ((value - self.min) / (self.max - self.min)).clamp(0.0, 1.0);
            lcd.bar(at, self.direction, cells, (share * f64::from(BAR_STEPS)).ceil() as u32, BAR_STEPS)?;
        }
        Ok(())
    }
}
