//! A summary of what scrolls, for the plan.
//!
//! The plan is made again at every step of a marquee, and has to know which letters are still to come. The texts can be
//! many times as long as the glass, so they are read here, once, when one starts or stops.

use lcdbridge_protocol::{Geometry, text::Text};

use super::scrolling::Span;
use crate::{
    charset::{FontChar, FontSet},
    layout::{self, DDRAM},
    set::BitSet,
};

/// What scrolls on one controller.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct InMotion {
    /// Counted from the controller's first cell.
    pub cells: BitSet,
    /// The letters beyond ASCII in the whole of the texts.
    pub letters: FontSet,
}

/// Adds a text that scrolls through `span` to the summary of its controller.
pub(super) fn add(summaries: &mut [InMotion; 2], size: Geometry, span: Span, text: Text<'_>) {
    let summary = &mut summaries[layout::index(size, span.at) / DDRAM];
    for at in span.positions() {
        summary.cells.insert(layout::index(size, at) % DDRAM);
    }
    // Cutting the text into cells would take ten times as long, and would add only letters with separate marks.
    let characters = text.as_bytes().utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    for c in characters.filter(|c| !c.is_ascii()).filter_map(FontChar::find) {
        if c.script().is_some() {
            summary.letters.insert(c);
        }
    }
}
