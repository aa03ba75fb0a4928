//! Makes the glass match the screen, and keeps it matching.
//!
//! Each controller has a [`Lane`]. In a lane, the plan turns the screen into the bytes that the controller should
//! hold, the renderer compares those with its mirror of the controller and picks the next transfer, and the driver
//! makes that transfer when the controller is ready for it.

mod driver;
mod handover;
mod lane;
mod mirror;
mod plan;
mod probe;
mod renderer;
mod timing;

use driver::{Fault, Progress};
pub use handover::Handover;
pub(crate) use lane::Counts;
use lane::Lane;
use lcdbridge_protocol::{
    LcdBus, Rom, Settings, Wiring,
    reply::{LcdState, Probe},
};
use plan::Plan;

use crate::{
    bus::Bus,
    clock::Clock,
    layout::{self, DDRAM, Lines},
    screen::Screen,
};

/// How many transfers each controller gets in one step, after which the ports have their turn.
const STEP_TRANSFERS: usize = 8;
/// The most times that one step uses the bus. Polls of the busy flag count too, so that a step is short whatever the
/// LCD does.
const STEP_ACTIONS: usize = 48;
/// A wait of up to this long is made here, within the step, because the owner's timer would overshoot it.
const SPIN_NS: u64 = 150_000;

/// The settings that cannot change under a running controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Hookup {
    bus: LcdBus,
    wiring: Wiring,
    oscillator_khz: u16,
    controllers: usize,
    lines: Lines,
}

impl Hookup {
    fn of(settings: &Settings) -> Self {
        let size = settings.module.geometry();
        Self {
            bus: settings.bus,
            wiring: settings.effective_wiring(),
            oscillator_khz: settings.oscillator_khz,
            controllers: layout::controllers(size),
            lines: Lines::of(size),
        }
    }
}

/// Why a step of [`Lcd::poll`] ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StepEnd {
    /// It has made its share of transfers, and the next is due at once.
    ShareUsed,
    /// There is nothing to do for now, or the LCD is slow to answer.
    Waiting,
}

/// The module: one controller, or the two of a 40x4, each worked on while the other is busy.
#[derive(Debug)]
pub(crate) struct Lcd {
    lanes: [Lane; 2],
    hookup: Hookup,
    rom: Rom,
    pub counts: Counts,
}

impl Lcd {
    pub fn new(settings: &Settings, now_ns: u64) -> Self {
        Self {
            lanes: [Lane::new(0, settings, now_ns), Lane::new(1, settings, now_ns)],
            hookup: Hookup::of(settings),
            rom: settings.effective_rom(),
            counts: Counts::default(),
        }
    }

    /// Follows a change of settings. If they change how the controllers are reached, it starts as from power-on.
    pub fn configure(&mut self, settings: &Settings, now_ns: u64) {
        if Hookup::of(settings) != self.hookup {
            *self = Self { counts: self.counts, ..Self::new(settings, now_ns) };
        }
        self.rom = settings.effective_rom();
        self.lanes.iter_mut().for_each(|lane| lane.configure(settings, now_ns));
    }

    /// The state of the controller that is worst off.
    pub fn state(&self) -> LcdState {
        let severity = |state: &LcdState| match state {
            LcdState::Answering | LcdState::Assumed => 0,
            LcdState::Starting => 1,
            _ => 2,
        };
        self.lanes().iter().map(Lane::state).max_by_key(severity).unwrap_or(LcdState::Starting)
    }

    /// Whether the glass shows `revision` of the screen or a later one, with no repair under way.
    pub fn shows(&self, revision: u32) -> bool {
        let is_recent = |shown: u32| shown.wrapping_sub(revision) < 1 << 31;
        self.lanes().iter().all(|lane| lane.shown().is_some_and(is_recent) && !lane.is_in_pass())
    }

    /// The plan for `screen`, as it would be if that were painted next, of the controller that has the cell `index`.
    pub fn preview(&self, screen: &Screen, index: usize) -> Plan {
        self.lanes[index / DDRAM].renderer.preview(screen, self.rom)
    }

    /// What the first controller holds. A backpack has no other.
    pub fn handover(&self) -> Handover {
        self.lanes[0].renderer.handover()
    }

