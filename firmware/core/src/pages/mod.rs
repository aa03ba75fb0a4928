//! The pages besides `main`, the alerts, and the choice of which of them the glass shows.
//!
//! The pages of the highest priority show one after the other, each for a *turn*. The screen that the glass shows is
//! *in front*: an alert if there is one, and otherwise the page whose turn it is.
//!
//! The page `main` belongs to the bridge itself, so a bridge with no memory for these still has that one.

mod alerts;
mod census;
mod replay;

use core::borrow::BorrowMut;

use alerts::{Alerts, MAX_ALERTS};
pub(crate) use census::Census;
use lcdbridge_protocol::{
    Command, DEFAULT_PRIORITY, Geometry, MAX_PAGE_NAME, PageInfo, PageList, PageName, PageState, Reason,
    Refusal, reply::Written,
};

use crate::{clock::NS_PER_MS, screen::Screen};

/// How many pages there can be besides `main`.
pub(crate) const MAX_PAGES: usize = 8;

/// Where a bridge keeps its [`Pages`]: in itself, in a static, in a box, or with [`MainOnly`] nowhere.
pub trait PageMemory {
    /// The pages, if there is memory for them.
    fn pages(&self) -> Option<&Pages>;

    /// The same, to be changed.
    fn pages_mut(&mut self) -> Option<&mut Pages>;
}

impl<T: BorrowMut<Pages>> PageMemory for T {
    fn pages(&self) -> Option<&Pages> {
        Some(self.borrow())
    }

    fn pages_mut(&mut self) -> Option<&mut Pages> {
        Some(self.borrow_mut())
    }
}

/// No memory for pages or alerts, which are then refused. Their code is left out of the program too.
#[derive(Debug, Default)]
pub struct MainOnly;

impl PageMemory for MainOnly {
    fn pages(&self) -> Option<&Pages> {
        None
    }

    fn pages_mut(&mut self) -> Option<&mut Pages> {
        None
    }
}

#[derive(Debug)]
struct Page {
    name: heapless::String<MAX_PAGE_NAME>,
    priority: u8,
    /// The page is removed when it has not been written to for this long. 0 is never.
    expire_ms: u32,
    written_ns: u64,
    screen: Screen,
}

impl Page {
    fn name(&self) -> PageName<'_> {
        self.name.as_str().into()
    }

    fn expiry_ns(&self) -> Option<u64> {
        (self.expire_ms > 0).then(|| self.written_ns + u64::from(self.expire_ms) * NS_PER_MS)
    }

    fn left_ms(&self, now_ns: u64) -> u32 {
        self.expiry_ns().map_or(0, |ns| ns.saturating_sub(now_ns).div_ceil(NS_PER_MS) as u32)
    }
}

/// A page's place in the order of turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Seat {
    Main,
    Named(usize),
}

/// Whose turn it is. The turns go on beneath an alert.
#[derive(Clone, Copy, Debug)]
struct Turn {
    seat: Seat,
    since_ns: u64,
}

/// What the pages need to know of the bridge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub now_ns: u64,
    pub size: Geometry,
    /// The length of a turn. 0 is endless.
    pub rotate_ms: u32,
}

/// Memory for eight pages besides `main`, and for eight alerts: about 50 KiB.
#[derive(Debug)]
pub struct Pages {
    /// In the order in which they were made.
    named: heapless::Vec<Page, MAX_PAGES>,
    turn: Turn,
    /// Whether a page has been made, removed or given a priority since the turn was last looked at.
    reranked: bool,
    alerts: Alerts,
    /// Counts the times that another screen may have come to the front. It wraps.
    front_changes: u32,
    /// When [`advance`](Self::advance) next has something to do.
    due_ns: u64,
}

impl Default for Pages {
    fn default() -> Self {
        Self::new()
    }
}

impl Pages {
    /// No pages and no alerts. It is all zeros, so a static of it takes no room in the image.
    pub const fn new() -> Self {
        Self {
            named: heapless::Vec::new(),
            turn: Turn { seat: Seat::Main, since_ns: 0 },
            reranked: false,
            alerts: Alerts::new(),
            front_changes: 0,
            due_ns: 0,
        }
    }

