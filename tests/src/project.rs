//! The project's own files, so that tests run what the manual shows.

use std::fs;
use std::path::{Path, PathBuf};

/// The path of `name` in the checkout.
pub fn in_project(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(name)
}

/// The first code block in `language` on a page of `docs/`.
pub fn code_block(page: &str, language: &str) -> String {
    let text = fs::read_to_string(in_project("docs").join(page)).unwrap();
    let block = text.split_once(&format!("```{language}\n")).and_then(|(_, rest)| rest.split_once("```"));
    block.unwrap_or_else(|| panic!("{page} has no {language} block")).0.into()
}

/// `text` with the first of each pair replaced by the second.
///
/// # Panics
/// If there is nothing to replace.
pub fn adapt(text: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(text.into(), |text: String, (old, new)| {
        assert!(text.contains(old), "no {old:?} in:\n{text}");
        text.replace(old, new)
    })
}
