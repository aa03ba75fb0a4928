//! Makes the Unicode tables of `text::tokens`. The crates that know them need a heap; the firmware has none.

use std::{env, fmt::Write, fs, path::Path};

use unicode_normalization::{UnicodeNormalization, char::compose};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

#[path = "src/text/rows.rs"]
#[expect(dead_code, reason = "the rows are only printed here")]
mod rows;

use rows::Composed;

/// Kana voicing marks, which an HD44780 shows in a cell of their own.
const VOICING_MARKS: [char; 4] = ['\u{3099}', '\u{309a}', '\u{ff9e}', '\u{ff9f}'];

fn main() -> std::io::Result<()> {
    let mut out = String::new();
    table(&mut out, "ZERO_WIDTH", "(u32, u32)", &zero_width());
    table(&mut out, "COMPOSED", "Composed", &composed());
    table(&mut out, "SINGLETONS", "(u16, u16)", &singletons());
    table(&mut out, "VOICED_KANA", "Composed", &voiced_kana());
    println!("cargo::rerun-if-changed=build.rs");
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("unicode.rs"), out)
}

fn table(out: &mut String, name: &str, row: &str, rows: &[impl std::fmt::Debug]) {
    writeln!(out, "static {name}: &[{row}] = &{rows:?};").expect("a String grows");
}

/// Ranges of characters that take no cell: those that extend a grapheme, and the invisible ones.
fn zero_width() -> Vec<(u32, u32)> {
    let mut ranges: Vec<(u32, u32)> = Vec::new();
    for c in ('\u{a0}'..='\u{1ffff}').chain('\u{e0000}'..='\u{e0fff}') {
        let attached = c.width() == Some(0) || format!("a{c}").graphemes(true).count() == 1;
        if attached && !VOICING_MARKS.contains(&c) {
            match ranges.last_mut() {
                Some((_, end)) if *end + 1 == c as u32 => *end += 1,
                _ => ranges.push((c as u32, c as u32)),
            }
        }
    }
    ranges
}

fn row(base: char, mark: char, whole: char) -> Composed {
    let [base, mark, whole] =
        [base, mark, whole].map(|c| u16::try_from(c).expect("it is in the first plane"));
    Composed { base, mark, whole }
}

/// The canonical compositions, in the order of their bases and marks, for the alphabets and symbols below the CJK blocks.
fn composed() -> Vec<Composed> {
    let pairs = (' '..'\u{3000}').flat_map(|base| ('\u{300}'..='\u{36f}').map(move |mark| (base, mark)));
    pairs.filter_map(|(base, mark)| Some(row(base, mark, compose(base, mark)?))).collect()
}

/// Characters that NFC replaces by one other character, such as the ohm sign.
fn singletons() -> Vec<(u32, u32)> {
    let replaced = |c: char| match c.nfc().collect::<Vec<char>>()[..] {
        [other] if other != c => Some((c as u32, other as u32)),
        _ => None,
    };
    (' '..'\u{3000}').filter_map(replaced).collect()
}

/// The voiced kana, in order, each with its base and its mark.
fn voiced_kana() -> Vec<Composed> {
    let split = |c: char| match c.nfd().collect::<Vec<char>>()[..] {
        [base, mark] => Some(row(base, mark, c)),
        _ => None,
    };
    ('\u{3041}'..='\u{30ff}').filter_map(split).collect()
}
