//! A program's output in `tail`: the window keeps its size, how the output is cut into pieces changes nothing, and
//! the next line is shown.
#![no_main]

use lcdbridge::{Cell, Tail, Token};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [size, split, bytes @ ..] = input else { return };
    let (columns, rows) = (size % 40 + 1, size / 64 + 1);
    // A byte over 7f stands for the start of a sequence or a letter that takes no marks, so no split parts a cluster.
    let spell = |&byte: &u8| match byte {
        ..0x80 => char::from(byte).to_string(),
        0x80..0xe0 => "\x1b[".into(),
        0xe0.. => "é".into(),
    };
    let parts: Vec<String> = bytes.iter().map(spell).collect();
    let mut whole = Tail::new(columns, rows);
    whole.push_output(&parts.concat());
    let mut in_pieces = Tail::new(columns, rows);
    parts.chunks(usize::from(*split) + 1).for_each(|piece| in_pieces.push_output(&piece.concat()));

    let text = whole.text();
    assert_eq!(text, in_pieces.text());
    assert!(lcdbridge_protocol::text::width(&text) <= columns.into());
    assert!(text.as_text().tokens().filter(|&token| token == Token::NewLine).count() < rows.into());

    // No input spells this character.
    whole.push_output("\n§");
    assert!(whole.text().as_text().tokens().any(|token| token == Token::Cell(Cell::Char('§'))));
});
