//! Text into cells: no control character survives, cutting keeps whole characters, a layout loses no letter,
//! and after any text the next one is shown.
#![no_main]

use lcdbridge::{Align, Layout, Tail, Wrap};
use lcdbridge_core::Port;
use lcdbridge_fuzz::{ask, assert_shows_ok, boot_with_lcd, settings, settle};
use lcdbridge_protocol::Command;
use lcdbridge_protocol::text::{Cell, Text, Token, width};

fn without_spaces(ascii: &[u8]) -> Vec<u8> {
    ascii.iter().copied().filter(u8::is_ascii_graphic).collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, limit, bytes @ ..] = input else { return };
    let text = Text::from_bytes(bytes);
    assert!(text.tokens().count() <= bytes.len());
    for token in text.tokens() {
        assert!(!matches!(token, Token::Cell(Cell::Char(c) | Cell::Marked(c, _)) if c.is_control()));
    }

    let start = text.truncated((*limit).into()).as_bytes();
    assert!(start.len() <= (*limit).into());
    if let Ok(whole) = str::from_utf8(bytes) {
        assert_eq!(start, &bytes[..whole.floor_char_boundary((*limit).into())]);
    }

    let settings = settings(*choice);
    let size = settings.module.geometry();
    let align = [Align::Left, Align::Center, Align::Right][usize::from(limit % 3)];
    let wrap = if limit & 4 == 0 { Wrap::Anywhere } else { Wrap::Words };
    let layout = Layout::new(size.columns).align(align).wrap(wrap);
    assert!(width(layout.apply(text)) <= size.columns.into());
    // Cells that come to stand side by side may compose, so only ASCII is sure to keep every cell.
    let ascii: Vec<u8> = bytes.iter().copied().filter(|byte| (b' '..=b'~').contains(byte)).take(40).collect();
    let rows = layout.apply(Text::from_bytes(&ascii));
    let rows = rows.as_text().as_bytes();
    assert!(rows.split(|&byte| byte == b'\n').all(|row| row.len() == size.columns.into()));
    assert_eq!(without_spaces(rows), without_spaces(&ascii));

    let mut tail = Tail::new(size.columns, size.rows);
    tail.push(text);
    assert!(width(tail.text()) <= size.columns.into());

    if text.check().is_ok() {
        let (mut bridge, socket) = boot_with_lcd(settings);
        ask(&mut bridge, &mut Port::new(), &Command::Print(text));
        settle(&mut bridge);
        ask(&mut bridge, &mut Port::new(), &Command::Print("ok".into()));
        assert_shows_ok(&mut bridge, &socket);
    }
});
