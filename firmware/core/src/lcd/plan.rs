//! One controller's share of the screen, as the bytes that it should hold.

use lcdbridge_protocol::{CursorStyle, Geometry, Rom, reply::Shown};

use super::slots::{Owner, SLOTS, Slots, Wish};
use crate::{
    instruction::*,
    layout::{self, CGRAM, DDRAM},
    screen::Screen,
};

/// A controller's RAM as one array: CGRAM, then DDRAM. Painting in that order loads dots before cells use them.
pub(super) const MEMORY: usize = CGRAM + DDRAM;

/// A snapshot of the screen. The renderer finishes one before it takes the next, so no frame shows half done
/// for longer than a repaint, and no row starves.
#[derive(Debug)]
pub(super) struct Plan {
    /// The screen's revision, or `None` before the first snapshot.
    pub revision: Option<u32>,
    pub memory: [u8; MEMORY],
    /// The bytes that matter now: cells on the glass, and slots in use.
    pub needed: [bool; MEMORY],
    /// The size, line mode and shift that the cells in `needed` were worked out for.
    view: Option<(Geometry, bool, u8)>,
    pub slots: Slots,
    /// A bit for each slot that this snapshot gave to a new owner.
    pub reassigned: u8,
    /// The N and F bits of a function set.
    pub function: u8,
    /// A display control instruction.
    pub control: u8,
    pub shift: u8,
    /// The cursor's place in `memory`, if it shows on this controller.
    pub cursor: Option<usize>,
}

impl Plan {
    pub fn new() -> Self {
        Self {
            revision: None,
            memory: [0; MEMORY],
            needed: [false; MEMORY],
            view: None,
            slots: Slots::default(),
            reassigned: 0,
            function: 0,
            control: CONTROL,
            shift: 0,
            cursor: None,
        }
    }

    pub fn two_lines(&self) -> bool {
        self.function & FUNCTION_TWO_LINES != 0
    }

    /// Takes a new snapshot. `on_glass` is the DDRAM as the controller has it.
    pub fn update(&mut self, screen: &Screen, rom: Rom, controller: usize, on_glass: &[u8]) {
        let base = controller * DDRAM;
        let mine = |index: usize| index.checked_sub(base).filter(|&cell| cell < DDRAM);
        let modes = screen.modes();
        self.needed[..CGRAM].fill(false);
        let view = Some((screen.size(), screen.two_lines(), modes.shift));
        if view != self.view {
            self.view = view;
            self.needed[CGRAM..].fill(false);
            for cell in layout::positions(screen.size()).filter_map(|at| mine(screen.visible(at)?)) {
                self.needed[CGRAM + cell] = true;
            }
        }

        // Most cells are settled by the ROM alone; the rest wait for the slots to be dealt.
        let mut waiting: heapless::Vec<u8, DDRAM> = heapless::Vec::new();
        let mut wishes: heapless::Vec<Owner, DDRAM> = heapless::Vec::new();
        for cell in 0..DDRAM {
            match Wish::of(screen.cell(base + cell), rom) {
                Wish::Rom(code, _) => self.memory[CGRAM + cell] = code,
                Wish::Slot(owner) => {
                    // Neither can hold more than there are cells.
                    let _ = waiting.push(cell as u8);
                    if self.needed[CGRAM + cell] && !wishes.contains(&owner) {
                        let _ = wishes.push(owner);
                    }
                }
            }
        }
        self.reassigned = self.slots.deal(&wishes, on_glass, screen);
        for cell in waiting.into_iter().map(usize::from) {
            self.memory[CGRAM + cell] = self.resolve(screen, rom, base + cell).0;
        }
        for slot in 0..SLOTS {
            if let Some(rows) = self.slots.dots(slot, screen, rom) {
                self.memory[slot * 8..][..8].copy_from_slice(&rows);
                self.needed[slot * 8..][..8].fill(true);
            }
        }

        let cursor =
            mine(screen.cursor()).filter(|_| modes.display && modes.cursor_style != CursorStyle::Off);
        let style = if cursor.is_some() { modes.cursor_style } else { CursorStyle::Off };
        self.cursor = cursor.map(|cell| CGRAM + cell);
        self.control = CONTROL
            | flag(modes.display, CONTROL_DISPLAY)
            | flag(style.has_underline(), CONTROL_UNDERLINE)
            | flag(style.has_block(), CONTROL_BLOCK);
        self.function =
            flag(screen.two_lines(), FUNCTION_TWO_LINES) | flag(screen.tall_font(), FUNCTION_TALL);
        self.shift = modes.shift;
        self.revision = Some(screen.revision());
    }

    /// The code for the screen's cell `index` under the present slots, and how faithful it is.
    pub fn resolve(&self, screen: &Screen, rom: Rom, index: usize) -> (u8, Shown) {
        self.slots.resolve(screen.cell(index), rom)
    }
}
