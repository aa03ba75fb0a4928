//! A lane is all that belongs to one controller: its renderer, its driver, its health and its repair schedule.
//!
//! Most modules have one lane, and a 40x4 has two. docs/architecture.md draws the states.

use lcdbridge_protocol::{Rom, Settings, reply::LcdState};

use super::{
    driver::{Driver, Fault, Progress, Supply},
    renderer::{Access, Renderer},
};
use crate::{
    bus::Bus,
    clock::{Clock, NS_PER_MS},
    screen::Screen,
};

/// How long to leave an LCD that does not answer before trying again.
const RETRY_NS: u64 = 250 * NS_PER_MS;
const NEVER: u64 = u64::MAX;

/// Events counted since boot. They wrap.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub passes: u32,
    pub repairs: u32,
    /// Starts that failed.
    pub failures: u32,
}

/// How the controller is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Health {
    /// It is being started, and no fault has been seen.
    Starting,
    Working,
    /// A repair pass has found a wrong byte, and is putting it right.
    Mending,
    /// It fell out of step or stopped answering, and is being started again.
    Restarting,
    /// A start has failed. The next is tried at `retry_ns`, and the state lasts until one succeeds.
    Missing {
        reported: LcdState,
        retry_ns: u64,
    },
}

/// Why a repair pass is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PassKind {
    Routine,
    /// It follows a repair at once, because whatever spoiled RAM may also have spoiled what cannot be read back.
    /// A recheck is never followed by another, or a lasting fault would keep the lane in passes for ever.
    Recheck,
}

/// Whether a repair pass is under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Repair {
    /// A pass of this kind starts at the lane's `next_pass_ns`.
    Waiting(PassKind),
    Running(PassKind),
}

impl Repair {
    fn kind(self) -> PassKind {
        let (Self::Waiting(kind) | Self::Running(kind)) = self;
        kind
    }
}

/// Whether the lane needs the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Activity {
    /// There is a transfer to make, or the controller is still executing the last one.
    Active,
    Idle,
}

#[derive(Debug)]
pub(super) struct Lane {
    pub renderer: Renderer,
    driver: Driver,
    controller: usize,
    access: Access,
    health: Health,
    repair: Repair,
    activity: Activity,
    /// The last revision of the screen that the controller has executed in full.
    shown: Option<u32>,
    /// From the start of one repair pass to the start of the next, or `None` if repair is off.
    interval_ns: Option<u64>,
    next_pass_ns: u64,
}

impl Lane {
    pub fn new(controller: usize, settings: &Settings, now_ns: u64) -> Self {
        let access =
            if settings.effective_wiring().can_read() { Access::ReadBack } else { Access::WriteOnly };
        let mut lane = Self {
            renderer: Renderer::new(controller, access),
            driver: Driver::new(controller, settings, now_ns),
            controller,
            access,
            health: Health::Starting,
            repair: Repair::Waiting(PassKind::Routine),
            activity: Activity::Active,
            shown: None,
            interval_ns: None,
            next_pass_ns: NEVER,
        };
        lane.configure(settings, now_ns);
        lane
    }

    /// Follows the settings that may change while it runs.
    pub fn configure(&mut self, settings: &Settings, now_ns: u64) {
        self.driver.set_module(settings.module);
        let interval_ns = Some(u64::from(settings.effective_repair_ms()) * NS_PER_MS).filter(|&ns| ns > 0);
        if interval_ns != self.interval_ns {
            self.interval_ns = interval_ns;
            self.schedule_pass(now_ns);
        }
    }

    /// The health, as clients are told it.
    pub fn state(&self) -> LcdState {
        match (self.health, self.access) {
            (Health::Starting | Health::Restarting, _) => LcdState::Starting,
            (Health::Working | Health::Mending, Access::ReadBack) => LcdState::Answering,
            (Health::Working | Health::Mending, Access::WriteOnly) => LcdState::Assumed,
            (Health::Missing { reported, .. }, _) => reported,
        }
    }

    pub fn shown(&self) -> Option<u32> {
        self.shown
    }

    pub fn is_in_pass(&self) -> bool {
        matches!(self.repair, Repair::Running(_))
    }

    /// When [`act`](Self::act) is next to be called, or `None` if the lane is idle.
    #[inline]
    pub fn due_ns(&self) -> Option<u64> {
        match (self.activity, self.health) {
            (Activity::Idle, _) => None,
            (Activity::Active, Health::Missing { retry_ns, .. }) => Some(self.driver.due_ns().max(retry_ns)),
            (Activity::Active, _) => Some(self.driver.due_ns()),
        }
    }

    pub fn next_pass_ns(&self) -> u64 {
        self.next_pass_ns
    }

    /// Starts the repair pass that is due, if there is one and the controller has been painted.
    pub fn follow_schedule(&mut self, now_ns: u64) {
        if self.next_pass_ns <= now_ns && self.shown.is_some() {
            self.begin_pass(now_ns);
        }
    }

    /// Starts a repair pass, unless one is under way.
    pub fn begin_pass(&mut self, now_ns: u64) {
        if let Repair::Waiting(kind) = self.repair {
            self.repair = Repair::Running(kind);
            self.schedule_pass(now_ns);
            self.renderer.begin_pass();
        }
    }

