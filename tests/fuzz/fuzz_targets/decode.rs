//! The CLI's text decoding: any bytes give clean text or a message, and a pipe's splits change nothing.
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

    let Ok(text) = decode(bytes) else { return };
    assert!(!text.contains('\r') && !text.contains("\x1b["), "{text:?}");
    if let Ok(wire) = expand_backslashes(&text) {
        assert!(text.contains('\\') || wire == text.as_bytes());
        assert!(wire.len() > lcdbridge::MAX_TEXT || Text::from_bytes(&wire).check().is_ok());
    }
});
