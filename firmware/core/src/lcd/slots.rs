//! From a cell to a code: the ROM if it can, else one of the eight CGRAM slots, else a stand-in.

use lcdbridge_protocol::{Rom, reply::Shown, text::Cell};

use crate::{
    charset::{self, Match},
    screen::Screen,
};

pub(super) const SLOTS: usize = 8;
/// Codes below this show CGRAM; the upper eight repeat the lower.
const CGRAM_CODES: u8 = 16;
const PLACEHOLDER: (u8, Shown) = (b'?', Shown::Replaced('?'));

/// The slot that `code` shows, as a mask.
pub(super) fn slot_bit(code: u8) -> u8 {
    if code < CGRAM_CODES { 1 << (code & 7) } else { 0 }
}

/// Whose dots a slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    Glyph(u8),
    Font(char),
}

impl Owner {
    /// Lower goes first. Blocks rank above letters, since a letter has a readable stand-in and a bar has none.
    fn rank(self) -> u8 {
        match self {
            Self::Glyph(_) => 0,
            Self::Font('\u{2580}'..='\u{259f}' | '\u{1fb00}'..='\u{1fbff}') => 1,
            Self::Font(_) => 2,
        }
    }
}

/// What a cell would like.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wish {
    Rom(u8, Shown),
    Slot(Owner),
}

impl Wish {
    #[inline]
    pub fn of(cell: Cell, rom: Rom) -> Self {
        match cell {
            Cell::Char(' ') => Self::Rom(b' ', Shown::Rom),
            Cell::Char(c) => Self::of_char(c, rom),
            Cell::Marked(base, mark) => match charset::rom_sequence(rom, base, mark) {
                Some(code) => Self::Rom(code, Shown::Rom),
                None => Self::of_char(base, rom),
            },
            Cell::Glyph(number) => Self::Slot(Owner::Glyph(number)),
            Cell::Code(code @ ..CGRAM_CODES) => Self::Slot(Owner::Glyph(code & 7)),
            Cell::Code(code) => Self::Rom(code, Shown::Rom),
            _ => Self::Rom(PLACEHOLDER.0, PLACEHOLDER.1),
        }
    }

    fn of_char(c: char, rom: Rom) -> Self {
        match charset::rom_code(rom, c) {
            Some((code, Match::Exact)) => Self::Rom(code, Shown::Rom),
            Some((code, Match::Lookalike)) => Self::Rom(code, Shown::Lookalike),
            None if charset::in_font(c) => Self::Slot(Owner::Font(c)),
            None => {
                let (code, shown) = stand_in(c, rom);
                Self::Rom(code, shown)
            }
        }
    }
}

fn stand_in(c: char, rom: Rom) -> (u8, Shown) {
    charset::transliterate(rom, c).map_or(PLACEHOLDER, |(other, code)| (code, Shown::Replaced(other)))
}

/// Who holds each slot of one controller.
#[derive(Debug, Default)]
pub(super) struct Slots {
    /// An owner stays until its slot is wanted, so a character that comes back need not be loaded again.
    owners: [Option<Owner>; SLOTS],
    /// A bit for each slot whose dots are kept up to date.
    live: u8,
}

impl Slots {
    /// Gives slots to the first eight `wishes` by rank, and returns a bit for each slot that changed hands.
    pub fn deal(&mut self, wishes: &[Owner], on_glass: &[u8], screen: &Screen) -> u8 {
        let before = self.owners;
        if screen.tall_font() {
            // A 5x11 glyph spans two of these slots, so CGRAM must be exactly what raw writes made it.
            self.owners = core::array::from_fn(|slot| Some(Owner::Glyph(slot as u8)));
            self.live = u8::MAX;
        } else {
            let showing = on_glass.iter().fold(0, |slots, &code| slots | slot_bit(code));
            self.seat(&self.winners(wishes), showing);
            self.preload(showing, screen);
        }
        (0..SLOTS).filter(|&slot| self.owners[slot] != before[slot]).fold(0, |slots, slot| slots | 1 << slot)
    }

    /// The dots that `slot` must hold, if any.
    pub fn dots(&self, slot: usize, screen: &Screen, rom: Rom) -> Option<[u8; 8]> {
        match self.owners[slot].filter(|_| self.is_live(slot))? {
            Owner::Glyph(number) => screen.glyph(number).ok().map(|glyph| glyph.0),
            Owner::Font(c) => charset::font(rom, c),
        }
    }

    /// The code that shows `cell`, and how faithful it is.
    pub fn resolve(&self, cell: Cell, rom: Rom) -> (u8, Shown) {
        let (code, shown) = match Wish::of(cell, rom) {
            Wish::Rom(code, shown) => (code, shown),
            Wish::Slot(owner) => match (self.find(owner).filter(|&slot| self.is_live(slot)), owner) {
                (Some(slot), _) => (slot as u8, Shown::Cgram),
                (None, Owner::Font(c)) => stand_in(c, rom),
                (None, Owner::Glyph(_)) => PLACEHOLDER,
            },
        };
        match (cell, shown) {
            (_, Shown::Replaced(_)) => (code, shown),
            (Cell::Marked(base, mark), _) if charset::rom_sequence(rom, base, mark).is_none() => {
                (code, Shown::Replaced(base))
            }
            _ => (code, shown),
        }
    }

    fn is_live(&self, slot: usize) -> bool {
        self.live >> slot & 1 == 1
    }

    fn find(&self, owner: Owner) -> Option<usize> {
        self.owners.iter().position(|&holder| holder == Some(owner))
    }

    /// Within a rank holders go first, so that a crowded screen does not reshuffle at every change.
    fn winners(&self, wishes: &[Owner]) -> heapless::Vec<Owner, SLOTS> {
        let turn = |owner: Owner| owner.rank() * 2 + u8::from(self.find(owner).is_none());
        let in_turn = (0..6).flat_map(|now| wishes.iter().copied().filter(move |&owner| turn(owner) == now));
        in_turn.take(SLOTS).collect()
    }

    fn seat(&mut self, winners: &[Owner], showing: u8) {
        self.live =
            winners.iter().filter_map(|&owner| self.find(owner)).fold(0, |slots, slot| slots | 1 << slot);
        for &owner in winners {
            if self.find(owner).is_some() {
                continue;
            }
            // Taking a slot that is on the glass costs a blank cell for a moment, so that comes last. Glyph N
            // likes slot N, where a raw client expects it; characters fill in from the other end.
            let cost = |&slot: &usize| {
                let holder = self.owners[slot].map_or(0, |holder| 3 - holder.rank());
                (showing >> slot & 1, owner != Owner::Glyph(slot as u8), holder, SLOTS - slot)
            };
            if let Some(slot) = (0..SLOTS).filter(|&slot| !self.is_live(slot)).min_by_key(cost) {
                self.owners[slot] = Some(owner);
                self.live |= 1 << slot;
            }
        }
    }

    /// Loads glyphs 0 to 7 into their own slots while those are idle, so that showing one takes a single write.
    fn preload(&mut self, showing: u8, screen: &Screen) {
        for slot in (0..SLOTS).filter(|&slot| screen.is_defined(slot as u8)) {
            let glyph = Owner::Glyph(slot as u8);
            let idle = (self.live | showing) >> slot & 1 == 0;
            let seat = self.find(glyph).or(idle.then_some(slot));
            if let Some(seat) = seat {
                self.owners[seat] = Some(glyph);
                self.live |= 1 << seat;
            }
        }
    }
}
