//! Makes the glass match the screen, and keeps it matching.

mod driver;
mod lane;
mod plan;
mod probe;
mod renderer;
mod slots;
mod timing;

use driver::Fault;
pub(crate) use lane::Counts;
use lane::Lane;
use lcdbridge_protocol::{
    Rom, Settings,
    reply::{LcdState, Probe, Shown},
};

use crate::{
    bus::Bus,
    clock::Clock,
    layout::{self, DDRAM},
    screen::Screen,
};

/// Transfers to each controller in one step, after which the ports get their turn.
const STEP_TRANSFERS: usize = 8;
/// Polls of the busy flag count too, so that a step is short whatever the LCD does.
const STEP_ACTIONS: usize = 48;
/// Shorter waits are spun through, as sleeping would overshoot them.
const SPIN_NS: u64 = 150_000;

/// The module: one controller, or the two of a 40x4, each worked on while the other is busy.
#[derive(Debug)]
pub(crate) struct Lcd {
    lanes: [Lane; 2],
    controllers: usize,
    rom: Rom,
    pub counts: Counts,
}

impl Lcd {
    pub fn new(settings: &Settings, now_ns: u64) -> Self {
        Self {
            lanes: [Lane::new(0, settings, now_ns), Lane::new(1, settings, now_ns)],
            controllers: layout::controllers(settings.module.geometry()),
            rom: settings.effective_rom(),
            counts: Counts::default(),
        }
    }

    /// Follows a change of settings. If `rewired`, starts as from power-on.
    pub fn configure(&mut self, settings: &Settings, now_ns: u64, rewired: bool) {
        if rewired {
            *self = Self { counts: self.counts, ..Self::new(settings, now_ns) };
        }
        self.rom = settings.effective_rom();
        self.lanes.iter_mut().for_each(|lane| lane.set_interval(settings, now_ns));
    }

    /// The state of the controller that is worst off.
    pub fn state(&self) -> LcdState {
        let severity = |state: &LcdState| match state {
            LcdState::Answering | LcdState::Assumed => 0,
            LcdState::Starting => 1,
            _ => 2,
        };
        self.lanes().iter().map(|lane| lane.state).max_by_key(severity).unwrap_or(LcdState::Starting)
    }

    /// Whether the glass shows `revision` of the screen or a later one, with no repair under way.
    pub fn shows(&self, revision: u32) -> bool {
        let is_recent = |shown: u32| shown.wrapping_sub(revision) < 1 << 31;
        self.lanes().iter().all(|lane| lane.shown.is_some_and(is_recent) && !lane.in_pass)
    }

    /// The code for the screen's cell `index`, and how faithful it is.
    pub fn resolve(&self, screen: &Screen, index: usize) -> (u8, Shown) {
        self.lanes[index / DDRAM].renderer.resolve(screen, self.rom, index)
    }

    pub fn repair_now(&mut self, now_ns: u64) {
        self.lanes.iter_mut().filter(|lane| !lane.in_pass).for_each(|lane| lane.begin_pass(now_ns));
    }

    /// Cuts short the pause after a failed start.
    pub fn retry_now(&mut self) {
        self.lanes.iter_mut().for_each(|lane| lane.retry_ns = 0);
    }

    /// Tests the bus, blocking for up to a tenth of a second, and leaves the glass to be repainted.
    pub fn probe(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, settings: &Settings) -> Probe {
        let probe = probe::run(bus, clock, settings);
        self.lanes.iter_mut().for_each(|lane| lane.restart(clock.now_ns(), false));
        probe
    }

    /// Makes a few transfers, and returns when there is next something to do.
    pub fn poll(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, screen: &Screen) -> u64 {
        let now_ns = clock.now_ns();
        let lanes = &mut self.lanes[..self.controllers];
        for lane in
            lanes.iter_mut().filter(|lane| lane.pass_ns <= now_ns && lane.shown.is_some() && !lane.in_pass)
        {
            lane.begin_pass(now_ns);
        }
        let mut transfers = 0;
        lanes.iter_mut().for_each(|lane| lane.prepare(screen, self.rom));
        for _ in 0..STEP_ACTIONS {
            let due = |lane: Option<&Lane>| lane.filter(|lane| !lane.at_rest).map_or(u64::MAX, work_due_ns);
            let (first_ns, second_ns) = (due(lanes.first()), due(lanes.get(1)));
            let (controller, due_ns) = if first_ns <= second_ns { (0, first_ns) } else { (1, second_ns) };
            let wait_ns = due_ns.saturating_sub(clock.now_ns());
            if wait_ns > SPIN_NS || transfers >= STEP_TRANSFERS * self.controllers {
                break;
            }
            if wait_ns > 0 {
                clock.delay_ns(wait_ns as u32);
            }
            let lane = &mut lanes[controller];
            let was_resting = lane.driver.wants_op();
            match lane.driver.act(bus, clock) {
                Ok(false) => continue,
                Ok(true) => lane.settle(due_ns, was_resting, &mut self.counts, controller == 0),
                Err(fault) => lane.fail(fault, clock.now_ns(), &mut self.counts),
            }
            transfers += 1;
            lane.prepare(screen, self.rom);
        }
        if bus.commit().is_err() {
            lanes[0].fail(Fault::NoAck, clock.now_ns(), &mut self.counts);
            lanes[0].prepare(screen, self.rom);
        }
        // Asks to be back early, and spins the rest, so that the owner's timer need not be exact.
        let wake_ns = |lane: &Lane| {
            if lane.at_rest { lane.pass_ns } else { work_due_ns(lane).saturating_sub(SPIN_NS / 2) }
        };
        lanes.iter().map(wake_ns).min().unwrap_or(u64::MAX)
    }

    fn lanes(&self) -> &[Lane] {
        &self.lanes[..self.controllers]
    }
}

fn work_due_ns(lane: &Lane) -> u64 {
    lane.driver.due_ns().max(lane.retry_ns)
}
