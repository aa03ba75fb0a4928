//! Where each cell of the glass is in the controllers' display RAM.
//!
//! The core numbers DDRAM cells without gaps: 0 to 79 on the first controller, where a second line starts at 40,
//! and 80 to 159 on the second.

use lcdbridge_protocol::{Geometry, Position};

use crate::instruction::FUNCTION_TWO_LINES;

/// Cells of DDRAM in one controller.
pub(crate) const DDRAM: usize = 80;
/// Cells in each line, in two-line mode.
pub(crate) const LINE: usize = 40;
/// Bytes of CGRAM in one controller.
pub(crate) const CGRAM: usize = 64;
/// The DDRAM address of the second line.
const SECOND_LINE: u8 = 0x40;

/// How a controller divides its DDRAM, as the N bit of a function set chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lines {
    /// One line of 80 cells.
    One,
    /// Two lines of 40 cells, with a gap between their addresses.
    Two,
}

impl Lines {
    /// The mode that a glass of `size` is wired for.
    pub fn of(size: Geometry) -> Self {
        if size.rows > 1 || size.split { Self::Two } else { Self::One }
    }

    /// The mode that a function set with these `bits` chooses.
    pub fn of_function(bits: u8) -> Self {
        if bits & FUNCTION_TWO_LINES != 0 { Self::Two } else { Self::One }
    }

    /// How many cells a line has. Shifting the display moves the text round a ring of this size.
    pub fn length(self) -> usize {
        match self {
            Self::One => DDRAM,
            Self::Two => LINE,
        }
    }
}

pub(crate) fn controllers(size: Geometry) -> usize {
    if size.cells() > DDRAM { 2 } else { 1 }
}

/// The cell at `at`, which must be on the glass, while the display is not shifted.
pub(crate) fn index(size: Geometry, at: Position) -> usize {
    let row = usize::from(at.row);
    let column = usize::from(at.column);
    let columns = usize::from(size.columns);
    if size.split && column >= columns / 2 {
        LINE + column - columns / 2
    } else if controllers(size) == 2 {
        row * LINE + column
    } else {
        // The lower two rows of a four-row glass continue the upper two.
        (row % 2) * LINE + (row / 2) * columns + column
    }
}

/// Every position of the glass, in reading order.
pub(crate) fn positions(size: Geometry) -> impl Iterator<Item = Position> {
    (0..size.rows).flat_map(move |row| (0..size.columns).map(move |column| Position::new(row, column)))
}

/// The inverse of [`index`].
pub(crate) fn position(size: Geometry, cell: usize) -> Option<Position> {
    positions(size).find(|&at| index(size, at) == cell)
}

/// The DDRAM address of one controller's `cell`.
pub(crate) fn address(cell: usize, lines: Lines) -> u8 {
    if lines == Lines::Two && cell >= LINE { SECOND_LINE + (cell - LINE) as u8 } else { cell as u8 }
}

/// The inverse of [`address`].
pub(crate) fn cell(address: u8, lines: Lines) -> Option<usize> {
    match (lines, address) {
        (Lines::One, ..0x50) | (Lines::Two, ..0x28) => Some(address.into()),
        (Lines::Two, SECOND_LINE..0x68) => Some(LINE + usize::from(address - SECOND_LINE)),
        _ => None,
    }
}
