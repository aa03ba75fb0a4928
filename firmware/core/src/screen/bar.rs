//! Bars. They are drawn with block characters, so they share CGRAM with text like any letter.

use lcdbridge_protocol::{BarDirection, Position, Reason, Refusal, text::Cell};

use super::Screen;

const FULL: char = '█';

impl Screen {
    pub(super) fn bar(
        &mut self,
        at: Position,
        way: BarDirection,
        cells: u8,
        dots: u16,
    ) -> Result<(), Refusal> {
        self.check(at)?;
        // The character for each number of dots in a cell, and how many cells there are up to the edge.
        let (fills, room): (&[char], u8) = match way {
            BarDirection::Right => (&[' ', '▏', '▍', '▋', '▊', FULL], self.size.columns - at.column),
            BarDirection::Left => (&[' ', '▕', '\u{1fb88}', '\u{1fb89}', '\u{1fb8a}', FULL], at.column + 1),
            BarDirection::Up => (&[' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', FULL], at.row + 1),
            _ => return Err(Reason::Unsupported.into()),
        };
        let per_cell = way.dots_per_cell();
        Refusal::unless_within(Reason::NoRoom, cells.into(), room.into())?;
        Refusal::unless_within(Reason::BarDots, dots.into(), (u16::from(cells) * per_cell).into())?;
        for cell in 0..cells {
            let fill = dots.saturating_sub(u16::from(cell) * per_cell).min(per_cell);
            let place = match way {
                BarDirection::Left => Position::new(at.row, at.column - cell),
                BarDirection::Up => Position::new(at.row - cell, at.column),
                _ => Position::new(at.row, at.column + cell),
            };
            self.set(place, Cell::Char(fills[usize::from(fill)]));
        }
        Ok(())
    }
}
