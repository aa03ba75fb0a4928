//! What the codes 0x10 to 0xff of each character ROM look like, in dots and in a terminal.
//!
//! The codes 0x00 to 0x0f are CGRAM. Here they are blank.

pub mod legend;

use std::sync::LazyLock;

use lcdbridge_core::charset::rom_table;
use lcdbridge_protocol::Rom;

/// What [`shows`] gives for a glyph that no character one column wide resembles.
pub const UNPRINTABLE: &str = "▯";

/// The dots of a code: top row first, bit 4 on the left. The 5x8 font shows the first eight rows.
pub fn dots(rom: Rom, code: u8) -> [u8; 11] {
    glyph(rom, code).dots
}

/// Text for a code that is one column wide in a terminal. A blank glyph is a space.
///
/// [`lcdbridge_core::charset::rom_char`] gives the character itself, which may be wider.
pub fn shows(rom: Rom, code: u8) -> &'static str {
    glyph(rom, code).shows
}

/// Whether a real module may well have other dots at this code.
///
/// That is so where the datasheet leaves a code blank, where its chart is hard to read, and outside ASCII on
/// 0b and 0t, whose dots are those of another maker's compatible chip.
pub fn is_approximate(rom: Rom, code: u8) -> bool {
    glyph(rom, code).is_approximate
}

struct Glyph {
    dots: [u8; 11],
    shows: &'static str,
    is_approximate: bool,
}

fn glyph(rom: Rom, code: u8) -> &'static Glyph {
    type Glyphs = LazyLock<Vec<Glyph>>;
    static A00: Glyphs = LazyLock::new(|| load(Rom::A00, include_str!("../data/rom/a00.txt")));
    static A02: Glyphs = LazyLock::new(|| load(Rom::A02, include_str!("../data/rom/a02.txt")));
    static B0: Glyphs = LazyLock::new(|| load(Rom::B0, include_str!("../data/rom/0b.txt")));
    static T0: Glyphs = LazyLock::new(|| load(Rom::T0, include_str!("../data/rom/0t.txt")));
    let glyphs = match rom {
        Rom::A02 => &A02,
        Rom::B0 => &B0,
        Rom::T0 => &T0,
        _ => &A00,
    };
    &glyphs[usize::from(code)]
}

fn load(rom: Rom, art: &str) -> Vec<Glyph> {
    let art: Vec<&str> = art.lines().filter(|line| line.starts_with(['.', '#'])).collect();
    let describe = |(code, row): (u8, &'static str)| {
        let [_, _, confidence, _, text, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            unreachable!("the core's build checks that a ROM table has six columns");
        };
        let dots = read_dots(&art, code);
        let is_blank = dots == [0; 11];
        let is_unassigned = is_blank && code != b' ';
        let is_borrowed = matches!(rom, Rom::B0 | Rom::T0) && !(b' '..=b'z').contains(&code);
        Glyph {
            dots,
            shows: if is_blank { " " } else { one_column(code, text) },
            is_approximate: code >= 0x10 && (confidence != "high" || is_unassigned || is_borrowed),
        }
    };
    (0..=u8::MAX).zip(rom_table(rom).lines().skip(1)).map(describe).collect()
}

/// Cuts one code's dots out of a file in `data/rom/`, which draws sixteen codes side by side on ten lines.
fn read_dots(art: &[&str], code: u8) -> [u8; 11] {
    let mut dots = [0; 11];
    if let Some(index) = usize::from(code).checked_sub(0x10) {
        for (row, line) in dots.iter_mut().zip(&art[index / 16 * 10..][..10]) {
            let group = line.split_whitespace().nth(index % 16).expect("a strip has sixteen codes");
            *row = group.bytes().fold(0, |bits, dot| bits << 1 | u8::from(dot == b'#'));
        }
    }
    dots
}

/// The table's `shows` column, with whatever would take two columns replaced.
fn one_column(code: u8, text: &'static str) -> &'static str {
    match text {
        "(quote)" => "\"",
        "-" if code != b'-' => UNPRINTABLE,
        "千" | "万" | "円" => UNPRINTABLE,
        "⁻¹" => "⁻",
        "⏫" => "↟",
        "⏬" => "↡",
        "🔔" => "⍾",
        _ => text,
    }
}
