//! `tail`.

use lcdbridge::Tail;
use lcdbridge_protocol::{MAX_ROWS, text::escapes::ESCAPE};

use super::{
    follow::{self, Follower},
    replacements::warn_of_replacements,
};
use crate::{
    failure::Result,
    input::Input,
    session::{Action, Session},
};

/// More bytes than any one character with its marks has, or any emoji sequence.
const CLUSTER_BYTES: usize = 256;

pub fn prepare(input: &mut Input) -> Result<Action> {
    Ok(follow::action(input.feed()?.with_terminal_codes(), |session| {
        let window = Tail::new(session.lcd.columns(), session.lcd.rows());
        Ok(Scroller { window, open_end: String::new(), warned: false })
    }))
}

struct Scroller {
    window: Tail,
    /// The end of the text, kept out of the window since marks for it may be yet to come.
    open_end: String,
    warned: bool,
}

impl Follower for Scroller {
    fn take(&mut self, piece: &str, _: &mut Session) {
        // Lines that would scroll straight out need not be laid out. It takes a window of lines to bring the cursor to the
        // bottom and another to replace what is there, unless an escape sequence moves the cursor up again.
        let last_lines = piece.rmatch_indices('\n').nth(2 * MAX_ROWS).map(|(index, _)| index);
        let skipped = last_lines.filter(|&index| !piece[index..].contains(ESCAPE)).unwrap_or(0);
        self.open_end.push_str(&piece[skipped..]);
        let earliest = self.open_end.floor_char_boundary(self.open_end.len().saturating_sub(CLUSTER_BYTES));
        let last_ascii = self.open_end[earliest..].rfind(|c: char| c.is_ascii()).unwrap_or(0);
        self.window.push_output(self.open_end.drain(..earliest + last_ascii).as_str());
    }

    fn end(&mut self, _: &mut Session) {}

    fn show(&mut self, session: &mut Session) -> Result {
        if self.open_end.is_empty() {
            return Ok(());
        }
        let mut window = self.window.clone();
        window.push_output(&self.open_end);
        let text = window.text();
        session.lcd.print(&text)?;
        session.flush()?;
        self.warned = self.warned || !warn_of_replacements(session, text.as_text())?.is_empty();
        Ok(())
    }
}
