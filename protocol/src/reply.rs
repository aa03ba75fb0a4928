//! What a bridge answers.

use serde::{Deserialize, Serialize};

use crate::{CursorStyle, Entry, Geometry, MAX_COLUMNS, Position, text::Cell};

/// Who answers, and what it can do. Its layout never changes, and every field is at a fixed offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Hello {
    /// The request's nonce.
    #[serde(with = "postcard::fixint::le")]
    pub nonce: u32,
    /// The firmware's [`VERSION`](crate::VERSION) of this protocol.
    pub protocol: u8,
    /// The firmware's own version: major, minor, patch.
    pub firmware: [u8; 3],
    /// What the hardware offers under the present settings.
    pub capabilities: Capabilities,
    /// The most bytes in a frame.
    #[serde(with = "postcard::fixint::le")]
    pub max_frame: u16,
    /// The most bytes of text in a command.
    #[serde(with = "postcard::fixint::le")]
    pub max_text: u16,
    /// How many glyphs a user can define.
    pub glyphs: u8,
    /// The size of the glass.
    pub geometry: Geometry,
}

impl Hello {
    /// Reads the payload by its offsets, in an eighth of the code that a deserialiser would cost a small master.
    #[doc(hidden)]
    pub fn from_bytes(payload: &[u8]) -> Option<Self> {
        let bytes: &[u8; 20] = payload.first_chunk()?;
        Some(Self {
            nonce: u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
            protocol: bytes[4],
            firmware: [bytes[5], bytes[6], bytes[7]],
            capabilities: Capabilities(u32::from_le_bytes([bytes[8], bytes[9], bytes[10], bytes[11]])),
            max_frame: u16::from_le_bytes([bytes[12], bytes[13]]),
            max_text: u16::from_le_bytes([bytes[14], bytes[15]]),
            glyphs: bytes[16],
            geometry: Geometry { columns: bytes[17], rows: bytes[18], split: bytes[19] != 0 },
        })
    }
}

/// A set of things that a bridge can do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Capabilities(#[serde(with = "postcard::fixint::le")] u32);

impl Capabilities {
    /// It reads the LCD: the busy flag, verified repair and `Probe`.
    pub const READ_BACK: Self = Self(1);
    /// It can save settings.
    pub const STORAGE: Self = Self(1 << 1);
    /// It has keys.
    pub const KEYS: Self = Self(1 << 2);
    /// Its backlight has colours.
    pub const COLOUR: Self = Self(1 << 3);
    /// It dims the backlight and sets the contrast. Without this, any backlight level over 0 is full.
    pub const LEVELS: Self = Self(1 << 4);
    /// It can restart.
    pub const REBOOT: Self = Self(1 << 5);

    const NAMED: [(&'static str, Self); 6] = [
        ("read-back", Self::READ_BACK),
        ("levels", Self::LEVELS),
        ("colour", Self::COLOUR),
        ("keys", Self::KEYS),
        ("storage", Self::STORAGE),
        ("reboot", Self::REBOOT),
    ];

    /// The names of the capabilities in the set.
    #[doc(hidden)]
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMED
            .into_iter()
            .filter(move |&(_, capability)| self.contains(capability))
            .map(|(name, _)| name)
    }

    /// Whether all of `other` is in the set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// The set with `other` added, if `condition` holds.
    #[doc(hidden)]
    #[must_use]
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
    pub const fn with(self, other: Self, condition: bool) -> Self {
        if condition { Self(self.0 | other.0) } else { self }
    }
}

/// How a text fitted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Written {
    /// How many characters, spaces aside, fell off the end of the glass.
    pub cut: u16,
}

/// A row of the glass from left to right, display shift applied: what each cell holds and how it shows.
pub type Row = heapless::Vec<(Cell, Shown), MAX_COLUMNS>;

/// How faithfully the glass shows a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Shown {
    /// By the ROM's own glyph.
    Rom,
    /// By a glyph of the ROM that was meant for another character and looks the same.
    Lookalike,
    /// By its own dots, in CGRAM.
    Cgram,
    /// By this other character: a transliteration, or `?`.
    Replaced(char),
}

/// The state of the screen besides its cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Modes {
    /// Whether the display is on.
    pub display: bool,
    /// Where the cursor is, unless a raw instruction has put it off the glass.
    pub cursor: Option<Position>,
    /// How the cursor looks.
    pub cursor_style: CursorStyle,
    /// The entry mode.
    pub entry: Entry,
    /// How many columns the display is shifted to the left, round its ring of 40 or 80.
    pub shift: u8,
}

