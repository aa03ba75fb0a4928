//! Text into cells: no control character survives, cutting keeps whole characters, and any text can be shown.
#![no_main]

use lcdbridge::{Align, Layout, Tail, Wrap};
use lcdbridge_core::Port;
use lcdbridge_fuzz::{ask, boot, settings, settle};
use lcdbridge_protocol::Command;
use lcdbridge_protocol::text::{Cell, Text, Token, width};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, limit, bytes @ ..] = input else { return };
    let text = Text::from_bytes(bytes);
    assert!(text.tokens().count() <= bytes.len());
    for token in text.tokens() {
        assert!(!matches!(token, Token::Cell(Cell::Char(c) | Cell::Marked(c, _)) if c.is_control()));
    }

    let start = text.truncated((*limit).into()).as_bytes();
    assert!(start.len() <= (*limit).into());
    if str::from_utf8(bytes).is_ok() {
        assert!(str::from_utf8(start).is_ok());
    }

    let settings = settings(*choice);
    let size = settings.module.geometry();
    let align = [Align::Left, Align::Center, Align::Right][usize::from(limit % 3)];
    let wrap = if limit & 4 == 0 { Wrap::Anywhere } else { Wrap::Words };
    assert!(width(Layout::new(size.columns).align(align).wrap(wrap).apply(text)) <= size.columns.into());
    let mut tail = Tail::new(size.columns, size.rows);
    tail.push(text);
    assert!(width(tail.text()) <= size.columns.into());

    if text.check().is_ok() {
        let mut bridge = boot(settings);
        ask(&mut bridge, &mut Port::new(), &Command::Print(text));
        settle(&mut bridge);
    }
});
