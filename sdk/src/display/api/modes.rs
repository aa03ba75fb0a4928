//! The cursor, the modes and the light.

use core::time::Duration;

use lcdbridge_protocol::Command;

use super::{Display, Transport, twin};
use crate::{Colour, CursorStyle, Direction, Entry, Error, Glyph, Position, Setting};

/// The cursor, the modes and the light.
#[twin]
impl<T: Transport> Display<T> {
    /// Blanks the screen, stops marquees and goes home.
    pub async fn clear(&mut self) -> Result<(), Error> {
        self.request(&Command::Clear).await
    }

    /// Moves the cursor to the first cell, and undoes the display shift.
    pub async fn home(&mut self) -> Result<(), Error> {
        self.request(&Command::Home).await
    }

    /// Moves the cursor.
    pub async fn move_to(&mut self, at: impl Into<Position>) -> Result<(), Error> {
        self.request(&Command::MoveTo(at.into())).await
    }

    /// Sets how the cursor looks.
    pub async fn set_cursor(&mut self, style: CursorStyle) -> Result<(), Error> {
        self.request(&Command::Cursor(style)).await
    }

    /// Defines glyph `number`, below [`GLYPHS`](crate::GLYPHS). Cells that hold it change with it.
    ///
    /// Show it as a [`Cell::Glyph`](crate::Cell::Glyph) in a [`TextBuf`](crate::TextBuf).
    pub async fn set_glyph(&mut self, number: u8, glyph: impl Into<Glyph>) -> Result<(), Error> {
        self.request(&Command::Glyph(number, glyph.into())).await
    }

    /// Turns the display on or off. The screen is kept.
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
    pub async fn set_display(&mut self, on: bool) -> Result<(), Error> {
        self.request(&Command::Display(on)).await
    }

    /// Shifts the whole display. Positions move with the text.
    pub async fn shift(&mut self, direction: Direction, columns: u8) -> Result<(), Error> {
        self.request(&Command::Shift(direction, columns)).await
    }

    /// Sets what a write does to the cursor and the display shift.
    pub async fn set_entry(&mut self, entry: Entry) -> Result<(), Error> {
        self.request(&Command::Entry(entry)).await
    }

    /// Sets the backlight, from 0 to 100.
    pub async fn set_backlight(&mut self, level: u8) -> Result<(), Error> {
        self.set(Setting::Backlight(level)).await
    }

    /// Sets the colour of an RGB backlight.
    pub async fn set_colour(&mut self, colour: Colour) -> Result<(), Error> {
        self.set(Setting::Colour(colour)).await
    }

    /// Sets the contrast, from 0 to 100.
    pub async fn set_contrast(&mut self, level: u8) -> Result<(), Error> {
        self.set(Setting::Contrast(level)).await
    }

    async fn set(&mut self, setting: Setting<'_>) -> Result<(), Error> {
        self.request(&Command::Configure([setting].into())).await
    }

    /// Waits until the glass shows all that was sent. It fails if the LCD or its backpack does not answer.
    pub async fn flush(&mut self) -> Result<(), Error> {
        self.request(&Command::Flush).await
    }

    /// Lets time pass: virtual time in the simulator, and a backpack's time for marquees, keys and repair.
    pub async fn sleep(&mut self, duration: Duration) {
        self.transport.sleep(duration).await;
    }
}
