//! How a terminal's escape sequences are found in text.

use lcdbridge_protocol::text::escapes::{Edit, Escapes, Extent, Found};

/// The text that is left of `input`, and the edits that it asks for.
fn read(input: &str) -> (String, Vec<Edit>) {
    let mut escapes = Escapes::default();
    let mut text = String::new();
    let mut edits = Vec::new();
    for c in input.chars() {
        match escapes.push(c) {
            Found::Text | Found::TextAfterStray => text.push(c),
            Found::Edit(edit) => edits.push(edit),
            Found::Sequence => {}
        }
    }
    (text, edits)
}

#[test]
fn sequences_that_redraw_are_understood() {
    let sequences = [
        ("[K", Edit::EraseLine(Extent::ToEnd)),
        ("[1K", Edit::EraseLine(Extent::FromStart)),
        ("[2K", Edit::EraseLine(Extent::All)),
        ("[0J", Edit::EraseScreen(Extent::ToEnd)),
        ("[2J", Edit::EraseScreen(Extent::All)),
        ("[H", Edit::Home),
        ("[1f", Edit::Home),
        ("[1;1H", Edit::Home),
        ("[G", Edit::Column(0)),
        ("[12G", Edit::Column(11)),
        ("[D", Edit::Left(1)),
        ("[30D", Edit::Left(30)),
        ("[99999999D", Edit::Left(65_535)),
        ("c", Edit::Reset),
    ];
    for (sequence, edit) in sequences {
        assert_eq!(read(&format!("a\x1b{sequence}b")), ("ab".into(), vec![edit]), "{sequence}");
    }
}

#[test]
fn all_other_sequences_are_dropped() {
    let moves = ["[2H", "[2;1H", "[1;2H", "[3J", "[A", "7"];
    let others = ["[0m", "[38;5;196m", "[?25l", "(B", "]0;title\x07", "]8;;link\x1b\\"];
    for sequence in moves.into_iter().chain(others) {
        assert_eq!(read(&format!("a\x1b{sequence}b")), ("ab".into(), vec![]), "{sequence}");
    }
}

#[test]
fn a_broken_sequence_costs_only_its_own_line() {
    for broken in ["", "[12", "]0;title"] {
        assert_eq!(read(&format!("a\x1b{broken}\nb")), ("a\nb".into(), vec![]), "{broken}");
    }
}