code! {
    /// What the bridge knows of its LCD.
    LcdState {
        /// It is being initialised.
        Starting = 0,
        /// It answers.
        Answering = 1,
        /// The wiring is write-only, so there is no telling.
        Assumed = 2,
        /// It does not answer.
        Silent = 3,
        /// The expander in front of it does not acknowledge.
        NoExpander = 4,
    }
}

named!(LcdState {
    Starting = "starting",
    Answering = "answering",
    Assumed = "assumed",
    Silent = "silent",
    NoExpander = "no-expander"
} else Unknown);

code! {
    /// What was in flash at boot, or has been put there since.
    Storage {
        /// Nothing: the factory settings are in use.
        Blank = 0,
        /// Saved settings.
        Saved = 1,
        /// Something unreadable: the factory settings are in use.
        Corrupt = 2,
        /// There is no flash.
        Absent = 3,
    }
}

named!(Storage { Blank = "blank", Saved = "saved", Corrupt = "corrupt", Absent = "absent" } else Unknown);

code! {
    /// Why the bridge last started.
    ResetCause {
        /// Power came, or the reset pin was pulled.
        PowerOn = 0,
        /// A client asked.
        Requested = 1,
        /// The firmware stopped feeding the watchdog.
        Watchdog = 2,
        /// The firmware panicked.
        Panic = 3,
    }
}

named!(ResetCause { PowerOn = "power-on", Requested = "requested", Watchdog = "watchdog", Panic = "panic" } else Unknown);

/// The health of a bridge. Counters start at boot and wrap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// Its serial number; empty if it has none.
    pub serial: heapless::String<32>,
    /// Its LCD.
    pub lcd: LcdState,
    /// Its flash.
    pub storage: Storage,
    /// Whether a reboot would change the settings.
    pub unsaved: bool,
    /// Why it last started.
    pub reset: ResetCause,
    /// The panic message, if that was why.
    pub panic: heapless::String<128>,
    /// Repair passes finished.
    pub passes: u32,
    /// Faults found and repaired. Write-only wiring cannot see a fault, so it repairs without counting.
    pub repairs: u32,
    /// Frames that were corrupt, too long or malformed.
    pub bad_frames: u32,
    /// Times that the I2C port had to drop bytes.
    pub overruns: u32,
}

impl Default for Status {
    fn default() -> Self {
        Self {
            serial: heapless::String::new(),
            lcd: LcdState::Starting,
            storage: Storage::Absent,
            unsaved: false,
            reset: ResetCause::PowerOn,
            panic: heapless::String::new(),
            passes: 0,
            repairs: 0,
            bad_frames: 0,
            overruns: 0,
        }
    }
}

code! {
    /// A key on the bridge's header or on the MCP23017 plate.
    Key {
        /// Select.
        Select = 0,
        /// Right.
        Right = 1,
        /// Down.
        Down = 2,
        /// Up.
        Up = 3,
        /// Left.
        Left = 4,
    }
}

named!(Key { Select = "select", Right = "right", Down = "down", Up = "up", Left = "left" } else Unknown);

/// A key went down or came up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct KeyEvent {
    /// Which key.
    pub key: Key,
    /// Whether it went down.
    pub pressed: bool,
}

/// The keys, debounced.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Keys {
    /// A bit for each key that is down, by its code.
    pub held: u8,
    /// The last 16 changes since the keys were last read, oldest first.
    pub events: heapless::Vec<KeyEvent, 16>,
}

impl Keys {
    /// Whether `key` is down.
    pub fn is_held(&self, key: Key) -> bool {
        self.held.checked_shr(u8::from(key).into()).is_some_and(|bits| bits & 1 == 1)
    }
}

/// What a test of the parallel bus found. In each mask bit N is line DBN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Probe {
    /// Whether any line changed at all. If not, there is no LCD, or no power, E or R/W.
    pub answers: bool,
    /// Lines that never read high.
    pub stuck_low: u8,
    /// Lines that never read low: tied high, or open.
    pub stuck_high: u8,
    /// Lines that always read the same as another.
    pub shorted: u8,
    /// Whether the lines work but the busy flag never clears.
    pub stuck_busy: bool,
    /// The controller's clock, from the time that Return Home takes.
    pub oscillator_khz: Option<u16>,
}

/// The expander addresses, 0x20 to 0x27 and 0x38 to 0x3f, that acknowledge.
pub type Scan = heapless::Vec<u8, 16>;
