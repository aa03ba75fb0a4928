//! Decides one controller's next transfer.
//!
//! The renderer has three jobs, and always works on the most urgent one that is unfinished:
//!
//! 1. [`Start`] brings the controller's interface to a known state.
//! 2. [`Paint`] sends what differs between the [`Plan`] and the [`Mirror`].
//! 3. [`Pass`], the repair pass, checks or rewrites everything that shows.
//!
//! Each job is an enum of its steps. A step returns the transfer that it wants, if any, and names the next step.

use lcdbridge_protocol::Rom;

use super::{
    driver::Op,
    handover::Handover,
    mirror::Mirror,
    plan::{MEMORY, Plan, SlotSet},
};
use crate::{instruction::*, layout::CGRAM, screen::Screen, set::BitSet};

/// An address that reads back wrong from an interface that is out of step: its nibbles differ, and neither is
/// what open lines give.
const TEST_PLACE: usize = CGRAM + 0x12;
/// Transfers that a repair pass gets after each repaint, so that a flood of updates cannot starve it.
const REPAIR_SHARE: u8 = 48;

/// Whether the wiring lets the controller be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    ReadBack,
    WriteOnly,
}

/// What a start does to the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StartKind {
    /// It switches the display off and clears it, so that what power-on left in RAM is never seen.
    Cold,
    /// It leaves the glass as it is, to be painted over. Every start after the first is warm.
    Warm,
}

/// The steps from an interface in any state to a known one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Start {
    Resync,
    SwitchOff,
    Clear,
    SetTestAddress,
    CheckTestAddress,
    Done,
}

/// The steps that bring the controller to the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Paint {
    Modes,
    /// Takes cells off the slots that are about to get other dots, from this place on.
    Evict(usize),
    /// Writes CGRAM and then DDRAM, so that dots are loaded before a cell shows them.
    Memory,
    Shift,
    Cursor,
    Done,
}

/// The steps of a repair pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pass {
    /// Resyncs, if there is no other way to know that the interface is in step.
    Resync,
    /// Sends the modes again, since they cannot be read.
    Modes,
    SetTestAddress,
    CheckTestAddress,
    /// Sets the shift again. It cannot be read either, and only Return Home gives it a known value.
    Shift,
    /// Reads back, or else rewrites, each byte that shows.
    Memory {
        /// The place that was last worked on.
        last: usize,
    },
    /// Catches an interface that fell out of step during the pass.
    CheckAddress,
    Finish,
    Done,
}

#[derive(Debug)]
pub(super) struct Renderer {
    access: Access,
    plan: Plan,
    mirror: Mirror,
    /// The places where the mirror may differ from the plan. Painting looks nowhere else.
    pending: BitSet,
    start: Start,
    start_kind: StartKind,
    paint: Paint,
    pass: Pass,
    /// Transfers that the pass may still make before it gives way to an update.
    pass_share: u8,
    /// The revision of the screen that the plan was made from.
    planned: Option<u32>,
    /// The revision of the last plan that was painted to its end.
    painted: Option<u32>,
}

impl Renderer {
    pub fn new(controller: usize, access: Access) -> Self {
        Self {
            access,
            plan: Plan::new(controller),
            mirror: Mirror::new(),
            pending: const { BitSet::of(0..MEMORY) },
            start: Start::Resync,
            start_kind: StartKind::Cold,
            paint: Paint::Done,
            pass: Pass::Done,
            pass_share: 0,
            planned: None,
            painted: None,
        }
    }

    pub fn handover(&self) -> Handover {
        Handover { memory: (*self.mirror.memory()).into(), slots: self.plan.slot_owners() }
    }

    /// Makes the first start a warm one, and paints on from what `handover` says that the controller holds.
    pub fn take_over(&mut self, handover: &Handover) {
        self.start_kind = StartKind::Warm;
        if let Ok(memory) = handover.memory[..].try_into() {
            self.mirror.guess(memory);
            self.plan.inherit_slots(handover.slots, memory);
        }
    }

    /// Forgets all that it knew of the controller, and begins again with a start.
    pub fn restart(&mut self) {
        self.start = Start::Resync;
        self.paint = Paint::Done;
        self.pass = Pass::Done;
        self.planned = None;
        self.painted = None;
        self.mirror.forget();
    }

    /// Starts a repair pass, or starts the present one over.
    pub fn begin_pass(&mut self) {
        self.pass = Pass::Resync;
    }

