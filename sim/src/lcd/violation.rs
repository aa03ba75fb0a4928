//! The rules of the bus, and the record of those that were broken.

use std::fmt;

/// A rule of the datasheets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// E was pulsed too soon after power came on. The transfer is lost.
    PowerOn,
    /// A transfer came before the last one had finished. It is lost.
    Busy,
    /// RS or R/W changed too shortly before E rose.
    AddressSetup,
    /// RS or R/W changed while E was high, or too soon after it fell.
    AddressHold,
    /// Written data changed too shortly before E fell.
    DataSetup,
    /// Written data changed too soon after E fell.
    DataHold,
    /// E was high too briefly.
    PulseHigh,
    /// E was low too briefly.
    PulseLow,
    /// E rose too soon after its last rise.
    Cycle,
    /// The data lines were sampled before the controller's answer was valid.
    ReadDelay,
    /// Two outputs drove one data line.
    Contention,
    /// A read was tried on wiring that has R/W grounded, where the LCD takes it for a write.
    ReadWhenWriteOnly,
    /// The busy flag was read too soon after a transfer. Only the ST7066U has this rule.
    StatusDelay,
}

/// One breach of a [`Rule`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// When it happened.
    pub time_ns: u64,
    /// What was broken.
    pub rule: Rule,
    /// The time that was given; 0 for a rule that sets no time.
    pub actual_ns: u64,
    /// The least time that the rule allows; 0 for a rule that sets none.
    pub required_ns: u64,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.rule {
            Rule::PowerOn => "the wait after power-on",
            Rule::Busy => "the wait for the busy controller",
            Rule::AddressSetup => "RS and R/W set-up",
            Rule::AddressHold => "RS and R/W hold",
            Rule::DataSetup => "data set-up",
            Rule::DataHold => "data hold",
            Rule::PulseHigh => "E high",
            Rule::PulseLow => "E low",
            Rule::Cycle => "the E cycle",
            Rule::ReadDelay => "the wait for read data",
            Rule::StatusDelay => "the wait before reading the busy flag",
            Rule::Contention => "two outputs drove the data lines",
            Rule::ReadWhenWriteOnly => "a read was tried with R/W grounded",
        };
        write!(f, "at {}.{:06} ms: {what}", self.time_ns / 1_000_000, self.time_ns % 1_000_000)?;
        if self.required_ns > 0 {
            write!(f, " was {} ns, and must be at least {} ns", self.actual_ns, self.required_ns)?;
        }
        Ok(())
    }
}

/// Whose doing a violation is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Blame {
    Driver,
    /// No driver could have avoided it, so it is only counted in [`Violations::excused`].
    InjectedFault,
}

/// The violations that an LCD has seen: all are counted, and the first 64 kept.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Violations {
    first: Vec<Violation>,
    count: u64,
    excused: u64,
}

impl Violations {
    const KEPT: usize = 64;

    /// Whether every rule was kept.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// How many there were.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The earliest, in order.
    pub fn first(&self) -> &[Violation] {
        &self.first
    }

    /// How many more were the result of an injected fault, which no driver could have foreseen. An example is a write
    /// to a controller that a stray Clear had made busy.
    pub fn excused(&self) -> u64 {
        self.excused
    }

    pub(super) fn record(&mut self, violation: Violation, blame: Blame) {
        if blame == Blame::InjectedFault {
            self.excused += 1;
            return;
        }
        self.count += 1;
        if self.first.len() < Self::KEPT {
            self.first.push(violation);
        }
    }
}

/// The first few, one a line.
impl fmt::Display for Violations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 8;
        write!(f, "{} timing violation{}", self.count, if self.count == 1 { "" } else { "s" })?;
        for violation in self.first.iter().take(LISTED) {
            write!(f, "\n  {violation}")?;
        }
        match self.count.saturating_sub(LISTED as u64) {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}
