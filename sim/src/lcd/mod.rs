//! The module at its pins.

mod controller;
mod edges;
mod inject;
mod measure;
mod own_port;
pub(crate) mod panel;
mod recorded;
mod registers;
mod vcd;
mod violation;
mod wires;

use std::io::{self, Write};
use std::num::NonZeroU32;

use lcdbridge_protocol::{Module, Rom, Wiring};

use self::controller::{Access, Controller, Register};
use self::inject::Scheduled;
use self::measure::Watch;
pub use self::measure::{Counters, Mismatch};
pub(crate) use self::own_port::Transfer;
use self::panel::Panel;
pub(crate) use self::recorded::{Part, Read};
pub use self::registers::Registers;
use self::vcd::Trace;
pub use self::violation::{Rule, Violation, Violations};
use self::wires::Wires;
pub use self::wires::{Pins, Shifter};
use crate::{Glass, Light};

/// The state of the module's supply.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Power {
    Off,
    On,
}

/// The history of one E line.
#[derive(Debug, Clone, Copy, Default)]
struct Enable {
    rose_at_ns: Option<u64>,
    fell_at_ns: Option<u64>,
    /// The controller saw the rise of the present pulse.
    seen: bool,
    /// The data lines that the last pulse wrote.
    written: u8,
    answer: Option<Answer>,
}

/// A controller driving the data lines.
#[derive(Debug, Clone, Copy)]
struct Answer {
    levels: u8,
    lines: u8,
    valid_at_ns: u64,
    until_ns: u64,
}

/// A character LCD module in virtual time, powered at time 0.
///
/// Times are in nanoseconds, and never go back: a time before that of an earlier call counts as that call's time.
///
/// ```
/// use lcdbridge_sim::{Lcd, Pins, Rule};
///
/// let mut lcd = Lcd::new("16x2".parse()?);
/// let pins = Pins { data: 0x38, outputs: 0xff, ..Pins::default() };
/// lcd.drive(60_000_000, Pins { e: true, ..pins });
/// lcd.drive(60_000_100, pins);
/// assert_eq!(lcd.violations().first()[0].rule, Rule::PulseHigh);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Lcd {
    panel: Panel,
    controllers: Vec<Controller>,
    enables: [Enable; 2],
    wires: Wires,
    rw_grounded: bool,
    /// It is false while [`Fault::Absent`](crate::Fault::Absent) lasts.
    plugged: bool,
    power: Power,
    plugged_at_ns: u64,
    light: Light,
    now_ns: u64,
    pins: Pins,
    address_changed_at_ns: Option<u64>,
    /// For DB0 to DB3, and for DB4 to DB7.
    data_changed_at_ns: [Option<u64>; 2],
    /// How much longer than it seems a time between two edges may have been. It is 0 unless they were sampled.
    slack_ns: u64,
    /// It is false for a recording, which does not say who drives a line.
    judges_contention: bool,
    /// Two outputs drive a data line at present.
    contended: bool,
    /// The kind of the last pulse and the levels of its data lines, which a stray pulse repeats.
    last_pulse: (Access, u8),
    scheduled: Vec<Scheduled>,
    /// For each controller, whether it will miss its next pulse.
    pulse_to_lose: [bool; 2],
    last_fault_ns: u64,
    rng: fastrand::Rng,
    violations: Violations,
    counters: Counters,
    bus_free_at_ns: u64,
    revision: u64,
    watch: Option<Watch>,
    trace: Option<Trace>,
}

