//! The CLI's text decoding: any bytes give clean text or a message, a pipe's splits change nothing, and clean
//! text comes through as it is.
#![no_main]

use lcdbridge_cli::{Decoder, Follows, decode, expand_backslashes};
use lcdbridge_protocol::text::Text;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [split, bytes @ ..] = input else { return };
    let in_pieces = |bytes: &[u8], size: usize| {
        let mut decoder = Decoder::new(None);
        let pieces =
            bytes.chunks(size).map(|piece| (piece, Follows::More)).chain([(&[][..], Follows::Nothing)]);
        pieces.map(|(piece, follows)| decoder.push(piece, follows)).collect::<Result<String, _>>()
    };
    let size = usize::from(split >> 2) + 1;
    let _ = in_pieces(bytes, size);
    // Without a byte-order mark the look of the first piece decides the encoding, so only with one are all equal.
    let mark: &[u8] = [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"][usize::from(split & 3) % 3];
    let marked = [mark, b"ab", bytes].concat();
    assert_eq!(in_pieces(&marked, size), in_pieces(&marked, usize::MAX));

    let is_clean = |c: &char| !c.is_control() && *c != '\u{feff}';
    let clean: String = String::from_utf8_lossy(bytes).chars().filter(is_clean).collect();
    let marked = format!("\u{feff}{clean}");
    let utf_16 = |order: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    for encoded in [marked.as_bytes(), &utf_16(u16::to_le_bytes), &utf_16(u16::to_be_bytes)] {
        assert_eq!(in_pieces(encoded, size).as_ref(), Ok(&clean));
    }

    let Ok(text) = decode(bytes) else { return };
    assert!(!text.contains('\r') && !text.contains("\x1b["), "{text:?}");
    if let Ok(wire) = expand_backslashes(&text) {
        assert!(text.contains('\\') || wire == text.as_bytes());
        assert!(wire.len() > lcdbridge::MAX_TEXT || Text::from_bytes(&wire).check().is_ok());
    }
});
