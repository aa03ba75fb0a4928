//! Text that scrolls through one row while the others stand still.

use core::iter;

use lcdbridge_protocol::{
    Position, Reason, Refusal,
    text::{Cell, Text, TextBuf, Token},
};

use super::Screen;
use crate::{clock::NS_PER_MS, layout};

/// Liquid crystal smears long before this.
const MIN_STEP_MS: u16 = 20;
/// Blank cells between the end of the text and its next start.
const GAP: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Marquee {
    pub(super) text: TextBuf,
    pub(super) step_ms: u16,
    /// Cells in one turn of the loop.
    period: usize,
    /// Cells that have scrolled off to the left.
    offset: usize,
    /// The time of the next step, once a tick has told the time.
    due_ns: Option<u64>,
}

impl Screen {
    pub(super) fn start_marquee(&mut self, row: u8, step_ms: u16, text: Text<'_>) -> Result<(), Refusal> {
        self.check(Position::new(row, 0))?;
        text.check()?;
        if step_ms < MIN_STEP_MS {
            return Err(Refusal::new(Reason::MarqueeStep, step_ms.into(), MIN_STEP_MS.into()));
        }
        let period = (text.tokens().count() + GAP).max(self.size.columns.into());
        let marquee = Marquee { text: text.try_into()?, step_ms, period, offset: 0, due_ns: None };
        self.marquees[usize::from(row)] = Some(marquee);
        self.draw_marquee(row);
        if text.as_bytes().is_empty() {
            self.marquees[usize::from(row)] = None;
        }
        Ok(())
    }

    /// Moves the marquees that are due, and returns when the next one is.
    pub(crate) fn tick(&mut self, now_ns: u64) -> u64 {
        let mut next_ns = u64::MAX;
        for row in 0..self.size.rows {
            let Some(marquee) = &mut self.marquees[usize::from(row)] else { continue };
            let step_ns = u64::from(marquee.step_ms) * NS_PER_MS;
            let due_ns = marquee.due_ns.get_or_insert(now_ns + step_ns);
            let moves = *due_ns <= now_ns;
            if moves {
                // Keeps the pace through small delays, but never races to catch up after a long one.
                *due_ns = (*due_ns + step_ns).max(now_ns + step_ns / 2);
                marquee.offset = (marquee.offset + 1) % marquee.period;
            }
            next_ns = next_ns.min(*due_ns);
            if moves {
                self.draw_marquee(row);
                self.touch();
            }
        }
        next_ns
    }

    fn draw_marquee(&mut self, row: u8) {
        let Some(marquee) = &self.marquees[usize::from(row)] else { return };
        let cells = marquee.text.as_text().tokens().map(|token| match token {
            Token::Cell(cell) => cell,
            Token::NewLine | Token::Tab => Cell::BLANK,
        });
        let endless = cells.chain(iter::repeat(Cell::BLANK)).take(marquee.period).cycle();
        for (column, cell) in (0..self.size.columns).zip(endless.skip(marquee.offset)) {
            self.cells[layout::index(self.size, Position::new(row, column))] = cell;
        }
    }
}
