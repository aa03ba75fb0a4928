//! Gives each word a look, such that the whole text fits the eight slots.
//!
//! If everything fits as written, it stays as written. If not, Greek and Cyrillic go to capitals, which share more
//! shapes with the ROM. A word that still does not fit is spelt by its sound, all of it: a word that is partly shapes
//! and partly sounds cannot be read. Signs get the slots that the words leave.

use super::{
    seats::{CellNeeds, NOTHING, Needs, Seats},
    slots::SLOTS,
    wish::Look,
    words::{Kind, Status, Word},
};
use crate::{
    charset::{FontChar, NearShape, Script},
    layout::DDRAM,
    set::BitSet,
};

/// A letter that this many cells show is common. Words with rarer letters are the first to be given up.
const COMMON: u8 = 4;

/// What a fit gives up. Less is better, and an earlier field outweighs all later ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Loss {
    pub cells_by_sound: u8,
    pub signs_replaced: u8,
    pub cells_in_capitals: u8,
}

/// A look for every cell, and the slots that those need.
#[repr(C)] // This keeps `looks` on a word boundary, where it is copied four times as fast.
pub(super) struct Fit {
    pub looks: [Look; DDRAM],
    pub seats: Seats,
}

impl Fit {
    /// A fit in which no word has been placed yet.
    pub fn new(reserved: &Seats) -> Self {
        Self { looks: [Look::AsWritten; DDRAM], seats: reserved.clone() }
    }

    pub fn loss(&self) -> Loss {
        let mut counts = [0; Look::StandIn as usize + 1];
        self.looks.iter().for_each(|&look| counts[look as usize] += 1);
        Loss {
            cells_by_sound: counts[Look::Sound as usize],
            signs_replaced: counts[Look::StandIn as usize],
            cells_in_capitals: counts[Look::Capital as usize] + counts[Look::NearCapital as usize],
        }
    }

    #[inline(always)]
    fn set_look(&mut self, cells: &[u8], look: Look) {
        cells.iter().for_each(|&cell| self.looks[usize::from(cell)] = look);
    }
}

/// The standing words need more slots than there are.
pub(super) struct NoRoom;

/// What a fit does with the words that stand still.
#[derive(Clone, Copy)]
enum StandingWords<'a> {
    /// They have been placed already.
    Kept,
    /// They are fitted like the others, but in `settled_rows` get no better look than they have.
    Refitted { settled_rows: &'a BitSet },
}

/// A word to be fitted.
struct Candidate<'a> {
    word: &'a Word<'a>,
    /// The best look that it may get.
    best: Look,
    /// The look to try first.
    first_choice: Look,
    /// When it gets to ask for its slots. Less is sooner.
    turn: u8,
}

/// The text of one controller, as far as it bears on the slots.
pub(super) struct Text<'a> {
    pub needs: &'a Needs,
    pub words: &'a [Word<'a>],
    /// Letters that need a slot as written, and that scrolling will bring onto the glass.
    pub upcoming: &'a [FontChar],
    /// Those who come before all text.
    pub reserved: &'a Seats,
    /// The looks of the last plan.
    pub before: &'a [Look; DDRAM],
}

