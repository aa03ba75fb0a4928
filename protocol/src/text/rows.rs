//! The rows of the Unicode tables, which `build.rs` writes and `tokens.rs` reads. Each field is a code point.

/// A character, a mark on it, and the one character that stands for both.
#[derive(Debug)]
pub struct Composed {
    pub base: u16,
    pub mark: u16,
    pub whole: u16,
}
