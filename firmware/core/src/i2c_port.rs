//! The bridge as an I2C target, in whichever mode the settings choose.

use lcdbridge_protocol::{I2cMode, MAX_FRAME, i2c::Status};

use crate::{
    Bridge, Clock, PageMemory, Port,
    bus::Bus,
    clock::NS_PER_MS,
    compat::{MatrixOrbital, Pcf8574Port},
    keys::keep_newest,
};

/// A master that changes the port's address or mode has this long to read the reply in the old ones.
const GRACE_NS: u64 = 100 * NS_PER_MS;

/// The I2C port.
///
/// The board takes written bytes by interrupt into a queue and hands them on when it can. A read holds the clock
/// until the queue is empty, so that its answer covers all that the master has written.
#[derive(Debug, Default)]
pub struct I2cPort {
    mode: Option<I2cMode>,
    address: u8,
    /// Until when an unread reply holds up a change of address or mode.
    change_held_until_ns: u64,
    native: Port,
    orbital: MatrixOrbital,
    backpack: Pcf8574Port,
    /// What is left of the status that heads a native read.
    head: heapless::Deque<u8, { Status::SIZE }>,
    /// Reply bytes that the master has not read.
    outbox: heapless::Deque<u8, MAX_FRAME>,
}

/// All that a read transaction can give, for a board that queues bytes before the master asks for them.
#[derive(Debug)]
pub struct Offer {
    /// What the master reads first.
    pub bytes: heapless::Vec<u8, { Status::SIZE + MAX_FRAME }>,
    /// What it reads after that, again and again.
    pub filler: u8,
    /// The address to answer at once the master has taken all of `bytes`.
    pub next_address: u8,
}

impl I2cPort {
    /// The address to answer at. Ask again every few tens of milliseconds, and after each transaction.
    pub fn address<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>) -> u8 {
        self.follow_mode(bridge);
        self.address
    }

    /// Takes bytes that the master wrote. Where transactions end does not matter.
    pub fn write<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>, bytes: &[u8]) {
        match self.follow_mode(bridge) {
            I2cMode::MatrixOrbital => {
                self.orbital.receive(bridge, bytes, |reply| append(&mut self.outbox, reply))
            }
            I2cMode::Pcf8574 => bytes.iter().for_each(|&pins| self.backpack.write(bridge, pins)),
            _ => {
                bridge.receive(&mut self.native, bytes, |reply| replace(&mut self.outbox, reply));
                self.change_held_until_ns = bridge.clock.now_ns() + GRACE_NS;
            }
        }
    }

    /// Notes that bytes were dropped here in the stream, for want of room in the queue.
    pub fn overrun<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>) {
        bridge.overruns = bridge.overruns.wrapping_add(1);
        self.orbital.hang_up();
    }

    /// Starts a read transaction.
    pub fn begin_read<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>) {
        self.head.clear();
        match self.follow_mode(bridge) {
            I2cMode::MatrixOrbital => self.orbital.answer(bridge, |reply| append(&mut self.outbox, reply)),
            I2cMode::Pcf8574 => {}
            _ => {
                bridge.answer(&mut self.native, |reply| replace(&mut self.outbox, reply));
                let mut status = Status::default();
                status.reply = !self.outbox.is_empty();
                status.rejected = self.native.rejected;
                status.overruns = bridge.overruns as u8;
                self.head.extend(status.to_bytes());
            }
        }
    }

    /// The next byte of the read transaction. Ask only for bytes that the master does take.
    pub fn read<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &Bridge<B, C, P>) -> u8 {
        self.take_byte().unwrap_or_else(|| self.filler(bridge))
    }

    /// What [`read`](Self::read) would give from here on. Nothing is used up until [`end_read`](Self::end_read).
    pub fn offer<B: Bus, C: Clock, P: PageMemory>(&self, bridge: &Bridge<B, C, P>) -> Offer {
        Offer {
            bytes: self.head.iter().chain(&self.outbox).copied().collect(),
            filler: self.filler(bridge),
            next_address: bridge.settings().effective_i2c_address(),
        }
    }

    /// Notes that the master took so many bytes of the offer. The next read goes on from there.
    pub fn end_read(&mut self, taken: usize) {
        for _ in 0..taken {
            self.take_byte();
        }
    }

    fn take_byte(&mut self) -> Option<u8> {
        self.head.pop_front().or_else(|| self.outbox.pop_front())
    }

    /// What is read when no reply is left. A backpack has no replies, only the levels of its pins.
    fn filler<B: Bus, C: Clock, P: PageMemory>(&self, bridge: &Bridge<B, C, P>) -> u8 {
        if self.mode == Some(I2cMode::Pcf8574) { self.backpack.read(bridge) } else { 0 }
    }

    /// Takes up the mode and the address of the settings, unless a reply must be read first. Returns the mode in force.
    fn follow_mode<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>) -> I2cMode {
        if let Some(mode) = self.mode
            && !self.outbox.is_empty()
            && bridge.clock.now_ns() < self.change_held_until_ns
        {
            return mode;
        }
        let mode = bridge.settings().i2c_mode;
        self.address = bridge.settings().effective_i2c_address();
        if self.mode.replace(mode) != Some(mode) {
            self.outbox.clear();
            self.orbital.hang_up();
            self.backpack = Pcf8574Port::default();
        }
        mode
    }
}

fn append(outbox: &mut heapless::Deque<u8, MAX_FRAME>, reply: &[u8]) {
    reply.iter().for_each(|&byte| keep_newest(outbox, byte));
}

/// Puts `reply` in place of any unread one, so that a master that never reads cannot clog the port.
fn replace(outbox: &mut heapless::Deque<u8, MAX_FRAME>, reply: &[u8]) {
    outbox.clear();
    append(outbox, reply);
}
