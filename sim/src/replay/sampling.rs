//! Works out the time between a recording's samples. The file's unit of time says little of that: it is often 1 ns,
//! whatever the rate.

use std::num::NonZeroU64;

use super::{
    changes::FS_PER_NS,
    header::{FS_PER_SECOND, Header},
};

pub(super) struct Sampling {
    tick_fs: u128,
    stated: Stated,
    /// The time of the first change, in the file's unit.
    origin: Option<u64>,
    /// The coarsest grid that all changes so far lie on, in the same unit; 0 until there are two.
    grid: u64,
}

/// What has been said of the time between samples.
enum Stated {
    Nothing,
    /// A converted file states the rate of its conversion, so a coarser grid in its times overrules this.
    ByFile {
        period_fs: u128,
    },
    ByUser {
        period_fs: u128,
    },
}

impl Sampling {
    pub fn new(header: &Header, sample_rate_hz: Option<NonZeroU64>) -> Self {
        let stated = match (sample_rate_hz, header.sample_period_fs) {
            (Some(hertz), _) => Stated::ByUser { period_fs: FS_PER_SECOND / u128::from(hertz.get()) },
            (None, Some(period_fs)) => Stated::ByFile { period_fs },
            (None, None) => Stated::Nothing,
        };
        Self { tick_fs: header.tick_fs, stated, origin: None, grid: 0 }
    }

    /// Takes note of the time of a change.
    pub fn observe(&mut self, ticks: u64) {
        let mut rest = ticks - *self.origin.get_or_insert(ticks);
        // Euclid's algorithm for the greatest common divisor.
        while rest != 0 {
            rest = std::mem::replace(&mut self.grid, rest) % rest;
        }
    }

    /// The time between samples, rounded up.
    pub fn period_ns(&self) -> u64 {
        let grid_fs = u128::from(self.grid.max(1)) * self.tick_fs;
        let period_fs = match self.stated {
            Stated::Nothing => grid_fs,
            Stated::ByFile { period_fs } => period_fs.max(grid_fs),
            Stated::ByUser { period_fs } => period_fs.max(self.tick_fs),
        };
        period_fs.div_ceil(FS_PER_NS).try_into().unwrap_or(u64::MAX)
    }
}
