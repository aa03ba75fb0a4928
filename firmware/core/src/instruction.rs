//! The HD44780's instruction codes. The highest set bit picks the instruction; the bits below are its flags.

use lcdbridge_protocol::{CursorStyle, reply::Modes};

pub(crate) const CLEAR: u8 = 0x01;
pub(crate) const HOME: u8 = 0x02;

pub(crate) const ENTRY: u8 = 0x04;
pub(crate) const ENTRY_INCREMENT: u8 = 0x02;
pub(crate) const ENTRY_SHIFT: u8 = 0x01;

pub(crate) const CONTROL: u8 = 0x08;
pub(crate) const CONTROL_DISPLAY: u8 = 0x04;
pub(crate) const CONTROL_UNDERLINE: u8 = 0x02;
pub(crate) const CONTROL_BLOCK: u8 = 0x01;

pub(crate) const SHIFT: u8 = 0x10;
pub(crate) const SHIFT_DISPLAY: u8 = 0x08;
pub(crate) const SHIFT_RIGHT: u8 = 0x04;

pub(crate) const FUNCTION: u8 = 0x20;
pub(crate) const FUNCTION_EIGHT_BIT: u8 = 0x10;
pub(crate) const FUNCTION_TWO_LINES: u8 = 0x08;
pub(crate) const FUNCTION_TALL: u8 = 0x04;

pub(crate) const CGRAM_ADDRESS: u8 = 0x40;
pub(crate) const DDRAM_ADDRESS: u8 = 0x80;

/// The busy flag. The other seven bits of the status byte are the address counter.
pub(crate) const BUSY: u8 = 0x80;

/// The display control instruction for a display that is on or off, as `modes` say, and for a cursor of `style`.
#[inline]
pub(crate) fn control(modes: &Modes, style: CursorStyle) -> u8 {
    let display = if modes.display { CONTROL_DISPLAY } else { 0 };
    let underline = if style.has_underline() { CONTROL_UNDERLINE } else { 0 };
    let block = if style.has_block() { CONTROL_BLOCK } else { 0 };
    CONTROL | display | underline | block
}
