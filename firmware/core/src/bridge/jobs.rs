//! Work that only the board can do: saving and rebooting.

use lcdbridge_protocol::{Reason, RebootInto, Refusal, Setting, reply::Storage};

use super::Bridge;
use crate::{Clock, PageMemory, Record, bus::Bus, clock::NS_PER_MS};

/// A job stops the ports, so the reply that announces it gets this long to leave.
const REPLY_NS: u64 = 30 * NS_PER_MS;
/// A Matrix Orbital client may save at every step of a slider. Flash is written once, this long after the last.
const QUIET_NS: u64 = 1_000 * NS_PER_MS;

/// Something for the board to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    /// Store [`Bridge::saved`], then call [`Bridge::save_done`].
    Save,
    /// Restart.
    Reboot(RebootInto),
}

/// The flash did not take the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SaveFailed;

/// The jobs that wait, and what is known of the flash.
#[derive(Debug)]
pub(super) struct Jobs {
    /// What flash holds, or is about to.
    pub saved: Record,
    /// When a save is due, if one waits.
    save_ns: Option<u64>,
    /// Whether a client has asked for a save that has not ended.
    pub saving: bool,
    pub save_failed: bool,
    /// When a reboot is due and what runs after it, if one waits.
    reboot: Option<(u64, RebootInto)>,
}

impl Jobs {
    pub fn new(saved: Record) -> Self {
        Self { saved, save_ns: None, saving: false, save_failed: false, reboot: None }
    }

    pub fn due_ns(&self) -> u64 {
        self.save_ns.unwrap_or(u64::MAX).min(self.reboot.map_or(u64::MAX, |(ns, _)| ns))
    }
}

impl<B: Bus, C: Clock, P: PageMemory> Bridge<B, C, P> {
    /// The next job, if one is due.
    pub fn take_job(&mut self) -> Option<Job> {
        let due_ns = self.jobs.due_ns();
        if due_ns == u64::MAX || due_ns > self.clock.now_ns() {
            return None;
        }
        // A save that waits is made before a reboot, even if only the reboot is due.
        if self.jobs.save_ns.take().is_some() {
            return Some(Job::Save);
        }
        self.jobs.reboot.take().map(|(_, into)| Job::Reboot(into))
    }

    /// The record that flash should hold.
    pub fn saved(&self) -> &Record {
        &self.jobs.saved
    }

    /// Reports how [`Job::Save`] went.
    pub fn save_done(&mut self, outcome: Result<(), SaveFailed>) {
        self.jobs.saving &= self.jobs.save_ns.is_some();
        self.jobs.save_failed = outcome.is_err();
        if outcome.is_ok() {
            self.boot.storage = Storage::Saved;
        }
    }

    /// Whether there is a board to do jobs. There is none where the SDK drives a plain backpack.
    pub(super) fn has_board(&self) -> bool {
        self.boot.storage != Storage::Absent
    }

    pub(super) fn save(&mut self) -> Result<(), Refusal> {
        if !self.has_board() {
            return Err(Reason::Unsupported.into());
        }
        let in_flash =
            self.boot.storage == Storage::Saved && !self.jobs.save_failed && self.jobs.save_ns.is_none();
        if !in_flash || self.jobs.saved != self.live {
            self.jobs.saved.clone_from(&self.live);
            self.jobs.save_ns = Some(self.clock.now_ns() + REPLY_NS);
            self.jobs.saving = true;
        }
        Ok(())
    }

    pub(super) fn reboot(&mut self, into: RebootInto) -> Result<(), Refusal> {
        if !self.has_board() {
            return Err(Reason::Unsupported.into());
        }
        self.jobs.reboot.get_or_insert((self.clock.now_ns() + REPLY_NS, into));
        Ok(())
    }

    /// Changes one setting and saves that one alone, if flash does not have it already.
    pub(crate) fn persist(&mut self, change: Setting<'_>) -> Result<(), Refusal> {
        self.configure(&[change])?;
        let before = self.jobs.saved.clone();
        self.jobs.saved.apply(&[change], &self.screen)?;
        if self.has_board() && self.jobs.saved != before && !self.jobs.saving {
            self.jobs.save_ns = Some(self.clock.now_ns() + QUIET_NS);
        }
        Ok(())
    }
}
