//! From Unicode to what an HD44780 can show.
//!
//! The renderer tries [`rom_code`], then [`font`] if a CGRAM slot is free, then [`transliterate`]. Every
//! look-up but [`font_char`] is an index or a binary search in flash.

mod font;
mod rom;
mod stand_in;
mod tables;

pub use font::{font, font_char, in_font};
pub use rom::{Match, rom_char, rom_code, rom_sequence, rom_table};
pub use stand_in::transliterate;
