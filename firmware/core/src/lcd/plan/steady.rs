//! Keeps the look of text that stands still.
//!
//! While other cells only scroll or count, standing words stay exactly as they are. When other text is written, they
//! may give way to it by going to capitals. When room comes back they return to a better look, but only once, so
//! that a line that blinks cannot make another line flicker.

use lcdbridge_protocol::Rom;

use super::{
    Edits,
    fit::{Fit, Loss, Text},
    seats::{Needs, Reserved, Seats},
    slots::SLOTS,
    view::View,
    wish::{Look, Wish},
    words::{Changes, Status, Words},
};
use crate::{
    charset::{FontChar, FontSet},
    layout::DDRAM,
    screen::Screen,
    set::BitSet,
};

/// What scrolls on one controller.
#[derive(Clone, Debug, Default)]
struct Scrolling {
    cells: BitSet,
    /// The letters of the whole texts that need a slot. One more than the slots is enough to know that they do not fit.
    letters: heapless::Vec<FontChar, { SLOTS + 1 }>,
}

impl Scrolling {
    fn of(screen: &Screen, view: &View, rom: Rom) -> Self {
        let Some(in_motion) = view.in_motion(screen) else { return Self::default() };
        let need_slots = in_motion.letters.iter().filter(|letter| letter.rom_code(rom).is_none());
        Self { cells: in_motion.cells, letters: need_slots.take(SLOTS + 1).collect() }
    }
}

/// The look of each cell, and as much of its history as the next choice needs.
#[derive(Clone, Debug)]
#[repr(C)] // As for `Fit`, this keeps `looks` on a word boundary.
pub(super) struct Looks {
    looks: [Look; DDRAM],
    words: usize,
    scrolling: Scrolling,
    /// The most slots that glyphs and blocks have held since standing text last had its chance to get them back.
    reserved: usize,
    /// The rows that have had their one return to a better look.
    settled_rows: BitSet,
}

impl Looks {
    pub fn new() -> Self {
        Self {
            looks: [Look::AsWritten; DDRAM],
            words: 0,
            scrolling: Scrolling::default(),
            reserved: 0,
            settled_rows: BitSet::EMPTY,
        }
    }

    pub fn of_cells(&self) -> &[Look; DDRAM] {
        &self.looks
    }

    /// Whether any word or sign on the glass has had its look decided.
    pub fn has_words(&self) -> bool {
        self.words > 0
    }

    /// Whether text that scrolls, or has just stopped, may bear on the slots though no cell on the glass shows that.
    pub fn awaits_scrolling_text(&self, screen: &Screen, view: &View) -> bool {
        !self.scrolling.letters.is_empty()
            || view.in_motion(screen).is_some_and(|in_motion| in_motion.letters != FontSet::EMPTY)
    }

    /// Decides every cell's look, and returns who needs a slot for that. `reserved` come before all text.
    pub fn choose(
        &mut self,
        screen: &Screen,
        view: &View,
        wishes: &[Wish; DDRAM],
        rom: Rom,
        edits: &Edits,
        reserved: &Reserved,
    ) -> Seats {
        let scrolling = Scrolling::of(screen, view, rom);
        // Cells that have stopped scrolling may now be one word with their neighbours.
        let stopped = self.scrolling.cells & !scrolling.cells;
        let rewritten = (edits.text | stopped) & !scrolling.cells;
        let mut words = Words::new();
        words.find(
            view,
            wishes,
            &Changes { edited: &edits.cells, rewritten: &rewritten, scrolling: &scrolling.cells },
        );
        self.settled_rows = self.settled_rows & !words.rewritten_rows;

        // A bar or a big number needs now more slots and now fewer, so its slots count as free only once it has gone.
        let reserved_slots = reserved.seats.owners().len();
        let has_freed_slots = reserved_slots < self.reserved && !reserved.has_blocks;
        self.reserved = if has_freed_slots { reserved_slots } else { reserved_slots.max(self.reserved) };
        let occasion = if scrolling.letters != self.scrolling.letters {
            Occasion::NewScrollingText
        } else if has_freed_slots || words.rewritten_rows != BitSet::EMPTY {
            Occasion::NewText
        } else {
            Occasion::Motion
        };

        let upcoming = &scrolling.letters;
        let text = Text {
            needs: &Needs::of(wishes, rom),
            words: &words.list,
            upcoming,
            reserved: &reserved.seats,
            before: &self.looks,
        };
        let mut fit = Fit::new(&reserved.seats);
        fit_best(&mut fit, &text, occasion, &self.settled_rows);
        for word in words.list.iter().filter(|word| word.status == Status::Standing) {
            if word.cells().any(|cell| fit.looks[cell] < self.looks[cell]) {
                self.settled_rows.insert(word.row.into());
            }
        }
        self.looks = fit.looks;
        self.words = words.list.len();
        self.scrolling = scrolling;
        fit.seats
    }
}

/// Why the text is being fitted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    /// Something has scrolled or counted.
    Motion,
    /// Text has been written or removed, or glyphs have gone.
    NewText,
    /// A text has started or stopped scrolling. This is the only moment at which standing text makes room for it.
    NewScrollingText,
}

/// Fills `fit`, which is empty, with the fit that suits the occasion.
fn fit_best(fit: &mut Fit, text: &Text<'_>, occasion: Occasion, settled_rows: &BitSet) {
    let has_standing_words = text.words.iter().any(|word| word.status == Status::Standing);
    if !has_standing_words || occasion == Occasion::NewScrollingText {
        return text.fit_afresh(fit, settled_rows);
    }
    if text.fit_around_standing(fit).is_err() {
        *fit = Fit::new(text.reserved);
        return text.fit_afresh(fit, settled_rows);
    }
    let loss = fit.loss();
    if occasion == Occasion::NewText && loss != Loss::default() {
        let mut fresh = Fit::new(text.reserved);
        text.fit_afresh(&mut fresh, settled_rows);
        if fresh.loss() < loss {
            *fit = fresh;
        }
    }
}
