//! Makes one controller's transfers, each when the controller is ready for it.
//!
//! Nothing here waits. [`Driver::due_ns`] says when there is next something to do and [`Driver::act`] does it, so
//! two controllers can share the bus and ports can be served in between.

use lcdbridge_protocol::{Settings, Wiring};

use super::timing::{Forecast, Timing, Work, after_busy_ns};
use crate::{
    bus::{Bus, NIBBLE_NS, NoAck, Pulses, RECOVERY_NS, Register, STROBE_NS},
    clock::{Clock, NS_PER_MS},
    instruction::*,
};

/// The supply needs this long to settle. The controller's own reset cannot be relied on.
const POWER_ON_NS: u64 = 50 * NS_PER_MS;
/// Over twice the longest instruction at the slowest oscillator.
pub(super) const BUSY_LIMIT_NS: u32 = 20_000_000;

/// What the renderer wants done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    /// Brings the interface from any state to the wiring's width, with these N and F bits.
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

/// A controller whose busy flag has yet to be seen clear.
#[derive(Clone, Copy, Debug)]
struct Busy {
    work: Work,
    /// No later than when its work began.
    since_ns: u64,
    /// How long after that the flag was last seen up.
    seen_ns: Option<u32>,
}

#[derive(Debug)]
pub(super) struct Driver {
    controller: usize,
    wiring: Wiring,
    timing: Timing,
    forecasts: [Forecast; 3],
    op: Option<Op>,
    /// How much of a resync is done.
    resync_step: u8,
    /// Whether the LCD may have only just got its power.
    fresh: bool,
    busy: Option<Busy>,
    /// When to poll if it is busy, else when it can take a transfer.
    due_ns: u64,
    /// How much sooner a write may start, since only its fall of E counts.
    write_lead_ns: u32,
    /// No earlier than the last transfer.
    last_ns: u64,
}

impl Driver {
    /// A driver for an LCD that was powered on no later than `now_ns`.
    pub fn new(controller: usize, settings: &Settings, now_ns: u64) -> Self {
        Self {
            controller,
            wiring: settings.effective_wiring(),
            timing: Timing::new(settings),
            forecasts: [Forecast::new(28_000), Forecast::new(28_000), Forecast::new(1_100_000)],
            op: None,
            resync_step: 0,
            fresh: false,
            busy: None,
            due_ns: now_ns + POWER_ON_NS,
            write_lead_ns: 0,
            last_ns: now_ns,
        }
    }

    /// Drops the work in hand. If `fresh`, the next resync allows for an LCD that has just been plugged in.
    pub fn abandon(&mut self, now_ns: u64, fresh: bool) {
        (self.op, self.busy, self.resync_step, self.write_lead_ns) = (None, None, 0, 0);
        (self.due_ns, self.last_ns, self.fresh) = (now_ns, now_ns, fresh);
    }

    pub fn wants_op(&self) -> bool {
        self.op.is_none()
    }

    pub fn give(&mut self, op: Option<Op>) {
        self.op = op;
    }

    /// When [`act`](Self::act) may next be called.
    pub fn due_ns(&self) -> u64 {
        match (self.busy, self.op) {
            (None, Some(Op::Write(_) | Op::Instruction(_))) => self.due_ns - u64::from(self.write_lead_ns),
            _ => self.due_ns,
        }
    }

    /// Whether the controller is known to have taken the last transfer, though its time may not be quite up.
    pub fn is_confirmed(&self) -> bool {
        self.busy.is_none()
    }

    /// Polls the busy flag, or makes the next transfer.
    pub fn act(&mut self, bus: &mut impl Bus, clock: &mut impl Clock) -> Result<(), Fault> {
        if let Some(busy) = self.busy {
            return self.poll(bus, clock, busy);
        }
        self.write_lead_ns = 0;
        match self.op.take() {
            None => Ok(()),
            Some(Op::Resync { function }) => self.resync(bus, clock, function),
            Some(Op::Function(function)) => self.write(bus, clock, false, self.function_set(function)),
            Some(Op::Instruction(code)) => self.write(bus, clock, false, code),
            Some(Op::Write(byte)) => self.write(bus, clock, true, byte),
            Some(Op::Verify { byte, mask }) => {
                let since_ns = clock.now_ns();
                let found = bus.read(clock, self.register(true), self.pulses());
                self.await_flag(clock, Work::Data, since_ns);
                if (found ^ byte) & mask == 0 { Ok(()) } else { Err(Fault::Mismatch) }
            }
            Some(Op::CheckAddress(address)) => {
                let status = bus.read(clock, self.register(false), self.pulses());
                self.due_ns = clock.now_ns() + u64::from(RECOVERY_NS);
                if status == address { Ok(()) } else { Err(Fault::OutOfStep) }
            }
        }
    }

    pub fn pulses(&self) -> Pulses {
        if self.wiring.is_eight_bit() { Pulses::One } else { Pulses::Two }
    }

    fn register(&self, data: bool) -> Register {
        Register { controller: self.controller, data }
    }

    fn function_set(&self, function: u8) -> u8 {
        FUNCTION | flag(self.wiring.is_eight_bit(), FUNCTION_EIGHT_BIT) | function
    }

