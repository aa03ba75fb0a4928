//! Compares what a real module answered with what the model would have.

use std::fmt;

use super::changes::Change;
use crate::{
    Lcd, Pins,
    lcd::{Part, Read},
};

const BUSY: u8 = 0x80;
/// A real controller may be this many times slower than the model. Its address counter moves a little after its busy
/// flag clears, so until then the old address is a right answer too.
const SLOWEST: u64 = 4;

/// One way in which a real module differed from the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Difference {
    /// A data read that ended at `time_ns` gave another byte.
    Data { time_ns: u64, recorded: u8, model: u8 },
    /// A status read that ended at `time_ns` gave another address.
    Address { time_ns: u64, recorded: u8, model: u8 },
    /// The operation that began at `time_ns` was over within `recorded_ns`, sooner than the model's.
    ReadySooner { time_ns: u64, recorded_ns: u64, model_ns: u64 },
    /// The operation that began at `time_ns` still ran after `recorded_ns`, longer than the model's.
    BusyLonger { time_ns: u64, recorded_ns: u64, model_ns: u64 },
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Data { time_ns, .. }
        | Self::Address { time_ns, .. }
        | Self::ReadySooner { time_ns, .. }
        | Self::BusyLonger { time_ns, .. }) = self;
        write!(f, "at {}.{:06} ms: ", time_ns / 1_000_000, time_ns % 1_000_000)?;
        match self {
            Self::Data { recorded, model, .. } => {
                write!(f, "a data read gave {recorded:02x}, and the model gives {model:02x}")
            }
            Self::Address { recorded, model, .. } => {
                write!(f, "the address counter read {recorded:02x}, and the model's is {model:02x}")
            }
            Self::ReadySooner { recorded_ns, model_ns, .. } => {
                write!(
                    f,
                    "the module was busy for at most {recorded_ns} ns, and the model is for {model_ns} ns"
                )
            }
            Self::BusyLonger { recorded_ns, model_ns, .. } => {
                write!(
                    f,
                    "the module was busy for at least {recorded_ns} ns, and the model is for {model_ns} ns"
                )
            }
        }
    }
}

/// The differences in a recording: all are counted, and the first 64 kept.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Differences {
    first: Vec<Difference>,
    count: u64,
}

impl Differences {
    const KEPT: usize = 64;

    /// How many there were.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The earliest.
    pub fn first(&self) -> &[Difference] {
        &self.first
    }

    fn record(&mut self, difference: Option<Difference>) {
        self.count += u64::from(difference.is_some());
        self.first.extend(difference.filter(|_| self.count <= Self::KEPT as u64));
    }
}

/// What is remembered of one controller between its reads.
#[derive(Default)]
struct Progress {
    /// The first half of a 4-bit read, and the levels that were recorded in it.
    first_half: Option<(Read, u8)>,
    /// The operation that has outlasted the model's. It is reported once, with its last figure.
    overdue: Option<Difference>,
}

pub(super) struct ReadCheck {
    /// The data lines that were recorded.
    lines: u8,
    controllers: [Progress; 2],
    differences: Differences,
}

impl ReadCheck {
    pub fn new(lines: u8) -> Self {
        Self { lines, controllers: Default::default(), differences: Differences::default() }
    }

    /// Judges any read that `change` ends. Call it before the model sees the change. The real module's answer is on the
    /// data lines of `before`.
    pub fn check(&mut self, lcd: &mut Lcd, before: Pins, change: &Change) {
        let falls = [before.e && !change.pins.e, before.e2 && !change.pins.e2];
        for index in (0..falls.len()).filter(|&index| falls[index]) {
            let first_half = self.controllers[index].first_half.take();
            let Some(read) = lcd.read_ending(index, change.time_ns) else {
                self.report_overdue(index);
                continue;
            };
            if !read.is_data && read.part != Part::Low {
                if before.data & BUSY == 0 {
                    self.note_ready(lcd, index, &read);
                } else {
                    self.note_busy(index, &read);
                }
            }
            match (read.part, first_half) {
                (Part::Whole, _) => self.differences.record(compare(&read, before.data, self.lines)),
                (Part::High, _) => self.controllers[index].first_half = Some((read, before.data)),
                (Part::Low, Some((first, high))) if read.is_resolved => {
                    self.differences.record(compare(&first, high & 0xf0 | before.data >> 4, 0xff));
                }
                (Part::Low, _) => {}
            }
        }
    }

    pub fn finish(mut self) -> Differences {
        (0..self.controllers.len()).for_each(|index| self.report_overdue(index));
        self.differences
    }

    /// The real module has said that it is busy.
    fn note_busy(&mut self, index: usize, read: &Read) {
        if read.is_resolved && read.elapsed_ns.start() >= &read.busy_ns {
            self.controllers[index].overdue = Some(Difference::BusyLonger {
                time_ns: read.operation_at_ns,
                recorded_ns: *read.elapsed_ns.start(),
                model_ns: read.busy_ns,
            });
        }
    }

    /// The real module has said that it is ready.
    fn note_ready(&mut self, lcd: &mut Lcd, index: usize, read: &Read) {
        self.report_overdue(index);
        if read.is_resolved && read.elapsed_ns.end() < &read.busy_ns {
            self.differences.record(Some(Difference::ReadySooner {
                time_ns: read.operation_at_ns,
                recorded_ns: *read.elapsed_ns.end(),
                model_ns: read.busy_ns,
            }));
        }
        // The driver was told to go on, so the model must not lose what it sends next.
        lcd.finish_early(index);
    }

    fn report_overdue(&mut self, index: usize) {
        self.differences.record(self.controllers[index].overdue.take());
    }
}

/// Compares a whole byte, on the data `lines` that were recorded.
fn compare(read: &Read, recorded: u8, lines: u8) -> Option<Difference> {
    if !read.is_resolved {
        return None;
    }
    let time_ns = read.time_ns;
    if read.is_data {
        let model = read.data? & lines;
        return (recorded & lines != model).then_some(Difference::Data {
            time_ns,
            recorded: recorded & lines,
            model,
        });
    }
    let may_lag = *read.elapsed_ns.start() < SLOWEST * read.busy_ns;
    let earlier = if may_lag { read.old_address } else { read.address };
    // The counter may move between the two halves of a 4-bit read.
    let agrees =
        |half: u8| [read.address, earlier].iter().any(|address| (address ^ recorded) & half & lines == 0);
    let differs = recorded & BUSY == 0 && !(agrees(0x70) && agrees(0x0f));
    differs.then_some(Difference::Address {
        time_ns,
        recorded: recorded & lines,
        model: read.address & lines,
    })
}
