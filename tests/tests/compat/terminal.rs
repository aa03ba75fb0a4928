//! The text between Matrix Orbital commands.

use lcdbridge_protocol::frame::{NO_ID, encode_request};
use lcdbridge_protocol::{Command, MAX_FRAME, Rom, SerialText, Setting};
use lcdbridge_sim::{Setup, VirtualBridge};

use crate::{bridge, glass, send, text_after};

const UTF8: [Setting; 1] = [Setting::SerialText(SerialText::Utf8)];

fn print(bridge: &VirtualBridge, text: &str) {
    let mut buffer = [0; MAX_FRAME];
    let frame = encode_request(NO_ID, &Command::Print(text.into()), &mut buffer).unwrap();
    bridge.connect().unwrap().write(frame).unwrap();
}

#[test]
fn every_kind_of_line_end_gives_the_same_glass() {
    for end in ["\n", "\r", "\r\n", "\n\r", "\r\r\n"] {
        let lines = ["one", "", "a full row of twenty", "four", ""].join(end);
        assert_eq!(text_after("20x4", lines.as_bytes()), "one\n\na full row of twenty\nfour", "{end:?}");
    }
}

#[test]
fn a_line_end_blanks_the_rest_of_its_row_and_no_other() {
    let over_old_text = |bytes: &[u8]| text_after("8x2", &[b"fan 1200pump 900\xfe\x48", bytes].concat());
    assert_eq!(over_old_text(b"fan 9\n"), "fan 9\npump 900");
    assert_eq!(over_old_text(b"fan 9\r\npump 1\r\n"), "fan 9\npump 1");
    assert_eq!(over_old_text(b"fan 9999\n"), "fan 9999\npump 900");
    assert_eq!(over_old_text(b"fan 9"), "fan 9200\npump 900");
}

#[test]
fn escape_sequences_are_dropped_from_utf8_and_are_codes_in_raw_text() {
    let coloured = "\x1b[1;31mé\x1b(B\x1b[m\x1b]0;tïtle\x07b\x1b[31\nc\x1b[3".as_bytes();
    // A command ends an unfinished sequence.
    assert_eq!(send(&bridge("16x2", &UTF8), &[coloured, b"\xfe\x4dm"].concat()).text(), "éb\nc m");
    assert_eq!(send(&bridge("16x2", &[]), b"\x1b[m").codes(0)[..3], *b"\x1b[m");
}

#[test]
fn a_full_screen_scrolls_or_starts_again() {
    assert_eq!(text_after("8x2", b"one\ntwo\nthree\n"), "two\nthree");
    assert_eq!(text_after("8x2", b"0123456789abcdef"), "01234567\n89abcdef");
    assert_eq!(text_after("8x2", b"0123456789abcdefg"), "89abcdef\ng");
    assert_eq!(text_after("8x2", b"\xfe\x520123456789abcdefg"), "g1234567\n89abcdef");
    assert_eq!(text_after("8x2", b"\xfe\x52\xfe\x510123456789abcdefg"), "89abcdef\ng");
}

#[test]
fn with_wrap_off_the_rest_of_a_line_is_dropped() {
    assert_eq!(text_after("8x2", b"\xfe\x440123456789\nabcdefghij"), "01234567\nabcdefgh");
    assert_eq!(text_after("8x2", b"\xfe\x44\xfe\x430123456789"), "01234567\n89");
}

#[test]
fn backspace_tab_and_form_feed() {
    assert_eq!(text_after("16x2", b"abc\x08\x08X"), "aX");
    assert_eq!(text_after("8x2", b"0123456789abcdef\x08"), "01234567\n89abcde");
    assert_eq!(text_after("16x2", b"a\tb"), "a   b");
    assert_eq!(text_after("16x2", b"old\ntext\x0cnew"), "new");
}

#[test]
fn raw_bytes_are_rom_codes_but_ff_is_solid_on_every_rom() {
    for &rom in Rom::ALL {
        let glass = send(&VirtualBridge::new(Setup::default().with_rom(rom)).unwrap(), b"\\\xdf\xe1\xff");
        assert_eq!((&glass.codes(0)[..3], glass.dots(0, 3)), (&b"\\\xdf\xe1"[..], &[0x1f; 8][..]), "{rom}");
    }
}

#[test]
fn utf8_shows_as_it_does_on_the_native_port() {
    const PIECES: [&str; 14] =
        ["a", "u", "\u{308}", "ß", "€", "\\", " ", "\u{a0}", "\u{200d}", "👩", "🇩", "ガ", "カ\u{3099}", "\n"];
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..200 {
        let text: String = (0..8).map(|_| random.choice(PIECES).unwrap()).collect();
        if text.matches('\n').count() > 2 {
            continue;
        }
        let serial = bridge("20x4", &UTF8);
        let native = bridge("20x4", &[]);
        text.bytes().for_each(|byte| serial.write_serial(&[byte]));
        print(&native, &text);
        assert_eq!(glass(&serial).text(), glass(&native).text(), "{text:?}");
    }
}

#[test]
fn broken_utf8_is_visible_and_swallows_nothing() {
    let bytes = b"a\xc3b\x80c\xe2\x82\xfe\x4dd\xf0\ne";
    assert_eq!(send(&bridge("16x2", &UTF8), bytes).text(), "a?b?c? d?\ne");
}

#[test]
fn a_late_mark_does_not_revive_a_cell_that_another_port_has_replaced() {
    let bridge = bridge("16x2", &UTF8);
    bridge.write_serial(b"a");
    print(&bridge, "X");
    assert_eq!(send(&bridge, "\u{308}".as_bytes()).text(), "X");
}
