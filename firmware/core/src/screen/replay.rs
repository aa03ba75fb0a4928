//! A screen as the commands that would rebuild it, for a client whose bridge has rebooted.

use lcdbridge_protocol::{
    Command, Direction, Entry, Field, GLYPHS, Overflow, Position,
    text::{Cell, Text, TextBuf},
};

use super::{
    Edge, Screen,
    scrolling::{Motion, Scroller, Span},
};
use crate::{
    instruction::*,
    layout::{self, DDRAM, Lines},
};

impl Screen {
    /// Sends the commands that turn any screen of this size into this one. Scrolling starts over.
    pub fn replay<E>(&self, mut send: impl FnMut(&Command<'_>) -> Result<(), E>) -> Result<(), E> {
        send(&Command::Clear)?;
        send(&Command::Entry(Entry::default()))?;
        if self.tall_font || self.lines != Lines::of(self.size) {
            let lines = if self.lines == Lines::Two { FUNCTION_TWO_LINES } else { 0 };
            let font = if self.tall_font { FUNCTION_TALL } else { 0 };
            send(&Command::RawInstruction(FUNCTION | lines | font))?;
        }
        for number in (0..GLYPHS as u8).filter(|&number| self.is_defined(number)) {
            send(&Command::Glyph(number, self.glyphs[usize::from(number)]))?;
        }
        // A command for each cell, since two cells could compose if they were sent side by side.
        for index in (0..self.cells.len()).filter(|&index| self.cells[index] != Cell::BLANK) {
            self.replay_cell(index, &mut send)?;
        }
        // A field moves the cursor, so fields go before it. Placing the cursor may write a cell, which would end a
        // marquee, so marquees go after it.
        for (field, text) in self.scrolling_fields() {
            send(&start_command(field, text))?;
        }
        self.replay_cursor(&mut send)?;
        for (marquee, text) in self.scrollers.iter().filter(|(scroller, _)| scroller.motion != Motion::Field)
        {
            send(&start_command(marquee, text))?;
        }
        send(&Command::Shift(Direction::Left, self.shift))?;
        send(&Command::Cursor(self.cursor_style))?;
        send(&Command::Display(self.display))
    }

    fn scrolling_fields(&self) -> impl Iterator<Item = (&Scroller, Text<'_>)> {
        self.scrollers.iter().filter(|(scroller, _)| scroller.motion == Motion::Field)
    }

    /// Repeats the command that last wrote at `at`.
    fn replay_write<E>(
        &self,
        at: Position,
        send: &mut impl FnMut(&Command<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        match self.scrolling_fields().find(|(field, _)| field.span.overlaps(Span { at, width: 1 })) {
            Some((field, text)) => send(&start_command(field, text)),
            None => self.replay_cell(layout::index(self.size, at), send),
        }
    }

    fn replay_cell<E>(
        &self,
        index: usize,
        send: &mut impl FnMut(&Command<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut text = TextBuf::new();
        // One cell always fits.
        let _ = text.push(self.cells[index]);
        match layout::position(self.size, index) {
            Some(at) => send(&Command::WriteAt(at, text.as_text())),
            None => self.replay_move(index, send).and_then(|()| send(&Command::Write(text.as_text()))),
        }
    }

    fn replay_move<E>(
        &self,
        index: usize,
        send: &mut impl FnMut(&Command<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        // Only a module with one controller has cells off the glass.
        send(&match layout::position(self.size, index) {
            Some(at) => Command::MoveTo(at),
            None => Command::RawInstruction(DDRAM_ADDRESS | layout::address(index % DDRAM, self.lines)),
        })
    }

    /// Puts the cursor back. Only a write can leave it at an [`Edge`], so this repeats the write that did.
    ///
    /// Under entry shift only a `Print` reaches an edge, and that cannot be repeated without clearing the screen. The
    /// cursor then gets its cell back, but not the edge.
    fn replay_cursor<E>(&self, send: &mut impl FnMut(&Command<'_>) -> Result<(), E>) -> Result<(), E> {
        send(&Command::Entry(self.entry))?;
        match (self.edge, self.position) {
            (Edge::Full, Some(at)) if !self.entry.shift => self.replay_write(at, send)?,
            (Edge::Wrapped, Some(at)) if !self.entry.shift => {
                let filled = match self.entry.direction {
                    Direction::Right => Position::new(at.row - 1, self.size.columns - 1),
                    Direction::Left => Position::new(at.row + 1, 0),
                };
                self.replay_write(filled, send)?;
            }
            _ => self.replay_move(self.cursor, send)?,
        }
        if self.edge == Edge::Below {
            send(&Command::Write("\n\n\n\n".into()))?;
        }
        self.cgram_address.map_or(Ok(()), |address| send(&Command::RawInstruction(CGRAM_ADDRESS | address)))
    }
}

fn start_command<'a>(scroller: &Scroller, text: Text<'a>) -> Command<'a> {
    let Span { at, width } = scroller.span;
    match scroller.motion {
        Motion::Field => Command::FieldAt(at, Field::new(width).overflow(Overflow::Scroll), text),
        Motion::Marquee { step_ms } => Command::Marquee { row: at.row, step_ms, text },
    }
}
