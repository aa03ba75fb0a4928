//! The glass drawn in characters.

use std::collections::BTreeMap;
use std::fmt;

use super::{Glass, slot_mark};
use crate::rom;

/// How [`Glass::draw`] may draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// No escape codes: for files and pipes.
    Plain,
    /// The module's colours and the cursor, by ANSI escape codes.
    Ansi,
}

impl Glass {
    /// Draws the glass in a frame. Below it come notes on the cursor, the display and the backlight,
    /// where there is something to say, and the dots of the user's glyphs that show.
    /// Every line ends in a line feed.
    pub fn draw(&self, style: Style) -> String {
        let edge = "─".repeat(self.columns);
        let mut lines = vec![format!("┌{edge}┐")];
        lines.extend((0..self.size().0).map(|row| format!("│{}│", self.draw_row(row, style))));
        lines.push(format!("└{edge}┘"));
        lines.extend(self.notes());
        lines.extend(self.draw_glyphs());
        lines.join("\n") + "\n"
    }

    fn draw_row(&self, row: usize, style: Style) -> String {
        let cells = self.row_texts(row).enumerate().map(|(column, text)| match self.cursor_at(row, column) {
            Some(cursor) if style == Style::Ansi => {
                let underline = if cursor.underline { "\x1b[4m" } else { "" };
                let block = if cursor.block { "\x1b[7m" } else { "" };
                format!("{underline}{block}{text}\x1b[24;27m")
            }
            _ => text,
        });
        let text: String = cells.collect();
        if style == Style::Plain {
            return text;
        }
        let palette = self.palette();
        let rgb = |[red, green, blue]: [u8; 3]| format!("2;{red};{green};{blue}");
        format!("\x1b[38;{};48;{}m{text}\x1b[0m", rgb(palette.dot_on), rgb(palette.glass))
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if !self.on {
            notes.push("display off".to_owned());
        }
        for cursor in &self.cursors {
            let shape = match (cursor.underline, cursor.block) {
                (true, true) => "underline and block",
                (true, false) => "underline",
                (false, _) => "block",
            };
            notes.push(format!("{shape} cursor at {},{}", cursor.row, cursor.column));
        }
        if self.light.backlight == 0 {
            notes.push("backlight off".to_owned());
        }
        notes
    }

    /// The ROM codes on the glass whose dots the simulator knows only roughly, in order.
    pub fn approximate_codes(&self) -> Vec<u8> {
        let shown = |code| self.cells.iter().any(|cell| cell.code == Some(code));
        (0x10..=0xff).filter(|&code| shown(code) && rom::is_approximate(self.rom, code)).collect()
    }

    /// The glyphs side by side, two rows of dots to a line.
    fn draw_glyphs(&self) -> Vec<String> {
        let glyphs: BTreeMap<u8, [u8; 11]> =
            self.cells.iter().filter_map(|cell| Some((self.user_slot(cell)?, cell.dots))).collect();
        if glyphs.is_empty() {
            return Vec::new();
        }
        let draw_line = |top: usize| {
            let mut line = String::new();
            for (&slot, dots) in &glyphs {
                line.extend([if top == 0 { slot_mark(slot) } else { ' ' }, ' ']);
                let dot = |row: usize, bit: u8| dots.get(row).map_or(0, |dots| usize::from(dots >> bit & 1));
                line.extend(
                    (0..5).rev().map(|bit| ['·', '▀', '▄', '█'][dot(top, bit) + 2 * dot(top + 1, bit)]),
                );
                line.push_str("  ");
            }
            line.trim_end().to_owned()
        };
        (0..self.cell_height).step_by(2).map(draw_line).collect()
    }
}

impl fmt::Display for Glass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.draw(Style::Plain))
    }
}

/// The drawing and the codes, which say more in a failed assertion than the fields would.
impl fmt::Debug for Glass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")?;
        (0..self.size().0).try_for_each(|row| writeln!(f, "{:02x?}", self.codes(row)))?;
        write!(f, "{:?}", self.light)
    }
}
