//! The I2C port as a backpack: after any pin states, the datasheet's start-up sequence gets through.
#![no_main]

use lcdbridge_core::I2cPort;
use lcdbridge_fuzz::{assert_shows_ok, boot_with_lcd, settings, settle};
use lcdbridge_protocol::I2cMode;

const RS: u8 = 1;
const E: u8 = 4;
/// Into 4-bit mode from any state, then: two lines, display on, clear, increment.
const START_NIBBLES: [u8; 12] = [3, 3, 3, 2, 2, 8, 0, 0xc, 0, 1, 0, 6];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, stream @ ..] = input else { return };
    let mut settings = settings(*choice);
    settings.i2c_mode = I2cMode::Pcf8574;
    let (mut bridge, socket) = boot_with_lcd(settings);
    let mut port = I2cPort::default();
    for &pins in stream {
        port.write(&mut bridge, &[pins]);
        port.begin_read(&mut bridge);
        assert_eq!(port.read(&bridge) & !pins, 0, "a pin that was written low reads high");
    }
    settle(&mut bridge);

    let start = START_NIBBLES.map(|nibble| nibble << 4);
    let text = b"ok".iter().flat_map(|code| [code & 0xf0 | RS, code << 4 | RS]);
    for pins in start.into_iter().chain(text) {
        port.write(&mut bridge, &[pins, pins | E, pins]);
    }
    assert_shows_ok(&mut bridge, &socket);
});
