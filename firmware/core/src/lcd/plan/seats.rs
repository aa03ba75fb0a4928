//! Who has been promised a slot, and what each cell would need one for.

use lcdbridge_protocol::Rom;

use super::{
    slots::{Owner, SLOTS},
    wish::{Look, Wish},
};
use crate::{
    charset::{FontChar, FontSet, NearShape},
    layout::DDRAM,
};

/// What a cell needs if it needs no slot. Every ROM has this character, so it counts as seated from the start, and the
/// loops over cells need no case for it.
pub(super) const NOTHING: FontChar = FontChar::ascii(b'!');

/// For each cell, the character that it needs a slot for, or [`NOTHING`].
pub(super) type CellNeeds = [FontChar; DDRAM];

/// What the cells need under each look. Fitting asks many times, so it is worked out once.
pub(super) struct Needs {
    /// In the order of [`Look`]. The looks after these need nothing.
    by_look: [CellNeeds; 3],
}

impl Needs {
    #[inline(never)]
    pub fn of(wishes: &[Wish; DDRAM], rom: Rom) -> Self {
        let mut needs = Self { by_look: [[NOTHING; DDRAM]; _] };
        let [as_written, capitals, near_capitals] = &mut needs.by_look;
        let need = |c: FontChar| if c.rom_code(rom).is_some() { NOTHING } else { c };
        let mut with_near_shapes = FontSet::EMPTY;
        for near in NearShape::ALL.iter().filter(|near| near.serves_on(rom)) {
            with_near_shapes.insert(near.capital);
        }
        for (cell, wish) in wishes.iter().enumerate() {
            match *wish {
                Wish::Sign(sign) => as_written[cell] = sign,
                Wish::Letter(letter, _) => {
                    let capital = need(letter.capital());
                    as_written[cell] = need(letter);
                    capitals[cell] = capital;
                    if !with_near_shapes.contains(capital) {
                        near_capitals[cell] = capital;
                    }
                }
                _ => {}
            }
        }
        needs
    }

    #[inline(always)]
    pub fn under(&self, look: Look) -> &CellNeeds {
        self.by_look.get(look as usize).unwrap_or(&[NOTHING; DDRAM])
    }
}

/// What comes before all text: the user's glyphs, and then the blocks of bars and big digits.
pub(super) struct Reserved {
    pub seats: Seats,
    /// Whether any block is on the glass, even one that needs no slot.
    pub has_blocks: bool,
}

/// Those who have been promised a slot. Which slot is decided later.
#[derive(Clone, Debug)]
pub(super) struct Seats {
    owners: heapless::Vec<Owner, SLOTS>,
    /// The characters of the font that are among the owners.
    seated: FontSet,
}

impl Seats {
    pub fn new() -> Self {
        let mut seats = Self { owners: heapless::Vec::new(), seated: FontSet::EMPTY };
        seats.seated.insert(NOTHING);
        seats
    }

    pub fn owners(&self) -> &[Owner] {
        &self.owners
    }

    /// Seats one of the user's glyphs, if there is room.
    pub fn take_for_glyph(&mut self, number: u8) {
        if !self.owners.contains(&Owner::Glyph(number)) {
            let _ = self.owners.push(Owner::Glyph(number));
        }
    }

    /// Whether `c` has a seat or could get one.
    pub fn has_room_for(&self, c: FontChar) -> bool {
        self.seated.contains(c) || !self.owners.is_full()
    }

    /// Seats `c` if there is room. Returns whether it has a seat.
    #[inline(always)]
    pub fn take(&mut self, c: FontChar) -> bool {
        self.seated.contains(c) || !self.owners.is_full() && self.add(c)
    }

    /// Seats all that `cells` need, or nothing, and returns which.
    #[inline(always)]
    pub fn take_all(&mut self, cells: &[u8], needs: &CellNeeds) -> bool {
        // A hard text fills the seats with its first words, so this case is the one that has to be quick.
        if self.owners.is_full() {
            cells.iter().all(|&cell| self.seated.contains(needs[usize::from(cell)]))
        } else {
            self.take_all_from_free_seats(cells, needs)
        }
    }

    #[inline(never)]
    fn take_all_from_free_seats(&mut self, cells: &[u8], needs: &CellNeeds) -> bool {
        let before = self.owners.len();
        if cells.iter().all(|&cell| self.take(needs[usize::from(cell)])) {
            return true;
        }
        while self.owners.len() > before {
            if let Some(Owner::Font(c)) = self.owners.pop() {
                self.seated.remove(c);
            }
        }
        false
    }

    fn add(&mut self, c: FontChar) -> bool {
        self.seated.insert(c);
        self.owners.push(Owner::Font(c)).is_ok()
    }
}
