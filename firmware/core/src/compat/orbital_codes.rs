//! The codes of Matrix Orbital's and Adafruit's commands, and how long each command is.

use lcdbridge_protocol::Geometry;

pub(super) const LARGE_DIGIT: u8 = 0x23;
pub(super) const POLL_KEY: u8 = 0x26;
pub(super) const READ_SERIAL: u8 = 0x35;
pub(super) const READ_VERSION: u8 = 0x36;
pub(super) const READ_TYPE: u8 = 0x37;
pub(super) const VERTICAL_BAR: u8 = 0x3d;
pub(super) const STARTUP_SCREEN: u8 = 0x40;
pub(super) const SEND_KEYS: u8 = 0x41;
pub(super) const BACKLIGHT_ON: u8 = 0x42;
pub(super) const WRAP_ON: u8 = 0x43;
pub(super) const WRAP_OFF: u8 = 0x44;
pub(super) const FORGET_KEYS: u8 = 0x45;
pub(super) const BACKLIGHT_OFF: u8 = 0x46;
pub(super) const GO_TO: u8 = 0x47;
pub(super) const HOME: u8 = 0x48;
pub(super) const UNDERLINE_ON: u8 = 0x4a;
pub(super) const UNDERLINE_OFF: u8 = 0x4b;
pub(super) const BACK: u8 = 0x4c;
pub(super) const FORWARD: u8 = 0x4d;
pub(super) const GLYPH: u8 = 0x4e;
pub(super) const HOLD_KEYS: u8 = 0x4f;
pub(super) const CONTRAST: u8 = 0x50;
pub(super) const SCROLL_ON: u8 = 0x51;
pub(super) const SCROLL_OFF: u8 = 0x52;
pub(super) const BLOCK_ON: u8 = 0x53;
pub(super) const BLOCK_OFF: u8 = 0x54;
pub(super) const OUTPUT_OFF: u8 = 0x56;
pub(super) const OUTPUT_ON: u8 = 0x57;
pub(super) const CLEAR: u8 = 0x58;
pub(super) const MEDIUM_DIGIT: u8 = 0x6f;
pub(super) const HORIZONTAL_BAR: u8 = 0x7c;
pub(super) const SAVE_CONTRAST: u8 = 0x91;
pub(super) const SAVE_BRIGHTNESS: u8 = 0x98;
pub(super) const BRIGHTNESS: u8 = 0x99;
pub(super) const LOAD_BANK: u8 = 0xc0;
pub(super) const BANK_GLYPH: u8 = 0xc1;
pub(super) const COLOUR: u8 = 0xd0;
pub(super) const SIZE: u8 = 0xd1;

/// How many bytes follow the command `code`. Commands for hardware that the bridge lacks are here too, so that they are
/// skipped whole.
pub(super) fn argument_count(code: u8, size: Geometry) -> usize {
    match code {
        BACKLIGHT_ON | CONTRAST | SAVE_CONTRAST | BRIGHTNESS | SAVE_BRIGHTNESS | LOAD_BANK => 1,
        LARGE_DIGIT | VERTICAL_BAR | GO_TO | SIZE => 2,
        MEDIUM_DIGIT | COLOUR => 3,
        HORIZONTAL_BAR => 4,
        GLYPH => 9,
        BANK_GLYPH => 10,
        STARTUP_SCREEN => size.cells(),
        // I2C address, baud rate, flow control (two), debounce, VFD brightness, key repeat, remember, reply port.
        0x33 | 0x39 | 0x3e | 0x3f | 0x55 | 0x59 | 0x7e | 0x93 | 0xa0 => 1,
        // Serial number, flow control marks, a baud rate that is not standard, outputs at start-up.
        0x34 | 0x3a | 0xa4 | 0xc3 => 2,
        // The data lock, for now or saved: F5, A0 and a level.
        0xca | 0xcb => 3,
        // A glyph for the start-up screen.
        0xc2 => 9,
        _ => 0,
    }
}