    pub fn is_repairing(&self) -> bool {
        self.pass != Pass::Done
    }

    pub fn painted(&self) -> Option<u32> {
        self.painted
    }

    /// The plan that `screen` would get if it were painted next.
    pub fn preview(&self, screen: &Screen, rom: Rom) -> Plan {
        let mut plan = self.plan.fork();
        plan.update(screen, rom, &self.mirror.memory()[CGRAM..]);
        plan
    }

    /// Has the byte that the last [`Op::Verify`] found wrong written again.
    pub fn mismatch(&mut self) {
        if let Pass::Memory { last } = self.pass {
            self.mirror.forget_places(BitSet::of(last..last + 1));
            self.pending.insert(last);
            self.paint = Paint::Memory;
        }
    }

    /// The next transfer, which the renderer then takes as made; or `None` if there is nothing to do.
    pub fn next(&mut self, screen: &Screen, rom: Rom) -> Option<Op> {
        loop {
            let op = if self.start != Start::Done {
                self.start_step(screen, rom)
            } else if self.paint != Paint::Done {
                self.paint_step()
            } else if self.planned != Some(screen.revision()) && !self.pass_has_its_turn() {
                self.replan(screen, rom);
                self.pass_share = if self.is_repairing() { REPAIR_SHARE } else { 0 };
                None
            } else if self.is_repairing() {
                self.pass_step().inspect(|_| self.pass_share = self.pass_share.saturating_sub(1))
            } else {
                return None;
            };
            if op.is_some() {
                return op;
            }
        }
    }

    /// The transfer that an update most likely starts with, worked out before its plan: the address of the first cell
    /// that has changed. At worst the plan starts elsewhere, and one transfer is wasted. Painting must be finished.
    pub fn early_op(&mut self, screen: &Screen, rom: Rom) -> Option<Op> {
        if self.is_repairing() || self.planned == Some(screen.revision()) {
            return None;
        }
        let place = self.plan.first_plain_change(screen, rom)?;
        (self.mirror.counter() != Some(place)).then(|| self.mirror.set_counter(place))
    }

    fn pass_has_its_turn(&self) -> bool {
        self.is_repairing() && self.pass_share > 0
    }

    fn replan(&mut self, screen: &Screen, rom: Rom) {
        let function = self.plan.function;
        self.pending |= self.plan.update(screen, rom, &self.mirror.memory()[CGRAM..]);
        if self.plan.function != function && self.start == Start::Done {
            self.mirror.forget_lines();
        }
        self.pending |= *self.mirror.unknown() & self.plan.needed;
        self.planned = Some(screen.revision());
        self.paint = Paint::Modes;
    }

    fn start_step(&mut self, screen: &Screen, rom: Rom) -> Option<Op> {
        let (op, next) = match self.start {
            Start::Resync => {
                self.replan(screen, rom);
                let next = match self.start_kind {
                    StartKind::Cold => Start::SwitchOff,
                    StartKind::Warm => Start::SetTestAddress,
                };
                (Some(self.mirror.resync(self.plan.function)), next)
            }
            Start::SwitchOff => (self.mirror.set_control(CONTROL), Start::Clear),
            Start::Clear => {
                self.start_kind = StartKind::Warm;
                (Some(self.mirror.clear()), Start::SetTestAddress)
            }
            Start::SetTestAddress => (self.set_test_address(), Start::CheckTestAddress),
            Start::CheckTestAddress | Start::Done => (self.check_address(), Start::Done),
        };
        self.start = next;
        op
    }

    /// A step of painting stays the present one for as long as it has transfers to make.
    fn paint_step(&mut self) -> Option<Op> {
        let (op, next) = match self.paint {
            Paint::Modes => (self.paint_modes(), Paint::Evict(CGRAM)),
            Paint::Evict(from) => (self.evict(from), Paint::Memory),
            Paint::Memory => (self.paint_memory(), Paint::Shift),
            Paint::Shift => (self.mirror.shift_towards(self.plan.shift), Paint::Cursor),
            Paint::Cursor | Paint::Done => (self.paint_cursor(), Paint::Done),
        };
        if op.is_none() {
            self.paint = next;
            if next == Paint::Done {
                self.painted = self.planned;
            }
        }
        op
    }

    fn paint_modes(&mut self) -> Option<Op> {
        self.mirror.set_function(self.plan.function).or_else(|| self.mirror.set_entry())
    }

