//! How long a controller works after each kind of transfer.

use lcdbridge_protocol::{Module, Settings};

use crate::{
    bus::RECOVERY_NS,
    instruction::{CLEAR, ENTRY},
};

/// Wiring with a busy flag still makes a few waits by the clock. Those allow for this oscillator, the slowest that the
/// settings can name.
const SLOWEST_KHZ: u16 = 50;

/// The kinds of transfer that take different times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Work {
    Instruction,
    /// A read or write of RAM.
    Data,
    /// Clear Display or Return Home.
    Home,
}

impl Work {
    pub fn of_instruction(code: u8) -> Self {
        if (CLEAR..ENTRY).contains(&code) { Self::Home } else { Self::Instruction }
    }
}

/// How long each kind of [`Work`] takes at the slowest oscillator that is allowed for, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing([u32; 3]);

impl Timing {
    /// How long each kind of work takes on the slowest of the five modules, in tenths of an oscillator clock. At 270
    /// kHz an instruction takes 39 µs and the KS0066U's extra half clock. Data takes 43 µs, with the time in which the
    /// address counter moves (tADD). Clear and Return Home take 1.53 ms.
    const TENTHS: [u32; 3] = [111, 117, 4140];

    pub fn new(settings: &Settings) -> Self {
        Self::at(if settings.effective_wiring().can_read() { SLOWEST_KHZ } else { settings.oscillator_khz })
    }

    pub fn at(khz: u16) -> Self {
        Self(Self::TENTHS.map(|tenths| (tenths * 100_000).div_ceil(khz.into())))
    }

    pub fn ns(&self, work: Work) -> u32 {
        self.0[work as usize]
    }
}

/// How long after a transfer the controller's status may first be read.
///
/// Later editions of the ST7066U's datasheet ask for 80 µs, which is twice its execution time. Only one module is
/// known to have that controller.
pub(super) fn status_delay_ns(module: Module) -> u32 {
    if module == Module::Pc1601LruAwb { 80_000 } else { RECOVERY_NS }
}

/// How long to stay off a controller after its busy flag has cleared, given that it was busy for at most `busy_ns`.
///
/// After a data transfer the address counter moves 1.5 clocks after the flag clears (tADD), and the KS0066U wants
/// half a clock after anything. A short operation keeps the flag up for ten clocks, so the busy time measures the
/// oscillator: the waits are 15% and 5% of it. Assuming the slowest oscillator instead would cost a sixth of the speed.
pub(super) fn after_busy_ns(work: Work, busy_ns: u32) -> u32 {
    /// A little over ten clocks at the slowest oscillator. A longer busy time says nothing more of the oscillator.
    const LONGEST_NS: u32 = 256_000;
    let busy_ns = busy_ns.min(LONGEST_NS);
    if work == Work::Data { busy_ns * 77 / 512 } else { busy_ns / 16 }
}

/// How long after its start any short operation is over, tADD included, given that Clear or Return Home kept the
/// busy flag up for at most `home_busy_ns`.
///
/// Those two take 410 clocks and a short operation 11.7. This allows for 14.8, in case the oscillator drifts. A flag
/// that is first read later than this needs no wait after it.
pub(super) fn short_work_over_ns(home_busy_ns: u32) -> u32 {
    home_busy_ns / 1024 * 37
}

/// Learns when the busy flag clears, so that the first poll falls just after that. Polling without a pause would lose
/// half a poll's time on each transfer. The guess only schedules polls; it never replaces one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forecast {
    ns: u32,
    /// First polls in a row that found the flag clear.
    hits: u32,
    /// First polls in a row that did not.
    misses: u32,
}

impl Forecast {
    /// The first guess for each kind of [`Work`]: a KS0066U's time at its usual oscillator, less the 2 µs that a poll
    /// takes to reach the flag. So the first screen after boot is as fast as later ones.
    pub const FIRST: [Self; 3] = [Self::new(37_200), Self::new(35_000), Self::new(1_100_000)];

    const fn new(ns: u32) -> Self {
        Self { ns, hits: 0, misses: 0 }
    }

    pub fn ns(&self) -> u32 {
        self.ns
    }

    /// The flag was clear at the first poll, which may therefore have been late. The next comes a little sooner.
    pub fn hit(&mut self) {
        const FAR_OFF: u32 = 64;
        self.hits = (self.hits + 1).min(FAR_OFF);
        self.misses = 0;
        // A faulty line can hold the flag up for long. Creeping back from there would take thousands of transfers.
        self.ns = self.ns.saturating_sub(if self.hits == FAR_OFF { self.ns / 8 } else { 2 * self.hits });
    }

    /// The first poll came too soon, and the flag was last seen up after `busy_ns`. A fault or an interrupt must not
    /// spoil the guess, so it grows by a step that starts small, and never past `longest_ns`.
    pub fn miss(&mut self, busy_ns: u32, longest_ns: u32) {
        let step_ns = (self.ns / 128) << (2 * self.misses);
        self.hits = 0;
        self.misses = (self.misses + 1).min(3);
        self.ns = (busy_ns + 300).min(self.ns + step_ns.max(300)).min(longest_ns);
    }
}
