//! One controller's side of the bus: nibble phase, execution times and the busy flag.

use super::measure::Counters;
use super::panel::{Duration, Execution, POWER_ON_NS};
use super::recorded::Part;
use super::registers::Registers;
use super::violation::{Blame, Rule, Violation};
use super::wires::Pins;

/// Without its internal reset a controller needs this long for its first two pulses, and its busy
/// flag says nothing until it has had three (HD44780U, "Initializing by Instruction").
const WAKING_NS: [u64; 3] = [4_100_000, 100_000, 0];

/// The register that RS selects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Register {
    /// Written, it takes an instruction. Read, it gives the busy flag and the address counter.
    Instruction,
    Data,
}

/// What a pulse on E does, as RS and R/W choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Write(Register),
    Read(Register),
}

impl Access {
    pub fn of(pins: &Pins) -> Self {
        let register = if pins.rs { Register::Data } else { Register::Instruction };
        if pins.rw { Self::Read(register) } else { Self::Write(register) }
    }
}

/// How a controller comes back when its supply does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Restart {
    /// Its internal reset works.
    Clean,
    /// The supply only dipped, so there is no reset and its state is random.
    Scrambled,
}

/// Which violations an injected fault is to blame for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Excuse {
    None,
    /// Transfers that come too early: the controller is in a state that the driver cannot know.
    Early,
    /// Any: the pins themselves did not do what the driver asked.
    Any,
}

#[derive(Debug)]
pub(super) struct Controller {
    pub registers: Registers,
    /// It lasts until the driver sends the start-up sequence, which begins with three pulses of 3 on DB4 to DB7.
    pub excuse: Excuse,
    /// The busy flag reads 1, whatever the controller does.
    pub flag_stuck: bool,
    /// Something on the glass may have changed since this was last cleared.
    pub dirty: bool,
    /// How long after power comes on it starts to run.
    pub power_on_ns: u64,
    /// A transfer is too early only if it is so by more than this. It is 0 unless the pins were sampled.
    pub slack_ns: u64,
    execution: Execution,
    powered_at_ns: u64,
    /// The first half of a 4-bit transfer, in the high four bits.
    pending: Option<u8>,
    /// When the latest operation began.
    started_at_ns: u64,
    /// How long that operation takes.
    running: Duration,
    /// What the address counter reads until the running operation is over.
    old_address: u8,
    /// What is left of [`WAKING_NS`] after a start with no reset.
    waking: &'static [u64],
    /// How many pulses in a row have written an instruction with 3 on DB4 to DB7.
    threes: u8,
    /// Part of the transfer under way came too early, so it will have no effect.
    lost: bool,
}

impl Controller {
    pub fn new(execution: Execution, registers: Registers, powered_at_ns: u64) -> Self {
        Self {
            registers,
            excuse: Excuse::None,
            flag_stuck: false,
            dirty: true,
            power_on_ns: POWER_ON_NS,
            slack_ns: 0,
            execution,
            powered_at_ns,
            pending: None,
            started_at_ns: powered_at_ns,
            running: Duration { flag_ns: 0, total_ns: 0 },
            old_address: 0,
            waking: &[],
            threes: 0,
            lost: false,
        }
    }

    /// Starts again at `time_ns`.
    pub fn restart(&mut self, time_ns: u64, restart: Restart, rng: &mut fastrand::Rng) {
        let registers = match restart {
            Restart::Clean => Registers::after_reset(rng),
            Restart::Scrambled => Registers::scrambled(rng),
        };
        *self = Self { flag_stuck: self.flag_stuck, ..Self::new(self.execution, registers, time_ns) };
        if restart == Restart::Scrambled {
            self.waking = &WAKING_NS;
            self.pending = (!self.registers.eight_bit && rng.bool()).then(|| rng.u8(..) & 0xf0);
        }
        self.disturb(Excuse::Early);
    }

    /// Takes note of an injected fault, which excuses some violations from now on.
    pub fn disturb(&mut self, excuse: Excuse) {
        self.excuse = self.excuse.max(excuse);
        self.threes = 0;
    }

    /// Who is to blame for a violation that is excused from `needed` upwards.
    pub fn blame(&self, needed: Excuse) -> Blame {
        if self.excuse >= needed { Blame::InjectedFault } else { Blame::Driver }
    }

    /// The data lines that the interface uses.
    pub fn lines(&self) -> u8 {
        if self.registers.eight_bit { 0xff } else { 0xf0 }
    }

    pub fn ready_at_ns(&self) -> u64 {
        self.started_at_ns + self.running.total_ns
    }

    /// When the latest operation began, and how long it keeps the busy flag set.
    pub fn busy_span_ns(&self) -> (u64, u64) {
        (self.started_at_ns, self.running.flag_ns)
    }

    /// The address counter before the latest operation.
    pub fn old_address(&self) -> u8 {
        self.old_address
    }

    /// Which part of a byte the present pulse carries.
    pub fn part(&self) -> Part {
        match self.pending {
            _ if self.registers.eight_bit => Part::Whole,
            None => Part::High,
            Some(_) => Part::Low,
        }
    }

    /// The byte that the present data read gives, unless it came too early.
    pub fn data_being_read(&self) -> Option<u8> {
        (!self.lost).then(|| self.registers.latch())
    }

    /// If the busy flag would still be set at `time_ns`, cuts the running operation short so that it is over by then.
    pub fn finish_by(&mut self, time_ns: u64) {
        let elapsed_ns = time_ns.saturating_sub(self.started_at_ns);
        if elapsed_ns < self.running.flag_ns {
            self.running = Duration { flag_ns: elapsed_ns, total_ns: elapsed_ns };
        }
    }

