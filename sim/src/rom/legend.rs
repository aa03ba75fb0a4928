//! Says whether a person would read a cell as a given character.
//!
//! This is how tests judge text beyond ASCII, so it uses none of the firmware's tables. A code of the ROM is looked up
//! in `data/rom/legend.txt`, and the dots of a CGRAM cell in `data/specimens.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use lcdbridge_protocol::Rom;

/// Each of these is a set of characters that are the same in print. The first stands for the set.
const SAME_IN_PRINT: &str = "AΑА BΒВ CС EΕЕ HΗН IΙІ JЈ KΚК MΜМ NΝ OΟО PΡР SЅ TΤТ XΧХ YΥ ZΖ aа bЬ cс eе iі jј oοо pр \
                             sѕ xх yу ËЁ ëё ÏЇ ïї ÐĐ ΓГ ΠП ΦФ Σ∑ μµ Ω\u{2126} Å\u{212b} '’ -‐‑‒–—―−";

/// Whether the cell with this `code` and these `dots` reads as `c`.
pub fn reads_as(rom: Rom, code: u8, dots: &[u8], c: char) -> bool {
    if c == ' ' {
        return dots.iter().all(|&row| row == 0);
    }
    if code < 0x10 {
        return specimen(c).is_some_and(|specimen| is_drawn_as(rom, dots, specimen));
    }
    let mut entries = entries(rom, code).peekable();
    if entries.peek().is_none() {
        return (b'!'..=b'~').contains(&code) && char::from(code) == in_print(c);
    }
    entries
        .filter(|entry| !entry.contains('+') || entry.len() == 1)
        .flat_map(str::chars)
        .any(|own| in_print(own) == in_print(c))
}

/// Whether a code of the ROM reads as `base` with `mark` on it.
pub fn reads_as_pair(rom: Rom, code: u8, base: char, mark: char) -> bool {
    entries(rom, code).any(|entry| entry.chars().eq([base, '+', mark]))
}

/// The accepted dots of `c` in CGRAM, standing on the seventh row.
pub fn specimen(c: char) -> Option<[u8; 8]> {
    static SPECIMENS: LazyLock<HashMap<char, [u8; 8]>> = LazyLock::new(|| {
        let words: Vec<&str> =
            data_lines(include_str!("../../data/specimens.txt")).flat_map(str::split_whitespace).collect();
        let glyphs = words.chunks(2).flat_map(|pair| {
            let rows =
                u64::from_str_radix(pair[0], 16).expect("a specimen is eight bytes in hex").to_be_bytes();
            pair[1].chars().map(move |c| (c, rows))
        });
        glyphs.collect()
    });
    SPECIMENS.get(&c).copied()
}

/// Whether `dots` are the specimen's. Letters stand a row lower on ROM a02, so there the specimen may have been moved
/// down by leaving out a row that repeats, or an empty one at its foot.
fn is_drawn_as(rom: Rom, dots: &[u8], specimen: [u8; 8]) -> bool {
    let is_spare = |row: usize| specimen[row] == specimen[row - 1] || row >= 6 && specimen[row] == 0;
    let without = |row: usize| [&[0], &specimen[..row], &specimen[row + 1..]].concat();
    dots[..8] == specimen || rom == Rom::A02 && (1..8).any(|row| is_spare(row) && dots[..8] == without(row))
}

fn in_print(c: char) -> char {
    let set = SAME_IN_PRINT.split_whitespace().find(|set| set.contains(c));
    set.and_then(|set| set.chars().next()).unwrap_or(c)
}

/// The legend's entries for one code, without the code.
fn entries(rom: Rom, code: u8) -> impl Iterator<Item = &'static str> {
    type Legend = HashMap<(String, u8), Vec<&'static str>>;
    static LEGEND: LazyLock<Legend> = LazyLock::new(|| {
        let mut legend = Legend::new();
        for line in data_lines(include_str!("../../data/rom/legend.txt")) {
            let (rom, entries) = line.split_once(' ').expect("a line starts with its ROM");
            for (code, characters) in entries.split(' ').filter_map(|entry| entry.split_once(':')) {
                let code = u8::from_str_radix(code, 16).expect("an entry starts with a code in hex");
                legend.entry((rom.to_owned(), code)).or_default().push(characters);
            }
        }
        legend
    });
    LEGEND.get(&(rom.to_string(), code)).into_iter().flatten().copied()
}

fn data_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with("//"))
}
