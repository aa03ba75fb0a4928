//! Alerts: texts that cover every page for a time, one after the other.

use lcdbridge_protocol::{
    Command, Geometry, Refusal,
    reply::Written,
    text::{Text, TextBuf},
};

use crate::{
    clock::NS_PER_MS,
    screen::{Glyphs, Screen},
};

/// How many alerts can queue, counting the one that shows.
pub(super) const MAX_ALERTS: usize = 8;

#[derive(Debug)]
struct Alert {
    text: TextBuf,
    /// A copy of its page's glyphs, since the page may change or go while the alert waits.
    glyphs: Glyphs,
    duration_ms: u32,
}

/// The alert that is on the glass.
#[derive(Debug)]
struct Showing {
    screen: Screen,
    end_ns: u64,
}

#[derive(Debug)]
pub(super) struct Alerts {
    /// The first is the one that shows.
    queue: heapless::Deque<Alert, MAX_ALERTS>,
    /// The alert that shows, if any. It is not an `Option`, because `None` would not be all zeros here, and a static of
    /// this type would then take room in the image.
    showing: heapless::Vec<Showing, 1>,
}

impl Alerts {
    pub const fn new() -> Self {
        Self { queue: heapless::Deque::new(), showing: heapless::Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.queue.len()
    }

    /// When the alert that shows ends, if one does.
    pub fn end_ns(&self) -> Option<u64> {
        self.showing.first().map(|showing| showing.end_ns)
    }

    #[inline]
    pub fn screen(&self) -> Option<&Screen> {
        self.showing.first().map(|showing| &showing.screen)
    }

    #[inline]
    pub fn screen_mut(&mut self) -> Option<&mut Screen> {
        self.showing.first_mut().map(|showing| &mut showing.screen)
    }

    /// Queues an alert that has been admitted.
    #[inline(never)]
    pub fn push(&mut self, duration_ms: u32, text: Text<'_>, glyphs: Glyphs) -> Result<(), Refusal> {
        let _ = self.queue.push_back(Alert { text: text.try_into()?, glyphs, duration_ms });
        Ok(())
    }

    pub fn dismiss(&mut self) {
        self.queue.clear();
        self.showing.clear();
    }

    /// Drops an alert whose time is over, and begins the next. Returns whether it did either.
    pub fn advance(&mut self, now_ns: u64, size: Geometry) -> bool {
        let ends = self.end_ns().is_some_and(|end_ns| end_ns <= now_ns);
        if ends {
            self.queue.pop_front();
            self.showing.clear();
        }
        let begins = self.showing.is_empty() && !self.queue.is_empty();
        if begins {
            self.begin(now_ns, size);
        }
        ends || begins
    }

    /// Draws the alert that shows, for a glass of `size`.
    pub fn draw(&mut self, size: Geometry) {
        if let (Some(alert), Some(Showing { screen, .. })) = (self.queue.front(), self.showing.first_mut()) {
            screen.resize(size);
            screen.set_glyphs(&alert.glyphs);
            // The text was checked on its way in.
            let _ = screen.apply(&Command::Print(alert.text.as_text()));
        }
    }

    #[inline(never)]
    fn begin(&mut self, now_ns: u64, size: Geometry) {
        let Some(alert) = self.queue.front() else { return };
        let end_ns = now_ns + u64::from(alert.duration_ms) * NS_PER_MS;
        let _ = self.showing.push(Showing { screen: Screen::new(size), end_ns });
        self.draw(size);
    }
}

/// How `text` fits a glass of `size`.
#[inline(never)]
pub(super) fn fit(text: Text<'_>, size: Geometry) -> Result<Written, Refusal> {
    Screen::new(size).apply(&Command::Print(text))
}
