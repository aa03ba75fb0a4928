//! The wires to the LCD: its own pins, or an I2C expander in front of them.

#[cfg(feature = "expander")]
mod expander;
mod parallel;
pub mod start_up;

#[cfg(feature = "expander")]
pub use expander::Expander;
use lcdbridge_protocol::{LcdBus, Refusal, Settings, reply::Scan};
pub use parallel::{DataLines, Parallel, Pins};
pub(crate) use parallel::{NIBBLE_NS, RECOVERY_NS, STROBE_NS};
use start_up::StartStep;

use crate::Clock;

/// Where a transfer goes: a controller, and its RS line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register {
    /// 0, or 1 for the lower half of a 40x4.
    pub controller: usize,
    /// Whether it is the data register, which reaches DDRAM and CGRAM, rather than that of instructions and status.
    pub data: bool,
}

/// How many E pulses a transfer takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pulses {
    /// One, with DB7 to DB0 as far as they are wired.
    One,
    /// Two on DB7 to DB4, high nibble first.
    Two,
}

/// The backpack did not acknowledge, or is not of the kind that the settings name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoAck;

/// Whether the board's supply can feed a backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BacklightPower {
    /// The backlight follows its setting.
    Available,
    /// It stays dark, whatever its setting.
    Withheld,
}

/// Who makes a pause between two writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The bus does, by the time that its own bytes take. The next write may be queued at once.
    InStream,
    /// The caller must wait. All that was queued has been sent.
    LeftToCaller,
}

/// Moves bytes to and from the LCD, within the timing of its pins. Waiting for the controller to execute them is the
/// driver's job.
pub trait Bus {
    /// Whether it can reach an LCD attached this way.
    fn offers(&self, bus: LcdBus) -> bool;

    /// Takes note of new settings. It sends nothing.
    fn configure(&mut self, settings: &Settings);

    /// Says whether a backlight that the bus switches may be lit, from the next [`configure`](Self::configure) on.
    fn set_backlight_power(&mut self, _power: BacklightPower) {}

    /// Brings the lines from whatever state they are in to the idle one, in which E is low.
    fn open(&mut self, _clock: &mut impl Clock) -> Result<(), NoAck> {
        Ok(())
    }

    /// What to tell a client about the last [`NoAck`], if this bus can give one.
    fn refusal(&self) -> Option<Refusal> {
        None
    }

    /// The transfers that, after [`open`](Self::open), bring the controller's interface to a known state. The default
    /// suits four data lines.
    fn start_up(&self) -> &'static [StartStep] {
        start_up::BY_NIBBLES
    }

    /// Writes `byte`, or queues it until [`commit`](Self::commit).
    fn write(&mut self, clock: &mut impl Clock, to: Register, pulses: Pulses, byte: u8) -> Result<(), NoAck>;

    /// Does as [`write`](Self::write), such that E first falls no sooner than the clock's `due_ns`. Returns the time of
    /// that fall, or a little before.
    fn write_at(
        &mut self,
        clock: &mut impl Clock,
        to: Register,
        pulses: Pulses,
        byte: u8,
        due_ns: u64,
    ) -> Result<u64, NoAck> {
        let now_ns = clock.now_ns();
        if due_ns > now_ns {
            clock.delay_ns((due_ns - now_ns) as u32);
        }
        self.write(clock, to, pulses, byte).map(|()| due_ns.max(now_ns))
    }

    /// Reads a byte, and gives a time just after its first bits were sampled. A bus that cannot read gives the level
    /// of open lines.
    fn read(&mut self, clock: &mut impl Clock, _from: Register, _pulses: Pulses) -> (u8, u64) {
        (0xff, clock.now_ns())
    }

    /// Asks for a pause of `ns` between the last write and the next.
    fn pad(&mut self, _ns: u32) -> Result<Pause, NoAck> {
        Ok(Pause::LeftToCaller)
    }

    /// Sends all that is queued, and any change of the backlight.
    fn commit(&mut self) -> Result<(), NoAck> {
        Ok(())
    }

    /// A bit for each key that is down, if there are keys and they answer.
    fn keys(&mut self) -> Option<u8> {
        None
    }

    /// The expander addresses that acknowledge, if there is an I2C bus.
    fn scan(&mut self) -> Option<Scan> {
        None
    }
}

/// Two buses, of which the settings choose one.
#[derive(Debug)]
pub struct Either<A, B> {
    first: A,
    second: B,
    use_first: bool,
}

impl<A, B> Either<A, B> {
    /// Uses `first` for what it offers, and `second` for the rest.
    pub fn new(first: A, second: B) -> Self {
        Self { first, second, use_first: true }
    }
}

macro_rules! chosen {
    ($self:ident.$($call:tt)*) => {
        if $self.use_first { $self.first.$($call)* } else { $self.second.$($call)* }
    };
}

impl<A: Bus, B: Bus> Bus for Either<A, B> {
    fn offers(&self, bus: LcdBus) -> bool {
        self.first.offers(bus) || self.second.offers(bus)
    }

    fn configure(&mut self, settings: &Settings) {
        self.use_first = self.first.offers(settings.bus);
        chosen!(self.configure(settings));
    }

    fn set_backlight_power(&mut self, power: BacklightPower) {
        self.first.set_backlight_power(power);
        self.second.set_backlight_power(power);
    }

    fn open(&mut self, clock: &mut impl Clock) -> Result<(), NoAck> {
        chosen!(self.open(clock))
    }

    fn refusal(&self) -> Option<Refusal> {
        chosen!(self.refusal())
    }

    fn start_up(&self) -> &'static [StartStep] {
        chosen!(self.start_up())
    }

    fn write(&mut self, clock: &mut impl Clock, to: Register, pulses: Pulses, byte: u8) -> Result<(), NoAck> {
        chosen!(self.write(clock, to, pulses, byte))
    }

    #[inline(always)]
    fn write_at(
        &mut self,
        clock: &mut impl Clock,
        to: Register,
        pulses: Pulses,
        byte: u8,
        due_ns: u64,
    ) -> Result<u64, NoAck> {
        chosen!(self.write_at(clock, to, pulses, byte, due_ns))
    }

    fn read(&mut self, clock: &mut impl Clock, from: Register, pulses: Pulses) -> (u8, u64) {
        chosen!(self.read(clock, from, pulses))
    }

    fn pad(&mut self, ns: u32) -> Result<Pause, NoAck> {
        chosen!(self.pad(ns))
    }

    fn commit(&mut self) -> Result<(), NoAck> {
        chosen!(self.commit())
    }

    fn keys(&mut self) -> Option<u8> {
        chosen!(self.keys())
    }

    fn scan(&mut self) -> Option<Scan> {
        self.first.scan().or_else(|| self.second.scan())
    }
}
