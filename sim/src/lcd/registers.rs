//! A controller's memory and modes, and what each instruction does to them.

const LINE_CELLS: usize = 40;
const DDRAM_CELLS: usize = 2 * LINE_CELLS;

/// Everything that one controller holds, whether or not the glass shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Registers {
    ddram: [u8; DDRAM_CELLS],
    /// The 64 bytes of CGRAM.
    pub cgram: [u8; 64],
    /// The address counter.
    pub address: u8,
    /// The address counter points into CGRAM.
    pub in_cgram: bool,
    /// How many cells the display has moved to the left, modulo 80.
    pub shift: u8,
    /// I/D: the address counts up.
    pub increment: bool,
    /// S: a write to DDRAM shifts the display.
    pub shift_on_write: bool,
    /// D: the display is on.
    pub display_on: bool,
    /// C: the underline cursor shows.
    pub underline: bool,
    /// B: the block cursor blinks.
    pub blink: bool,
    /// DL: the interface is eight bits wide.
    pub eight_bit: bool,
    /// N: DDRAM is two lines.
    pub two_lines: bool,
    /// F: the 5x11 font is chosen. It takes effect with one line only.
    pub tall_font: bool,
    /// The data register. Setting an address or reading loads it; a write leaves it stale.
    latch: u8,
}

impl Registers {
    /// The state after the internal reset, which leaves CGRAM as it came up.
    pub(crate) fn after_reset(rng: &mut fastrand::Rng) -> Self {
        Self {
            ddram: [b' '; DDRAM_CELLS],
            cgram: std::array::from_fn(|_| rng.u8(..)),
            address: 0,
            in_cgram: false,
            shift: 0,
            increment: true,
            shift_on_write: false,
            display_on: false,
            underline: false,
            blink: false,
            eight_bit: true,
            two_lines: false,
            tall_font: false,
            latch: 0,
        }
    }

    /// The state when the internal reset has failed: anything.
    pub(crate) fn scrambled(rng: &mut fastrand::Rng) -> Self {
        let mut registers = Self::after_reset(rng);
        rng.fill(&mut registers.ddram);
        registers.shift = rng.u8(..DDRAM_CELLS as u8);
        for instructions in [0x04..=0x07, 0x08..=0x0f, 0x20..=0x3f, 0x40..=0xff] {
            registers.execute(rng.u8(instructions));
        }
        registers
    }

    /// The code at a DDRAM address, or `None` if the present line mode has no such address.
    pub fn ddram(&self, address: u8) -> Option<u8> {
        self.index_of(address).map(|index| self.ddram[index])
    }

    fn index_of(&self, address: u8) -> Option<usize> {
        match (self.two_lines, usize::from(address)) {
            (false, address @ 0x00..=0x4f) | (true, address @ 0x00..=0x27) => Some(address),
            (true, address @ 0x40..=0x67) => Some(address - 0x40 + LINE_CELLS),
            _ => None,
        }
    }

    /// The code that a place on a line shows and whether the address counter is there, or `None`
    /// if the line is not driven.
    pub(crate) fn shown_at(&self, line: usize, place: usize) -> Option<(u8, bool)> {
        let place = place + usize::from(self.shift);
        let index = match (self.two_lines, line) {
            (true, _) => line * LINE_CELLS + place % LINE_CELLS,
            (false, 0) => place % DDRAM_CELLS,
            (false, _) => return None,
        };
        // The cursor follows the counter even while that points into CGRAM (HD44780U, "Cursor/Blink
        // Control Circuit").
        Some((self.ddram[index], self.index_of(self.address) == Some(index)))
    }

    pub(crate) fn uses_tall_font(&self) -> bool {
        self.tall_font && !self.two_lines
    }

    /// The dots of a code from 0x00 to 0x0f, which are in CGRAM.
    pub(crate) fn user_dots(&self, code: u8) -> [u8; 11] {
        let (start, rows) = if self.uses_tall_font() { ((code & 6) * 8, 11) } else { ((code & 7) * 8, 8) };
        std::array::from_fn(|row| if row < rows { self.cgram[usize::from(start) + row] & 0x1f } else { 0 })
    }

