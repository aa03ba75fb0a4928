//! Reads a ROM table, `data/rom/*.tsv`.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Match {
    Exact,
    Lookalike,
}

#[derive(Default)]
pub struct Rom {
    codes: BTreeMap<char, (u8, Match)>,
    sequences: Vec<(char, char, u8)>,
    meanings: BTreeMap<u8, char>,
}

impl Rom {
    pub fn parse(table: &str) -> Self {
        let mut rom = Self::default();
        for line in table.lines().skip(1) {
            let [code, unicode, _, lookalike, _, _] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("a row of a ROM table needs six columns: {line}");
            };
            let code = u8::from_str_radix(code, 16).unwrap_or_else(|_| panic!("bad code in: {line}"));
            for (column, kind) in [(unicode, Match::Exact), (lookalike, Match::Lookalike)] {
                for entry in column.split(' ').filter(|&entry| entry != "-") {
                    rom.add(entry, code, kind);
                }
            }
        }
        rom
    }

    fn add(&mut self, entry: &str, code: u8, kind: Match) {
        assert!(code >= 0x10, "code {code:02X} is CGRAM and cannot stand for {entry}");
        if let Some((base, mark)) = entry.split_once('+') {
            self.sequences.push((code_point(base), code_point(mark), code));
            return;
        }
        let c = code_point(entry);
        if kind == Match::Exact {
            self.meanings.entry(code).or_insert(c);
        }
        // A character's own glyph beats a lookalike, wherever the two stand in the table.
        if self.codes.get(&c).is_none_or(|&(_, held)| held == Match::Lookalike && kind == Match::Exact) {
            self.codes.insert(c, (code, kind));
        }
    }

    pub fn has(&self, c: char) -> bool {
        self.codes.contains_key(&c)
    }

    pub fn characters(&self) -> impl Iterator<Item = char> {
        self.codes.keys().copied()
    }

    /// The source of a `RomTable` with a row for each of `characters`.
    pub fn to_source(&self, characters: &[char]) -> String {
        let code_of = |c: &char| self.codes.get(c);
        let codes: Vec<u8> = characters.iter().map(|c| code_of(c).map_or(0, |found| found.0)).collect();
        let is_lookalike = |c: &char| code_of(c).is_some_and(|found| found.1 == Match::Lookalike);
        let lookalikes: Vec<u8> = (characters.chunks(8))
            .map(|eight| eight.iter().rev().fold(0, |bits, c| bits << 1 | u8::from(is_lookalike(c))))
            .collect();
        let meanings: Vec<_> = (0x10..=0xff).map(|code| self.meanings.get(&code)).collect();
        let sequences = &self.sequences;
        format!(
            "RomTable {{ codes: {codes:?}, lookalikes: {lookalikes:?}, sequences: &{sequences:?}, meanings: {meanings:?} }}"
        )
    }
}

fn code_point(hex: &str) -> char {
    let value = u32::from_str_radix(hex, 16).ok();
    value.and_then(char::from_u32).unwrap_or_else(|| panic!("{hex:?} in a ROM table is not a code point"))
}
