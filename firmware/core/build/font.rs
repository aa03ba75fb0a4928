//! Reads the dot art of `data/font.txt`.

use std::collections::BTreeMap;

pub struct Glyph {
    pub c: char,
    rows: [u8; 8],
    /// Another character names these dots.
    is_alias: bool,
}

impl Glyph {
    pub fn to_source(&self) -> String {
        let alias = if self.is_alias { ".alias()" } else { "" };
        format!("Glyph::new({:?}, {:?}){alias}", self.c, self.rows)
    }
}

/// Every character of the font, in order of code point.
pub fn parse(art: &str) -> Vec<Glyph> {
    let lines: Vec<Vec<&str>> = (art.lines())
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
        .map(|line| line.split_whitespace().collect())
        .collect();

    let mut font = BTreeMap::new();
    for strip in lines.chunks(9) {
        let labels = &strip[0];
        assert!(
            strip.len() == 9 && strip.iter().all(|line| line.len() == labels.len()),
            "font.txt: the strip {labels:?} needs eight rows with one group of dots for each label"
        );
        for (column, label) in labels.iter().enumerate() {
            let rows = std::array::from_fn(|row| dots(strip[1 + row][column], label));
            for (index, c) in label.chars().enumerate() {
                let earlier = font.insert(c, Glyph { c, rows, is_alias: index > 0 });
                assert!(earlier.is_none(), "font.txt: {c:?} is drawn twice");
            }
        }
    }
    font.into_values().collect()
}

fn dots(art: &str, label: &str) -> u8 {
    assert!(
        art.len() == 5 && art.chars().all(|dot| matches!(dot, '#' | '.')),
        "font.txt: the row {art:?} of {label} must be five of `#` and `.`"
    );
    art.chars().fold(0, |row, dot| row << 1 | u8::from(dot == '#'))
}
