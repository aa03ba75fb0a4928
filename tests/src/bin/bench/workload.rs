//! What is drawn, and what is measured.

use std::fmt;
use std::time::Duration;

use lcdbridge::transport::Transport;
use lcdbridge::{Cell, Display, Geometry, Module, TextBuf};
use lcdbridge_sim::{Counters, Glass, Lcd};

pub const FLOOD_SCREENS: usize = 100;
pub const HEART: [u8; 8] = [0x0a, 0x1f, 0x1f, 0x1f, 0x1f, 0x0e, 0x0e, 0x04];

/// A change of the screen whose cost is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    /// Every cell of a glass of so many columns and rows changes.
    Full(u8, u8),
    /// The first cell of a 16x2 changes.
    Digit,
    /// The last cell of a 16x2 changes, which takes the longest to find.
    LastDigit,
    Unchanged,
    /// A glyph is defined, and shown in the first cell.
    Glyph,
    /// Full 16x2 screens, as fast as the caller can.
    Flood,
}

/// What one workload cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    /// From the call until the controller has executed the last transfer.
    pub to_glass: Duration,
    /// From the first pulse on E to the same end. Only the image has CPU time before that pulse.
    pub painting: Option<Duration>,
    /// Until the last call returns.
    pub blocked: Duration,
    /// The bytes that the host wrote, on USB or I2C. I2C addresses count.
    pub bytes: Option<u64>,
    pub transfers: u64,
    pub violations: u64,
    /// In a flood, the longest that a row stood still.
    pub longest_still: Duration,
}

impl Workload {
    pub const ALL: [Self; 8] = [
        Self::Full(16, 2),
        Self::Full(20, 4),
        Self::Full(40, 2),
        Self::Full(40, 4),
        Self::Digit,
        Self::Unchanged,
        Self::Glyph,
        Self::Flood,
    ];

    /// The module that the workload runs on. Each of these has the timing of a KS0066U.
    pub fn module(self) -> Module {
        match self {
            Self::Full(columns @ 17.., rows) => Module::Size(Geometry::new(columns, rows).expect("a size")),
            _ => Module::Pc1602WrfFso,
        }
    }

    /// The rows of screen `number`, which differs from its neighbours in every cell.
    pub fn screen(self, number: usize) -> Vec<String> {
        let size = self.module().geometry();
        let cell = |row: u8, column: u8| {
            char::from(b'0' + ((number + usize::from(row) * 7 + usize::from(column)) % 43) as u8)
        };
        (0..size.rows).map(|row| (0..size.columns).map(|column| cell(row, column)).collect()).collect()
    }

    /// The screens that the workload draws over screen 0.
    pub fn screens(self) -> Vec<Vec<String>> {
        match self {
            Self::Full(..) => vec![self.screen(1)],
            Self::Digit => {
                let mut rows = self.screen(0);
                rows[0].replace_range(..1, "7");
                vec![rows]
            }
            Self::LastDigit => {
                let mut rows = self.screen(0);
                rows[1].replace_range(15.., "7");
                vec![rows]
            }
            Self::Unchanged => vec![self.screen(0)],
            Self::Glyph => Vec::new(),
            Self::Flood => (1..=FLOOD_SCREENS).map(|number| self.screen(number)).collect(),
        }
    }

    /// The execution time of the fewest transfers that do it, on a KS0066U. A flood needs only its last screen.
    pub fn limit(self, oscillator_khz: u64) -> Duration {
        let (instructions, data) = match self {
            Self::Full(16, 2) | Self::Flood => (2, 32),
            // A controller's 80 cells are one run of addresses, and a 40x4's two can work at once.
            Self::Full(..) => (1, 80),
            Self::Digit | Self::LastDigit => (1, 1),
            Self::Unchanged => (0, 0),
            Self::Glyph => (2, 9),
        };
        Duration::from_nanos((instructions * 39_000 + data * 43_000) * 270 / oscillator_khz)
    }

    /// Does the workload through the SDK, which is always given the whole screen. Calls `between` after each screen.
    pub fn draw<T: Transport>(self, lcd: &mut Display<T>, mut between: impl FnMut()) {
        if self == Self::Glyph {
            lcd.set_glyph(0, HEART).unwrap();
            lcd.write_at((0, 0), &*TextBuf::new().push(Cell::Glyph(0)).unwrap()).unwrap();
        }
        for rows in self.screens() {
            lcd.print(rows.concat()).unwrap();
            between();
        }
    }

    /// Panics unless the glass shows what the workload drew, since a figure for a wrong glass is worthless.
    pub fn check(self, glass: &Glass) {
        match self.screens().last() {
            Some(rows) => assert_eq!(&glass.rows(), rows, "{self}"),
            None => assert_eq!(glass.dots(0, 0), HEART, "{self}"),
        }
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Full(columns, rows) => write!(f, "A full {columns}x{rows}"),
            Self::Digit => f.write_str("One changed digit"),
            Self::LastDigit => f.write_str("One changed digit, in the last cell"),
            Self::Unchanged => f.write_str("An unchanged screen"),
            Self::Glyph => f.write_str("A new glyph"),
            Self::Flood => write!(f, "A flood of {FLOOD_SCREENS} full 16x2 screens"),
        }
    }
}

/// The model's readings when a workload starts.
pub struct Start {
    pub at: Duration,
    counters: Counters,
    violations: u64,
}

impl Start {
    pub fn new(at: Duration, lcd: &Lcd) -> Self {
        Self { at, counters: lcd.counters(), violations: lcd.violations().count() }
    }

    /// The figures of a workload whose caller was free again at `returned`, once the LCD is at rest.
    pub fn finish(&self, workload: Workload, returned: Duration, lcd: &Lcd) -> Figures {
        workload.check(&lcd.glass());
        Figures {
            to_glass: Duration::from_nanos(lcd.ready_at_ns()).saturating_sub(self.at),
            blocked: returned - self.at,
            transfers: (lcd.counters() - self.counters).transfers(),
            violations: lcd.violations().count() - self.violations,
            ..Figures::default()
        }
    }
}
