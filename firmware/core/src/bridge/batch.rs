//! Batches: several commands that apply whole or not at all.
//!
//! The pieces gather in their port and touch nothing, so a client that dies half-way harms nobody. At the commit
//! the whole batch is tried on copies, and then applied in one call, in which the renderer does not run.

use lcdbridge_protocol::{Command, PageName, Piece, Reason, Refusal, Request, Scope, reply::Written};

use super::Bridge;
use crate::{
    Clock, PageMemory,
    bus::Bus,
    pages::{Census, MAX_PAGES},
    screen::Screen,
};

/// The most pages that one batch may draw on, since the batch is read once more for each. It is enough to replace every
/// page with another.
const MAX_NAMES: usize = 2 * MAX_PAGES + 1;

/// The pieces of a batch so far, of at most `SIZE` bytes.
#[derive(Debug)]
pub(super) struct Staged<const SIZE: usize> {
    bytes: heapless::Vec<u8, SIZE>,
    /// The bytes in all pieces, counting those that did not fit.
    length: usize,
    /// The number that the next piece must have.
    next: u16,
}

impl<const SIZE: usize> Staged<SIZE> {
    pub const fn new() -> Self {
        Self { bytes: heapless::Vec::new(), length: 0, next: 0 }
    }

    pub fn discard(&mut self) {
        self.bytes.clear();
        self.length = 0;
        self.next = 0;
    }

    /// Adds a piece, and gives all the bytes so far. After one piece is refused, so are all that follow it.
    pub fn add(&mut self, number: u16, piece: Piece<'_>) -> Result<&[u8], Refusal> {
        if number == 0 {
            self.discard();
        }
        if number != self.next {
            return Err(Refusal::new(Reason::BatchPiece, number.into(), self.next.into()));
        }
        self.next = self.next.saturating_add(1);
        self.length = self.length.saturating_add(piece.0.len());
        Refusal::unless_within(Reason::BatchSize, self.length, SIZE)?;
        let _ = self.bytes.extend_from_slice(piece.0);
        Ok(&self.bytes)
    }
}

impl<B: Bus, C: Clock, P: PageMemory> Bridge<B, C, P> {
    /// Applies all the requests in `batch`, or none. The count of cut characters is their sum.
    #[inline(never)]
    pub(super) fn commit(&mut self, batch: &[u8]) -> Result<Written, Refusal> {
        self.arrange(|bridge, moment| {
            for page in bridge.admit(batch)? {
                bridge.try_out(page, batch)?;
            }
            bridge.for_each_screen(Screen::begin_batch);
            let mut total = Written::default();
            for Request { page, command } in Request::all(batch).flatten() {
                let outcome = match command {
                    Command::Configure(changes) => bridge.configure(&changes).map(|()| Written::default()),
                    _ => bridge.apply_admitted(page, &command, moment),
                };
                debug_assert!(outcome.is_ok(), "a batch that passed its trial was refused");
                total.cut = total.cut.saturating_add(outcome.map_or(0, |written| written.cut));
            }
            bridge.for_each_screen(Screen::end_batch);
            Ok(total)
        })
    }

    /// Checks all that does not depend on what a page holds, and lists the pages that are drawn on.
    #[inline(never)]
    fn admit<'a>(&self, batch: &'a [u8]) -> Result<heapless::Vec<PageName<'a>, MAX_NAMES>, Refusal> {
        let mut census = Census::of(self.memory.pages());
        let mut drawn_on = heapless::Vec::new();
        for (place, request) in (1..).zip(Request::all(batch)) {
            let Request { page, command } = request?;
            if !command.is_batchable() {
                return Err(Refusal::new(Reason::NotInBatch, place, 0));
            }
            if let Command::Configure(changes) = &command {
                self.settings().clone().apply(changes)?;
            }
            census.admit(page, &command)?;
            if command.scope() == Scope::Drawing && !drawn_on.contains(&page) {
                let too_many = Refusal::new(Reason::PageCount, MAX_NAMES as u32 + 1, MAX_NAMES as u32);
                drawn_on.push(page).map_err(|_| too_many)?;
            }
        }
        Ok(drawn_on)
    }

    /// Draws what the batch has for `name` on a copy of that page.
    #[inline(never)]
    fn try_out(&self, name: PageName<'_>, batch: &[u8]) -> Result<(), Refusal> {
        let blank = || Screen::new(self.screen.size());
        let mut copy = self.page(name).map_or_else(|_| blank(), Screen::clone);
        for Request { command, .. } in Request::all(batch).flatten().filter(|request| request.page == name) {
            match command {
                Command::RemovePage => copy = blank(),
                _ if command.scope() == Scope::Drawing => drop(copy.apply(&command)?),
                _ => {}
            }
        }
        Ok(())
    }

    fn for_each_screen(&mut self, mut visit: impl FnMut(&mut Screen)) {
        visit(&mut self.screen);
        self.memory.pages_mut().into_iter().flat_map(|pages| pages.screens_mut()).for_each(visit);
    }
}