    /// Moves the next cell off a slot whose new dots it must not show.
    fn evict(&mut self, from: usize) -> Option<Op> {
        let Plan { reassigned, redrawn, .. } = self.plan;
        if reassigned | redrawn == SlotSet::EMPTY {
            return None;
        }
        // A cell that shows a redefined glyph both before and after stays where it is, so animation costs no more
        // than the glyph's rows.
        let must_leave = |place: usize| {
            let code = self.mirror.memory()[place];
            reassigned.is_shown_by(code) || redrawn.is_shown_by(code) && self.plan.memory[place] != code
        };
        let place = (from..MEMORY).find(|&place| must_leave(place))?;
        let wanted = self.plan.memory[place];
        let code = if (reassigned | redrawn).is_shown_by(wanted) { b' ' } else { wanted };
        self.paint = Paint::Evict(place);
        self.pending.insert(place);
        Some(self.mirror.write(place, code))
    }

    fn paint_memory(&mut self) -> Option<Op> {
        while let Some(place) = self.pending.first() {
            let wanted = self.plan.memory[place];
            let is_unknown = self.mirror.unknown().contains(place) && self.plan.needed.contains(place);
            if self.mirror.memory()[place] != wanted || is_unknown {
                return Some(self.mirror.write(place, wanted));
            }
            self.pending.remove(place);
        }
        // The slots have their new dots, so painting the same plan again has nothing to evict.
        self.plan.reassigned = SlotSet::EMPTY;
        self.plan.redrawn = SlotSet::EMPTY;
        None
    }

    fn paint_cursor(&mut self) -> Option<Op> {
        // A pass takes the address counter all over the glass, so the cursor hides until it ends.
        if !matches!(self.pass, Pass::Done | Pass::Resync | Pass::Finish) {
            return self.mirror.set_control(self.plan.control & !(CONTROL_UNDERLINE | CONTROL_BLOCK));
        }
        match self.plan.cursor {
            Some(place) if self.mirror.counter() != Some(place) => Some(self.mirror.set_counter(place)),
            _ => self.mirror.set_control(self.plan.control),
        }
    }

    /// A pass has much of its work done by painting: it makes the mirror forget something, and restarts `paint`.
    ///
    /// Its two slow steps, the resync and Return Home, use up its share, so that an update never waits for both.
    fn pass_step(&mut self) -> Option<Op> {
        let (op, next) = match self.pass {
            Pass::Resync if self.access == Access::ReadBack => {
                self.mirror.forget_modes();
                (None, Pass::Modes)
            }
            Pass::Resync => {
                self.pass_share = 0;
                self.paint = Paint::Modes;
                (Some(self.mirror.resync(self.plan.function)), Pass::Modes)
            }
            Pass::Modes => {
                self.mirror.doubt(self.plan.needed);
                self.paint = Paint::Modes;
                (None, Pass::SetTestAddress)
            }
            Pass::SetTestAddress => (self.set_test_address(), Pass::CheckTestAddress),
            Pass::CheckTestAddress => (self.check_address(), Pass::Shift),
            Pass::Shift => {
                self.pass_share = 0;
                self.mirror.forget_shift();
                self.paint = Paint::Shift;
                (None, Pass::Memory { last: 0 })
            }
            Pass::Memory { .. } => match self.mirror.first_unchecked() {
                Some(place) => (Some(self.check_byte(place)), Pass::Memory { last: place }),
                None => (None, Pass::CheckAddress),
            },
            Pass::CheckAddress
                if self.access == Access::ReadBack && self.mirror.counter() != Some(TEST_PLACE) =>
            {
                (self.set_test_address(), Pass::CheckAddress)
            }
            Pass::CheckAddress => {
                self.paint = Paint::Cursor;
                (self.check_address(), Pass::Finish)
            }
            Pass::Finish | Pass::Done => (None, Pass::Done),
        };
        self.pass = next;
        op
    }

    fn check_byte(&mut self, place: usize) -> Op {
        match self.access {
            Access::ReadBack => self.mirror.verify(place),
            Access::WriteOnly => self.mirror.write(place, self.plan.memory[place]),
        }
    }

    fn set_test_address(&mut self) -> Option<Op> {
        (self.access == Access::ReadBack).then(|| self.mirror.set_counter(TEST_PLACE))
    }

    fn check_address(&self) -> Option<Op> {
        self.mirror.check_counter().filter(|_| self.access == Access::ReadBack)
    }
}
