//! Sets of the font's characters.

use super::FontChar;

/// Some characters of the font, as a bit for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct FontSet([u32; FontChar::COUNT.div_ceil(32)]);

impl FontSet {
    pub const EMPTY: Self = Self([0; _]);

    #[inline(always)]
    pub fn insert(&mut self, c: FontChar) {
        self.0[c.index() / 32] |= 1 << (c.index() % 32);
    }

    #[inline(always)]
    pub fn remove(&mut self, c: FontChar) {
        self.0[c.index() / 32] &= !(1 << (c.index() % 32));
    }

    #[inline(always)]
    pub fn contains(&self, c: FontChar) -> bool {
        self.0[c.index() / 32] >> (c.index() % 32) & 1 == 1
    }

    /// The members, in order of code point.
    pub fn iter(&self) -> impl Iterator<Item = FontChar> {
        let words = self.0.iter().enumerate().filter(|&(_, &bits)| bits != 0);
        words.flat_map(|(word, &bits)| {
            (0..32)
                .filter(move |bit| bits >> bit & 1 == 1)
                .map(move |bit| FontChar::from_index(word * 32 + bit))
        })
    }
}
