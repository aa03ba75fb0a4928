//! Real text in many languages: the interface messages that translators wrote for some of Debian's packages.

use std::collections::BTreeSet;
use std::fs;
use std::ops::RangeInclusive;

use lcdbridge_tests::project::in_project;
use unicode_normalization::UnicodeNormalization;

/// The most messages that are taken for one language and size.
const SAMPLE: usize = 500;
/// These mark a format string, a command's option or a menu's shortcut, which nobody would show as they stand.
const MARKUP: [&str; 10] = ["%", "\n", "\t", "_", "<", ">", "=", "/", "\\", "--"];

/// Every translated message of `language` that is plain prose and not all ASCII.
pub fn all(language: &str) -> BTreeSet<String> {
    let folder = in_project("target/rigs/messages/usr/share/locale").join(language).join("LC_MESSAGES");
    let files = fs::read_dir(&folder)
        .unwrap_or_else(|error| panic!("{}: {error}; `cargo xtask bench` unpacks it", folder.display()));
    let catalogues: Vec<Vec<u8>> = files.map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    let is_prose = |text: &&str| !text.is_ascii() && !MARKUP.iter().any(|markup| text.contains(markup));
    let messages = catalogues.iter().flat_map(|catalogue| translations(catalogue)).filter(is_prose);
    messages.map(|text| text.trim().nfc().collect()).collect()
}

/// An even sample of the `messages` that take so many `rows` when wrapped at spaces, each as its rows.
pub fn wrapped(messages: &BTreeSet<String>, columns: usize, rows: RangeInclusive<usize>) -> Vec<Vec<String>> {
    let screens = messages.iter().filter_map(|message| wrap(message, columns));
    let screens: Vec<_> = screens.filter(|screen| rows.contains(&screen.len())).collect();
    let count = screens.len().min(SAMPLE);
    (0..count).map(|index| screens[index * screens.len() / count].clone()).collect()
}

/// `None` if a word is longer than a row, or a character does not take exactly one cell.
fn wrap(message: &str, columns: usize) -> Option<Vec<String>> {
    let mut rows: Vec<String> = Vec::new();
    for word in message.split_whitespace() {
        let length = word.chars().count();
        match rows.last_mut() {
            _ if length > columns || lcdbridge::width(word) != length => return None,
            Some(row) if row.chars().count() + 1 + length <= columns => row.extend([" ", word]),
            _ => rows.push(word.into()),
        }
    }
    Some(rows)
}

/// The UTF-8 strings of a little-endian gettext `.mo` file, with each plural form by itself.
///
/// Its header gives the number of messages and the place of a table of their lengths and offsets.
fn translations(catalogue: &[u8]) -> impl Iterator<Item = &str> {
    let word = |at: usize| u32::from_le_bytes(catalogue[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!(word(0), 0x9504_12de, "not a little-endian .mo file");
    let count = word(8);
    let table = word(16);
    let strings =
        (0..count).map(move |index| &catalogue[word(table + 8 * index + 4)..][..word(table + 8 * index)]);
    strings.filter_map(|bytes| str::from_utf8(bytes).ok()).flat_map(|forms| forms.split('\0'))
}
