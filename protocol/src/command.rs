//! What a client can ask of a bridge.

use serde::{Deserialize, Serialize};

use crate::{
    BarDirection, CursorStyle, Direction, Entry, Field, Glyph, PANELS_SINCE, PageName, Piece, Position,
    SettingList, text::Text,
};

/// A request. It applies whole or not at all, and its reply is empty unless the variant names one.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box `Configure` in")]
pub enum Command<'a> {
    /// Starts a conversation. Its bytes are the same in every protocol version. Replies [`Hello`](crate::reply::Hello).
    Hello {
        /// Comes back in the reply, which tells it from one meant for an earlier client.
        #[serde(with = "postcard::fixint::le")]
        nonce: u32,
    },
    /// Replaces the screen. Replies [`Written`](crate::reply::Written).
    Print(#[serde(borrow)] Text<'a>),
    /// Writes at the cursor. Replies [`Written`](crate::reply::Written).
    Write(Text<'a>),
    /// Moves the cursor, then writes. Replies [`Written`](crate::reply::Written).
    WriteAt(Position, Text<'a>),
    /// Blanks the screen, stops all scrolling, and does what `Home` does.
    Clear,
    /// Moves the cursor to the first cell and undoes the display shift.
    Home,
    /// Moves the cursor.
    MoveTo(Position),
    /// Sets how the cursor looks.
    Cursor(CursorStyle),
    /// Defines the glyph with this number. Cells that hold it change with it.
    Glyph(u8, Glyph),
    /// Shows the screen, or blanks the glass and keeps the screen.
    Display(bool),
    /// Shifts the whole display by this many columns.
    Shift(Direction, u8),
    /// Sets what a write does to the cursor and the display shift.
    Entry(Entry),
    /// Changes settings, all or none, until the next boot.
    Configure(SettingList<'a>),
    /// Replies once the glass shows all that came before and any save is in flash.
    Flush,
    /// Draws a bar graph, blanking the rest of its cells.
    Bar {
        /// The cell that the bar grows from.
        at: Position,
        /// The way that it grows.
        direction: BarDirection,
        /// How many cells it may fill.
        cells: u8,
        /// How many dots it does fill.
        dots: u16,
    },
    /// Draws digits, spaces and `:.,-+°CF%` several rows tall. Text that is too wide is drawn narrower.
    Big {
        /// The top left cell.
        at: Position,
        /// The height: 2 or 4.
        rows: u8,
        /// What to draw.
        text: Text<'a>,
    },
    /// Scrolls text through one row until something else is put there. Empty text blanks the row.
    Marquee {
        /// The row.
        row: u8,
        /// The time for each column.
        step_ms: u16,
        /// What scrolls.
        text: Text<'a>,
    },
    /// Applies an HD44780 instruction to the screen. The wiring, not a function set, decides the bus width.
    RawInstruction(u8),
    /// Writes bytes at the address counter, to DDRAM or CGRAM.
    RawWrite(&'a [u8]),
    /// Replies with the address counter, a `u8`. The busy flag is always clear.
    RawAddress,
    /// Replies with the `u8` at the address counter, and moves the counter.
    RawRead,
    /// Replies with this [`Row`](crate::reply::Row) of the glass.
    ReadRow(u8),
    /// Replies with this [`Glyph`].
    ReadGlyph(u8),
    /// Replies [`Modes`](crate::reply::Modes).
    ReadModes,
    /// Replies with a list of the first so many [`Setting`](crate::Setting)s, less any setting or value that came after
    /// protocol version 1. So the list fits a frame, and a client of any version can read it.
    ReadSettings(u8),
    /// Replies [`Status`](crate::reply::Status).
    ReadStatus,
    /// Replies [`Keys`](crate::reply::Keys), and forgets the events.
    ReadKeys,
    /// Starts storing the settings in flash. `Flush` tells how it went.
    Save,
    /// Goes back to the factory settings. Flash stays as it is until `Save`.
    FactorySettings,
    /// Starts a repair pass now. `Flush` waits for its end.
    Repair,
    /// Tests the data lines and times the oscillator, then repaints. Replies [`Probe`](crate::reply::Probe).
    Probe,
    /// Looks for expanders on the bridge's own I2C bus. Replies [`Scan`](crate::reply::Scan).
    Scan,
    /// Replies, then restarts.
    Reboot(RebootInto),
    /// Replies with the [`Setting`](crate::Setting) of this number.
    ReadSetting(u8),
    /// Not a command of its own: it names the page that the command after it is for. See [`Request`](crate::Request).
    OnPage(PageName<'a>),
    /// Fits text into a field at the cursor, and moves the cursor past it. Replies [`Written`](crate::reply::Written).
    Field(Field, Text<'a>),
    /// Moves the cursor, then does as `Field`.
    FieldAt(Position, Field, Text<'a>),
    /// Blanks a row, and moves the cursor to its start.
    ClearRow(u8),
    /// Adds the piece with this number to the port's batch, which is a list of commands that apply together. Piece 0
    /// starts a new batch.
    Stage(u16, Piece<'a>),
    /// Adds a last piece as `Stage` does, and applies the batch. Replies [`Written`](crate::reply::Written).
    Commit(u16, Piece<'a>),
    /// Makes the page if need be, and sets those of its rules that are given.
    SetPage {
        /// From 0 to 99. The pages of the highest priority take turns.
        priority: Option<u8>,
        /// The page is removed when it has not been written to for this long. 0 is never.
        expire_ms: Option<u32>,
    },
    /// Starts a turn of the page now, whatever its priority.
    ShowPage,
    /// Removes the page.
    RemovePage,
    /// Replies [`PageList`](crate::PageList).
    ReadPages,
    /// Covers every page for a time, after any earlier alerts. Replies [`Written`](crate::reply::Written).
    Alert {
        /// How long it shows.
        duration_ms: u32,
        /// What it shows, laid out as by `Print`, with the page's glyphs.
        text: Text<'a>,
    },
    /// Ends the alert that shows, and drops those that wait.
    DismissAlerts,
}

impl Command<'_> {
    /// The protocol version that added this command or, if that came later, a value in it.
    ///
    /// The SDK sends nothing that is newer than the bridge, and tells the caller to update the firmware.
    #[inline(always)]
    pub fn since(&self) -> u8 {
        match self {
            Self::Configure(changes) => changes.iter().map(crate::Setting::since).max().unwrap_or(1),
            Self::Hello { .. }
            | Self::Print(_)
            | Self::Write(_)
            | Self::WriteAt(..)
            | Self::Clear
            | Self::Home
            | Self::MoveTo(_)
            | Self::Cursor(_)
            | Self::Glyph(..)
            | Self::Display(_)
            | Self::Shift(..)
            | Self::Entry(_)
            | Self::Flush
            | Self::Bar { .. }
            | Self::Marquee { .. }
            | Self::RawInstruction(_)
            | Self::RawWrite(_)
            | Self::RawAddress
            | Self::RawRead
            | Self::ReadRow(_)
            | Self::ReadGlyph(_)
            | Self::ReadModes
            | Self::ReadSettings(_)
            | Self::ReadStatus
            | Self::ReadKeys
            | Self::Save
            | Self::FactorySettings
            | Self::Repair
            | Self::Probe
            | Self::Scan
            | Self::Reboot(_) => 1,
            Self::Big { text, .. } => crate::big::since(*text),
            Self::ReadSetting(_) => 2,
            Self::OnPage(_)
            | Self::Field(..)
            | Self::FieldAt(..)
            | Self::ClearRow(_)
            | Self::Stage(..)
            | Self::Commit(..)
            | Self::SetPage { .. }
            | Self::ShowPage
            | Self::RemovePage
            | Self::ReadPages
            | Self::Alert { .. }
            | Self::DismissAlerts => PANELS_SINCE,
        }
    }
}

/// What runs after a [`Command::Reboot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RebootInto {
    /// The same firmware, with the saved settings.
    Firmware,
    /// The chip's boot loader, ready for a UF2 file.
    BootLoader,
}
