//! What one controller is believed to hold, and the transfers that change it.
//!
//! A *place* is one byte of the controller's memory: CGRAM is places 0 to 63, and DDRAM follows it.
//!
//! Each method that returns an [`Op`] takes that transfer as made. If it then fails, the lane has the mirror
//! [`forget`](Mirror::forget) everything.

use super::{
    driver::Op,
    plan::{CELL_PLACES, MEMORY},
};
use crate::{
    instruction::*,
    layout::{self, CGRAM, Lines},
    set::BitSet,
};

/// The controller's address counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Counter {
    Unknown,
    /// It is at this place, and a read would give the byte there.
    ReadyToRead(usize),
    /// It is at this place. After a write or Return Home, a read would give a stale byte.
    ReadyToWrite(usize),
}

/// The registers that cannot be read back, each as it was last sent. `None` is unknown.
#[derive(Clone, Copy, Debug, Default)]
struct Modes {
    /// The N and F bits of a function set.
    function: Option<u8>,
    entry: Option<u8>,
    control: Option<u8>,
}

#[derive(Debug)]
pub(super) struct Mirror {
    memory: [u8; MEMORY],
    /// Places that may hold anything, and must be written before they matter.
    unknown: BitSet,
    /// Places that are probably right, and that the present repair pass has yet to check.
    unchecked: BitSet,
    modes: Modes,
    /// How many columns the display is shifted to the left, if that is known.
    shift: Option<u8>,
    counter: Counter,
}

impl Mirror {
    pub fn new() -> Self {
        Self {
            memory: [b' '; MEMORY],
            unknown: !BitSet::EMPTY,
            unchecked: BitSet::EMPTY,
            modes: Modes::default(),
            shift: None,
            counter: Counter::Unknown,
        }
    }

    pub fn memory(&self) -> &[u8; MEMORY] {
        &self.memory
    }

    pub fn unknown(&self) -> &BitSet {
        &self.unknown
    }

    /// The next place for the repair pass to check.
    pub fn first_unchecked(&self) -> Option<usize> {
        self.unchecked.first()
    }

    /// The place that the address counter is at, if that is known.
    pub fn counter(&self) -> Option<usize> {
        match self.counter {
            Counter::Unknown => None,
            Counter::ReadyToRead(place) | Counter::ReadyToWrite(place) => Some(place),
        }
    }

    /// Takes `memory` as what the controller probably holds. All of it stays unknown, and so is written before it matters.
    pub fn guess(&mut self, memory: &[u8; MEMORY]) {
        self.memory = *memory;
    }

    pub fn forget(&mut self) {
        self.forget_places(!BitSet::EMPTY);
        self.forget_modes();
        self.forget_shift();
    }

    pub fn forget_places(&mut self, places: BitSet) {
        self.unknown |= places;
        self.unchecked = self.unchecked & !places;
    }

    pub fn forget_modes(&mut self) {
        self.modes = Modes::default();
        self.counter = Counter::Unknown;
    }

    pub fn forget_shift(&mut self) {
        self.shift = None;
    }

    /// Follows a change between one line and two. The datasheets do not say what then becomes of DDRAM, the shift and
    /// the address counter.
    pub fn forget_lines(&mut self) {
        self.forget_places(CELL_PLACES);
        self.forget_shift();
        self.counter = Counter::Unknown;
    }

    /// Marks the places in `needed` as still to be checked by a repair pass. The pass skips all other places, so those
    /// become unknown.
    pub fn doubt(&mut self, needed: BitSet) {
        self.unchecked = needed;
        self.unknown = !needed;
    }

    pub fn resync(&mut self, function: u8) -> Op {
        self.forget_modes();
        self.modes.function = Some(function);
        Op::Resync { function }
    }

    pub fn clear(&mut self) -> Op {
        self.memory[CGRAM..].fill(b' ');
        self.unknown = self.unknown & !CELL_PLACES;
        self.go_home();
        Op::Instruction(CLEAR)
    }

    /// A function set with these N and F bits, unless the controller has them.
    pub fn set_function(&mut self, function: u8) -> Option<Op> {
        (self.modes.function.replace(function) != Some(function)).then_some(Op::Function(function))
    }

    /// The entry mode that painting uses, unless the controller has it. The screen's own entry mode has had its
    /// effect on the cells already.
    pub fn set_entry(&mut self) -> Option<Op> {
        let entry = ENTRY | ENTRY_INCREMENT;
        self.modes.entry.replace(entry).is_none().then_some(Op::Instruction(entry))
    }

    /// This display control instruction, unless it was the last one sent.
    pub fn set_control(&mut self, control: u8) -> Option<Op> {
        (self.modes.control.replace(control) != Some(control)).then_some(Op::Instruction(control))
    }

    /// One step towards a shift of `wanted` columns, by the shorter way round, unless the display is there.
    pub fn shift_towards(&mut self, wanted: u8) -> Option<Op> {
        let Some(shift) = self.shift else {
            self.go_home();
            return Some(Op::Instruction(HOME));
        };
        if shift == wanted {
            return None;
        }
        let ring = self.lines().length() as u8;
        let goes_right = (wanted + ring - shift) % ring > ring / 2;
        self.shift = Some((shift + if goes_right { ring - 1 } else { 1 }) % ring);
        Some(Op::Instruction(SHIFT | SHIFT_DISPLAY | if goes_right { SHIFT_RIGHT } else { 0 }))
    }

    /// Writes `byte` at `place`. If the counter is elsewhere this only moves it there, and the caller asks again.
    pub fn write(&mut self, place: usize, byte: u8) -> Op {
        if self.counter() != Some(place) {
            return self.set_counter(place);
        }
        self.memory[place] = byte;
        self.counter = self.pass_over(place).map_or(Counter::Unknown, Counter::ReadyToWrite);
        Op::Write(byte)
    }

    /// Reads `place` back. If the counter is not ready for that this only sets it, and the caller asks again.
    pub fn verify(&mut self, place: usize) -> Op {
        if self.counter != Counter::ReadyToRead(place) {
            return self.set_counter(place);
        }
        self.counter = self.pass_over(place).map_or(Counter::Unknown, Counter::ReadyToRead);
        // Some controllers keep only the five bits of CGRAM that have dots.
        Op::Verify { byte: self.memory[place], mask: if place < CGRAM { 0x1f } else { 0xff } }
    }

    pub fn set_counter(&mut self, place: usize) -> Op {
        self.counter = Counter::ReadyToRead(place);
        Op::Instruction(if place < CGRAM { CGRAM_ADDRESS } else { DDRAM_ADDRESS } | self.address(place))
    }

    /// Reads the counter back, if its place is known.
    pub fn check_counter(&self) -> Option<Op> {
        self.counter().map(|place| Op::CheckAddress(self.address(place)))
    }

    fn go_home(&mut self) {
        self.shift = Some(0);
        self.counter = Counter::ReadyToWrite(CGRAM);
    }

    /// Notes that `place` has been written or read, and returns where that leaves the counter.
    fn pass_over(&mut self, place: usize) -> Option<usize> {
        self.unknown.remove(place);
        self.unchecked.remove(place);
        // Of the counter's wraps, only the one from the first line to the second is in the datasheets.
        Some(place + 1).filter(|&next| next != CGRAM && next != MEMORY)
    }

    fn address(&self, place: usize) -> u8 {
        place.checked_sub(CGRAM).map_or(place as u8, |cell| layout::address(cell, self.lines()))
    }

    /// Painting sends the function set before anything else, so the line mode is known wherever it matters.
    fn lines(&self) -> Lines {
        Lines::of_function(self.modes.function.unwrap_or(0))
    }
}