    /// The breach of `rule`, if `time_ns` is less than `required_ns` after `since_ns`.
    fn short_wait(&self, time_ns: u64, rule: Rule, since_ns: u64, required_ns: u64) -> Option<Violation> {
        let actual_ns = time_ns.saturating_sub(since_ns);
        let is_short = actual_ns < required_ns.saturating_sub(self.slack_ns);
        is_short.then_some(Violation { time_ns, rule, actual_ns, required_ns })
    }

    fn too_early(&self, time_ns: u64) -> Option<Violation> {
        self.short_wait(time_ns, Rule::PowerOn, self.powered_at_ns, self.power_on_ns)
            .or_else(|| self.short_wait(time_ns, Rule::Busy, self.started_at_ns, self.running.total_ns))
    }

    /// The breach of [`Rule::StatusDelay`], if there is one. No datasheet says what such a read gives, so the model
    /// answers as usual and only reports it.
    fn status_too_early(&self, time_ns: u64) -> Option<Violation> {
        let begins_a_byte = self.part() != Part::Low;
        self.short_wait(time_ns, Rule::StatusDelay, self.started_at_ns, self.execution.status_delay_ns)
            .filter(|_| begins_a_byte)
    }

    /// E has risen for a read: returns what goes on the data lines.
    pub fn begin_read(&mut self, time_ns: u64, register: Register) -> (u8, Option<Violation>) {
        let early = self.too_early(time_ns);
        // The status may be read while the controller is busy, since that is what the busy flag is for.
        let mut violation = early.filter(|early| register == Register::Data || early.rule == Rule::PowerOn);
        self.lost |= violation.is_some();
        let byte = match register {
            Register::Data => self.registers.latch(),
            Register::Instruction => {
                let executing = time_ns < self.started_at_ns + self.running.flag_ns;
                let busy = self.flag_stuck || violation.is_some() || executing;
                let address = if early.is_some() { self.old_address } else { self.registers.address };
                violation = violation.or_else(|| self.status_too_early(time_ns));
                u8::from(busy) << 7 | address
            }
        };
        // The second pulse of a 4-bit read carries the low half on DB4 to DB7.
        (if self.pending.is_some() { byte << 4 } else { byte }, violation)
    }

    /// E has fallen with `levels` on the data lines.
    pub fn end_pulse(
        &mut self,
        time_ns: u64,
        access: Access,
        levels: u8,
        counters: &mut Counters,
    ) -> Option<Violation> {
        let is_read = matches!(access, Access::Read(_));
        let violation = if is_read { None } else { self.too_early(time_ns) };
        if time_ns < self.powered_at_ns + self.power_on_ns {
            // It is not running yet, so not even the nibble phase moves.
            self.lost = false;
            return violation;
        }
        self.lost |= violation.is_some();
        let is_three = !self.lost && access == Access::Write(Register::Instruction) && levels >> 4 == 3;
        self.threes = if is_three { self.threes.saturating_add(1) } else { 0 };
        if self.threes >= 3 {
            self.excuse = Excuse::None;
        }

        // The nibble phase follows E even while the controller is busy, or the busy flag could not be read.
        let byte = match self.pending.take() {
            _ if self.registers.eight_bit => levels,
            Some(high) => high | levels >> 4,
            None => {
                self.pending = Some(levels & 0xf0);
                if !self.waking.is_empty() && !self.lost && !is_read {
                    self.start(time_ns, Duration { flag_ns: 0, total_ns: 0 });
                }
                return violation;
            }
        };
        if std::mem::take(&mut self.lost) {
            return violation;
        }
        match access {
            Access::Read(Register::Instruction) => counters.status_reads += 1,
            Access::Write(Register::Instruction) => {
                counters.instructions += 1;
                counters.clears += u64::from(byte == 0x01);
                self.execute(time_ns, byte);
            }
            Access::Read(Register::Data) => {
                counters.data_reads += 1;
                self.start(time_ns, self.execution.data);
                self.registers.finish_read();
                self.dirty |= self.shows_cursor();
            }
            Access::Write(Register::Data) => {
                counters.data_writes += 1;
                self.start(time_ns, self.execution.data);
                let in_use = self.registers.points_at_slot_in_use();
                let changed = self.registers.write(byte);
                counters.slot_overwrites += u64::from(changed && in_use);
                self.dirty |= changed || self.registers.shift_on_write || self.shows_cursor();
            }
        }
        if access != Access::Read(Register::Instruction) {
            counters.execution_ns += self.running.total_ns;
        }
        None
    }

    pub fn execute(&mut self, time_ns: u64, instruction: u8) {
        let is_clear_or_home = matches!(instruction, 0x01..=0x03);
        self.start(time_ns, if is_clear_or_home { self.execution.home } else { self.execution.instruction });
        self.registers.execute(instruction);
        if self.registers.eight_bit {
            self.pending = None;
        }
        // From 0x40 up an instruction only sets an address, which shows only if the cursor does.
        self.dirty |= instruction < 0x40 || self.shows_cursor();
    }

    fn shows_cursor(&self) -> bool {
        self.registers.underline || self.registers.blink
    }

    /// Begins an operation that keeps the controller busy.
    fn start(&mut self, time_ns: u64, duration: Duration) {
        self.started_at_ns = time_ns;
        self.running = duration;
        self.old_address = self.registers.address;
        if let [wait_ns, rest @ ..] = self.waking {
            self.running = Duration { flag_ns: 0, total_ns: duration.total_ns.max(*wait_ns) };
            self.waking = rest;
        }
    }
}
