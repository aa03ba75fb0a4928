//! Makes one controller's transfers, each when the controller is ready for it.
//!
//! Only the last microseconds before a write are waited out here. [`Driver::due_ns`] says when there is next
//! something to do and [`Driver::act`] does it, so two controllers can share the bus and ports can be served in between.

use lcdbridge_protocol::{Module, Settings, Wiring};

use super::timing::{Forecast, Timing, Work, after_busy_ns, short_work_over_ns, status_delay_ns};
use crate::{
    bus::{
        Bus, NIBBLE_NS, NoAck, Pause, Pulses, RECOVERY_NS, Register, STROBE_NS,
        start_up::{StartByte, StartWait},
    },
    clock::{Clock, NS_PER_MS},
    instruction::*,
};

/// How long the LCD's supply needs to settle. After it the driver starts the controller by instructions, since the
/// controller's own reset cannot be relied on.
const POWER_ON_NS: u64 = 50 * NS_PER_MS;
/// A busy flag that stays up for this long is a fault. It is over twice the longest instruction at the slowest
/// oscillator.
pub(super) const BUSY_LIMIT_NS: u32 = 20_000_000;
/// A write is begun this long before it is due. The bus waits out the rest, so the code that leads up to the pulse adds
/// nothing to the wait.
const WRITE_LEAD_NS: u64 = 5_000;

/// What the renderer wants done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    /// Brings the interface from any state to the wiring's width. `function` has the bits of a function set that choose
    /// the number of lines (N) and the font (F).
    Resync {
        function: u8,
    },
    /// A function set with these N and F bits.
    Function(u8),
    Instruction(u8),
    Write(u8),
    /// Reads RAM, expecting `byte` in the bits of `mask`.
    Verify {
        byte: u8,
        mask: u8,
    },
    /// Reads the status, expecting this address.
    CheckAddress(u8),
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// RAM holds something else.
    Mismatch,
    /// The busy flag does not clear or the address is wrong: the LCD is out of step, or gone.
    OutOfStep,
    NoAck,
}

impl From<NoAck> for Fault {
    fn from(_: NoAck) -> Self {
        Self::NoAck
    }
}

/// What one call of [`Driver::act`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    /// It only read the busy flag. The last transfer does not count as executed yet.
    Polled,
    /// It made a transfer, and the controller has executed all earlier ones.
    Transferred,
    /// It had no transfer to make, and the controller has executed all of them.
    Drained,
}

/// How long the LCD has had its power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Supply {
    Steady,
    /// Perhaps no time at all, so the next resync waits as it does after power-on.
    JustConnected,
}

/// What stands between the driver and its next transfer.
#[derive(Clone, Copy, Debug)]
enum Wait {
    /// Only time: the controller is ready at the driver's `due_ns`.
    Clock,
    /// The busy flag, which is to be polled at the driver's `due_ns`.
    Flag(Busy),
}

/// A transfer that only writes a byte. These are made on the shortest path, since painting consists of them.
#[derive(Clone, Copy)]
struct Write {
    to: Register,
    byte: u8,
}

/// A controller whose busy flag has yet to be seen clear.
#[derive(Clone, Copy, Debug)]
struct Busy {
    work: Work,
    /// When its work began, or a little before.
    since_ns: u64,
    /// How long after that the flag was last seen up.
    seen_ns: Option<u32>,
}

/// How far an [`Op::Resync`] has come.
#[derive(Clone, Copy, Debug)]
enum Resync {
    NotBegun,
    /// The bus is open, and this many of its start-up transfers have been sent.
    Sending {
        sent: usize,
    },
}

#[derive(Debug)]
pub(super) struct Driver {
    controller: usize,
    wiring: Wiring,
    timing: Timing,
    status_delay_ns: u32,
    /// How long after its start any short operation is over; see [`short_work_over_ns`]. It is `u32::MAX` until a Clear
    /// or Return Home has been timed.
    short_work_over_ns: u32,
    /// When the busy flag is expected to clear, for each kind of [`Work`].
    forecasts: [Forecast; 3],
    /// The next transfer, once the renderer has given one.
    op: Option<Op>,
    resync: Resync,
    supply: Supply,
    wait: Wait,
    /// When the controller is ready or its busy flag is to be polled, whichever `wait` names.
    due_ns: u64,
    /// When the last transfer was made, or a little after.
    last_ns: u64,
}

impl Driver {
    /// A driver for an LCD that was powered on no later than `now_ns`.
    pub fn new(controller: usize, settings: &Settings, now_ns: u64) -> Self {
        Self {
            controller,
            wiring: settings.effective_wiring(),
            timing: Timing::new(settings),
            status_delay_ns: status_delay_ns(settings.module),
            short_work_over_ns: u32::MAX,
            forecasts: Forecast::FIRST,
            op: None,
            resync: Resync::NotBegun,
            supply: Supply::Steady,
            wait: Wait::Clock,
            due_ns: now_ns + POWER_ON_NS,
            last_ns: now_ns,
        }
    }