impl Lcd {
    /// A module with its own ROM, its nominal oscillator and every pin connected.
    pub fn new(module: Module) -> Self {
        let panel = Panel::of(module);
        let mut lcd = Self {
            panel,
            controllers: Vec::new(),
            enables: Default::default(),
            wires: Wires { wired: 0xff, charge: 0xff, ..Wires::default() },
            rw_grounded: false,
            plugged: true,
            power: Power::On,
            plugged_at_ns: 0,
            light: Light::default(),
            now_ns: 0,
            pins: Pins::default(),
            address_changed_at_ns: Some(0),
            data_changed_at_ns: [Some(0); 2],
            slack_ns: 0,
            judges_contention: true,
            contended: false,
            last_pulse: (Access::Write(Register::Instruction), 0xff),
            scheduled: Vec::new(),
            pulse_to_lose: [false; 2],
            last_fault_ns: 0,
            rng: fastrand::Rng::with_seed(0),
            violations: Violations::default(),
            counters: Counters::default(),
            bus_free_at_ns: 0,
            revision: 0,
            watch: None,
            trace: None,
        };
        lcd.fit_controllers(panel.nominal_khz);
        lcd
    }

    /// Fits another character ROM.
    #[must_use]
    pub fn with_rom(mut self, rom: Rom) -> Self {
        self.panel.rom = rom;
        self
    }

    /// Runs the controller at another frequency. Execution times scale with its period.
    #[must_use]
    pub fn with_oscillator_khz(mut self, oscillator_khz: NonZeroU32) -> Self {
        self.fit_controllers(oscillator_khz.get());
        self
    }

    /// Leaves DB0 to DB3 unconnected for 4-bit wiring, and grounds R/W for write-only wiring.
    #[must_use]
    pub fn with_wiring(mut self, wiring: Wiring) -> Self {
        self.wires.wired = if wiring.is_eight_bit() { 0xff } else { 0xf0 };
        self.rw_grounded = !wiring.can_read();
        self
    }

    /// Streams the pins to `out` as a VCD, until [`finish_trace`](Self::finish_trace).
    #[must_use]
    pub fn with_trace(mut self, out: impl Write + Send + 'static) -> Self {
        self.trace = Some(Trace::new(Box::new(out), self.now_ns, self.traced_levels(self.now_ns)));
        self
    }

    fn fit_controllers(&mut self, oscillator_khz: u32) {
        let execution = self.panel.execution(oscillator_khz);
        self.controllers = (0..self.panel.controllers())
            .map(|_| Controller::new(execution, Registers::after_reset(&mut self.rng), 0))
            .collect();
    }

    /// Sets the driver's pins. When E changes together with other pins, a fall comes before their
    /// change and a rise after it, with no time between.
    pub fn drive(&mut self, time_ns: u64, mut pins: Pins) {
        self.advance_to(time_ns);
        let old = self.pins;
        let rises = [pins.e && !old.e, pins.e2 && !old.e2];
        if self.rw_grounded {
            if pins.rw && rises.contains(&true) {
                self.report(Rule::ReadWhenWriteOnly, 0, 0);
            }
            pins.rw = false;
            // Such a board has a plain buffer, with no direction to choose.
            if pins.shifter == Shifter::FromLcd {
                pins.shifter = Shifter::ToLcd;
            }
        }
        if pins == old {
            return;
        }

        let falls = [old.e && !pins.e, old.e2 && !pins.e2];
        (0..self.controllers.len()).filter(|&index| falls[index]).for_each(|index| self.fall(index));
        self.change_levels(pins);
        (0..self.controllers.len()).filter(|&index| rises[index]).for_each(|index| self.rise(index));
        self.check_contention();
        self.note_changes();
        self.record_trace(self.now_ns);
    }

    /// Reads the data lines as the driver's pins see them. Too soon after E rose it is a violation.
    pub fn sample(&mut self, time_ns: u64) -> u8 {
        self.advance_to(time_ns);
        for index in 0..self.controllers.len() {
            if let Enable { answer: Some(_), rose_at_ns, .. } = self.enables[index] {
                self.require(Rule::ReadDelay, rose_at_ns, self.panel.bus.read_delay_ns);
            }
        }
        self.peek(self.now_ns)
    }

    /// What [`sample`](Self::sample) would give at a time to come, if no pin changed until then.
    pub fn peek(&self, time_ns: u64) -> u8 {
        self.wires.at_driver(&self.pins, self.levels(time_ns))
    }

