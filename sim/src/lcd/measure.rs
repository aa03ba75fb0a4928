//! Figures about the traffic on the bus and about what the glass showed.

use std::ops::Sub;

use crate::Glass;

/// Traffic since power-on. Subtract two readings to measure what lies between them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Pulses on E and E2.
    pub pulses: u64,
    /// Instructions executed.
    pub instructions: u64,
    /// How many of those were Clear.
    pub clears: u64,
    /// Bytes written to DDRAM or CGRAM.
    pub data_writes: u64,
    /// How many of those changed a CGRAM slot that a cell of DDRAM held.
    pub slot_overwrites: u64,
    /// Bytes read from DDRAM or CGRAM.
    pub data_reads: u64,
    /// Reads of the busy flag and address counter.
    pub status_reads: u64,
    /// The sum of the execution times, which is the least time in which any driver could have sent this traffic.
    pub execution_ns: u64,
    /// How long the bus was taken: pulses, execution, and gaps of up to 100 µs between them.
    pub bus_ns: u64,
}

impl Counters {
    /// Instructions and data transfers, without the reads of the busy flag.
    pub fn transfers(&self) -> u64 {
        self.instructions + self.data_writes + self.data_reads
    }
}

impl Sub for Counters {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            pulses: self.pulses - earlier.pulses,
            instructions: self.instructions - earlier.instructions,
            clears: self.clears - earlier.clears,
            data_writes: self.data_writes - earlier.data_writes,
            slot_overwrites: self.slot_overwrites - earlier.slot_overwrites,
            data_reads: self.data_reads - earlier.data_reads,
            status_reads: self.status_reads - earlier.status_reads,
            execution_ns: self.execution_ns - earlier.execution_ns,
            bus_ns: self.bus_ns - earlier.bus_ns,
        }
    }
}

/// How the glass has differed from the one given to [`Lcd::watch`](crate::Lcd::watch).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// How long it has been watched.
    pub watched_ns: u64,
    /// How long it differed in any way, a hidden cursor included.
    pub total_ns: u64,
    /// How long a cell showed dots that it should not, as opposed to none at all.
    pub wrong_cell_ns: u64,
    /// How long a cursor showed where none should.
    pub stray_cursor_ns: u64,
    /// How long the display was off when it should be on.
    pub display_off_ns: u64,
    /// The longest unbroken time that it differed.
    pub longest_ns: u64,
    /// Since when it has been right, or `None` if it is wrong now.
    pub right_since_ns: Option<u64>,
}

/// Adds up a [`Mismatch`] as the glass changes.
#[derive(Debug)]
pub(super) struct Watch {
    wanted: Glass,
    figures: Mismatch,
    counted_to_ns: u64,
    /// How long the glass had been wrong without a break at `counted_to_ns`.
    wrong_for_ns: u64,
    wrong_cell: bool,
    stray_cursor: bool,
    display_off: bool,
}

impl Watch {
    pub fn new(time_ns: u64, wanted: Glass, shown: &Glass) -> Self {
        let mut watch = Self {
            wanted,
            figures: Mismatch::default(),
            counted_to_ns: time_ns,
            wrong_for_ns: 0,
            wrong_cell: false,
            stray_cursor: false,
            display_off: false,
        };
        watch.show(time_ns, shown);
        watch
    }

    /// Takes note that the glass shows `shown` from `time_ns` on.
    pub fn show(&mut self, time_ns: u64, shown: &Glass) {
        self.figures = self.figures(time_ns);
        if shown.looks_like(&self.wanted) {
            self.figures.right_since_ns.get_or_insert(time_ns);
            self.wrong_for_ns = 0;
        } else if self.figures.right_since_ns.take().is_none() {
            self.wrong_for_ns += time_ns - self.counted_to_ns;
        }
        self.counted_to_ns = time_ns;
        self.wrong_cell = shown.has_dots_unlike(&self.wanted);
        self.stray_cursor = shown.cursors().iter().any(|cursor| !self.wanted.cursors().contains(cursor));
        self.display_off = self.wanted.is_on() && !shown.is_on();
    }

    pub fn figures(&self, time_ns: u64) -> Mismatch {
        let mut figures = self.figures;
        let span_ns = time_ns - self.counted_to_ns;
        figures.watched_ns += span_ns;
        if figures.right_since_ns.is_none() {
            figures.total_ns += span_ns;
            figures.wrong_cell_ns += span_ns * u64::from(self.wrong_cell);
            figures.stray_cursor_ns += span_ns * u64::from(self.stray_cursor);
            figures.display_off_ns += span_ns * u64::from(self.display_off);
            figures.longest_ns = figures.longest_ns.max(self.wrong_for_ns + span_ns);
        }
        figures
    }
}