    /// The screen that the glass should show, unless that is `main`.
    #[inline]
    pub(crate) fn front(&self) -> Option<&Screen> {
        self.alerts.screen().or_else(|| match self.turn.seat {
            Seat::Main => None,
            Seat::Named(index) => Some(&self.named[index].screen),
        })
    }

    #[inline]
    pub(crate) fn front_mut(&mut self) -> Option<&mut Screen> {
        self.alerts.screen_mut().or_else(|| match self.turn.seat {
            Seat::Main => None,
            Seat::Named(index) => Some(&mut self.named[index].screen),
        })
    }

    pub(crate) fn front_changes(&self) -> u32 {
        self.front_changes
    }

    pub(crate) fn due_ns(&self) -> u64 {
        self.due_ns
    }

    pub(crate) fn screen(&self, name: PageName<'_>) -> Option<&Screen> {
        self.find(name).map(|index| &self.named[index].screen)
    }

    pub(crate) fn screen_mut(&mut self, name: PageName<'_>) -> Option<&mut Screen> {
        self.find(name).map(|index| &mut self.named[index].screen)
    }

    pub(crate) fn screens_mut(&mut self) -> impl Iterator<Item = &mut Screen> {
        self.named.iter_mut().map(|page| &mut page.screen)
    }

    /// Follows a change of settings, after which the glass has `size`.
    pub(crate) fn resize(&mut self, size: Geometry) {
        self.screens_mut().for_each(|screen| screen.resize(size));
        self.alerts.draw(size);
    }

    /// Applies a command that a [`Census`] has admitted, and that does not draw on `main`. Call
    /// [`advance`](Self::advance) after it, or after the last of a batch.
    pub(crate) fn apply(
        &mut self,
        name: PageName<'_>,
        command: &Command<'_>,
        main: &Screen,
        moment: Moment,
    ) -> Result<Written, Refusal> {
        match *command {
            Command::Alert { duration_ms, text } => {
                let page = if name.is_main() { Some(main) } else { self.screen(name) };
                let glyphs = page.map(Screen::glyphs).unwrap_or_default();
                self.alerts.push(duration_ms, text, glyphs)?;
                return alerts::fit(text, moment.size);
            }
            Command::DismissAlerts => {
                self.alerts.dismiss();
                self.front_changes = self.front_changes.wrapping_add(1);
            }
            Command::ShowPage => {
                self.begin_turn(self.find(name).map_or(Seat::Main, Seat::Named), moment.now_ns);
                self.reranked = false;
            }
            Command::RemovePage => self.remove(self.find(name).ok_or(Reason::NoPage)?, moment.now_ns),
            Command::SetPage { priority, expire_ms } => {
                let index = self.find(name).map_or_else(|| self.make(name, moment), Ok)?;
                let page = &mut self.named[index];
                self.reranked |= priority.is_some_and(|priority| priority != page.priority);
                page.priority = priority.unwrap_or(page.priority);
                page.expire_ms = expire_ms.unwrap_or(page.expire_ms);
                page.written_ns = moment.now_ns;
            }
            _ => return self.draw(name, command, moment),
        }
        Ok(Written::default())
    }

    /// Removes the pages that have expired, moves the alerts on, and passes the turn on if it is time.
    pub(crate) fn advance(&mut self, moment: Moment) {
        let now_ns = moment.now_ns;
        let has_expired = |page: &Page| page.expiry_ns().is_some_and(|expiry_ns| expiry_ns <= now_ns);
        while let Some(index) = self.named.iter().position(has_expired) {
            self.remove(index, now_ns);
        }

        if self.alerts.advance(now_ns, moment.size) {
            self.front_changes = self.front_changes.wrapping_add(1);
        }

        let is_outranked = core::mem::take(&mut self.reranked) && !self.is_top(self.turn.seat);
        if is_outranked || self.turn_end_ns(moment).is_some_and(|end_ns| end_ns <= now_ns) {
            self.begin_turn(self.next_seat(), now_ns);
        }

        let expiries = self.named.iter().filter_map(Page::expiry_ns);
        let events = expiries.chain(self.alerts.end_ns()).chain(self.turn_end_ns(moment));
        self.due_ns = events.min().unwrap_or(u64::MAX);
    }

