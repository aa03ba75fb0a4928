//! One controller's share of the screen, as the bytes that it should hold.
//!
//! The plan keeps its own copy of the cells, and finds what changed by comparing. So it does not matter whether a
//! command changed the screen or another page came to the front. Most changes need no more than a look-up for each
//! changed cell. One that bears on the CGRAM slots has the whole text fitted again:
//!
//! - [`wish`] says what each cell asks for;
//! - [`words`] finds the words that may need slots;
//! - [`fit`] gives each word a look, such that all get their [`seats`] together;
//! - [`steady`] keeps the look of text that stands still;
//! - [`slots`] decides which slot holds what.
//!
//! Many small functions here are marked `#[inline(never)]`. A Cortex-M0 has few registers, so a loop that is merged into
//! its caller runs much slower. `cargo xtask bench planning` shows what a change costs.

mod compare;
mod fit;
mod seats;
mod slots;
mod steady;
mod view;
mod wish;
mod words;

use compare::{copy_ascii, differ, first_difference, wish_ascii};
use lcdbridge_protocol::{CursorStyle, Rom, reply::Shown, text::Cell};
use seats::{Reserved, Seats};
pub(super) use slots::SlotSet;
use slots::{Owner, SLOTS, Slots};
use steady::Looks;
use view::View;
use wish::{Look, Wish};

use crate::{
    charset::FontChar,
    instruction::*,
    layout::{CGRAM, DDRAM},
    screen::Screen,
    set::BitSet,
};

/// The bytes of a controller's RAM, taken as one array: CGRAM, then DDRAM. An index into it is called a place.
pub(super) const MEMORY: usize = CGRAM + DDRAM;
/// The places of DDRAM.
pub(super) const CELL_PLACES: BitSet = BitSet::of(CGRAM..MEMORY);

/// What bears on every cell, besides the view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Fonts {
    rom: Rom,
    is_tall: bool,
    /// The slots whose glyph of the same number has been defined.
    defined: SlotSet,
}

/// The cells that have changed since the last plan.
#[derive(Default)]
struct Edits {
    cells: BitSet,
    /// Those of them that held or hold a sign that needs a slot, or a letter beyond ASCII; and those that were part
    /// of a word that did not show as written.
    text: BitSet,
    /// Whether any of them bears on the slots.
    needs_fitting: bool,
}

/// A search for changes that the next update need not repeat.
#[derive(Clone, Copy, Debug)]
struct Searched {
    revision: u32,
    first_change: usize,
}

/// A snapshot of the screen. The renderer paints one to its end before it takes the next, so every row is updated
/// however fast a program writes.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(super) memory: [u8; MEMORY],
    /// The places that matter now: cells on the glass, and slots in use.
    pub(super) needed: BitSet,
    /// The slots that this snapshot gave to a new owner.
    pub(super) reassigned: SlotSet,
    /// The slots that this snapshot gave other dots.
    pub(super) redrawn: SlotSet,
    /// The N and F bits of a function set.
    pub(super) function: u8,
    /// A display control instruction.
    pub(super) control: u8,
    pub(super) shift: u8,
    /// The cursor's place, if it shows on this controller.
    pub(super) cursor: Option<usize>,

    view: View,
    fonts: Fonts,
    cells: [Cell; DDRAM],
    wishes: [Wish; DDRAM],
    looks: Looks,
    slots: Slots,
    searched: Option<Searched>,
}

impl Plan {
    /// The plan of a blank screen.
    pub(super) fn new(controller: usize) -> Self {
        Self {
            memory: core::array::from_fn(|place| if place < CGRAM { 0 } else { b' ' }),
            needed: BitSet::EMPTY,
            reassigned: SlotSet::EMPTY,
            redrawn: SlotSet::EMPTY,
            function: 0,
            control: CONTROL,
            shift: 0,
            cursor: None,
            view: View::new(controller),
            fonts: Fonts { rom: Rom::A00, is_tall: false, defined: SlotSet::EMPTY },
            cells: [Cell::BLANK; DDRAM],
            wishes: [Wish::Code(b' '); DDRAM],
            looks: Looks::new(),
            slots: Slots::default(),
            searched: None,
        }
    }

    /// Takes a new snapshot, and returns the places whose bytes may have changed. `on_glass` is the controller's DDRAM.
    pub(super) fn update(&mut self, screen: &Screen, rom: Rom, on_glass: &[u8]) -> BitSet {
        let mut changed = BitSet::EMPTY;
        let mut edits = Edits::default();
        self.follow_setup(screen, rom, &mut edits);
        self.copy_cells(screen, &mut edits, &mut changed);
        self.reassigned = SlotSet::EMPTY;
        self.redrawn = SlotSet::EMPTY;
        if edits.needs_fitting || self.looks.awaits_scrolling_text(screen, &self.view) {
            self.fit_text(screen, &edits, on_glass, &mut changed);
        }
        self.load_glyphs(screen, &mut changed);
        self.follow_modes(screen);
        changed
    }

