//! Taking over a module that another run of the firmware has painted, with no visible change.
//!
//! This is for a plain backpack on a PC, where each program runs the firmware anew.

use lcdbridge_protocol::text::Cell;
use serde::{Deserialize, Serialize};

use super::plan::MEMORY;

/// What a controller holds once it has been painted. The next run of the firmware paints everything again, so this need
/// not be true. Where it is, the same bytes go to the same places and nothing on the glass changes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Handover {
    /// CGRAM, then DDRAM.
    pub(super) memory: heapless::Vec<u8, MEMORY>,
    /// The glyph or the character whose dots each CGRAM slot has.
    pub(super) slots: [Option<Cell>; 8],
}
