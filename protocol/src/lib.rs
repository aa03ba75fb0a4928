//! The lcdbridge wire protocol: messages, limits and framing, with no heap.
//!
//! A client sends a [`Command`] in a [`frame`] and gets back either the command's [`reply`] or a
//! [`Refusal`]. The bytes are the same on USB, I2C and the simulator's socket; `docs/protocol.md`
//! specifies them.
//!
//! postcard has no schema evolution, so the order of variants and fields here is the wire format:
//! enums only ever grow at the end, and a released payload never changes.
#![no_std]

#[macro_use]
mod code;
#[macro_use]
mod named;
#[doc(hidden)]
pub mod big;
mod command;
mod crc;
mod encode;
mod field;
pub mod frame;
pub mod i2c;
mod module;
mod page;
mod refusal;
pub mod reply;
mod request;
mod screen;
mod settings;
pub mod text;
pub mod usb;

pub use command::{Command, RebootInto};
pub use field::{Align, Field, Overflow};
pub use module::{Geometry, Module, Rom, Wiring};
pub use named::ParseError;
pub use page::{DEFAULT_PRIORITY, MAX_PAGE_NAME, MAX_PRIORITY, PageInfo, PageList, PageName, PageState};
pub use refusal::{Reason, Refusal};
pub use request::{MAX_BATCH, Piece, Request, Scope};
pub use screen::{BarDirection, CursorStyle, Direction, Entry, Glyph, Position};
pub use settings::{
    Colour, I2cMode, LcdBus, ParseBusError, PinMap, SerialText, Setting, SettingList, SettingName,
    SettingReader, Settings, parse_i2c_address,
};

/// The protocol version in [`reply::Hello`]. It rises with each release that adds a command, a setting or a value.
pub const VERSION: u8 = 2;
/// The protocol version that added fields, batches, pages and alerts.
pub const PANELS_SINCE: u8 = 2;
/// The most bytes in a frame, delimiters included.
pub const MAX_FRAME: usize = 768;
/// The most bytes of text in one command. A full 40x4 screen of four-byte characters fits.
pub const MAX_TEXT: usize = 700;
/// How many glyphs a user can define.
pub const GLYPHS: usize = 32;
/// The widest glass.
pub const MAX_COLUMNS: usize = 40;
/// The tallest glass.
pub const MAX_ROWS: usize = 4;
