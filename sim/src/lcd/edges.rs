//! Checks each edge against the datasheet, and feeds the controllers.

use super::controller::{Access, Excuse};
use super::panel::{HOLD_NS, READ_HOLD_NS};
use super::violation::Blame;
use super::{Answer, Enable, Lcd, Pins, Rule, Shifter, Violation};

/// The bus counts as taken during a pause of up to this long, because the driver is then only waiting out the slowest
/// execution time.
const BUS_GAP_NS: u64 = 100_000;

impl Lcd {
    /// Counts a pulse, and returns whether the controller sees it.
    pub(super) fn begin_pulse(&mut self, index: usize) -> bool {
        self.inject_due();
        self.counters.pulses += 1;
        self.take_bus(self.now_ns);
        // An expander's pins come up high with the supply, which is no edge.
        let powered = self.is_present() && self.now_ns > self.plugged_at_ns;
        let lost = std::mem::take(&mut self.pulse_to_lose[index]);
        if lost {
            self.last_fault_ns = self.now_ns;
        }
        powered && !lost
    }

    /// Hands the controller what was on the data lines as the pulse ended.
    pub(super) fn end_pulse(&mut self, index: usize, access: Access, levels: u8) {
        self.last_pulse = (access, levels);
        let violation = self.controllers[index].end_pulse(self.now_ns, access, levels, &mut self.counters);
        self.report_early(index, violation);
        self.take_bus(self.controllers[index].ready_at_ns().max(self.now_ns));
    }

    /// The E line of controller `index` has risen.
    pub(super) fn rise(&mut self, index: usize) {
        let seen = self.begin_pulse(index);
        let bus = self.panel.bus;
        let enable = self.enables[index];
        self.enables[index] = Enable { rose_at_ns: Some(self.now_ns), seen, written: 0, ..enable };
        if !seen {
            return;
        }
        let eight_bit = self.controllers[index].registers.eight_bit;
        let setup_ns = if eight_bit { bus.address_setup_ns } else { bus.address_setup_4bit_ns };
        self.require(Rule::AddressSetup, self.address_changed_at_ns, setup_ns);
        self.require(Rule::Cycle, enable.rose_at_ns, bus.cycle_ns);
        self.require(Rule::PulseLow, enable.fell_at_ns, bus.low_ns);
        if let Access::Read(register) = Access::of(&self.pins) {
            let controller = &mut self.controllers[index];
            let (levels, violation) = controller.begin_read(self.now_ns, register);
            let lines = controller.lines();
            let valid_at_ns = self.now_ns + bus.read_delay_ns;
            self.enables[index].answer = Some(Answer { levels, lines, valid_at_ns, until_ns: u64::MAX });
            self.report_early(index, violation);
        }
    }

    /// The E line of controller `index` has fallen.
    pub(super) fn fall(&mut self, index: usize) {
        let enable = &mut self.enables[index];
        if let Some(answer) = &mut enable.answer {
            answer.until_ns = answer.until_ns.min(self.now_ns + READ_HOLD_NS);
        }
        if !std::mem::take(&mut enable.seen) {
            return;
        }
        enable.fell_at_ns = Some(self.now_ns);
        self.require(Rule::PulseHigh, self.enables[index].rose_at_ns, self.panel.bus.high_ns);
        if !self.pins.rw {
            let lines = self.controllers[index].lines();
            let [low_ns, high_ns] = self.data_changed_at_ns;
            let changed_at_ns = if lines == 0xff { low_ns.max(high_ns) } else { high_ns };
            self.require(Rule::DataSetup, changed_at_ns, self.panel.bus.data_setup_ns);
            self.enables[index].written = lines;
        }
        self.end_pulse(index, Access::of(&self.pins), self.levels(self.now_ns));
    }

    /// Takes the new levels of all pins but E, and checks that the old ones were held for long enough.
    pub(super) fn change_levels(&mut self, pins: Pins) {
        let old = std::mem::replace(&mut self.pins, pins);
        let address_changed = (old.rs, old.rw) != (pins.rs, pins.rw);
        let data_changed = self.wires.at_module(&old, 0xff) ^ self.wires.at_module(&pins, 0xff);
        for index in 0..self.controllers.len() {
            let Enable { seen: high, fell_at_ns, written, .. } = self.enables[index];
            if address_changed && high {
                self.report(Rule::AddressHold, 0, HOLD_NS);
            } else if address_changed {
                self.require(Rule::AddressHold, fell_at_ns, HOLD_NS);
            }
            if data_changed & written != 0 {
                self.require(Rule::DataHold, fell_at_ns, HOLD_NS);
            }
        }
        if address_changed {
            self.address_changed_at_ns = Some(self.now_ns);
        }
        for (changed_at_ns, half) in self.data_changed_at_ns.iter_mut().zip([0x0f, 0xf0]) {
            if data_changed & half != 0 {
                *changed_at_ns = Some(self.now_ns);
            }
        }
        if pins.shifter != Shifter::FromLcd {
            self.wires.charge = pins.data & pins.outputs | self.wires.charge & !pins.outputs;
        }
    }

    /// Reports two outputs on one data line, once each time that it begins.
    pub(super) fn check_contention(&mut self) {
        let lines = |index: usize| self.enables[index].answer.map_or(0, |answer| answer.lines);
        let at_module = self.wires.driven(&self.pins) & (lines(0) | lines(1)) | lines(0) & lines(1);
        let at_driver = self.pins.shifter == Shifter::FromLcd && self.pins.outputs & self.wires.wired != 0;
        let contended = at_module != 0 || at_driver;
        if contended && !self.contended && self.judges_contention {
            self.report(Rule::Contention, 0, 0);
        }
        self.contended = contended;
    }

    /// Counts the bus as taken until `until_ns`, for [`Counters::bus_ns`](super::Counters::bus_ns).
    fn take_bus(&mut self, until_ns: u64) {
        let waited = self.now_ns <= self.bus_free_at_ns + BUS_GAP_NS;
        let from_ns = if waited { self.bus_free_at_ns } else { self.now_ns };
        self.counters.bus_ns += until_ns.saturating_sub(from_ns);
        self.bus_free_at_ns = self.bus_free_at_ns.max(until_ns);
    }

    /// Reports `rule` as broken if less than `required_ns` has passed since `since_ns`.
    pub(super) fn require(&mut self, rule: Rule, since_ns: Option<u64>, required_ns: u64) {
        if let Some(since_ns) = since_ns
            && self.now_ns - since_ns < required_ns.saturating_sub(self.slack_ns)
        {
            self.report(rule, self.now_ns - since_ns, required_ns);
        }
    }

    pub(super) fn report(&mut self, rule: Rule, actual_ns: u64, required_ns: u64) {
        let blame = self.controllers[0].blame(Excuse::Any);
        self.violations.record(Violation { time_ns: self.now_ns, rule, actual_ns, required_ns }, blame);
    }

    /// Records a transfer that came too early for controller `index`, if there was one.
    fn report_early(&mut self, index: usize, violation: Option<Violation>) {
        if let Some(violation) = violation {
            let blame = if self.wires.are_sound() {
                self.controllers[index].blame(Excuse::Early)
            } else {
                Blame::InjectedFault
            };
            self.violations.record(violation, blame);
        }
    }
}
