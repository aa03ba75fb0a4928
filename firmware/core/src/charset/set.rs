//! Sets of the font's characters.

use super::FontChar;
use crate::set::Bits;

/// Some characters of the font, as a bit for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct FontSet(Bits<{ FontChar::COUNT.div_ceil(32) }>);

impl FontSet {
    pub const EMPTY: Self = Self(Bits::EMPTY);

    #[inline(always)]
    pub fn insert(&mut self, c: FontChar) {
        self.0.insert(c.index());
    }

    #[inline(always)]
    pub fn remove(&mut self, c: FontChar) {
        self.0.remove(c.index());
    }

    #[inline(always)]
    pub fn contains(&self, c: FontChar) -> bool {
        self.0.contains(c.index())
    }

    /// The members, in order of code point.
    pub fn iter(&self) -> impl Iterator<Item = FontChar> {
        self.0.iter().map(FontChar::from_index)
    }
}