    /// Drops the work in hand. The next transfer must be a resync.
    pub fn abandon(&mut self, now_ns: u64, supply: Supply) {
        self.op = None;
        self.resync = Resync::NotBegun;
        self.supply = supply;
        self.short_work_over_ns = u32::MAX;
        self.wait = Wait::Clock;
        self.due_ns = now_ns;
        self.last_ns = now_ns;
    }

    /// Follows a change to a module that is wired the same way.
    pub fn set_module(&mut self, module: Module) {
        self.status_delay_ns = status_delay_ns(module);
    }

    pub fn wants_op(&self) -> bool {
        self.op.is_none()
    }

    pub fn give(&mut self, op: Op) {
        self.op = Some(op);
    }

    /// When [`act`](Self::act) may next be called.
    #[inline]
    pub fn due_ns(&self) -> u64 {
        match self.wait {
            Wait::Clock if self.pending_write().is_some() => self.due_ns.saturating_sub(WRITE_LEAD_NS),
            _ => self.due_ns,
        }
    }

    /// Polls the busy flag, makes the next transfer, or both.
    pub fn act(&mut self, bus: &mut impl Bus, clock: &mut impl Clock) -> Result<Progress, Fault> {
        let write = self.pending_write();
        if let Wait::Flag(busy) = self.wait {
            self.poll(bus, clock, busy)?;
            // A write is due within microseconds of a clear flag, which is too soon to go round the caller's loop.
            if matches!(self.wait, Wait::Flag(_)) || write.is_none() {
                return Ok(Progress::Polled);
            }
        }
        match (write, self.op.take()) {
            (Some(write), _) => self.write(bus, clock, write)?,
            (None, Some(op)) => self.other_op(bus, clock, op)?,
            (None, None) => return Ok(Progress::Drained),
        }
        Ok(Progress::Transferred)
    }

    #[inline(always)]
    fn pending_write(&self) -> Option<Write> {
        match self.op? {
            Op::Write(byte) => Some(Write { to: self.data_register(), byte }),
            Op::Instruction(byte) => Some(Write { to: self.instruction_register(), byte }),
            _ => None,
        }
    }

    #[inline(never)]
    fn other_op(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, op: Op) -> Result<(), Fault> {
        match op {
            Op::Write(_) | Op::Instruction(_) => Ok(()),
            Op::Resync { function } => self.resync(bus, clock, function),
            Op::Function(function) => self.set_function(bus, clock, function),
            Op::Verify { byte, mask } => {
                let fell_ns = clock.now_ns() + u64::from(STROBE_NS);
                let (found, _) = bus.read(clock, self.data_register(), self.pulses());
                self.await_flag(clock, Work::Data, fell_ns);
                if (found ^ byte) & mask == 0 { Ok(()) } else { Err(Fault::Mismatch) }
            }
            Op::CheckAddress(address) => {
                let (status, _) = bus.read(clock, self.instruction_register(), self.pulses());
                self.due_ns = clock.now_ns() + u64::from(RECOVERY_NS + STROBE_NS);
                if status == address { Ok(()) } else { Err(Fault::OutOfStep) }
            }
        }
    }

    pub fn pulses(&self) -> Pulses {
        if self.wiring.is_eight_bit() { Pulses::One } else { Pulses::Two }
    }

    /// Takes instructions, and gives the busy flag and the address counter.
    fn instruction_register(&self) -> Register {
        Register { controller: self.controller, data: false }
    }

    fn data_register(&self) -> Register {
        Register { controller: self.controller, data: true }
    }

    fn set_function(
        &mut self,
        bus: &mut impl Bus,
        clock: &mut impl Clock,
        function: u8,
    ) -> Result<(), Fault> {
        self.write(bus, clock, Write { to: self.instruction_register(), byte: self.function_set(function) })
    }

    fn function_set(&self, function: u8) -> u8 {
        let width = if self.wiring.is_eight_bit() { FUNCTION_EIGHT_BIT } else { 0 };
        FUNCTION | width | function
    }

    /// The least time that a second nibble adds to a transfer.
    fn second_nibble_ns(&self) -> u32 {
        if self.wiring.is_eight_bit() { 0 } else { NIBBLE_NS }
    }

    #[inline(always)]
    fn write(
        &mut self,
        bus: &mut impl Bus,
        clock: &mut impl Clock,
        Write { to, byte }: Write,
    ) -> Result<(), Fault> {
        let fell_ns = bus.write_at(clock, to, self.pulses(), byte, self.due_ns)?;
        let work = if to.data { Work::Data } else { Work::of_instruction(byte) };
        if !self.wiring.can_read() {
            return self.await_clock(bus, clock, self.timing.ns(work));
        }
        self.await_flag(clock, work, fell_ns);
        Ok(())
    }

