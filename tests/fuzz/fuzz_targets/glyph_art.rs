//! Glyphs as drawings and as source code: what is accepted fits a cell, and is the same when written out in any form.
#![no_main]

use lcdbridge::Glyph;
use lcdbridge_cli::glyph::{BareNumbers, Hints, parse_file, parse_rows};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let named = Hints { bare_numbers: BareNumbers::Decimal, name: Some("a") };
    let readings =
        [parse_file(text, Hints::default()), parse_rows(text, Hints::default()), parse_file(text, named)];
    // Most inputs are refused, so the first bytes of each also serve as the rows of a glyph.
    let from_bytes = text.as_bytes().first_chunk().map(|rows| Glyph(rows.map(|row| row & 0x1f)));
    for glyph in readings.into_iter().flatten().map(|reading| reading.glyph).chain(from_bytes) {
        let rows = glyph.0;
        assert!(rows.iter().all(|&row| row <= 0x1f));
        // Whatever a comment holds, it changes nothing.
        let comment = text.replace('\n', " ");
        for rewritten in [
            rows.map(|row| format!("{row:05b}\n")).concat().replace('0', ".").replace('1', "#"),
            format!("byte a[8] = {{ // {comment}\n{} }};", rows.map(|row| format!("B{row:05b}")).join(",")),
            format!("a = {rows:?}  # {comment}"),
            rows.map(|row| format!("{row:#04x}")).join(" "),
        ] {
            assert_eq!(parse_file(&rewritten, Hints::default()).map(|reading| reading.glyph), Ok(glyph));
        }
    }
});
