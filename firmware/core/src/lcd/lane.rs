//! One controller: its renderer, its driver, and what to do when it fails.

use lcdbridge_protocol::{Rom, Settings, reply::LcdState};

use super::{
    driver::{Driver, Fault},
    renderer::Renderer,
};
use crate::{clock::NS_PER_MS, screen::Screen};

/// How long to leave an LCD that does not answer before trying again.
const RETRY_NS: u64 = 250 * NS_PER_MS;

/// Events counted since boot. They wrap.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub passes: u32,
    pub repairs: u32,
    /// Starts that failed.
    pub failures: u32,
}

#[derive(Debug)]
pub(super) struct Lane {
    pub renderer: Renderer,
    pub driver: Driver,
    pub state: LcdState,
    /// The revision that the controller has taken in full.
    pub shown: Option<u32>,
    /// Whether the last transfer has had its time and there is nothing more to do.
    pub at_rest: bool,
    /// Nothing is tried before this, after a failed start.
    pub retry_ns: u64,
    /// When the next repair pass starts.
    pub pass_ns: u64,
    pub in_pass: bool,
    /// What `state` becomes once a paint succeeds.
    healthy: LcdState,
    /// Whether a fault has been found and its repair not yet counted.
    faulted: bool,
    /// Whether the next or present pass is the extra one that checks a repair.
    rechecking: bool,
    interval_ns: Option<u64>,
}

impl Lane {
    pub fn new(controller: usize, settings: &Settings, now_ns: u64) -> Self {
        let can_read = settings.effective_wiring().can_read();
        let mut lane = Self {
            renderer: Renderer::new(controller, can_read),
            driver: Driver::new(controller, settings, now_ns),
            state: LcdState::Starting,
            shown: None,
            at_rest: false,
            retry_ns: 0,
            pass_ns: u64::MAX,
            in_pass: false,
            healthy: if can_read { LcdState::Answering } else { LcdState::Assumed },
            faulted: false,
            rechecking: false,
            interval_ns: None,
        };
        lane.set_interval(settings, now_ns);
        lane
    }

    pub fn set_interval(&mut self, settings: &Settings, now_ns: u64) {
        let interval_ns = Some(u64::from(settings.effective_repair_ms()) * NS_PER_MS).filter(|&ns| ns > 0);
        if interval_ns != self.interval_ns {
            self.interval_ns = interval_ns;
            self.pass_ns = interval_ns.map_or(u64::MAX, |ns| now_ns + ns);
        }
    }

    pub fn begin_pass(&mut self, now_ns: u64) {
        self.pass_ns = self.interval_ns.map_or(u64::MAX, |ns| now_ns + ns);
        self.renderer.begin_pass();
        self.in_pass = true;
    }

    /// Hands the driver its next transfer, which is thus worked out while the controller is still busy.
    pub fn prepare(&mut self, screen: &Screen, rom: Rom) {
        if self.driver.wants_op() {
            self.driver.give(self.renderer.next(screen, rom));
            let settled = self.shown == self.renderer.painted() && !self.in_pass;
            self.at_rest &= self.driver.wants_op() && settled;
        }
    }

    /// Takes note of what the renderer has finished. All of that has had its time.
    pub fn settle(&mut self, now_ns: u64, at_rest: bool, counts: &mut Counts, counts_passes: bool) {
        self.at_rest = at_rest;
        self.shown = self.renderer.painted();
        if self.shown.is_none() || self.renderer.is_repairing() {
            return;
        }
        self.state = self.healthy;
        let repaired = core::mem::take(&mut self.faulted);
        counts.repairs = counts.repairs.wrapping_add(repaired.into());
        // Whatever spoiled RAM may also have eaten the instructions that cannot be read back, so a repair earns one
        // more pass at once. A lasting fault must not make that a loop.
        let recheck = repaired && !self.rechecking && self.healthy == LcdState::Answering;
        self.rechecking = recheck || self.rechecking && !self.in_pass;
        if core::mem::take(&mut self.in_pass) {
            counts.passes = counts.passes.wrapping_add(counts_passes.into());
            // On a slow bus a pass can outlast its interval; the glass still gets some peace.
            self.pass_ns = self.pass_ns.max(self.interval_ns.map_or(0, |ns| now_ns + ns / 2));
        }
        if recheck && self.interval_ns.is_some() {
            self.pass_ns = now_ns;
        }
    }

    pub fn fail(&mut self, fault: Fault, now_ns: u64, counts: &mut Counts) {
        self.faulted = true;
        if fault == Fault::Mismatch {
            return self.renderer.mismatch();
        }
        // One fault in a working LCD earns a resync at once. Only a start that fails marks it as gone.
        let failed_start = self.state != self.healthy;
        self.restart(now_ns, failed_start && fault == Fault::NoAck);
        if failed_start {
            self.state = if fault == Fault::NoAck { LcdState::NoExpander } else { LcdState::Silent };
            self.retry_ns = now_ns + RETRY_NS;
            counts.failures = counts.failures.wrapping_add(1);
        }
    }

    /// Resyncs and repaints, without clearing.
    pub fn restart(&mut self, now_ns: u64, fresh: bool) {
        self.renderer.restart();
        self.driver.abandon(now_ns, fresh);
        (self.state, self.shown, self.at_rest, self.in_pass) = (LcdState::Starting, None, false, false);
    }
}
