//! The rest of the instruction set, and the light.

use clap::{Args, Subcommand, value_parser};
use lcdbridge::{Capabilities, Colour, CursorStyle, Direction, MAX_TEXT, Position, Setting};
use serde_json::json;

use super::query;
use crate::{
    failure::Result,
    session::{Action, Session},
    values::{self, Switch, one_of},
};

/// Turn the display on or off; the screen is kept
#[derive(Args)]
#[command(after_help = "Example:\n  lcdbridge display off")]
pub struct Display {
    /// Whether the glass shows the screen
    state: Switch,
}

impl Display {
    pub fn prepare(self) -> Action {
        Action::change(move |lcd| lcd.set_display(self.state == Switch::On))
    }
}

/// Shift the whole display sideways; `home` undoes it
#[derive(Args)]
#[command(after_help = "Example:\n  lcdbridge shift left 4")]
pub struct Shift {
    /// The way that the text moves
    #[arg(value_parser = one_of(Direction::ALL, Direction::name))]
    direction: Direction,
    /// How many columns, up to 255
    #[arg(value_name = "N", default_value = "1", allow_negative_numbers = true)]
    columns: u8,
}

impl Shift {
    pub fn prepare(self) -> Action {
        Action::change(move |lcd| lcd.shift(self.direction, self.columns))
    }
}

/// Set what a write does to the cursor and the display
#[derive(Args)]
#[command(after_help = "Examples:\n  lcdbridge entry left\n  lcdbridge entry right --shift")]
pub struct Entry {
    /// The way that the cursor moves after each character
    #[arg(value_parser = one_of(Direction::ALL, Direction::name))]
    direction: Direction,
    /// Shift the display the other way, so that the cursor seems to stand still
    #[arg(long)]
    shift: bool,
}

impl Entry {
    pub fn prepare(self) -> Action {
        let entry = lcdbridge::Entry { direction: self.direction, shift: self.shift };
        Action::change(move |lcd| lcd.set_entry(entry))
    }
}

/// Use the HD44780's own instructions, with bytes in hex
///
/// They act on the bridge's screen, so they work on any wiring and cannot upset the bus.
#[derive(Args)]
#[command(after_help = "\
Examples:
  lcdbridge raw instruction 01 c0
  lcdbridge raw write 48 69
  lcdbridge raw read 2")]
pub struct Raw {
    #[command(subcommand)]
    transfer: Transfer,
}

#[derive(Subcommand)]
enum Transfer {
    /// Apply instructions
    #[command(after_help = "Example:\n  lcdbridge raw instruction 01 c0")]
    Instruction {
        /// The instructions, in order
        #[arg(value_name = "HH", required = true, value_delimiter = ',', value_parser = values::hex_byte)]
        codes: Vec<u8>,
    },
    /// Write bytes at the address counter, to DDRAM or CGRAM
    #[command(after_help = "Example:\n  lcdbridge raw write 48 69")]
    Write {
        /// The bytes, up to 700
        #[arg(value_name = "HH", required = true, value_delimiter = ',', value_parser = values::hex_byte)]
        bytes: Vec<u8>,
    },
    /// Print the address counter
    #[command(after_help = "Example:\n  lcdbridge raw address")]
    Address,
    /// Print the bytes at the address counter, which moves on
    #[command(after_help = "Example:\n  lcdbridge raw read 16")]
    Read {
        /// How many
        #[arg(value_name = "N", default_value = "1", value_parser = value_parser!(u16).range(1..=MAX_TEXT as i64))]
        count: u16,
    },
}

impl Raw {
    pub fn prepare(self) -> Action {
        match self.transfer {
            Transfer::Instruction { codes } => {
                let several = codes.len() > 1;
                let action =
                    Action::change(move |lcd| codes.iter().try_for_each(|&code| lcd.raw_instruction(code)));
                if several { action.drawing().rehearsed() } else { action.drawing() }
            }
            Transfer::Write { bytes } => Action::change(move |lcd| lcd.raw_write(&bytes)).drawing(),
            Transfer::Address => Action::new(|session| {
                let address = session.lcd.raw_address()?;
                session.output.report(&format!("{address:02x}\n"), json!({ "address": address }))
            }),
            Transfer::Read { count } => Action::new(move |session| {
                session.refuse_in_batch("`raw read`")?;
                let bytes = (0..count).map(|_| session.lcd.raw_read()).collect::<Result<Vec<u8>, _>>()?;
                session.flush()?;
                let words: Vec<String> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
                session.output.report(&(words.join(" ") + "\n"), json!({ "bytes": bytes }))
            }),
        }
    }
}

