//! The screen as an HD44780 would have it: instructions and data at an address counter.
//!
//! On a 40x4 the counter is in the controller that has the cursor. Everything else acts on both.

use lcdbridge_protocol::{CursorStyle, Direction, Entry, Reason, Refusal, text::Cell};

use super::{Edge, Screen};
use crate::{
    instruction::*,
    layout::{self, CGRAM, DDRAM, Lines},
};

impl Screen {
    pub(super) fn raw_instruction(&mut self, code: u8) -> Result<(), Refusal> {
        let has = |bits: u8| code & bits != 0;
        let direction =
            |rightwards_bit: u8| if has(rightwards_bit) { Direction::Right } else { Direction::Left };
        match code {
            DDRAM_ADDRESS.. => {
                let address = code - DDRAM_ADDRESS;
                let last = layout::address(DDRAM - 1, self.lines);
                let refusal = Refusal::new(Reason::Address, address.into(), last.into());
                self.set_counter(layout::cell(address, self.lines).ok_or(refusal)?);
            }
            CGRAM_ADDRESS.. => self.cgram_address = Some(code - CGRAM_ADDRESS),
            FUNCTION.. => {
                self.lines = Lines::of_function(code);
                self.tall_font = has(FUNCTION_TALL);
            }
            SHIFT.. if has(SHIFT_DISPLAY) => self.shift(direction(SHIFT_RIGHT), 1),
            SHIFT.. => self.step(direction(SHIFT_RIGHT)),
            CONTROL.. => {
                self.display = has(CONTROL_DISPLAY);
                self.cursor_style = CursorStyle::from_parts(has(CONTROL_UNDERLINE), has(CONTROL_BLOCK));
            }
            ENTRY.. => {
                self.set_entry(Entry { direction: direction(ENTRY_INCREMENT), shift: has(ENTRY_SHIFT) })
            }
            HOME.. => self.home(),
            CLEAR => self.clear_ddram(),
            0 => {}
        }
        Ok(())
    }

    pub(super) fn raw_write(&mut self, byte: u8) {
        let Some(address) = self.cgram_address.map(usize::from) else {
            return self.put_at_counter(Cell::Code(byte));
        };
        self.glyphs[address / 8].0[address % 8] = byte & 0x1f;
        self.defined |= 1 << (address / 8);
        self.step(self.entry.direction);
    }

    pub(crate) fn raw_address(&self) -> u8 {
        self.cgram_address.unwrap_or(layout::address(self.cursor % DDRAM, self.lines))
    }

    /// The row of dots at the address counter, if that is in CGRAM.
    pub(crate) fn raw_cgram(&self) -> Option<u8> {
        self.cgram_address.map(usize::from).map(|address| self.glyphs[address / 8].0[address % 8])
    }

    /// Writes a cell as a controller does, following the address counter and not the reading order.
    pub(super) fn put_at_counter(&mut self, cell: Cell) {
        match self.position {
            Some(at) => self.set(at, cell),
            None => self.cells[self.cursor] = cell,
        }
        self.step(self.entry.direction);
        if self.entry.shift {
            let rightwards = self.entry.direction == Direction::Right;
            self.shift(if rightwards { Direction::Left } else { Direction::Right }, 1);
        }
    }

    /// Moves the address counter by one, wrapping as the controller does.
    pub(super) fn step(&mut self, direction: Direction) {
        let next =
            |now: usize, size: usize| (now + if direction == Direction::Right { 1 } else { size - 1 }) % size;
        match &mut self.cgram_address {
            Some(address) => *address = next((*address).into(), CGRAM) as u8,
            None => self.set_counter(next(self.cursor % DDRAM, DDRAM)),
        }
    }

    fn set_counter(&mut self, cell: usize) {
        self.cursor = self.cursor / DDRAM * DDRAM + cell;
        self.position = layout::position(self.size, self.cursor);
        self.edge = Edge::Inside;
        self.cgram_address = None;
    }
}
