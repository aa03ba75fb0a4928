//! What each fault does to the module.

use super::controller::{Access, Excuse, Restart};
use super::wires::Wires;
use super::{Counters, Enable, Lcd, Power};
use crate::Fault;

/// A fault that waits for a number of pulses on E.
pub(super) struct Scheduled {
    /// It strikes once the count of pulses has reached this.
    at_pulse: u64,
    controller: usize,
    fault: Fault,
}

impl Lcd {
    /// Makes a fault happen at `time_ns`. A module has no link, so [`Fault::Link`] does nothing here;
    /// nor does a fault of a controller, address or data line that it lacks.
    pub fn inject(&mut self, time_ns: u64, fault: Fault) {
        self.advance_to(time_ns);
        self.apply(0, fault);
        self.note_changes();
        self.record_trace(self.now_ns);
    }

    /// Whether a fault still waits for its pulse.
    pub fn has_fault_pending(&self) -> bool {
        !self.scheduled.is_empty() || self.pulse_to_lose.contains(&true)
    }

    /// When the latest fault struck or was mended; 0 if there has been none.
    pub fn last_fault_ns(&self) -> u64 {
        self.last_fault_ns
    }

    /// Takes note that a fault of the link has struck the expander that drives the pins.
    pub(crate) fn note_link_fault(&mut self, time_ns: u64) {
        self.last_fault_ns = time_ns;
        self.controllers[0].disturb(Excuse::Any);
    }

    pub(crate) fn is_present(&self) -> bool {
        self.plugged && self.power == Power::On
    }

    /// Switches the supply that the module shares with its driver, which is no fault: the driver knows.
    /// Returns whether that changed anything.
    pub(crate) fn set_power(&mut self, time_ns: u64, power: Power) -> bool {
        let changed = std::mem::replace(&mut self.power, power) != power;
        if changed {
            self.advance_to(time_ns);
            self.plugged_at_ns = self.now_ns;
            self.restart(Restart::Clean);
            self.controllers.iter_mut().for_each(|controller| controller.excuse = Excuse::None);
            self.note_changes();
        }
        changed
    }

    pub(super) fn inject_due(&mut self) {
        while let Some(due) =
            self.scheduled.iter().position(|waiting| waiting.at_pulse <= self.counters.pulses)
        {
            let Scheduled { controller, fault, .. } = self.scheduled.remove(due);
            self.apply(controller, fault);
        }
    }

    fn apply(&mut self, index: usize, fault: Fault) {
        let now_ns = self.now_ns;
        let (access, levels) = self.last_pulse;
        let bit = |line: u8| 1u8.checked_shl(line.into()).unwrap_or(0);
        let Some(controller) = self.controllers.get_mut(index) else { return };
        self.last_fault_ns = now_ns;
        match fault {
            Fault::After { pulses, fault } => {
                let at_pulse = self.counters.pulses + u64::from(pulses);
                self.scheduled.push(Scheduled { at_pulse, controller: index, fault: *fault });
            }
            Fault::SecondController(fault) => self.apply(1, *fault),
            Fault::StrayPulse => {
                if let Access::Read(register) = access {
                    controller.begin_read(now_ns, register);
                }
                controller.end_pulse(now_ns, access, levels, &mut Counters::default());
                controller.disturb(Excuse::Early);
            }
            Fault::LostPulse => {
                self.pulse_to_lose[index] = true;
                controller.disturb(Excuse::Early);
            }
            Fault::Instruction(instruction) => {
                controller.execute(now_ns, instruction);
                controller.disturb(Excuse::Early);
            }
            Fault::FlipDdram { address, mask } => {
                controller.registers.flip_ddram(address, mask);
                controller.dirty = true;
            }
            Fault::FlipCgram { address, mask } => {
                if let Some(row) = controller.registers.cgram.get_mut(usize::from(address)) {
                    *row ^= mask;
                }
                controller.dirty = true;
            }
            Fault::StuckBusy => controller.flag_stuck = true,
            Fault::PowerLoss => self.restart(Restart::Clean),
            Fault::Brownout { seed } => {
                self.rng.seed(seed);
                self.restart(Restart::Scrambled);
            }
            Fault::Absent => {
                self.restart(Restart::Clean);
                self.plugged = false;
            }
            Fault::StuckLow { line } => self.wires.stuck_low |= bit(line),
            Fault::StuckHigh { line } => self.wires.stuck_high |= bit(line),
            Fault::Open { line } => self.wires.open |= bit(line),
            Fault::Short { lines: [a, b] } => {
                for (line, other) in [(a, b), (b, a)] {
                    if let Some(touched) = self.wires.shorts.get_mut(usize::from(line)) {
                        *touched |= bit(other);
                    }
                }
            }
            Fault::Mend => self.mend(),
            Fault::Link(_) => {}
        }
    }

    fn restart(&mut self, restart: Restart) {
        for controller in &mut self.controllers {
            controller.restart(self.now_ns, restart, &mut self.rng);
        }
        self.enables = [Enable::default(); 2];
    }

    fn mend(&mut self) {
        if !self.wires.are_sound() {
            self.controllers.iter_mut().for_each(|controller| controller.disturb(Excuse::Early));
        }
        self.wires = Wires { wired: self.wires.wired, charge: self.wires.charge, ..Wires::default() };
        for controller in &mut self.controllers {
            controller.flag_stuck = false;
        }
        if !std::mem::replace(&mut self.plugged, true) {
            self.plugged_at_ns = self.now_ns;
            self.restart(Restart::Clean);
        }
    }
}
