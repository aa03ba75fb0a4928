//! One-cell transliteration.

use lcdbridge_protocol::Rom;

use super::tables::{STAND_IN_INDEX, STAND_IN_LISTS, STAND_IN_STARTS};
use super::{FontChar, Script, rom_code};

/// A stand-in for a character that this ROM lacks, and the stand-in's code.
///
/// Ask [`rom_code`] first: a character that the ROM has may have no stand-in.
pub fn transliterate(rom: Rom, c: char) -> Option<(char, u8)> {
    let in_rom = |stand_in| rom_code(rom, stand_in).map(|(code, _)| (stand_in, code));
    let plain = plain_form(c);
    let by_sound = || in_rom(nearest_letter(c)?.sound().char());
    plain.and_then(in_rom).or_else(|| listed(plain.unwrap_or(c)).find_map(in_rom)).or_else(by_sound)
}

/// The letter of the font that is nearest to `c`, if that is a letter.
fn nearest_letter(c: char) -> Option<FontChar> {
    Script::of(c)?;
    FontChar::find(c).or_else(|| simpler_letter(c))
}

/// For a letter that the font lacks, the nearest that it has: one with fewer accents, or a Latin one.
pub(crate) fn simpler_letter(c: char) -> Option<FontChar> {
    listed(c).find_map(FontChar::find).filter(|letter| letter.script().is_some())
}

/// Hiragana run parallel to katakana, and full-width forms to ASCII, so they need no table.
fn plain_form(c: char) -> Option<char> {
    match c {
        'ぁ'..='ゖ' => char::from_u32(c as u32 - 'ぁ' as u32 + 'ァ' as u32),
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32),
        _ => None,
    }
}

/// The stand-ins for `c`, best first.
fn listed(c: char) -> impl Iterator<Item = char> {
    let list = match STAND_IN_INDEX.row(c) {
        Some(row) => &STAND_IN_LISTS[STAND_IN_STARTS[usize::from(row)].into()..],
        None => &[],
    };
    list.iter()
        .take_while(|&&code_point| code_point != 0)
        .filter_map(|&code_point| char::from_u32(code_point.into()))
}