    /// Starts without clearing the glass or waiting for its power. Call it before the first poll.
    pub fn take_over(&mut self, handover: &Handover, now_ns: u64) {
        self.lanes[0].renderer.take_over(handover);
        self.lanes[0].restart(now_ns);
    }

    pub fn repair_now(&mut self, now_ns: u64) {
        self.lanes.iter_mut().for_each(|lane| lane.begin_pass(now_ns));
    }

    /// Cuts short the pause after a failed start.
    pub fn retry_now(&mut self) {
        self.lanes.iter_mut().for_each(Lane::retry_now);
    }

    /// Tests the bus, blocking for up to a tenth of a second, and leaves the glass to be repainted.
    pub fn probe(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, settings: &Settings) -> Probe {
        let probe = probe::run(bus, clock, settings);
        self.lanes.iter_mut().for_each(|lane| lane.restart(clock.now_ns()));
        probe
    }

    /// Makes a few transfers, and returns when there is next something to do.
    pub fn poll(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, screen: &Screen) -> u64 {
        let now_ns = clock.now_ns();
        for lane in &mut self.lanes[..self.hookup.controllers] {
            lane.follow_schedule(now_ns);
            lane.prepare(screen, self.rom);
        }
        let shown_before = self.lanes[0].shown();
        let end = self.step(bus, clock, screen, STEP_TRANSFERS * self.hookup.controllers);
        // An expander's bus queues its writes, and sending them costs an I2C address. So they stay queued in the
        // middle of an update, but never once the update counts as shown. An expander has only the first lane.
        let is_mid_update = end == StepEnd::ShareUsed && self.lanes[0].shown() == shown_before;
        if !is_mid_update && bus.commit().is_err() {
            self.lanes[0].fail(Fault::NoAck, clock.now_ns(), &mut self.counts);
            self.lanes[0].prepare(screen, self.rom);
        }
        // This asks to be called a little early and waits out the rest itself, so that the owner's timer need not be
        // exact.
        let wake_ns =
            |lane: &Lane| lane.due_ns().map_or(lane.next_pass_ns(), |ns| ns.saturating_sub(SPIN_NS / 2));
        self.lanes().iter().map(wake_ns).min().unwrap_or(u64::MAX)
    }

    /// Makes the first two transfers of an update at once, if the LCD is idle and the first is known without a plan.
    ///
    /// The plan is then made while the controller executes the first transfer, and the reply to the client leaves while
    /// it executes the second. An expander is too slow for that to matter, and would hold up the reply.
    pub fn start_early(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, screen: &Screen) {
        let lanes = &mut self.lanes[..self.hookup.controllers];
        if self.hookup.bus == LcdBus::Parallel
            && lanes.iter_mut().any(|lane| lane.prepare_early(screen, self.rom))
        {
            self.step(bus, clock, screen, 2);
        }
    }

    /// Makes up to `transfers` transfers, each for the controller that is ready first.
    fn step(
        &mut self,
        bus: &mut impl Bus,
        clock: &mut impl Clock,
        screen: &Screen,
        transfers: usize,
    ) -> StepEnd {
        let mut transfers_left = transfers;
        for _ in 0..STEP_ACTIONS {
            let Some((controller, due_ns)) = self.next_due() else { break };
            let wait_ns = due_ns.saturating_sub(clock.now_ns());
            if transfers_left == 0 && wait_ns == 0 {
                return StepEnd::ShareUsed;
            }
            if transfers_left == 0 || wait_ns > SPIN_NS {
                break;
            }
            if wait_ns > 0 {
                clock.delay_ns(wait_ns as u32);
            }
            let lane = &mut self.lanes[controller];
            if lane.act(bus, clock, due_ns, &mut self.counts) != Progress::Polled {
                transfers_left -= 1;
                lane.prepare(screen, self.rom);
            }
        }
        StepEnd::Waiting
    }

    /// The controller that needs the bus soonest, and when.
    #[inline]
    fn next_due(&self) -> Option<(usize, u64)> {
        let first = self.lanes[0].due_ns();
        match self.lanes().get(1).and_then(Lane::due_ns) {
            Some(second_ns) if first.is_none_or(|first_ns| second_ns < first_ns) => Some((1, second_ns)),
            _ => first.map(|first_ns| (0, first_ns)),
        }
    }

    fn lanes(&self) -> &[Lane] {
        &self.lanes[..self.hookup.controllers]
    }
}
