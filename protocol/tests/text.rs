//! How text is cut into cells.

use lcdbridge_protocol::{
    Reason,
    text::{Cell, Text, TextBuf, Token, tokens, width},
};
use unicode_normalization::UnicodeNormalization;

fn cut(bytes: impl AsRef<[u8]>) -> Vec<Token> {
    tokens(bytes.as_ref()).collect()
}

fn chars(text: &str) -> Vec<Token> {
    text.chars().map(|c| Token::Cell(Cell::Char(c))).collect()
}

#[test]
fn composed_and_decomposed_text_give_the_same_cells() {
    let ranges =
        ['\u{a0}'..='\u{2ff}', '\u{370}'..='\u{52f}', '\u{1e00}'..='\u{22ff}', '\u{3041}'..='\u{30ff}'];
    for c in ranges.into_iter().flatten() {
        let text = format!("a{c}b");
        assert_eq!(cut(&text), cut(text.nfd().collect::<String>()), "U+{:04X}", c as u32);
    }
    assert_eq!(cut("a\u{308}"), chars("ä"));
    assert_eq!(cut("x\u{304}"), [Token::Cell(Cell::Marked('x', '\u{304}'))]);
}

#[test]
fn spaces_are_spaces_and_zero_width_characters_take_no_cell() {
    assert_eq!(cut("1\u{a0}2\u{202f}3\u{2009}4\u{3000}5"), chars("1 2 3 4 5"));
    assert_eq!(cut("\u{feff}a\u{200b}b\u{ad}c\u{200e}\u{2060}d"), chars("abcd"));
}

#[test]
fn an_emoji_sequence_takes_one_cell() {
    for emoji in ["👨‍👩‍👧‍👦", "👍🏽", "🇩🇪", "❤️", "1️⃣", "🏳️‍🌈", "🏴󠁧󠁢󠁳󠁣󠁴󠁿", "🏽"]
    {
        assert_eq!(width(emoji), 1, "{emoji}");
        assert_eq!(width(format!("{emoji} {emoji}")), 3, "{emoji}");
    }
    assert_eq!(width("🇩🇪🇫🇷"), 2);
    assert_eq!(cut("a\u{200d}b"), chars("ab"));
}

#[test]
fn a_voiced_kana_takes_two_cells_at_either_width() {
    assert_eq!(cut("ガ"), chars("カ\u{3099}"));
    assert_eq!(cut("ｶﾞ"), chars("ｶﾞ"));
}

#[test]
fn every_line_end_is_one_new_line() {
    for end in ["\n", "\r\n", "\r", "\u{85}", "\u{2028}"] {
        assert_eq!(cut(format!("a{end}b")), cut("a\nb"));
    }
    assert_eq!(cut("\n\r"), [Token::NewLine]);
    for two in ["\n\n", "\r\r", "\n\r\n", "\r\n\r\n", "\n\r\n\r"] {
        assert_eq!(cut(two), [Token::NewLine; 2], "{two:?}");
    }
    assert_eq!(width("a\tb"), 5);
}

#[test]
fn controls_and_invalid_bytes_become_replacement_characters() {
    assert_eq!(cut("\0\x01\x1b\x7f\u{9b}"), chars(&"\u{fffd}".repeat(5)));
    assert_eq!(cut(b"21\xb0C\xe2\x82"), chars("21\u{fffd}C\u{fffd}"));
}

#[test]
fn escapes_round_trip_and_no_string_makes_one() {
    let cells = [Cell::Glyph(31), Cell::Code(0xff), Cell::Char('ÿ'), Cell::Char('þ'), Cell::Code(b'\n')];
    let mut text = TextBuf::new();
    for cell in cells {
        text.push(cell).unwrap();
    }
    assert_eq!(text.as_text().check(), Ok(()));
    assert_eq!(text.as_text().tokens().collect::<Vec<_>>(), cells.map(Token::Cell));
}

#[test]
fn bad_text_is_refused_with_its_cause() {
    let reason = |bytes: &[u8]| Text::from_bytes(bytes).check().unwrap_err().reason;
    assert_eq!(reason(b"a\xff\x20"), Reason::GlyphNumber);
    assert_eq!(reason(b"a\xfe"), Reason::Malformed);
    assert_eq!(reason(&[b'a'; 701]), Reason::TextSize);
}

#[test]
fn truncation_splits_no_character_or_escape() {
    let text = Text::from_bytes(b"a\xe2\x82\xac\xff\x01b");
    let lengths: Vec<_> = (0..9).map(|limit| text.truncated(limit).as_bytes().len()).collect();
    assert_eq!(lengths, [0, 1, 1, 1, 4, 4, 6, 7, 7]);
}

#[test]
fn a_tab_always_moves_on_to_the_next_stop() {
    assert_eq!(["\t", "abc\t", "abcd\t", "\t\t"].map(width), [4, 4, 8, 8]);
}

#[test]
fn every_kind_of_text_has_a_width() {
    let buffer = TextBuf::try_from(Text::from("Grüße")).unwrap();
    assert_eq!([width("Grüße"), width(Text::from("Grüße")), width(&buffer), width(buffer)], [5; 4]);
}

#[test]
fn a_full_buffer_says_how_long_the_text_would_be_and_keeps_what_it_has() {
    let mut text = TextBuf::new();
    text.push_str(&"a".repeat(698)).unwrap();
    let refusal = text.push_str("€").unwrap_err();
    assert_eq!((refusal.reason, refusal.value, refusal.limit), (Reason::TextSize, 701, 700));
    assert_eq!(width(&text), 698);
}