/// Blank the screen, stop all scrolling and go home
#[derive(Args)]
#[command(after_help = "Examples:\n  lcdbridge clear\n  lcdbridge clear --row 1")]
pub struct Clear {
    /// Blank only this row, and move the cursor to its start
    #[arg(long, value_name = "N")]
    row: Option<u8>,
    /// Leave the screen, but end the alert that shows and drop those that wait
    #[arg(long, conflicts_with = "row")]
    alerts: bool,
}

impl Clear {
    pub fn prepare(self) -> Action {
        match self.row {
            Some(row) => Action::change(move |lcd| lcd.clear_row(row)).drawing(),
            None if self.alerts => Action::change(|lcd| lcd.dismiss_alerts()),
            None => Action::change(|lcd| lcd.clear()).drawing(),
        }
    }
}

/// Move the cursor, or set how it looks; with no option, print both
#[derive(Args)]
#[command(after_help = "Example:\n  lcdbridge cursor --at 1,0 --style block")]
pub struct Cursor {
    /// Where it goes
    #[arg(long, value_name = "ROW,COL", value_parser = values::position, allow_hyphen_values = true)]
    at: Option<Position>,
    /// How it looks
    #[arg(long, value_parser = one_of(CursorStyle::ALL, CursorStyle::name))]
    style: Option<CursorStyle>,
}

impl Cursor {
    pub fn prepare(self) -> Action {
        if self.at.is_none() && self.style.is_none() {
            return Action::new(query::cursor);
        }
        // Only the move can be refused, so it goes first.
        Action::change(move |lcd| {
            self.at.map_or(Ok(()), |at| lcd.move_to(at))?;
            self.style.map_or(Ok(()), |style| lcd.set_cursor(style))
        })
        .drawing()
    }
}

/// Set the backlight
///
/// An expander only switches it, so that any level over 0 is full; an RGB module with an AiP31068 dims it.
/// `config save` keeps it.
#[derive(Args)]
#[command(after_help = "Examples:\n  lcdbridge backlight 40\n  lcdbridge backlight on --colour green")]
pub struct Backlight {
    /// 0 to 100, on or off
    #[arg(value_parser = values::backlight, allow_negative_numbers = true)]
    level: u8,
    /// For an RGB backlight: white, red, green, blue, yellow, cyan or magenta
    #[arg(long, alias = "color")]
    colour: Option<Colour>,
}

impl Backlight {
    pub fn prepare(self) -> Action {
        Action::new(move |session| {
            let level = self.level;
            match self.colour {
                Some(colour) => {
                    session.lcd.configure(&[Setting::Backlight(level), Setting::Colour(colour)])?
                }
                None => session.lcd.set_backlight(level)?,
            }
            if self.colour.is_some() && !session.has(Capabilities::COLOUR) {
                session.warn("this backlight has one colour; the MCP23017 plate and RGB modules with an AiP31068 have seven");
            }
            session.flush()
        })
    }
}

/// Set the contrast
///
/// `config save` keeps it.
#[derive(Args)]
#[command(after_help = "Example:\n  lcdbridge contrast 60")]
pub struct Contrast {
    /// 0 (faintest) to 100 (darkest)
    #[arg(value_parser = values::level, allow_negative_numbers = true)]
    level: u8,
}

impl Contrast {
    pub fn prepare(self) -> Action {
        Action::new(move |session: &mut Session| {
            session.lcd.set_contrast(self.level)?;
            if !session.has(Capabilities::LEVELS) {
                session.warn("an expander cannot set the contrast; turn its potentiometer");
            }
            session.flush()
        })
    }
}
