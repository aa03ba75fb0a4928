//! Fields: a run of cells in one row that a text is fitted into.

use serde::{Deserialize, Serialize};

/// Where a text sits among the cells that it does not fill.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Align {
    /// At the left.
    #[default]
    Left,
    /// In the middle, or half a cell to the left of it.
    Center,
    /// At the right.
    Right,
}

named!(Align { Left = "left", Center = "center", Right = "right" });

/// What becomes of a text that is longer than its field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Overflow {
    /// Its end is left out.
    #[default]
    Cut,
    /// Its end is left out, and the last cell shows `…`.
    Ellipsis,
    /// The bridge scrolls it round and round, and rests for a second whenever it is at its start.
    Scroll,
}

named!(Overflow { Cut = "cut", Ellipsis = "ellipsis", Scroll = "scroll" });

/// The shape of a field. The text is padded to its width, and never touches a cell outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[must_use]
pub struct Field {
    /// How many cells it owns. 255 stands for all up to the end of the row.
    pub width: u8,
    /// Where a short text sits.
    pub align: Align,
    /// What becomes of a long text.
    pub overflow: Overflow,
}

impl Field {
    /// A field that reaches to the end of its row.
    pub const REST: Self = Self::new(u8::MAX);

    /// A field of `width` cells, whose text sits at the left and is cut if it is too long.
    pub const fn new(width: u8) -> Self {
        Self { width, align: Align::Left, overflow: Overflow::Cut }
    }

    /// Sets where a short text sits.
    pub const fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Sets what becomes of a long text.
    pub const fn overflow(self, overflow: Overflow) -> Self {
        Self { overflow, ..self }
    }
}

impl Align {
    /// How many of `spare` blank cells go before the text.
    #[doc(hidden)]
    pub const fn indent(self, spare: usize) -> usize {
        match self {
            Self::Left => 0,
            Self::Center => spare / 2,
            Self::Right => spare,
        }
    }
}
