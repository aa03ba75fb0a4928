//! Sets of small numbers, so that finding the next byte to send takes no search through memory.

use core::ops::{BitAnd, BitOr, BitOrAssign, Not, Range};

/// A set of numbers below 160: places in a controller's memory, or cells.
pub(crate) type BitSet = Bits<5>;

/// A set of numbers below 32 times `WORDS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bits<const WORDS: usize>([u32; WORDS]);

impl<const WORDS: usize> Default for Bits<WORDS> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const WORDS: usize> Bits<WORDS> {
    pub const EMPTY: Self = Self([0; WORDS]);

    pub const fn of(range: Range<usize>) -> Self {
        let mut set = Self::EMPTY;
        let mut number = range.start;
        while number < range.end {
            set.insert(number);
            number += 1;
        }
        set
    }

    #[inline]
    pub const fn insert(&mut self, number: usize) {
        self.0[number / 32] |= 1 << (number % 32);
    }

    pub fn insert_range(&mut self, Range { mut start, end }: Range<usize>) {
        while start < end {
            let count = (end - start).min(32 - start % 32);
            self.0[start / 32] |= u32::MAX >> (32 - count) << (start % 32);
            start += count;
        }
    }

    #[inline]
    pub fn remove(&mut self, number: usize) {
        self.0[number / 32] &= !(1 << (number % 32));
    }

    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        self.0[number / 32] >> (number % 32) & 1 == 1
    }

    /// Whether the two have a number in common.
    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(bits, other)| bits & other != 0)
    }

    /// The numbers in the set, from the lowest.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().enumerate().filter(|&(_, &bits)| bits != 0);
        words.flat_map(|(word, &bits)| {
            (0..32).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| word * 32 + bit)
        })
    }

    /// The lowest number in the set.
    pub fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&bits| bits != 0)?;
        Some(word * 32 + self.0[word].trailing_zeros() as usize)
    }
}

impl BitOrAssign for BitSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(bits, other)| *bits |= other);
    }
}

impl BitOr for BitSet {
    type Output = Self;

    fn bitor(mut self, other: Self) -> Self {
        self |= other;
        self
    }
}

impl BitAnd for BitSet {
    type Output = Self;

    fn bitand(mut self, other: Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(bits, other)| *bits &= other);
        self
    }
}

impl Not for BitSet {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|bits| !bits))
    }
}
