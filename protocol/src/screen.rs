//! The values that screen commands carry.

use serde::{Deserialize, Serialize};

/// A cell of the glass, counted from 0 at the top left while the display is not shifted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Position {
    /// From the top.
    pub row: u8,
    /// From the left.
    pub column: u8,
}

impl Position {
    /// The cell at `row`, `column`.
    pub const fn new(row: u8, column: u8) -> Self {
        Self { row, column }
    }
}

impl From<(u8, u8)> for Position {
    fn from((row, column): (u8, u8)) -> Self {
        Self { row, column }
    }
}

/// Row and column as indices, such as those of `enumerate`. One over 255 is taken as 255, which is off any glass.
///
/// It is an array because a second kind of tuple would stop `(a.try_into()?, b.try_into()?)` from compiling.
impl From<[usize; 2]> for Position {
    fn from(indices: [usize; 2]) -> Self {
        let [row, column] = indices.map(|index| index.try_into().unwrap_or(u8::MAX));
        Self { row, column }
    }
}

/// The dots of a user's character: eight rows from the top, bit 4 the left dot. A row over `0x1f` is refused.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Glyph(pub [u8; 8]);

impl From<[u8; 8]> for Glyph {
    fn from(rows: [u8; 8]) -> Self {
        Self(rows)
    }
}

/// How the cursor looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CursorStyle {
    /// Hidden.
    #[default]
    Off,
    /// A steady line under the cell.
    Underline,
    /// A blinking block.
    Block,
    /// The line and the block.
    Both,
}

named!(CursorStyle { Off = "off", Underline = "underline", Block = "block", Both = "both" });

impl CursorStyle {
    /// The style with these parts.
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
    pub const fn from_parts(underline: bool, block: bool) -> Self {
        match (underline, block) {
            (false, false) => Self::Off,
            (true, false) => Self::Underline,
            (false, true) => Self::Block,
            (true, true) => Self::Both,
        }
    }

    /// Whether the line shows.
    pub const fn has_underline(self) -> bool {
        matches!(self, Self::Underline | Self::Both)
    }

    /// Whether the block blinks.
    pub const fn has_block(self) -> bool {
        matches!(self, Self::Block | Self::Both)
    }
}

/// A way along a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    /// Towards column 0.
    Left,
    /// Away from column 0.
    #[default]
    Right,
}

named!(Direction { Left = "left", Right = "right" });

/// The HD44780's entry mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// The way that the cursor moves after each character.
    pub direction: Direction,
    /// Whether the display shifts the other way, so that the cursor seems to stand still.
    pub shift: bool,
}

/// The way that a bar grows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BarDirection {
    /// From the left edge of its first cell.
    #[default]
    Right,
    /// From the right edge of its first cell.
    Left,
    /// From the bottom of its first cell.
    Up,
}

named!(BarDirection { Right = "right", Left = "left", Up = "up" });

impl BarDirection {
    /// The dots in one cell, counted this way.
    pub const fn dots_per_cell(self) -> u16 {
        match self {
            Self::Right | Self::Left => 5,
            Self::Up => 8,
        }
    }
}
