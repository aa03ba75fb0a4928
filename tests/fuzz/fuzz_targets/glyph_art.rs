//! Glyph art: what is accepted fits a cell, and drawing it again gives the same glyph.
#![no_main]

use lcdbridge_cli::parse_glyph_art;

libfuzzer_sys::fuzz_target!(|art: &str| {
    let Ok(glyph) = parse_glyph_art(art) else { return };
    assert!(glyph.0.iter().all(|&row| row <= 0x1f));
    let redrawn = glyph.0.map(|row| format!("{row:05b}\n")).concat().replace('0', ".").replace('1', "#");
    assert_eq!(parse_glyph_art(&redrawn), Ok(glyph));
});
