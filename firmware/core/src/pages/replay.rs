//! The pages as the requests that would rebuild them.

use lcdbridge_protocol::{Command, PageName};

use super::{Pages, Seat};

impl Pages {
    /// Sends the requests that make these pages anew and give the turn to the same one. Expiries and the turn start
    /// over, and alerts are left out.
    pub(crate) fn replay<E>(
        &self,
        send: &mut impl FnMut(PageName<'_>, &Command<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        for page in &self.named {
            let rules = Command::SetPage { priority: Some(page.priority), expire_ms: Some(page.expire_ms) };
            send(page.name(), &rules)?;
            page.screen.replay(|command| send(page.name(), command))?;
        }
        match self.turn.seat {
            _ if self.named.is_empty() => Ok(()),
            Seat::Main => send(PageName::MAIN, &Command::ShowPage),
            Seat::Named(index) => send(self.named[index].name(), &Command::ShowPage),
        }
    }
}