    /// Holds the next transfer back for `ns`, where the busy flag cannot be asked.
    fn await_clock(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, ns: u32) -> Result<(), Fault> {
        let pause = bus.pad(ns)?;
        self.last_ns = clock.now_ns();
        self.due_ns = match pause {
            Pause::InStream => self.last_ns,
            Pause::LeftToCaller => self.last_ns + u64::from(ns),
        };
        Ok(())
    }

    /// Holds the next transfer back until the busy flag has been seen clear. `fell_ns` is no later than the last
    /// transfer's first fall of E, so an interrupt can only make the busy time seem longer.
    fn await_flag(&mut self, clock: &mut impl Clock, work: Work, fell_ns: u64) {
        let since_ns = fell_ns + u64::from(self.second_nibble_ns());
        self.last_ns = clock.now_ns();
        self.wait = Wait::Flag(Busy { work, since_ns, seen_ns: None });
        let forecast_ns = since_ns + u64::from(self.forecasts[work as usize].ns());
        self.due_ns = forecast_ns.max(self.last_ns + u64::from(self.status_delay_ns));
    }

    /// Reads the busy flag. Once it is clear, works out how much longer the controller needs.
    fn poll(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, busy: Busy) -> Result<(), Fault> {
        let elapsed = |ns: u64| u32::try_from(ns.saturating_sub(busy.since_ns)).unwrap_or(u32::MAX);
        let (status, sampled_ns) = bus.read(clock, self.instruction_register(), self.pulses());
        let now_ns = clock.now_ns();
        if status & BUSY != 0 {
            // Judged by when the poll was due, so that time spent elsewhere is not blamed on the LCD.
            let seen_ns = elapsed(self.due_ns);
            self.wait = Wait::Flag(Busy { seen_ns: Some(seen_ns), ..busy });
            self.due_ns = now_ns + u64::from(RECOVERY_NS.max(seen_ns / 64));
            return if seen_ns < BUSY_LIMIT_NS { Ok(()) } else { Err(Fault::OutOfStep) };
        }
        let forecast = &mut self.forecasts[busy.work as usize];
        match busy.seen_ns {
            Some(seen_ns) => forecast.miss(seen_ns, self.timing.ns(busy.work)),
            None => forecast.hit(),
        }
        let busy_ns = elapsed(sampled_ns);
        let rest_ns = match busy.work {
            Work::Home => {
                self.short_work_over_ns = short_work_over_ns(busy_ns);
                after_busy_ns(busy.work, busy_ns)
            }
            // The first poll came so late that the work is over, with all that follows the flag.
            _ if busy.seen_ns.is_none() && busy_ns > self.short_work_over_ns => 0,
            _ => after_busy_ns(busy.work, busy_ns),
        };
        let ready_ns = sampled_ns + u64::from(rest_ns);
        self.due_ns = ready_ns.max(now_ns + u64::from(RECOVERY_NS + STROBE_NS));
        self.wait = Wait::Clock;
        Ok(())
    }

    /// Takes the next step of a resync: opens the bus, sends the bus's start-up transfers, and ends with a function set.
    fn resync(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, function: u8) -> Result<(), Fault> {
        let Resync::Sending { sent } = self.resync else {
            self.op = Some(Op::Resync { function });
            self.resync = Resync::Sending { sent: 0 };
            return self.open(bus, clock);
        };
        let Some(step) = bus.start_up().get(sent) else {
            self.resync = Resync::NotBegun;
            return self.set_function(bus, clock, function);
        };
        self.op = Some(Op::Resync { function });
        self.resync = Resync::Sending { sent: sent + 1 };
        let levels = match step.byte {
            StartByte::Nibble(nibble) => nibble << 4 | 0x0f,
            StartByte::FunctionSet => self.function_set(function),
        };
        let wait_ns = match step.wait {
            StartWait::First => self.timing.ns(Work::Home).max(4_100_000),
            StartWait::Second => self.timing.ns(Work::Instruction).max(100_000),
            StartWait::Instruction => self.timing.ns(Work::Instruction),
        };
        bus.write(clock, self.instruction_register(), Pulses::One, levels)?;
        self.await_clock(bus, clock, wait_ns)
    }

    /// Opens the bus, and allows for whatever the controller may still be doing.
    fn open(&mut self, bus: &mut impl Bus, clock: &mut impl Clock) -> Result<(), Fault> {
        bus.open(clock)?;
        // Out of step, the last transfer may have been taken as Clear, and opening may have made a transfer.
        let now_ns = clock.now_ns();
        let cleared_ns = self.last_ns + u64::from(self.timing.ns(Work::Home));
        let quiet_ns = cleared_ns.max(now_ns + u64::from(self.timing.ns(Work::Data)));
        self.due_ns = match self.supply {
            Supply::Steady => quiet_ns,
            Supply::JustConnected => now_ns + POWER_ON_NS,
        };
        self.supply = Supply::Steady;
        Ok(())
    }
}