    /// A copy, to be updated from any screen.
    pub(super) fn fork(&self) -> Self {
        let mut fork = self.clone();
        fork.searched = None;
        fork
    }

    /// The place of the first cell that differs from `screen`, if it gets another code and that needs no slot.
    pub(super) fn first_plain_change(&mut self, screen: &Screen, rom: Rom) -> Option<usize> {
        let cells = self.view.own_cells(screen);
        let cell = first_difference(&self.cells, cells, 0)?;
        self.searched = Some(Searched { revision: screen.revision(), first_change: cell });
        let code = Wish::of(cells[cell], rom).plain_code()?;
        Some(CGRAM + cell).filter(|&place| self.memory[place] != code)
    }

    /// The code that the screen's cell `index` has in DDRAM.
    pub fn code(&self, index: usize) -> u8 {
        self.memory[CGRAM + index % DDRAM]
    }

    /// How faithfully the screen's cell `index` shows.
    pub fn shown(&self, index: usize) -> Shown {
        let cell = index % DDRAM;
        let form = self.wishes[cell].form(self.looks.of_cells()[cell], self.fonts.rom, &self.slots);
        wish::shown(self.cells[cell], form, self.fonts.rom)
    }

    /// What each slot was last given to.
    pub(super) fn slot_owners(&self) -> [Option<Cell>; SLOTS] {
        self.slots.owners().map(|owner| match owner? {
            Owner::Glyph(number) => Some(Cell::Glyph(number)),
            Owner::Font(c) => Some(Cell::Char(c.char())),
        })
    }

    /// Starts from another plan's [`slot_owners`](Self::slot_owners) and CGRAM, so that each owner keeps its slot.
    pub(super) fn inherit_slots(&mut self, owners: [Option<Cell>; SLOTS], memory: &[u8; MEMORY]) {
        self.slots = Slots::with_owners(owners.map(|cell| match cell? {
            Cell::Glyph(number) => Some(Owner::Glyph(number)),
            Cell::Char(c) => FontChar::find(c).map(Owner::Font),
            _ => None,
        }));
        self.memory[..CGRAM].copy_from_slice(&memory[..CGRAM]);
    }

    fn follow_setup(&mut self, screen: &Screen, rom: Rom, edits: &mut Edits) {
        let defined = SlotSet::of(|slot| screen.is_defined(slot as u8));
        let fonts = Fonts { rom, is_tall: screen.tall_font(), defined };
        let is_new_rom = rom != self.fonts.rom;
        if is_new_rom {
            self.wishes = self.cells.map(|cell| Wish::of(cell, rom));
        }
        let is_new_view = self.view.follow(screen);
        if is_new_view || is_new_rom {
            self.looks = Looks::new();
            edits.text = !BitSet::EMPTY;
        }
        edits.needs_fitting = is_new_view || fonts != self.fonts;
        self.fonts = fonts;
    }

    /// Takes the cells that differ. Each gets its code at once if that depends on nothing else.
    #[inline(never)]
    fn copy_cells(&mut self, screen: &Screen, edits: &mut Edits, changed: &mut BitSet) {
        let cells = self.view.own_cells(screen);
        let searched = self.searched.take().filter(|searched| searched.revision == screen.revision());
        let mut from = searched.map_or(0, |searched| searched.first_change);
        while let Some(first) = first_difference(&self.cells, cells, from) {
            // Changed cells mostly come in runs.
            from = first + if self.looks.has_words() { 0 } else { self.copy_ascii_run(first, cells) };
            if from == first {
                while from < DDRAM && differ(&self.cells[from], &cells[from]) {
                    self.copy_cell(from, cells[from], edits);
                    from += 1;
                }
                edits.cells.insert_range(first..from);
            }
            changed.insert_range(CGRAM + first..CGRAM + from);
        }
    }

    /// Does what [`copy_cell`](Self::copy_cell) does, in a third of the time, for as long as each cell from `first` on
    /// changes from one character that all ROMs have to another. Returns how many there were.
    fn copy_ascii_run(&mut self, first: usize, new: &[Cell; DDRAM]) -> usize {
        // One loop for all of it would not fit the registers of a Cortex-M0.
        let codes = &mut self.memory[CGRAM + first..];
        let length = copy_ascii(&mut self.cells[first..], &new[first..], codes);
        wish_ascii(&codes[..length], &mut self.wishes[first..]);
        length
    }

