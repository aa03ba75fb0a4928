//! Decides one controller's next transfer: first what differs from the screen, then what a repair pass doubts.

use lcdbridge_protocol::{Rom, reply::Shown};

use super::{
    driver::Op,
    plan::{MEMORY, Plan},
    slots::slot_bit,
};
use crate::{
    instruction::*,
    layout::{self, CGRAM, DDRAM, LINE},
    screen::Screen,
};

/// An address that reads back wrong from an interface that is out of step: its nibbles differ, and neither is
/// what open lines give.
const TEST_ADDRESS: u8 = 0x12;
/// Transfers that a repair pass gets after each repaint, so that a flood of updates cannot starve it.
const REPAIR_SHARE: u8 = 48;

/// How far the copy of a byte of the controller's RAM can be believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trust {
    Known,
    /// Probably right; the repair pass will see to it.
    Doubted,
    /// To be written before it matters.
    Unknown,
}

/// The steps that bring the controller to a plan. The numbers are places in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Paint {
    Modes,
    /// Takes cells off slots that are about to be redefined.
    Evict(usize),
    Memory(usize),
    Shift,
    Cursor,
    Done,
}

/// The steps from an interface in any state to a known one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Start {
    Resync,
    Blank,
    Clear,
    SetTestAddress,
    CheckTestAddress,
    Done,
}

/// The steps of a repair pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pass {
    /// Resyncs, if there is no other way to know that the interface is in step.
    Resync,
    /// Sends again the modes, which cannot be read.
    Modes,
    SetTestAddress,
    CheckTestAddress,
    /// Nor can the shift be read, and only Return Home sets it.
    Shift,
    Memory(usize),
    /// Catches an interface that fell out of step during the pass.
    CheckAddress,
    Finish,
    Done,
}

#[derive(Debug)]
pub(super) struct Renderer {
    controller: usize,
    can_read: bool,
    plan: Plan,
    start: Start,
    /// Whether the start may clear the glass, which only the first may.
    cold: bool,
    paint: Paint,
    pass: Pass,
    /// Transfers that the pass may make before it gives way to an update.
    share: u8,
    /// The revision of the last plan painted to its end.
    painted: Option<u32>,

    // What the controller is believed to hold. `None` is unknown.
    memory: [u8; MEMORY],
    trust: [Trust; MEMORY],
    function: Option<u8>,
    entry_set: bool,
    control: Option<u8>,
    shift: Option<u8>,
    /// The address counter, as a place in memory.
    counter: Option<usize>,
    /// Whether a read would give the byte at the counter. After a write it gives a stale one.
    primed: bool,
}

impl Renderer {
    pub fn new(controller: usize, can_read: bool) -> Self {
        Self {
            controller,
            can_read,
            plan: Plan::new(),
            start: Start::Resync,
            cold: true,
            paint: Paint::Done,
            pass: Pass::Done,
            share: 0,
            painted: None,
            memory: [b' '; MEMORY],
            trust: [Trust::Unknown; MEMORY],
            function: None,
            entry_set: false,
            control: None,
            shift: None,
            counter: None,
            primed: false,
        }
    }

