//! Messages on standard error. Nothing in them can act on the terminal.

use std::{
    fmt::Display,
    io::{self, Write},
};

/// A longer line is a user's runaway value, and loses its middle.
const MAX_LINE_CHARS: usize = 500;

pub fn error(message: impl Display) {
    say(format_args!("error: {message}"));
}

pub fn warning(message: impl Display) {
    say(format_args!("warning: {message}"));
}

pub fn note(message: impl Display) {
    say(format_args!("note: {message}"));
}

pub fn say(message: impl Display) {
    let lines: String = message.to_string().lines().map(|line| printable(&shortened(line)) + "\n").collect();
    // With standard error closed there is nobody left to tell.
    let _ = io::stderr().write_all(lines.as_bytes());
}

/// Spells out the characters that would move the cursor, start an escape sequence or reorder the line.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

fn shortened(line: &str) -> String {
    let length = line.chars().count();
    if length <= MAX_LINE_CHARS {
        return line.to_owned();
    }
    let kept = MAX_LINE_CHARS / 4;
    line.chars().take(kept).chain(['…']).chain(line.chars().skip(length - kept)).collect()
}

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
