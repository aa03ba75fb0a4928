//! Which of a controller's cells are on the glass, and in what order a person reads them.

use lcdbridge_protocol::{Geometry, MAX_ROWS, text::Cell};

use crate::{
    layout::{self, CGRAM, DDRAM},
    screen::{InMotion, Screen},
    set::BitSet,
};

/// All that decides which cells show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Window {
    size: Geometry,
    two_lines: bool,
    shift: u8,
}

#[derive(Clone, Debug)]
pub(super) struct View {
    controller: usize,
    window: Option<Window>,
    /// The cells on the glass, row by row.
    order: heapless::Vec<u8, DDRAM>,
    /// The places of the same cells in memory.
    places: BitSet,
    /// The same cells again, as a set for each row.
    row_sets: [BitSet; MAX_ROWS],
}

/// The cells of one row of the glass.
pub(super) struct Row<'a> {
    /// From left to right.
    pub cells: &'a [u8],
    pub set: &'a BitSet,
}

impl View {
    pub fn new(controller: usize) -> Self {
        Self {
            controller,
            window: None,
            order: heapless::Vec::new(),
            places: BitSet::EMPTY,
            row_sets: [BitSet::EMPTY; _],
        }
    }

    /// Follows the screen's size, line mode and shift. Returns whether any of them changed.
    pub fn follow(&mut self, screen: &Screen) -> bool {
        let window =
            Window { size: screen.size(), two_lines: screen.two_lines(), shift: screen.modes().shift };
        if self.window == Some(window) {
            return false;
        }
        self.window = Some(window);
        let visible = layout::positions(window.size).filter_map(|at| self.own_cell(screen.visible(at)?));
        self.order = visible.map(|cell| cell as u8).take(DDRAM).collect();
        self.places = BitSet::EMPTY;
        self.row_sets = [BitSet::EMPTY; _];
        for (cells, set) in self.order.chunks(window.size.columns.into()).zip(&mut self.row_sets) {
            for &cell in cells {
                self.places.insert(CGRAM + usize::from(cell));
                set.insert(cell.into());
            }
        }
        true
    }

    /// This controller's share of the screen's cells.
    pub fn own_cells<'a>(&self, screen: &'a Screen) -> &'a [Cell; DDRAM] {
        &screen.cells().as_chunks().0[self.controller]
    }

    /// What scrolls on this controller.
    pub fn in_motion<'a>(&self, screen: &'a Screen) -> Option<&'a InMotion> {
        screen.in_motion(self.controller)
    }

    /// This controller's cell for the screen's cell `index`, if it has that one.
    pub fn own_cell(&self, index: usize) -> Option<usize> {
        index.checked_sub(self.controller * DDRAM).filter(|&cell| cell < DDRAM)
    }

    pub fn places(&self) -> BitSet {
        self.places
    }

    pub fn cells(&self) -> impl Iterator<Item = usize> {
        self.order.iter().map(|&cell| cell.into())
    }

    /// This controller's rows, from the top.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let columns = self.window.map_or(DDRAM, |window| window.size.columns.into());
        self.order.chunks(columns).zip(&self.row_sets).map(|(cells, set)| Row { cells, set })
    }
}
