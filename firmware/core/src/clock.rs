//! Time, which the core is given rather than owns.

use embedded_hal::delay::DelayNs;

/// A delay that also tells the time.
pub trait Clock: DelayNs {
    /// Nanoseconds since some start.
    ///
    /// It may lose time, which only lengthens waits, but must never gain any. For the parallel bus it must tick
    /// at least every 50 ns.
    fn now_ns(&mut self) -> u64;
}

pub(crate) const NS_PER_MS: u64 = 1_000_000;
