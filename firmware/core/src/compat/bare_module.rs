//! What a bare module does beyond the screen's raw commands, for libraries that believe they are driving one.
//!
//! The raw commands refuse an address that no cell has, and keep only the five bits of a CGRAM byte that are dots. A
//! real controller takes any address and keeps all eight bits, and programs rely on both.

use lcdbridge_protocol::{Command, Direction};

use crate::{
    Bridge, Clock, PageMemory,
    bus::Bus,
    instruction::{CGRAM_ADDRESS, CLEAR, DDRAM_ADDRESS, ENTRY, FUNCTION, SHIFT, SHIFT_DISPLAY, SHIFT_RIGHT},
    layout::{self, CGRAM},
    screen::Screen,
};

/// The bits of a CGRAM byte that are dots.
const DOTS: u8 = 0x1f;

#[derive(Debug)]
pub(super) struct BareModule {
    /// The address counter, while it is at an address that no cell has. The screen's own counter is then unused.
    gap: Option<u8>,
    /// CGRAM as it was written, with all eight bits of each byte.
    cgram: [u8; CGRAM],
}

impl Default for BareModule {
    fn default() -> Self {
        Self { gap: None, cgram: [0; CGRAM] }
    }
}

impl BareModule {
    /// The address counter.
    pub fn address(&self, screen: &Screen) -> u8 {
        self.gap.unwrap_or_else(|| screen.raw_address())
    }

    /// The byte at the address counter.
    pub fn data<B: Bus, C: Clock, P: PageMemory>(&self, bridge: &Bridge<B, C, P>) -> u8 {
        match (self.gap, bridge.screen.raw_cgram()) {
            (Some(_), _) => b' ',
            (None, Some(dots)) => {
                let written = self.cgram[usize::from(bridge.screen.raw_address())];
                // Another port may have redefined the glyph since.
                if written & DOTS == dots { written } else { dots }
            }
            (None, None) => bridge.raw_peek(&bridge.screen),
        }
    }

    pub fn execute(&mut self, screen: &mut Screen, code: u8) {
        match (code, self.gap) {
            (DDRAM_ADDRESS.., _) => self.set_address(screen, code - DDRAM_ADDRESS),
            (SHIFT..FUNCTION, Some(address)) if code & SHIFT_DISPLAY == 0 => {
                let direction = if code & SHIFT_RIGHT != 0 { Direction::Right } else { Direction::Left };
                self.set_address(screen, next(address, direction));
            }
            // Clear, Home and a CGRAM address all load the counter.
            (CLEAR..ENTRY | CGRAM_ADDRESS.., _) => {
                self.gap = None;
                apply(screen, &Command::RawInstruction(code));
            }
            _ => apply(screen, &Command::RawInstruction(code)),
        }
    }

    pub fn write(&mut self, screen: &mut Screen, byte: u8) {
        if let Some(address) = self.gap {
            // The byte is lost, but the counter and the display move as ever.
            let entry = screen.modes().entry;
            if entry.shift {
                let opposite =
                    if entry.direction == Direction::Right { Direction::Left } else { Direction::Right };
                apply(screen, &Command::Shift(opposite, 1));
            }
            return self.set_address(screen, next(address, entry.direction));
        }
        if screen.raw_cgram().is_some() {
            self.cgram[usize::from(screen.raw_address())] = byte;
        }
        apply(screen, &Command::RawWrite(&[byte]));
    }

    /// Moves the counter on, after [`data`](Self::data) has been read.
    pub fn finish_read(&mut self, screen: &mut Screen) {
        match self.gap {
            Some(address) => self.set_address(screen, next(address, screen.modes().entry.direction)),
            None => apply(screen, &Command::RawRead),
        }
    }

    /// Sets the address counter. From most addresses between the two lines a controller goes straight to the start of
    /// the next line. From the others it counts on until it reaches one of those. docs/simulator.md has the evidence.
    fn set_address(&mut self, screen: &mut Screen, address: u8) {
        let address = match address {
            0x28..=0x2f | 0x38..=0x3f if screen.two_lines() => 0x40,
            0x68..=0x6f | 0x78..=0x7f if screen.two_lines() => 0x00,
            _ => address,
        };
        if layout::cell(address, screen.lines()).is_some() {
            self.gap = None;
            apply(screen, &Command::RawInstruction(DDRAM_ADDRESS | address));
        } else {
            self.gap = Some(address);
        }
    }
}

/// The address beside `address`, in a counter of seven bits.
fn next(address: u8, direction: Direction) -> u8 {
    let next = if direction == Direction::Right { address.wrapping_add(1) } else { address.wrapping_sub(1) };
    next & 0x7f
}

fn apply(screen: &mut Screen, command: &Command<'_>) {
    // The screen refuses only an address that no cell has, and none is sent.
    let _ = screen.apply(command);
}