    /// The least time that a second nibble adds to a transfer.
    fn second_nibble_ns(&self) -> u32 {
        if self.wiring.is_eight_bit() { 0 } else { NIBBLE_NS }
    }

    fn write(
        &mut self,
        bus: &mut impl Bus,
        clock: &mut impl Clock,
        data: bool,
        byte: u8,
    ) -> Result<(), Fault> {
        let work = if data { Work::Data } else { Work::of_instruction(byte) };
        if !self.wiring.can_read() {
            bus.write(clock, self.register(data), self.pulses(), byte)?;
            self.write_lead_ns = STROBE_NS;
            return self.wait(bus, clock, self.timing.ns(work));
        }
        // Read before the transfer, so that an interrupt can only make the busy time seem longer.
        let since_ns = clock.now_ns();
        bus.write(clock, self.register(data), self.pulses(), byte)?;
        self.await_flag(clock, work, since_ns);
        Ok(())
    }

    fn wait(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, ns: u32) -> Result<(), Fault> {
        let padded = bus.pad(ns)?;
        self.last_ns = clock.now_ns();
        self.due_ns = self.last_ns + if padded { 0 } else { u64::from(ns) };
        Ok(())
    }

    fn await_flag(&mut self, clock: &mut impl Clock, work: Work, started_ns: u64) {
        let since_ns = started_ns + u64::from(STROBE_NS + self.second_nibble_ns());
        self.last_ns = clock.now_ns();
        self.busy = Some(Busy { work, since_ns, seen_ns: None });
        let forecast_ns = since_ns + u64::from(self.forecasts[work as usize].ns());
        self.due_ns = forecast_ns.max(self.last_ns + u64::from(RECOVERY_NS));
    }

    fn poll(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, busy: Busy) -> Result<(), Fault> {
        let elapsed = |ns: u64| u32::try_from(ns.saturating_sub(busy.since_ns)).unwrap_or(u32::MAX);
        let status = bus.read(clock, self.register(false), self.pulses());
        let now_ns = clock.now_ns();
        if status & BUSY != 0 {
            // Judged by when the poll was due, so that time spent elsewhere is not blamed on the LCD.
            let seen_ns = elapsed(self.due_ns);
            self.busy = Some(Busy { seen_ns: Some(seen_ns), ..busy });
            self.due_ns = now_ns + u64::from(RECOVERY_NS.max(seen_ns / 64));
            return if seen_ns < BUSY_LIMIT_NS { Ok(()) } else { Err(Fault::OutOfStep) };
        }
        let forecast = &mut self.forecasts[busy.work as usize];
        match busy.seen_ns {
            Some(seen_ns) => forecast.miss(seen_ns, self.timing.ns(busy.work)),
            None => forecast.hit(),
        }
        // The flag is in the first nibble.
        let cleared_ns = now_ns - u64::from(self.second_nibble_ns());
        let ready_ns = cleared_ns + u64::from(after_busy_ns(busy.work, elapsed(cleared_ns)));
        self.write_lead_ns = if busy.work == Work::Data { STROBE_NS } else { 0 };
        self.due_ns = ready_ns.max(now_ns + u64::from(RECOVERY_NS + self.write_lead_ns));
        self.busy = None;
        Ok(())
    }

    /// One step of Hitachi's initialisation by instruction.
    ///
    /// The interface may be 8 bits wide, 4 bits wide and in step, or holding any first nibble. The first 3 completes
    /// whatever is pending, perhaps as Return Home, hence its long wait. After that, two more 3s make "8 bits"
    /// whether they are taken singly or as a pair, and from there a single 2 selects 4 bits. The busy flag means
    /// nothing until then.
    fn resync(&mut self, bus: &mut impl Bus, clock: &mut impl Clock, function: u8) -> Result<(), Fault> {
        const FIRST_NS: u32 = 4_100_000;
        const SECOND_NS: u32 = 100_000;
        let eight_bit = self.wiring.is_eight_bit();
        let (short_ns, long_ns) = (self.timing.ns(Work::Instruction), self.timing.ns(Work::Home));
        // With all eight lines wired, the right N and F go along and a healthy display sees no change.
        let three = if eight_bit { self.function_set(function) } else { 0x3f };
        let step = self.resync_step;
        (self.op, self.resync_step) = (Some(Op::Resync { function }), step + 1);
        let (levels, ns) = match step {
            0 => {
                bus.open()?;
                // Out of step, the last transfer may have been taken as Clear, and opening may have made one.
                let now_ns = clock.now_ns();
                let quiet_ns =
                    (self.last_ns + u64::from(long_ns)).max(now_ns + u64::from(self.timing.ns(Work::Data)));
                self.due_ns = if core::mem::take(&mut self.fresh) { now_ns + POWER_ON_NS } else { quiet_ns };
                return Ok(());
            }
            1 => (three, FIRST_NS.max(long_ns)),
            2 => (three, SECOND_NS.max(short_ns)),
            3 => (three, short_ns),
            4 if !eight_bit => (0x2f, short_ns),
            _ => {
                (self.op, self.resync_step) = (None, 0);
                return self.write(bus, clock, false, self.function_set(function));
            }
        };
        bus.write(clock, self.register(false), Pulses::One, levels)?;
        self.wait(bus, clock, ns)
    }
}