    /// Believes nothing any more, and starts over.
    pub fn restart(&mut self) {
        (self.start, self.paint, self.pass) = (Start::Resync, Paint::Done, Pass::Done);
        (self.plan.revision, self.painted, self.shift) = (None, None, None);
        self.trust.fill(Trust::Unknown);
        self.forget_modes();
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

    pub fn resolve(&self, screen: &Screen, rom: Rom, index: usize) -> (u8, Shown) {
        self.plan.resolve(screen, rom, index)
    }

    /// The byte that the last [`Op::Verify`] read was wrong.
    pub fn mismatch(&mut self) {
        if let Pass::Memory(next @ 1..) = self.pass {
            self.trust[next - 1] = Trust::Unknown;
            self.paint = Paint::Memory(next - 1);
        }
    }

    /// The next transfer, which the renderer then takes as done; or `None` at rest.
    pub fn next(&mut self, screen: &Screen, rom: Rom) -> Option<Op> {
        loop {
            let stale = self.plan.revision != Some(screen.revision());
            let repairing = self.is_repairing();
            let op = if self.start != Start::Done {
                self.start_step(screen, rom)
            } else if self.paint != Paint::Done {
                self.paint_step()
            } else if stale && (self.share == 0 || !repairing) {
                self.replan(screen, rom);
                self.share = if repairing { REPAIR_SHARE } else { 0 };
                None
            } else if repairing {
                let op = self.pass_step();
                self.share = self.share.saturating_sub(op.is_some().into());
                op
            } else {
                return None;
            };
            if op.is_some() {
                return op;
            }
        }
    }

    fn replan(&mut self, screen: &Screen, rom: Rom) {
        let function = self.plan.function;
        self.plan.update(screen, rom, self.controller, &self.memory[CGRAM..]);
        if self.plan.function != function && self.start == Start::Done {
            // The datasheets do not say what becomes of DDRAM and the shift when the line mode changes.
            self.trust[CGRAM..].fill(Trust::Unknown);
            (self.shift, self.counter) = (None, None);
        }
        self.paint = Paint::Modes;
    }

    fn forget_modes(&mut self) {
        (self.function, self.entry_set, self.control, self.counter) = (None, false, None, None);
    }

    fn resync(&mut self) -> Op {
        self.forget_modes();
        self.function = Some(self.plan.function);
        Op::Resync { function: self.plan.function }
    }

    fn start_step(&mut self, screen: &Screen, rom: Rom) -> Option<Op> {
        let (op, next) = match self.start {
            Start::Resync => {
                self.replan(screen, rom);
                (Some(self.resync()), Start::Blank)
            }
            Start::Blank => (self.cold.then_some(Op::Instruction(CONTROL)), Start::Clear),
            Start::Clear if self.cold => {
                self.memory[CGRAM..].fill(b' ');
                self.trust[CGRAM..].fill(Trust::Known);
                (self.cold, self.shift, self.counter) = (false, Some(0), Some(CGRAM));
                (Some(Op::Instruction(CLEAR)), Start::SetTestAddress)
            }
            Start::Clear => (None, Start::SetTestAddress),
            Start::SetTestAddress => (self.set_test_address(), Start::CheckTestAddress),
            Start::CheckTestAddress | Start::Done => (self.check_address(), Start::Done),
        };
        self.start = next;
        op
    }

    fn paint_step(&mut self) -> Option<Op> {
        match self.paint {
            Paint::Modes if self.function != Some(self.plan.function) => {
                self.function = Some(self.plan.function);
                return Some(Op::Function(self.plan.function));
            }
            Paint::Modes if !self.entry_set => {
                // The screen's entry mode has had its effect already; painting always goes upwards.
                self.entry_set = true;
                return Some(Op::Instruction(ENTRY | ENTRY_INCREMENT));
            }
            Paint::Modes => {
                self.paint = if self.plan.reassigned == 0 { Paint::Memory(0) } else { Paint::Evict(CGRAM) };
            }
            Paint::Evict(from) => {
                let doomed = |code: u8| slot_bit(code) & self.plan.reassigned != 0;
                if let Some(place) = (from..MEMORY).find(|&place| doomed(self.memory[place])) {
                    let code = Some(self.plan.memory[place]).filter(|&code| !doomed(code)).unwrap_or(b' ');
                    self.paint = Paint::Evict(place);
                    return Some(self.write(place, code));
                }
                (self.plan.reassigned, self.paint) = (0, Paint::Memory(0));
            }
            Paint::Memory(from) => {
                if let Some(place) = (from..MEMORY).find(|&place| self.differs(place)) {
                    self.paint = Paint::Memory(place);
                    return Some(self.write(place, self.plan.memory[place]));
                }
                self.paint = Paint::Shift;
            }
            Paint::Shift if self.shift != Some(self.plan.shift) => return Some(self.shift_step()),
            Paint::Shift => self.paint = Paint::Cursor,
            Paint::Cursor => {
                // A pass takes the address counter all over the glass, so the cursor hides until it ends.
                let hidden = !matches!(self.pass, Pass::Done | Pass::Resync | Pass::Finish);
                let control = self.plan.control & !flag(hidden, CONTROL_UNDERLINE | CONTROL_BLOCK);
                if let Some(place) = self.plan.cursor.filter(|&place| !hidden && self.counter != Some(place))
                {
                    return Some(self.set_counter(place));
                }
                if self.control.replace(control) != Some(control) {
                    return Some(Op::Instruction(control));
                }
                (self.painted, self.paint) = (self.plan.revision, Paint::Done);
            }
            Paint::Done => {}
        }
        None
    }

    fn differs(&self, place: usize) -> bool {
        self.memory[place] != self.plan.memory[place]
            || self.trust[place] == Trust::Unknown && self.plan.needed[place]
    }

    fn shift_step(&mut self) -> Op {
        let Some(shift) = self.shift else {
            (self.shift, self.counter, self.primed) = (Some(0), Some(CGRAM), false);
            return Op::Instruction(HOME);
        };
        let ring = if self.plan.two_lines() { LINE } else { DDRAM } as u8;
        let right = (self.plan.shift + ring - shift) % ring > ring / 2;
        self.shift = Some((shift + if right { ring - 1 } else { 1 }) % ring);
        Op::Instruction(SHIFT | SHIFT_DISPLAY | flag(right, SHIFT_RIGHT))
    }

    fn pass_step(&mut self) -> Option<Op> {
        let (op, next) = match self.pass {
            Pass::Resync if self.can_read => {
                self.forget_modes();
                (None, Pass::Modes)
            }
            // The two slow steps use up the pass's share, so that an update never waits for both.
            Pass::Resync => {
                (self.share, self.paint) = (0, Paint::Modes);
                (Some(self.resync()), Pass::Modes)
            }
            Pass::Modes => {
                for (trust, needed) in self.trust.iter_mut().zip(self.plan.needed) {
                    *trust = if needed { Trust::Doubted } else { Trust::Unknown };
                }
                self.paint = Paint::Modes;
                (None, Pass::SetTestAddress)
            }
            Pass::SetTestAddress => (self.set_test_address(), Pass::CheckTestAddress),
            Pass::CheckTestAddress => (self.check_address(), Pass::Shift),
            Pass::Shift => {
                (self.share, self.shift, self.paint) = (0, None, Paint::Shift);
                (None, Pass::Memory(0))
            }
            Pass::Memory(from) => match (from..MEMORY).find(|&place| self.trust[place] == Trust::Doubted) {
                Some(place) => {
                    let op = if self.can_read {
                        self.verify(place)
                    } else {
                        self.write(place, self.memory[place])
                    };
                    (Some(op), Pass::Memory(place + usize::from(self.trust[place] == Trust::Known)))
                }
                None => (None, Pass::CheckAddress),
            },
            Pass::CheckAddress
                if self.can_read && self.counter != Some(CGRAM + usize::from(TEST_ADDRESS)) =>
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

    fn set_test_address(&mut self) -> Option<Op> {
        self.can_read.then(|| self.set_counter(CGRAM + usize::from(TEST_ADDRESS)))
    }

    fn check_address(&self) -> Option<Op> {
        self.counter.filter(|_| self.can_read).map(|place| Op::CheckAddress(self.address(place)))
    }

    /// Writes `byte` at `place`, or first moves the counter there.
    fn write(&mut self, place: usize, byte: u8) -> Op {
        if self.counter != Some(place) {
            return self.set_counter(place);
        }
        (self.memory[place], self.primed) = (byte, false);
        self.advance(place);
        Op::Write(byte)
    }

    /// Reads `place` back, or first moves the counter there.
    fn verify(&mut self, place: usize) -> Op {
        if self.counter != Some(place) || !self.primed {
            return self.set_counter(place);
        }
        self.advance(place);
        // Some controllers keep only the five bits of CGRAM that have dots.
        Op::Verify { byte: self.memory[place], mask: if place < CGRAM { 0x1f } else { 0xff } }
    }

    fn advance(&mut self, place: usize) {
        self.trust[place] = Trust::Known;
        // Of the counter's wraps, only the one from the first line to the second is in the datasheets.
        self.counter = Some(place + 1).filter(|&next| next != CGRAM && next != MEMORY);
    }

    fn set_counter(&mut self, place: usize) -> Op {
        (self.counter, self.primed) = (Some(place), true);
        Op::Instruction(if place < CGRAM { CGRAM_ADDRESS } else { DDRAM_ADDRESS } | self.address(place))
    }

    fn address(&self, place: usize) -> u8 {
        place.checked_sub(CGRAM).map_or(place as u8, |cell| layout::address(cell, self.plan.two_lines()))
    }
}