    #[inline(always)]
    fn copy_cell(&mut self, cell: usize, new: Cell, edits: &mut Edits) {
        self.cells[cell] = new;
        let wish = Wish::of(new, self.fonts.rom);
        let before = core::mem::replace(&mut self.wishes[cell], wish);
        if let (Some(_), Some(code)) = (before.plain_code(), wish.plain_code()) {
            self.memory[CGRAM + cell] = code;
            // An ASCII letter needs no slot, but it can be part of a word that does.
            if self.looks.has_words() && (before.joins_words() || wish.joins_words()) {
                edits.needs_fitting = true;
                // What is left of a word that did not fit as written may fit now.
                if self.looks.of_cells()[cell] != Look::AsWritten {
                    edits.text.insert(cell);
                }
            }
        } else {
            edits.needs_fitting = true;
            if before.is_text() || wish.is_text() {
                edits.text.insert(cell);
            }
        }
    }

    /// Decides every cell's look, deals the slots, and brings all of `memory` up to date with them.
    #[inline(never)]
    fn fit_text(&mut self, screen: &Screen, edits: &Edits, on_glass: &[u8], changed: &mut BitSet) {
        let rom = self.fonts.rom;
        let reserved = self.reserve();
        let looks_before = *self.looks.of_cells();
        let seats = self.looks.choose(screen, &self.view, &self.wishes, rom, edits, &reserved);
        self.reassigned = if self.fonts.is_tall {
            self.slots.mirror_raw_glyphs()
        } else {
            self.slots.deal(seats.owners(), SlotSet::shown_by(on_glass), self.fonts.defined)
        };

        self.needed = self.view.places();
        for slot in 0..SLOTS {
            let Some(owner) = self.slots.live_owner(slot) else { continue };
            self.needed.insert_range(slot * 8..slot * 8 + 8);
            if let Owner::Font(c) = owner {
                self.load(slot, c.dots(rom), changed);
            }
        }
        self.set_codes(&looks_before, &edits.cells, changed);
    }

    /// Gives each cell the code for its look.
    #[inline(never)]
    fn set_codes(&mut self, looks_before: &[Look; DDRAM], edited: &BitSet, changed: &mut BitSet) {
        for (cell, &look) in self.looks.of_cells().iter().enumerate() {
            // Finding a stand-in is slow, and it depends on nothing but the cell.
            if look >= Look::Sound && look == looks_before[cell] && !edited.contains(cell) {
                continue;
            }
            let code = self.wishes[cell].form(look, self.fonts.rom, &self.slots).code();
            if core::mem::replace(&mut self.memory[CGRAM + cell], code) != code {
                changed.insert(CGRAM + cell);
            }
        }
    }

    fn reserve(&self) -> Reserved {
        let mut seats = Seats::new();
        if self.fonts.is_tall {
            (0..SLOTS as u8).for_each(|number| seats.take_for_glyph(number));
        }
        let mut has_blocks = false;
        for cell in self.view.cells() {
            match self.wishes[cell] {
                Wish::Glyph(number) => seats.take_for_glyph(number),
                Wish::Block(_) => has_blocks = true,
                _ => {}
            }
        }
        for cell in self.view.cells().take_while(|_| has_blocks) {
            if let Wish::Block(block) = self.wishes[cell]
                && block.rom_code(self.fonts.rom).is_none()
            {
                seats.take(block);
            }
        }
        Reserved { seats, has_blocks }
    }

    /// The user's glyphs can get other dots with no change to any cell.
    fn load_glyphs(&mut self, screen: &Screen, changed: &mut BitSet) {
        if !self.slots.has_live_slots() {
            return;
        }
        for slot in 0..SLOTS {
            if let Some(Owner::Glyph(number)) = self.slots.live_owner(slot) {
                self.load(slot, screen.glyph(number).unwrap_or_default().0, changed);
            }
        }
    }

    fn load(&mut self, slot: usize, dots: [u8; 8], changed: &mut BitSet) {
        let rows = &mut self.memory.as_chunks_mut().0[slot];
        if *rows != dots {
            *rows = dots;
            changed.insert_range(slot * 8..slot * 8 + 8);
            self.redrawn.insert(slot);
        }
    }

    fn follow_modes(&mut self, screen: &Screen) {
        let modes = screen.modes();
        let is_visible = modes.display && modes.cursor_style != CursorStyle::Off;
        let cursor = self.view.own_cell(screen.cursor()).filter(|_| is_visible);
        let style = if cursor.is_some() { modes.cursor_style } else { CursorStyle::Off };
        self.cursor = cursor.map(|cell| CGRAM + cell);
        self.control = control(&modes, style);
        self.function = screen.function_bits();
        self.shift = modes.shift;
    }
}
