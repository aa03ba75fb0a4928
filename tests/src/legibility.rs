//! Judges whether text can be read from the glass, word by word. It uses none of the firmware's tables.

use std::collections::BTreeSet;

use lcdbridge::Rom;
use lcdbridge_sim::{Glass, rom::legend};
use unicode_normalization::UnicodeNormalization;

/// Capitals, each with another character that is read as it inside a word.
const NEAR_SHAPES: [(char, char); 5] = [('З', '3'), ('Ь', 'b'), ('У', 'Y'), ('П', 'π'), ('Π', 'π')];
/// Small letters, each followed by the Latin letters that the usual transliterations start or end it with.
const SOUNDS: &str = "аa бb вvw гgh дd еe жzj зz иiy йjiy кk лl мm нn оo пp рr сs тt уu фf хhk цct чc шs щs ъ'a ыyi ь' \
                      эe юuy яay єe іi ґg αa βvb γg δd εe ζz ηie θt ιi κk λl μm νn ξx οo πp ρr σs ςs τt υuy φf χhc ψp \
                      ωo đd łl øo ßs æae œoe ıi";

/// How a word shows, from the best way to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Every letter has its own shape.
    AsWritten,
    /// Every letter has its own shape or its capital's.
    InCapitals,
    /// Every letter is a plain Latin one of about its sound.
    BySound,
    /// None of those, so it cannot be read.
    Mixed,
}

/// Each word of `rows`, which is what was written from the top left of the glass, and how it shows.
pub fn verdicts(glass: &Glass, rom: Rom, rows: &[impl AsRef<str>]) -> Vec<(String, Verdict)> {
    let mut found = Vec::new();
    for (row, text) in rows.iter().enumerate() {
        let codes = glass.codes(row);
        let letters: Vec<(usize, char)> =
            text.as_ref().chars().enumerate().filter(|&(_, c)| is_letter(c)).collect();
        for word in letters.chunk_by(|left, right| left.0 + 1 == right.0) {
            let all_read_as = |readings: fn(char) -> Vec<char>| {
                word.iter().all(|&(column, c)| {
                    let reads_as =
                        |reading| legend::reads_as(rom, codes[column], glass.dots(row, column), reading);
                    readings(c).into_iter().any(reads_as)
                })
            };
            let verdict = if all_read_as(|c| vec![c]) {
                Verdict::AsWritten
            } else if all_read_as(shapes) {
                Verdict::InCapitals
            } else if all_read_as(sounds) {
                Verdict::BySound
            } else {
                Verdict::Mixed
            };
            found.push((word.iter().map(|&(_, c)| c).collect(), verdict));
        }
    }
    found
}

/// The verdict on the worst word.
pub fn worst(glass: &Glass, rom: Rom, rows: &[impl AsRef<str>]) -> Verdict {
    verdicts(glass, rom, rows).into_iter().map(|(_, verdict)| verdict).max().unwrap_or(Verdict::AsWritten)
}

/// The fewest slots with which any firmware could show all the Cyrillic letters of `rows` by shape.
///
/// A letter needs one if no code of the ROM reads as it or as its capital, and it can share that with its capital.
pub fn slots_for_cyrillic(rom: Rom, rows: &[String]) -> usize {
    let is_in_rom = |c: char| (0x10..=0xff).any(|code| legend::reads_as(rom, code, &[], c));
    let letters: BTreeSet<char> = rows.concat().chars().filter(|c| ('Ѐ'..='ӿ').contains(c)).collect();
    let lacking = letters.into_iter().filter(|&c| !shapes(c).into_iter().any(is_in_rom));
    lacking.flat_map(char::to_uppercase).collect::<BTreeSet<char>>().len()
}

/// Unicode counts the ordinal marks `ª` and `º` and the prefix `µ` as letters, but they are no part of a word.
fn is_letter(c: char) -> bool {
    c.is_alphabetic() && c >= 'A' && !"ªºµʼ".contains(c)
}

fn shapes(c: char) -> Vec<char> {
    // Greek in capitals is written without accents.
    let plain = if ('Ά'..='ώ').contains(&c) { unaccented(c) } else { c };
    let capital = plain.to_uppercase().next().unwrap_or(c);
    let near = NEAR_SHAPES.iter().filter(|pair| pair.0 == capital).map(|pair| pair.1);
    [c, capital].into_iter().chain(near).collect()
}

fn sounds(c: char) -> Vec<char> {
    let small = c.to_lowercase().next().unwrap_or(c);
    let listed = |letter: char| SOUNDS.split_whitespace().find_map(|entry| entry.strip_prefix(letter));
    let latin =
        listed(small).or(listed(unaccented(small))).map_or(unaccented(small).to_string(), String::from);
    latin.chars().filter(char::is_ascii).flat_map(|sound| [sound, sound.to_ascii_uppercase()]).collect()
}

fn unaccented(c: char) -> char {
    c.nfd().next().unwrap_or(c)
}