    /// Describes `main`, and the other pages and the alerts if there is memory for them.
    pub(crate) fn list(pages: Option<&Self>, moment: Moment) -> PageList {
        let mut list = PageList::default();
        let mut main = PageInfo::default();
        let _ = main.name.push_str("main");
        main.state = pages.map_or(PageState::Shown, |pages| pages.state(Seat::Main, moment));
        let _ = list.pages.push(main);
        let Some(pages) = pages else { return list };
        for (index, page) in pages.named.iter().enumerate() {
            let mut info = PageInfo::default();
            info.name.clone_from(&page.name);
            info.priority = page.priority;
            info.expire_ms = page.expire_ms;
            info.left_ms = page.left_ms(moment.now_ns);
            info.state = pages.state(Seat::Named(index), moment);
            // A list has room for more pages than a bridge.
            let _ = list.pages.push(info);
        }
        list.alerts = pages.alerts.len() as u8;
        list.max_pages = MAX_PAGES as u8;
        list.max_alerts = MAX_ALERTS as u8;
        list
    }

    fn find(&self, name: PageName<'_>) -> Option<usize> {
        self.named.iter().position(|page| page.name() == name)
    }

    fn draw(
        &mut self,
        name: PageName<'_>,
        command: &Command<'_>,
        moment: Moment,
    ) -> Result<Written, Refusal> {
        let existing = self.find(name);
        let reranked = self.reranked;
        let index = existing.map_or_else(|| self.make(name, moment), Ok)?;
        let outcome = self.named[index].screen.apply(command);
        if outcome.is_ok() {
            self.named[index].written_ns = moment.now_ns;
        } else if existing.is_none() {
            // A command that is refused makes no page.
            self.named.truncate(index);
            self.reranked = reranked;
        }
        outcome
    }

    /// Adds a blank page, and returns its index.
    #[inline(never)]
    fn make(&mut self, name: PageName<'_>, moment: Moment) -> Result<usize, Refusal> {
        let name = name.check()?.try_into().map_err(|_| Reason::PageNameSize)?;
        let screen = Screen::new(moment.size);
        let page = Page { name, priority: DEFAULT_PRIORITY, expire_ms: 0, written_ns: moment.now_ns, screen };
        self.named.push(page).map_err(|_| Reason::PageCount)?;
        self.reranked = true;
        Ok(self.named.len() - 1)
    }

    #[inline(never)]
    fn remove(&mut self, index: usize, now_ns: u64) {
        self.named.drain(index..=index);
        self.reranked = true;
        match self.turn.seat {
            Seat::Named(seat) if seat > index => self.turn.seat = Seat::Named(seat - 1),
            Seat::Named(seat) if seat == index => {
                // The turn passes on as if it had been that of the page before.
                self.turn.seat = index.checked_sub(1).map_or(Seat::Main, Seat::Named);
                self.begin_turn(self.next_seat(), now_ns);
            }
            _ => {}
        }
    }

    fn begin_turn(&mut self, seat: Seat, now_ns: u64) {
        self.turn = Turn { seat, since_ns: now_ns };
        self.front_changes = self.front_changes.wrapping_add(1);
    }

    /// When the present turn ends, unless there is no other page to pass it to.
    fn turn_end_ns(&self, moment: Moment) -> Option<u64> {
        let ends = moment.rotate_ms > 0 && self.next_seat() != self.turn.seat;
        ends.then(|| self.turn.since_ns + u64::from(moment.rotate_ms) * NS_PER_MS)
    }

    /// The next page of the highest priority, going round from the present one. It may be the present one itself.
    fn next_seat(&self) -> Seat {
        let seats = [Seat::Main].into_iter().chain((0..self.named.len()).map(Seat::Named));
        let later = seats.clone().skip_while(|&seat| seat != self.turn.seat).skip(1);
        later.chain(seats).find(|&seat| self.is_top(seat)).unwrap_or(Seat::Main)
    }

    /// Whether no page has a higher priority.
    fn is_top(&self, seat: Seat) -> bool {
        let priority = match seat {
            Seat::Main => 0,
            Seat::Named(index) => self.named[index].priority,
        };
        self.named.iter().all(|page| page.priority <= priority)
    }

    fn state(&self, seat: Seat, moment: Moment) -> PageState {
        match seat {
            _ if self.alerts.end_ns().is_some() => PageState::Covered,
            _ if seat == self.turn.seat => PageState::Shown,
            _ if moment.rotate_ms > 0 && self.is_top(seat) => PageState::Waiting,
            _ => PageState::Covered,
        }
    }
}