    pub(crate) fn execute(&mut self, instruction: u8) {
        let bit = |n: u8| instruction >> n & 1 == 1;
        match instruction {
            0x00 => {}
            // { => Clear.
            0x01 => {
                self.ddram.fill(b' ');
                self.increment = true;
                self.home();
            }
            0x02..=0x03 => self.home(),
            0x04..=0x07 => {
                self.increment = bit(1);
                self.shift_on_write = bit(0);
            }
            0x08..=0x0f => {
                self.display_on = bit(2);
                self.underline = bit(1);
                self.blink = bit(0);
            }
            0x10..=0x17 => {
                self.step(if bit(2) { Way::Up } else { Way::Down });
                self.prefetch();
            }
            0x18..=0x1f => self.shift_display(if bit(2) { Way::Down } else { Way::Up }),
            0x20..=0x3f => {
                self.eight_bit = bit(4);
                self.two_lines = bit(3);
                self.tall_font = bit(2);
            }
            0x40..=0xff => {
                self.in_cgram = !bit(7);
                self.address = instruction & if self.in_cgram { 0x3f } else { 0x7f };
                self.leave_gap();
                self.prefetch();
            }
        }
    }

    /// Whether the address counter is in a CGRAM slot that some cell of DDRAM holds.
    pub(crate) fn points_at_slot_in_use(&self) -> bool {
        self.in_cgram && self.ddram.iter().any(|&code| code < 0x10 && code & 7 == self.address / 8)
    }

    /// Writes a byte at the address counter, and moves the counter on. Returns whether memory changed.
    pub(crate) fn write(&mut self, byte: u8) -> bool {
        self.latch = byte;
        let changed = self.addressed().is_some_and(|cell| std::mem::replace(cell, byte) != byte);
        self.step(self.entry_way());
        if self.shift_on_write && !self.in_cgram {
            self.shift_display(self.entry_way());
        }
        changed
    }

    /// What a data read puts on the bus.
    pub(crate) fn latch(&self) -> u8 {
        self.latch
    }

    pub(crate) fn finish_read(&mut self) {
        self.step(self.entry_way());
        self.prefetch();
    }

    pub(crate) fn flip_ddram(&mut self, address: u8, mask: u8) {
        if let Some(index) = self.index_of(address) {
            self.ddram[index] ^= mask;
        }
    }

    /// The way that the address counter moves after a data transfer.
    fn entry_way(&self) -> Way {
        if self.increment { Way::Up } else { Way::Down }
    }

    fn home(&mut self) {
        self.address = 0;
        self.in_cgram = false;
        self.shift = 0;
    }

    fn addressed(&mut self) -> Option<&mut u8> {
        if self.in_cgram {
            self.cgram.get_mut(usize::from(self.address))
        } else {
            self.index_of(self.address).map(|index| &mut self.ddram[index])
        }
    }

    /// Loads the data register for the next read.
    fn prefetch(&mut self) {
        self.latch = self.addressed().map_or(b' ', |cell| *cell);
    }

    /// Moves the address counter by one, round the ends of the memory.
    fn step(&mut self, way: Way) {
        let next = if way == Way::Up { self.address.wrapping_add(1) } else { self.address.wrapping_sub(1) };
        self.address = match (self.two_lines, way, self.address) {
            _ if self.in_cgram => next & 0x3f,
            (false, Way::Up, 0x4f) => 0x00,
            (true, Way::Down, 0x40) => 0x27,
            (true, Way::Down, 0x00) => 0x67,
            (false, Way::Down, 0x00) => 0x4f,
            _ => next & 0x7f,
        };
        self.leave_gap();
    }

    /// In two-line mode no cell has an address from 28 to 3F or from 68 to 7F. The datasheets forbid these, but a real
    /// controller goes from most of them to the start of the other line, just as it does when it counts past the end
    /// of a line. From the rest it counts on, and what is written meanwhile is lost.
    ///
    /// This was measured for 28, 29, 2F, 30, 31, 38 and 39 (Arduino Stack Exchange, question 65678), and is inferred
    /// for the others.
    fn leave_gap(&mut self) {
        if self.two_lines && !self.in_cgram {
            self.address = match self.address {
                0x28..=0x2f | 0x38..=0x3f => 0x40,
                0x68..=0x6f | 0x78..=0x7f => 0x00,
                address => address,
            };
        }
    }

    /// The shift counts up as the text moves to the left.
    fn shift_display(&mut self, way: Way) {
        let ring = DDRAM_CELLS as u8;
        self.shift = (self.shift + if way == Way::Up { 1 } else { ring - 1 }) % ring;
    }
}

/// The way that a counter moves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Up,
    Down,
}
