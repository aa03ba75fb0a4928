//! From Unicode to what an HD44780 can show.
//!
//! A character comes from the ROM ([`rom_code`]), from the [`font`] through a CGRAM slot, or is replaced
//! ([`transliterate`]). Which of these a cell gets is decided for the whole screen, in `lcd/plan`. Only [`font_char`]
//! has to search a whole table; the other look-ups go through an index.

mod font;
mod index;
mod rom;
mod script;
mod set;
mod stand_in;
mod tables;

pub use font::{font, font_char, in_font};
pub use rom::{Match, rom_char, rom_code, rom_sequence, rom_table};
pub use stand_in::transliterate;
pub(crate) use {
    font::{FontChar, NearShape, is_block},
    rom::rom_code_beyond_font,
    script::Script,
    set::FontSet,
    stand_in::simpler_letter,
};
