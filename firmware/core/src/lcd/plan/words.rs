//! Finds the words whose look has to be decided.
//!
//! A word is a run of letters in one row, with any apostrophes inside it. Words of plain ASCII are left out, since
//! they always show as written. A sign that needs a slot counts as a word of its own.

use super::{view::View, wish::Wish};
use crate::{charset::Script, layout::DDRAM, set::BitSet};

/// What a word is made of. If it is made of several things, the last of them in this list counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// In Latin letters. Its capitals seldom need fewer slots.
    Latin,
    /// A sign, or a unit such as `μF`. In capitals it would mean something else.
    Sign,
    /// In Greek or Cyrillic letters, whose capitals mostly need far fewer slots.
    NonLatin,
    /// It has a letter that neither the ROM nor the font has, so it can only be spelt by sound.
    Shapeless,
}

/// What has become of a word since the last plan. Words get their slots in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    /// It was there already, and no other text of its row has been rewritten.
    Standing,
    New,
    /// It is in a marquee or a field that scrolls.
    Scrolling,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'a> {
    pub cells: &'a [u8],
    /// Counted from the controller's first row.
    pub row: u8,
    pub kind: Kind,
    pub status: Status,
}

impl Word<'_> {
    pub fn cells(&self) -> impl Iterator<Item = usize> + Clone {
        self.cells.iter().map(|&cell| cell.into())
    }
}

/// Which cells have changed since the last plan, and how.
pub(super) struct Changes<'a> {
    /// All that have changed.
    pub edited: &'a BitSet,
    /// Those in which text that does not scroll has been rewritten.
    pub rewritten: &'a BitSet,
    pub scrolling: &'a BitSet,
}

/// The words of one controller, in reading order.
pub(super) struct Words<'a> {
    pub list: heapless::Vec<Word<'a>, DDRAM>,
    /// The rows in which text that does not scroll has been rewritten.
    pub rewritten_rows: BitSet,
    /// Whether any word has just one Greek letter.
    has_single_greek_letters: bool,
}

impl<'a> Words<'a> {
    pub const fn new() -> Self {
        Self { list: heapless::Vec::new(), rewritten_rows: BitSet::EMPTY, has_single_greek_letters: false }
    }

    /// Fills the list. It is too large to be returned, which would copy it.
    #[inline(never)]
    pub fn find(&mut self, view: &'a View, wishes: &[Wish; DDRAM], changes: &Changes<'_>) {
        for (number, row) in (0..).zip(view.rows()) {
            let mut status = Status::Standing;
            if row.set.meets(changes.rewritten) {
                self.rewritten_rows.insert(number.into());
                status = Status::New;
            }
            let mut rest = row.cells;
            while let [first, ..] = rest {
                let scrolls = changes.scrolling.contains((*first).into());
                let (stretch, after) = rest.split_at(stretch_length(rest, row.set, changes.scrolling));
                self.add(stretch, wishes, number, if scrolls { Status::Scrolling } else { status });
                rest = after;
            }
        }
        if view.rows().any(|row| row.set.meets(changes.edited) && !row.set.meets(changes.rewritten)) {
            self.renew_edited(changes.edited);
        }
        if self.has_single_greek_letters {
            self.tell_greek_words_from_symbols(wishes);
        }
    }

    /// Adds the words of `cells`, which lie side by side in one row.
    #[inline(never)]
    fn add(&mut self, mut cells: &'a [u8], wishes: &[Wish; DDRAM], row: u8, status: Status) {
        while let [first, ..] = cells {
            let Scanned { length, kind } = match wishes[usize::from(*first)] {
                Wish::Ascii(_) | Wish::Letter(..) | Wish::Shapeless(_) => {
                    let word = scan_word(cells, wishes);
                    self.has_single_greek_letters |= word.kind == Some(Kind::Sign);
                    word
                }
                Wish::Sign(_) => Scanned { length: 1, kind: Some(Kind::Sign) },
                _ => Scanned { length: 1, kind: None },
            };
            let (word, rest) = cells.split_at(length);
            if let Some(kind) = kind {
                // There are never more words than cells.
                let _ = self.list.push(Word { cells: word, row, kind, status });
            }
            cells = rest;
        }
    }

    /// A word is new if an ASCII letter in it has changed, though that does not make its row count as rewritten.
    fn renew_edited(&mut self, edited: &BitSet) {
        for word in self.list.iter_mut().filter(|word| word.status == Status::Standing) {
            if word.cells().any(|cell| edited.contains(cell)) {
                word.status = Status::New;
            }
        }
    }

    /// A Greek letter that stands alone is a word among Greek words, and elsewhere a symbol: `λ = 5 nm`.
    fn tell_greek_words_from_symbols(&mut self, wishes: &[Wish; DDRAM]) {
        let is_greek = |cell: u8| matches!(wishes[usize::from(cell)], Wish::Letter(_, Script::Greek));
        if !self.list.iter().any(|word| word.kind == Kind::NonLatin && is_greek(word.cells[0])) {
            return;
        }
        for word in &mut self.list {
            if matches!(word.cells, &[cell] if is_greek(cell)) {
                word.kind = Kind::NonLatin;
            }
        }
    }
}

/// How many of `cells`, which are part of `row`, scroll or stand still as the first does. No word goes further.
fn stretch_length(cells: &[u8], row: &BitSet, scrolling: &BitSet) -> usize {
    if !row.meets(scrolling) || !row.meets(&!*scrolling) {
        return cells.len();
    }
    let scrolls = |cell: u8| scrolling.contains(cell.into());
    let first_scrolls = scrolls(cells[0]);
    cells.iter().take_while(|&&cell| scrolls(cell) == first_scrolls).count()
}

/// The first word or sign of some cells.
struct Scanned {
    length: usize,
    /// `None` if there is nothing to decide.
    kind: Option<Kind>,
}

/// Reads the word that starts `cells`. A word with just one Greek letter is taken for a unit or a symbol.
#[inline(always)]
fn scan_word(cells: &[u8], wishes: &[Wish; DDRAM]) -> Scanned {
    let mut kind = None;
    let mut length = 0;
    for &cell in cells {
        kind = match wishes[usize::from(cell)] {
            Wish::Letter(_, Script::Cyrillic) => kind.max(Some(Kind::NonLatin)),
            Wish::Letter(_, Script::Greek) if kind >= Some(Kind::Sign) => kind.max(Some(Kind::NonLatin)),
            Wish::Letter(_, Script::Greek) => Some(Kind::Sign),
            Wish::Letter(_, Script::Latin) => kind.max(Some(Kind::Latin)),
            Wish::Shapeless(_) => Some(Kind::Shapeless),
            Wish::Ascii(_) | Wish::Code(b'\'') => kind,
            _ => break,
        };
        length += 1;
    }
    Scanned { length, kind }
}
