//! The settings record: whatever is accepted from flash can be saved again, and boots.
#![no_main]

use lcdbridge_core::{Port, Record};
use lcdbridge_fuzz::{ask, assert_shows_ok, assert_survives_saving, boot_with_lcd, settle};
use lcdbridge_protocol::Command;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(record) = Record::decode(input) else { return };
    assert_survives_saving(&record);
    let (mut bridge, socket) = boot_with_lcd(record);
    settle(&mut bridge);
    ask(&mut bridge, &mut Port::new(), &Command::ReadSettings(u8::MAX));
    ask(&mut bridge, &mut Port::new(), &Command::Print("ok".into()));
    assert_shows_ok(&mut bridge, &socket);
});
