//! Takes each command to its page, and gives the renderer the page in front.

use lcdbridge_protocol::{Command, PageList, PageName, Reason, Refusal, Scope, reply::Written};

use super::Bridge;
use crate::{
    Clock, PageMemory, Pages,
    bus::Bus,
    pages::{Census, Moment},
    screen::Screen,
};

impl<B: Bus, C: Clock, P: PageMemory> Bridge<B, C, P> {
    /// The screen that the glass should show: an alert, or the page whose turn it is.
    #[inline]
    pub fn front(&self) -> &Screen {
        self.memory.pages().and_then(Pages::front).unwrap_or(&self.screen)
    }

    #[inline]
    pub(super) fn front_mut(&mut self) -> &mut Screen {
        self.memory.pages_mut().and_then(Pages::front_mut).unwrap_or(&mut self.screen)
    }

    /// Sends the requests that give a new bridge the pages of this one.
    pub fn replay<E>(
        &self,
        mut send: impl FnMut(PageName<'_>, &Command<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(pages) = self.memory.pages() {
            pages.replay(&mut send)?;
        }
        self.screen.replay(|command| send(PageName::MAIN, command))
    }

    pub(super) fn page(&self, name: PageName<'_>) -> Result<&Screen, Refusal> {
        if name.is_main() {
            return Ok(&self.screen);
        }
        self.memory.pages().and_then(|pages| pages.screen(name)).ok_or(Reason::NoPage.into())
    }

    pub(super) fn page_mut(&mut self, name: PageName<'_>) -> Result<&mut Screen, Refusal> {
        if name.is_main() {
            return Ok(&mut self.screen);
        }
        self.memory.pages_mut().and_then(|pages| pages.screen_mut(name)).ok_or(Reason::NoPage.into())
    }

    pub(super) fn list_pages(&mut self) -> PageList {
        self.arrange(|bridge, moment| Pages::list(bridge.memory.pages(), moment))
    }

    /// Applies a command that draws on a page or arranges the pages, whole or not at all.
    #[inline]
    pub(super) fn change(&mut self, page: PageName<'_>, command: &Command<'_>) -> Result<Written, Refusal> {
        // Drawing on `main` can neither make a page nor change whose turn it is, so it takes the short way.
        if page.is_main() && command.scope() == Scope::Drawing {
            return self.screen.apply(command);
        }
        self.arrange(|bridge, moment| {
            Census::of(bridge.memory.pages()).admit(page, command)?;
            bridge.apply_admitted(page, command, moment)
        })
    }

    /// Applies a command that a [`Census`] has admitted.
    pub(super) fn apply_admitted(
        &mut self,
        page: PageName<'_>,
        command: &Command<'_>,
        moment: Moment,
    ) -> Result<Written, Refusal> {
        match self.memory.pages_mut() {
            _ if page.is_main() && command.scope() == Scope::Drawing => self.screen.apply(command),
            Some(pages) => pages.apply(page, command, &self.screen, moment),
            // With no memory for pages, the only commands that get here show `main` or dismiss alerts. Neither changes
            // anything.
            None => Ok(Written::default()),
        }
    }

    /// When a page next expires, or an alert or a turn ends.
    #[inline]
    pub(super) fn pages_due_ns(&self) -> u64 {
        self.memory.pages().map_or(u64::MAX, Pages::due_ns)
    }

    /// Brings the pages up to the present.
    pub(super) fn catch_up(&mut self) {
        self.settle_front(self.front().revision(), self.memory.pages().map(Pages::front_changes));
    }

    /// Brings the pages up to the present, runs `change`, and works out which page is in front after it.
    #[inline(never)]
    pub(super) fn arrange<T>(&mut self, change: impl FnOnce(&mut Self, Moment) -> T) -> T {
        let revision = self.front().revision();
        let front_changes = self.memory.pages().map(Pages::front_changes);
        let moment = self.moment();
        if let Some(pages) = self.memory.pages_mut().filter(|pages| pages.due_ns() <= moment.now_ns) {
            pages.advance(moment);
        }
        let outcome = change(self, moment);
        self.settle_front(revision, front_changes);
        outcome
    }

    /// Passes the turn on to the next page if that is due.
    ///
    /// `revision` and `front_changes` are those from before the pages were touched. The renderer believes that it sees
    /// one screen whose revision only rises, so a screen that has come to the front since then counts on from `revision`.
    #[inline(never)]
    fn settle_front(&mut self, revision: u32, front_changes: Option<u32>) {
        let moment = self.moment();
        let Some(pages) = self.memory.pages_mut() else { return };
        pages.advance(moment);
        if Some(pages.front_changes()) == front_changes {
            return;
        }
        match pages.front_mut() {
            Some(front) => front.follow(revision),
            None => self.retouch_main(|main| main.follow(revision)),
        }
    }

    fn moment(&mut self) -> Moment {
        Moment { now_ns: self.clock.now_ns(), size: self.screen.size(), rotate_ms: self.settings().rotate_ms }
    }
}
