//! Chooses the one-cell transliterations.
//!
//! A character is simplified step by step (`ǖ`, `ü`, `u`), and each ROM takes the first step that it has.
//! Only the steps that some ROM takes go into flash. A letter needs no more than its first step into the font, since
//! each letter of the font has its sound.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};

use crate::rom::Rom;
use crate::script::Script;

/// Where stand-ins are derived, besides the characters that `stand-ins.txt` lists.
const BLOCKS: [RangeInclusive<char>; 9] = [
    '\u{00a1}'..='\u{024f}', // Latin-1, Latin Extended-A and -B
    '\u{0386}'..='\u{03ce}', // Greek
    '\u{0400}'..='\u{045f}', // Cyrillic
    '\u{0490}'..='\u{04f9}', // Cyrillic beyond the Slavic languages
    '\u{1e00}'..='\u{1eff}', // Latin Extended Additional, with Vietnamese
    '\u{1f00}'..='\u{1ffc}', // Polytonic Greek
    '\u{2070}'..='\u{209c}', // Superscripts and subscripts
    '\u{2100}'..='\u{2138}', // Letterlike symbols
    '\u{2460}'..='\u{2468}', // Circled digits
];

/// The rules of `stand-ins.txt`: for some characters, their stand-ins, best first.
pub struct Rules(BTreeMap<char, Vec<char>>);

impl Rules {
    pub fn parse(listed: &str) -> Self {
        let mut choices = BTreeMap::new();
        let rules = listed.lines().filter(|line| !line.starts_with("//")).flat_map(|line| line.split("  "));
        for rule in rules.map(str::trim).filter(|rule| !rule.is_empty()) {
            let Some((characters, stand_ins)) = rule.split_once(' ') else {
                panic!("stand-ins.txt: {rule:?} needs characters, one space, and their stand-ins");
            };
            for c in characters.chars() {
                let earlier = choices.insert(c, stand_ins.chars().collect());
                assert!(earlier.is_none(), "stand-ins.txt: {c:?} is listed twice");
            }
        }
        Self(choices)
    }

    /// The stand-ins of each character that has any, best first.
    pub fn choose(&self, roms: &[Rom], font: &[char]) -> BTreeMap<char, Vec<char>> {
        let characters: BTreeSet<char> = BLOCKS.into_iter().flatten().chain(self.0.keys().copied()).collect();
        let in_font = |c: &char| font.binary_search(c).is_ok();
        let mut chosen = BTreeMap::new();
        for c in characters {
            let stand_ins: Vec<char> = match Script::of(c) {
                Some(_) if !in_font(&c) => self.steps(c).into_iter().find(in_font).into_iter().collect(),
                Some(_) if !self.0.contains_key(&c) => Vec::new(),
                _ => self.taken_by_roms(c, roms),
            };
            if !stand_ins.is_empty() {
                chosen.insert(c, stand_ins);
            }
        }
        chosen
    }

    /// `c` and all that it simplifies to, nearest first.
    pub fn steps(&self, c: char) -> Vec<char> {
        let mut steps = vec![c];
        let mut done = 0;
        while let Some(&step) = steps.get(done) {
            for next in self.0.get(&step).cloned().unwrap_or_else(|| simplify(step).into_iter().collect()) {
                if !steps.contains(&next) {
                    steps.push(next);
                }
            }
            done += 1;
        }
        steps
    }

    /// The steps of `c` that are the first that some ROM has.
    fn taken_by_roms(&self, c: char, roms: &[Rom]) -> Vec<char> {
        let mut lacking: Vec<&Rom> = roms.iter().filter(|rom| !rom.has(c)).collect();
        let mut steps = self.steps(c);
        steps.retain(|&step| {
            let before = lacking.len();
            lacking.retain(|rom| !rom.has(step));
            lacking.len() < before
        });
        steps
    }
}

/// Lists of stand-ins as they lie in flash. Characters with the same list share it.
#[derive(Default)]
pub struct Lists {
    /// One list after the other, each ended by a zero.
    pub code_points: Vec<u16>,
    /// Where each character's list starts.
    pub starts: Vec<usize>,
}

impl Lists {
    pub fn pack<'a>(lists: impl Iterator<Item = &'a Vec<char>>) -> Self {
        let narrow = |&c: &char| {
            u16::try_from(c).unwrap_or_else(|_| panic!("stand-ins.txt: the stand-in {c:?} is above U+FFFF"))
        };
        let mut packed = Self::default();
        let mut starts = BTreeMap::new();
        for list in lists {
            let start = *starts.entry(list).or_insert_with(|| {
                let start = packed.code_points.len();
                packed.code_points.extend(list.iter().map(narrow).chain([0]));
                start
            });
            packed.starts.push(start);
        }
        packed
    }
}

/// Takes off the last accent, or else the styling, or else romanises a letter.
fn simplify(c: char) -> Option<char> {
    let parts: Vec<char> = c.nfd().collect();
    if let [base, marks @ .., _] = &parts[..] {
        return marks.iter().try_fold(*base, |letter, &mark| compose(letter, mark));
    }
    let plain: Vec<char> = c.nfkd().filter(|&part| !is_combining_mark(part)).collect();
    match plain[..] {
        [plain] if plain != c => Some(plain).filter(|plain| !plain.is_whitespace()),
        _ if c.is_alphabetic() => romanise(c),
        _ => None,
    }
}

/// The first letter of deunicode's spelling, in the case of `c`.
fn romanise(c: char) -> Option<char> {
    let letter = deunicode::deunicode_char(c)?.chars().find(char::is_ascii_alphanumeric)?;
    Some(if c.is_lowercase() { letter.to_ascii_lowercase() } else { letter.to_ascii_uppercase() })
}