    /// Lets time pass with the pins as they are.
    pub fn advance_to(&mut self, time_ns: u64) {
        let since_ns = self.now_ns;
        self.now_ns = since_ns.max(time_ns);
        if self.trace.is_some() {
            // A controller starts and stops driving the data lines between the driver's calls. The trace needs those
            // edges too.
            let answers = self.enables.iter().filter_map(|enable| enable.answer);
            let mut edges: Vec<u64> =
                answers.flat_map(|answer| [answer.valid_at_ns, answer.until_ns]).collect();
            edges.retain(|&edge_ns| since_ns < edge_ns && edge_ns <= self.now_ns);
            edges.sort_unstable();
            edges.into_iter().for_each(|edge_ns| self.record_trace(edge_ns));
        }
        for enable in &mut self.enables {
            if enable.answer.is_some_and(|answer| answer.until_ns <= self.now_ns) {
                enable.answer = None;
            }
        }
    }

    /// Sets the backlight and contrast, which have pins of their own.
    pub fn set_light(&mut self, light: Light) {
        self.revision += u64::from(light != self.light);
        self.light = light;
    }

    /// What the module shows.
    pub fn glass(&self) -> Glass {
        let light = if self.is_present() { self.light } else { Light { backlight: 0, ..self.light } };
        Glass::decode(&self.panel, light, |index| {
            self.is_present().then(|| &self.controllers[index].registers)
        })
    }

    /// A number that changes whenever the glass may have.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The state of each controller: one, or two on a 40x4.
    pub fn registers(&self) -> Vec<Registers> {
        self.controllers.iter().map(|controller| controller.registers.clone()).collect()
    }

    /// When the last transfer will have been executed.
    pub fn ready_at_ns(&self) -> u64 {
        self.controllers.iter().map(Controller::ready_at_ns).max().unwrap_or(0)
    }

    /// The rules broken so far.
    pub fn violations(&self) -> &Violations {
        &self.violations
    }

    /// The traffic so far.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// Starts to measure how long the glass differs from `wanted`, in place of any earlier measure.
    pub fn watch(&mut self, wanted: Glass) {
        self.watch = Some(Watch::new(self.now_ns, wanted, &self.glass()));
    }

    /// The figures since [`watch`](Self::watch); all zero before it.
    pub fn mismatch(&self) -> Mismatch {
        self.watch.as_ref().map(|watch| watch.figures(self.now_ns)).unwrap_or_default()
    }

    /// Completes the trace, if there is one, and reports the first error in writing it.
    pub fn finish_trace(&mut self) -> io::Result<()> {
        self.trace.take().map_or(Ok(()), |trace| trace.finish(self.now_ns))
    }

    /// The levels on the module's data lines.
    fn levels(&self, time_ns: u64) -> u8 {
        let mut pulled = 0xff;
        for enable in &self.enables {
            if let Some(answer) = enable.answer
                && (answer.valid_at_ns..answer.until_ns).contains(&time_ns)
            {
                pulled &= answer.levels | !answer.lines;
            }
        }
        self.wires.at_module(&self.pins, pulled)
    }

    /// Moves the revision on, and tells the watch, if a controller may have changed the glass.
    fn note_changes(&mut self) {
        if !self.controllers.iter().any(|controller| controller.dirty) {
            return;
        }
        self.controllers.iter_mut().for_each(|controller| controller.dirty = false);
        self.revision += 1;
        if let Some(mut watch) = self.watch.take() {
            watch.show(self.now_ns, &self.glass());
            self.watch = Some(watch);
        }
    }

    fn traced_levels(&self, time_ns: u64) -> u16 {
        let Pins { rs, rw, e, e2, .. } = self.pins;
        [e2, e, rw, rs].into_iter().fold(self.levels(time_ns).into(), |bits, pin| bits << 1 | u16::from(pin))
    }

    fn record_trace(&mut self, time_ns: u64) {
        if let Some(levels) = self.trace.is_some().then(|| self.traced_levels(time_ns))
            && let Some(trace) = &mut self.trace
        {
            trace.record(time_ns, levels);
        }
    }
}
