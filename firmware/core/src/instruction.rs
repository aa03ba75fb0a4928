//! The HD44780's instruction codes. The highest set bit picks the instruction; the bits below are its flags.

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

/// In the status byte, above the address counter.
pub(crate) const BUSY: u8 = 0x80;

/// `bits` if `set`, for building an instruction.
pub(crate) const fn flag(set: bool, bits: u8) -> u8 {
    if set { bits } else { 0 }
}
