//! Keeps the look of text that stands still.
//!
//! While other cells only scroll or count, standing words stay exactly as they are. When other text is written, they
//! may give way to it by going to capitals. When room comes back they return to a better look, but only once, so
//! that a line that blinks cannot make another line flicker.

use lcdbridge_protocol::{Position, Rom};

use super::{
    Edits,
    fit::{Fit, Text},
    seats::{Needs, Seats},
    slots::SLOTS,
    view::View,
    wish::{Look, Wish},
    words::{Status, Words},
};
use crate::{
    charset::FontChar,
    layout::{self, DDRAM},
    lcd::set::BitSet,
    screen::{Screen, Span},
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
        let mut scrolling = Self::default();
        for (Span { at, width }, text) in screen.scrolling() {
            let cell_at = |column| view.own_cell(layout::index(screen.size(), Position::new(at.row, column)));
            if cell_at(at.column).is_none() {
                continue;
            }
            (at.column..at.column + width).filter_map(cell_at).for_each(|cell| scrolling.cells.insert(cell));
            // Cutting the text into cells would take ten times as long, and find only letters with separate marks too.
            let characters = text.as_bytes().utf8_chunks().flat_map(|chunk| chunk.valid().chars());
            let letters = characters.filter(|c| !c.is_ascii()).filter_map(FontChar::find);
            for letter in letters.filter(|c| c.script().is_some() && c.rom_code(rom).is_none()) {
                if !scrolling.letters.contains(&letter) && scrolling.letters.push(letter).is_err() {
                    break;
                }
            }
        }
        scrolling
    }
}

/// The look of each cell, and as much of its history as the next choice needs.
#[derive(Clone, Debug)]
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
    pub fn awaits_scrolling_text(&self, screen: &Screen) -> bool {
        !self.scrolling.letters.is_empty() || screen.scrolling().any(|(.., text)| !text.as_bytes().is_ascii())
    }

    /// Decides every cell's look, and returns who needs a slot for that. `reserved` come before all text.
    pub fn choose(
        &mut self,
        screen: &Screen,
        view: &View,
        wishes: &[Wish; DDRAM],
        rom: Rom,
        edits: &Edits,
        reserved: Seats,
    ) -> Seats {
        let scrolling = Scrolling::of(screen, view, rom);
        // Cells that have stopped scrolling may now be one word with their neighbours.
        let stopped = self.scrolling.cells & !scrolling.cells;
        let words =
            Words::find(view, wishes, &Edits { text: edits.text | stopped, ..*edits }, &scrolling.cells);
        self.settled_rows = self.settled_rows & !words.rewritten_rows;

        // A bar or a big number needs now more slots and now fewer, so its slots count as free only once it has gone.
        let has_blocks = view.cells().any(|cell| matches!(wishes[cell], Wish::Block(_)));
        let has_freed_slots = reserved.owners().len() < self.reserved && !has_blocks;
        self.reserved = reserved.owners().len().max(if has_freed_slots { 0 } else { self.reserved });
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
            reserved: &reserved,
            before: &self.looks,
        };
        let fit = best_fit(&text, occasion, &self.settled_rows);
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

fn best_fit(text: &Text<'_>, occasion: Occasion, settled_rows: &BitSet) -> Fit {
    let has_standing_words = text.words.iter().any(|word| word.status == Status::Standing);
    let Some(kept) = has_standing_words.then(|| text.fit_around_standing()).flatten() else {
        return text.fit_afresh(settled_rows);
    };
    match occasion {
        Occasion::Motion => kept,
        Occasion::NewScrollingText => text.fit_afresh(settled_rows),
        Occasion::NewText if kept.loss() == Default::default() => kept,
        Occasion::NewText => {
            let fresh = text.fit_afresh(settled_rows);
            if fresh.loss() < kept.loss() { fresh } else { kept }
        }
    }
}
