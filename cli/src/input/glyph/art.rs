//! A glyph's dots, from a drawing.

use lcdbridge::Glyph;

use crate::console::counted;

const LIT: &str = "#*@XxOo1█■●⬛";
const DARK: &str = ".-_0·░□○⬜";
/// What stands between the dots in source code, spreadsheets and frames.
const PUNCTUATION: &str = ",;|\"'";

/// How a drawing shows the dots that are not lit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum DarkDots {
    /// By a character, such as `.`. Spaces and blank lines then mean nothing.
    Marked,
    /// By spaces, or by nothing at the end of a line.
    Blank,
}

/// Reads a drawing five dots wide and eight tall, or seven above a dark cursor row.
pub fn parse(drawing: &str) -> Result<Glyph, String> {
    let mut lines: Vec<(usize, &str)> = (1..).zip(drawing.lines().map(str::trim_end)).collect();
    let dark_dots = if drawing.contains(|c| DARK.contains(c)) { DarkDots::Marked } else { DarkDots::Blank };
    if dark_dots == DarkDots::Marked {
        lines.retain(|(_, line)| line.contains(|c| !is_filler(c)));
    }
    while lines.len() > 8 && lines.last().is_some_and(|(_, line)| line.is_empty()) {
        lines.pop();
    }
    let mut glyph = Glyph::default();
    for (row, &(number, line)) in glyph.0.iter_mut().zip(&lines) {
        *row = parse_line(line, dark_dots).map_err(|problem| format!("line {number} {problem}"))?;
    }
    if !(7..=8).contains(&lines.len()) {
        return Err(format!("the drawing has {}; draw eight, or seven", counted(lines.len(), "row")));
    }
    Ok(glyph)
}

fn is_filler(c: char) -> bool {
    c.is_whitespace() || PUNCTUATION.contains(c) || ('\u{200b}'..='\u{200f}').contains(&c)
}

fn parse_line(line: &str, dark_dots: DarkDots) -> Result<u8, String> {
    let dots = if dark_dots == DarkDots::Marked { line.replace(is_filler, "") } else { line.to_owned() };
    // Binary literals, as the glyph editors for Arduino write them.
    let dots = dots.strip_prefix("0b").or(dots.strip_prefix('B')).unwrap_or(&dots);
    let is_dot = |c: char| LIT.contains(c) || DARK.contains(c) || c == ' ' || c == '\u{a0}';
    if let Some(c) = dots.chars().find(|&c| !is_dot(c)) {
        return Err(format!("has {c:?}, which is no dot; use # for a lit dot and . for a dark one"));
    }
    let width = dots.chars().count();
    if width > 5 || (dark_dots == DarkDots::Marked && width < 5) {
        return Err(format!("is {} wide; draw five", counted(width, "dot")));
    }
    Ok(dots.chars().zip((0..5).rev()).map(|(c, bit)| u8::from(LIT.contains(c)) << bit).sum())
}
