//! The alphabets that the font has. `build.rs` uses this file too.

/// An alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Script {
    Latin,
    Greek,
    Cyrillic,
}

impl Script {
    /// The alphabet that `c` is a letter of, going by Unicode's blocks. `µ` and `ª` count as signs.
    pub fn of(c: char) -> Option<Self> {
        // Going by the page of 256 first takes about a third of the time of one `match` on all the ranges.
        let (script, is_letter) = match u32::from(c) / 256 {
            0x00 => (Self::Latin, c.is_ascii_alphabetic() || c >= 'À' && c != '×' && c != '÷'),
            0x01 | 0x02 => (Self::Latin, c <= '\u{2af}'),
            0x03 => (Self::Greek, matches!(c, '\u{386}' | '\u{388}'..='\u{3ce}')),
            0x04 | 0x05 => (Self::Cyrillic, matches!(c, '\u{400}'..='\u{481}' | '\u{48a}'..='\u{52f}')),
            0x1e => (Self::Latin, true),
            0x1f => (Self::Greek, c <= '\u{1ffc}'),
            _ => return None,
        };
        is_letter.then_some(script)
    }
}