    /// Cuts short the pause after a failed start.
    pub fn retry_now(&mut self) {
        if let Health::Missing { retry_ns, .. } = &mut self.health {
            *retry_ns = 0;
        }
    }

    /// Resyncs and repaints, after something else has used the bus.
    pub fn restart(&mut self, now_ns: u64) {
        self.health = Health::Starting;
        self.start_over(now_ns, Supply::Steady);
    }

    /// Hands the driver its next transfer, which is thus worked out while the controller is still busy.
    pub fn prepare(&mut self, screen: &Screen, rom: Rom) {
        if !self.driver.wants_op() {
            return;
        }
        match self.renderer.next(screen, rom) {
            Some(op) => self.driver.give(op),
            None if self.shown == self.renderer.painted() && !self.is_in_pass() => return,
            // An update or a pass has ended with nothing to send, and `act` has yet to take note of that.
            None => {}
        }
        self.activity = Activity::Active;
    }

    /// If the lane is idle, hands the driver the [`early_op`](Renderer::early_op) of an update. Returns whether it did.
    pub fn prepare_early(&mut self, screen: &Screen, rom: Rom) -> bool {
        if self.activity == Activity::Idle
            && let Some(op) = self.renderer.early_op(screen, rom)
        {
            self.driver.give(op);
            self.activity = Activity::Active;
            return true;
        }
        false
    }

    /// Uses the bus once. `now_ns` is the time that [`due_ns`](Self::due_ns) gave. After a fault, the result is
    /// [`Progress::Transferred`].
    #[inline]
    pub fn act(
        &mut self,
        bus: &mut impl Bus,
        clock: &mut impl Clock,
        now_ns: u64,
        counts: &mut Counts,
    ) -> Progress {
        match self.driver.act(bus, clock) {
            Ok(Progress::Polled) => Progress::Polled,
            Ok(progress) => {
                if progress == Progress::Drained {
                    self.activity = Activity::Idle;
                }
                self.note_finished_work(now_ns, counts);
                progress
            }
            Err(fault) => {
                self.fail(fault, clock.now_ns(), counts);
                Progress::Transferred
            }
        }
    }

    pub fn fail(&mut self, fault: Fault, now_ns: u64, counts: &mut Counts) {
        let was_working = matches!(self.health, Health::Working | Health::Mending);
        match fault {
            Fault::Mismatch => {
                self.renderer.mismatch();
                match self.health {
                    Health::Working => self.health = Health::Mending,
                    Health::Starting => self.health = Health::Restarting,
                    _ => {}
                }
            }
            // A working LCD is started again at once. It counts as missing only if that start fails too.
            Fault::OutOfStep | Fault::NoAck if was_working => {
                self.health = Health::Restarting;
                self.start_over(now_ns, Supply::Steady);
            }
            Fault::OutOfStep | Fault::NoAck => {
                let (reported, supply) = match fault {
                    // A backpack that answers again may have been plugged in just then, and its LCD with it.
                    Fault::NoAck => (LcdState::NoExpander, Supply::JustConnected),
                    _ => (LcdState::Silent, Supply::Steady),
                };
                self.health = Health::Missing { reported, retry_ns: now_ns + RETRY_NS };
                self.start_over(now_ns, supply);
                counts.failures = counts.failures.wrapping_add(1);
            }
        }
    }

    fn start_over(&mut self, now_ns: u64, supply: Supply) {
        self.renderer.restart();
        self.driver.abandon(now_ns, supply);
        self.repair = Repair::Waiting(self.repair.kind());
        self.activity = Activity::Active;
        self.shown = None;
    }

    fn schedule_pass(&mut self, now_ns: u64) {
        self.next_pass_ns = self.interval_ns.map_or(NEVER, |ns| now_ns + ns);
    }

    /// The controller has executed all earlier transfers, so whatever the renderer had finished is on the glass.
    #[inline]
    fn note_finished_work(&mut self, now_ns: u64, counts: &mut Counts) {
        self.shown = self.renderer.painted();
        if self.shown.is_none() || self.renderer.is_repairing() {
            return;
        }
        let kind = self.repair.kind();
        if self.is_in_pass() {
            self.end_pass(now_ns, counts);
        }
        let before = core::mem::replace(&mut self.health, Health::Working);
        if matches!(before, Health::Mending | Health::Restarting | Health::Missing { .. }) {
            counts.repairs = counts.repairs.wrapping_add(1);
            if kind == PassKind::Routine && self.access == Access::ReadBack && self.interval_ns.is_some() {
                self.repair = Repair::Waiting(PassKind::Recheck);
                self.next_pass_ns = now_ns;
            } else {
                // A recheck that a fault cut short is over too. The next pass must be free to have one of its own.
                self.repair = Repair::Waiting(PassKind::Routine);
            }
        }
    }

    fn end_pass(&mut self, now_ns: u64, counts: &mut Counts) {
        self.repair = Repair::Waiting(PassKind::Routine);
        // The passes of a 40x4's two controllers count as one.
        if self.controller == 0 {
            counts.passes = counts.passes.wrapping_add(1);
        }
        // On a slow bus a pass can outlast its interval. At least half an interval then passes before the next.
        if let Some(interval_ns) = self.interval_ns {
            self.next_pass_ns = self.next_pass_ns.max(now_ns + interval_ns / 2);
        }
    }
}