impl Text<'_> {
    /// Leaves the standing words exactly as they are, and fits the others round them.
    #[inline(never)]
    pub fn fit_around_standing(&self, fit: &mut Fit) -> Result<(), NoRoom> {
        for word in self.words.iter().filter(|word| word.status == Status::Standing) {
            for cell in word.cells() {
                fit.looks[cell] = self.before[cell];
                if !fit.seats.take(self.needs.under(self.before[cell])[cell]) {
                    return Err(NoRoom);
                }
            }
        }
        self.place(fit, StandingWords::Kept);
        Ok(())
    }

    /// Fits all words. In `settled_rows` a standing word may give way, but gets no better look than it has.
    pub fn fit_afresh(&self, fit: &mut Fit, settled_rows: &BitSet) {
        self.place(fit, StandingWords::Refitted { settled_rows });
    }

    /// The best look that `word` may get, or `None` if it is not to be fitted.
    #[inline(always)]
    fn best_look(&self, word: &Word<'_>, standing: StandingWords<'_>) -> Option<Look> {
        match standing {
            _ if word.status != Status::Standing => Some(Look::AsWritten),
            StandingWords::Kept => None,
            StandingWords::Refitted { settled_rows } if settled_rows.contains(word.row.into()) => {
                word.cells().map(|cell| self.before[cell]).max()
            }
            StandingWords::Refitted { .. } => Some(Look::AsWritten),
        }
    }

    #[inline(never)]
    fn place(&self, fit: &mut Fit, standing: StandingWords<'_>) {
        let mut words: heapless::Vec<Candidate<'_>, DDRAM> = heapless::Vec::new();
        for word in self.words.iter().filter(|word| word.kind != Kind::Sign) {
            if let Some(best) = self.best_look(word, standing) {
                // The list has room for all words.
                let _ = words.push(Candidate { word, best, first_choice: best, turn: 0 });
            }
        }

        let case = self.choose_case(&mut fit.seats, &words);
        for candidate in words.iter_mut().filter(|candidate| candidate.word.kind == Kind::NonLatin) {
            candidate.first_choice = case.max(candidate.best);
        }
        let mut turns = give_turns(&mut words, self.needs);
        while turns != 0 {
            self.place_words(fit, &words, turns.trailing_zeros() as u8);
            turns &= turns - 1;
        }
        self.place_signs(fit, standing);
        // Text that scrolls will soon need the slots that are spare now.
        if self.upcoming.is_empty() {
            self.use_spare_slots(fit, &words);
        }
    }

    /// The look that Greek and Cyrillic words get. If all words fit as written, their letters are seated too.
    #[inline(never)]
    fn choose_case(&self, seats: &mut Seats, words: &[Candidate<'_>]) -> Look {
        let mut trial = seats.clone();
        let fits = words.iter().all(|c| trial.take_all(c.word.cells, self.needs.under(c.best)))
            && self.upcoming.iter().all(|&letter| trial.take(letter));
        if fits {
            *seats = trial;
            return Look::AsWritten;
        }
        let needs = self.needs.under(Look::AsWritten);
        let gains =
            |word: &Word<'_>| word.kind == Kind::NonLatin && word.cells().any(|cell| needs[cell] != NOTHING);
        let will_gain = |letter: &FontChar| letter.script() != Some(Script::Latin);
        let capitals_help = words.iter().any(|c| gains(c.word)) || self.upcoming.iter().any(will_gain);
        if capitals_help { Look::NearCapital } else { Look::AsWritten }
    }

    /// Gives a look to each of the words whose turn it is.
    #[inline(never)]
    fn place_words(&self, fit: &mut Fit, words: &[Candidate<'_>], turn: u8) {
        for candidate in words.iter().filter(|candidate| candidate.turn == turn) {
            self.place_word(fit, candidate);
        }
    }

    #[inline(never)]
    fn place_word(&self, fit: &mut Fit, candidate: &Candidate<'_>) {
        let &Candidate { word, best, first_choice, .. } = candidate;
        let other_case = if first_choice == Look::NearCapital { Look::AsWritten } else { Look::NearCapital };
        let look = if word.kind == Kind::Shapeless {
            Look::Sound
        } else if fit.seats.take_all(word.cells, self.needs.under(first_choice)) {
            first_choice
        } else if other_case >= best && fit.seats.take_all(word.cells, self.needs.under(other_case)) {
            other_case
        } else {
            Look::Sound
        };
        fit.set_look(word.cells, look);
    }

    #[inline(never)]
    fn place_signs(&self, fit: &mut Fit, standing: StandingWords<'_>) {
        for sign in self.words.iter().filter(|word| word.kind == Kind::Sign) {
            let Some(best) = self.best_look(sign, standing) else { continue };
            if best != Look::AsWritten || !fit.seats.take_all(sign.cells, self.needs.under(Look::AsWritten)) {
                fit.set_look(sign.cells, Look::StandIn);
            }
        }
    }

    /// Gives what slots are left to single letters that can be bettered without mixing a word.
    #[inline(never)]
    fn use_spare_slots(&self, fit: &mut Fit, words: &[Candidate<'_>]) {
        let capitals = self.needs.under(Look::Capital);
        for NearShape { capital, .. } in NearShape::ALL {
            if !fit.seats.has_room_for(capital) || !capitals.contains(&capital) {
                continue;
            }
            for Candidate { word, .. } in words.iter().filter(|candidate| candidate.best <= Look::Capital) {
                for cell in word.cells() {
                    if capitals[cell] == capital
                        && fit.looks[cell] == Look::NearCapital
                        && fit.seats.take(capital)
                    {
                        fit.looks[cell] = Look::Capital;
                    }
                }
            }
        }
        let as_written = self.needs.under(Look::AsWritten);
        for Candidate { word, best, .. } in words {
            if *best == Look::AsWritten && is_list_of_letters(word, as_written) {
                for cell in word.cells() {
                    if fit.looks[cell] == Look::Sound && fit.seats.take(as_written[cell]) {
                        fit.looks[cell] = Look::AsWritten;
                    }
                }
            }
        }
    }
}

/// Gives each word its turn, and returns a bit for each turn that some word has.
///
/// Standing words go first, then new ones, then those that scroll. Among the first two kinds, words with rare letters
/// go last, since giving those up frees the most slots for the fewest words. Words that scroll go from left to
/// right instead, so that one that is on the glass keeps its look as others come in.
#[inline(never)]
fn give_turns(words: &mut [Candidate<'_>], all_needs: &Needs) -> u32 {
    let mut uses = [0_u8; FontChar::COUNT];
    for candidate in &*words {
        let needs = all_needs.under(candidate.first_choice);
        candidate.word.cells().for_each(|cell| uses[needs[cell].index()] += 1);
    }
    uses[NOTHING.index()] = COMMON;
    let mut turns = 0;
    for candidate in words {
        let needs = all_needs.under(candidate.first_choice);
        let rarity = if candidate.word.status == Status::Scrolling {
            0
        } else {
            let uses_of_letters = candidate.word.cells().map(|cell| uses[needs[cell].index()]);
            COMMON - uses_of_letters.fold(COMMON, u8::min)
        };
        candidate.turn = candidate.word.status as u8 * COMMON + rarity;
        turns |= 1 << candidate.turn;
    }
    turns
}

/// No word has more different accented Latin letters than there are slots. Such a run is a sample of an alphabet, and as
/// many of its letters as possible should show.
fn is_list_of_letters(word: &Word<'_>, needs: &CellNeeds) -> bool {
    word.kind == Kind::Latin && word.cells.len() > SLOTS && !Seats::new().take_all(word.cells, needs)
}
