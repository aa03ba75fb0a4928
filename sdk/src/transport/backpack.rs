//! A plain expander backpack: the bridge's firmware runs here, in the program.

use core::time::Duration;

use embedded_hal::{delay::DelayNs, i2c::I2c};
use lcdbridge_core::{Boot, Bridge, Clock, Port, bus::Expander};
use lcdbridge_protocol::MAX_FRAME;

use super::{
    Transport,
    hosted::{Firmware, Host, PageMemory},
};
use crate::{Error, LcdBus, Reason, Refusal, Setting, Settings};

/// The most bytes in a batch. A small MCU has less room for one.
const BATCH: usize = if cfg!(feature = "std") { crate::MAX_BATCH } else { 1024 };

/// A plain backpack of any kind that [`LcdBus`] names, on any embedded-hal I2C bus, with no bridge.
///
/// Nothing else is there to paint, so a command returns once it is on the glass. Marquees, keys and self-repair
/// run during any call, and during [`Display::sleep`](crate::Display::sleep).
///
/// Without the feature `std` it has no page but `main` and no alerts, and a batch may have 1024 bytes.
///
/// ```
/// use embedded_hal::{delay::DelayNs, i2c::I2c};
/// use lcdbridge::{Display, Error, LcdBus, PinMap, Setting};
/// use lcdbridge::transport::{Backpack, DelayClock};
///
/// fn greet(bus: impl I2c, delay: impl DelayNs) -> Result<(), Error> {
///     let chip = LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON };
///     let module = Setting::Module("20x4".parse().unwrap());
///     let mut lcd = Display::new(Backpack::new(bus, 100, DelayClock::new(delay), chip, &[module])?)?;
///     lcd.print("Grüße")?;
///     lcd.flush() // says so if the backpack does not acknowledge
/// }
/// ```
pub struct Backpack<I, C> {
    bridge: Firmware<I, C>,
    port: Port<BATCH>,
    reply: heapless::Deque<u8, MAX_FRAME>,
}

impl<I: I2c, C: Clock> Backpack<I, C> {
    /// A backpack with the factory settings but for `settings`. Nothing is sent yet.
    ///
    /// `bus` must run no faster than `bus_khz`, as its pace is the LCD's timing. If in doubt, say 400.
    pub fn new(
        bus: I,
        bus_khz: u16,
        clock: C,
        chip: LcdBus,
        settings: &[Setting<'_>],
    ) -> Result<Self, Error> {
        let mut all = Settings::default();
        all.apply(settings)?;
        all.apply(&[Setting::Bus(chip)])?;
        if chip == LcdBus::Parallel {
            return Err(Refusal::from(Reason::Unsupported).into());
        }
        let bridge = Bridge::with_memory(
            Expander::new(bus, bus_khz),
            clock,
            all.into(),
            Boot::default(),
            PageMemory::default(),
        );
        Ok(Self { bridge, port: Port::with_batch_size(), reply: heapless::Deque::new() })
    }
}

impl<I: I2c, C: Clock> Host<I, C> for Backpack<I, C> {
    fn firmware(&mut self) -> &mut Firmware<I, C> {
        &mut self.bridge
    }

    fn poll(&mut self) -> u64 {
        let wake_ns = self.bridge.poll();
        self.bridge.answer(&mut self.port, |reply| replace(&mut self.reply, reply));
        wake_ns
    }
}

impl<I, C> core::fmt::Debug for Backpack<I, C> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Backpack").finish_non_exhaustive()
    }
}

fn replace(unread: &mut heapless::Deque<u8, MAX_FRAME>, reply: &[u8]) {
    unread.clear();
    unread.extend(reply.iter().copied());
}

fn nanoseconds(duration: Duration) -> u64 {
    duration.as_nanos().try_into().unwrap_or(u64::MAX)
}

impl<I: I2c, C: Clock> Transport for Backpack<I, C> {
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.bridge.receive(&mut self.port, frame, |reply| replace(&mut self.reply, reply));
        self.paint();
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        if self.reply.is_empty() {
            self.run(nanoseconds(timeout), |backpack| !backpack.reply.is_empty());
        }
        Ok(buffer.iter_mut().map_while(|slot| self.reply.pop_front().map(|byte| *slot = byte)).count())
    }

    fn sleep(&mut self, duration: Duration) {
        self.run(nanoseconds(duration), |_| false);
    }

    fn hosts_firmware(&self) -> bool {
        true
    }
}

/// A [`Clock`] for a program that has only a delay. It counts the time that it has waited, so for marquees, keys
/// and self-repair time passes only in [`Display::sleep`](crate::Display::sleep).
#[derive(Debug)]
pub struct DelayClock<D> {
    delay: D,
    waited_ns: u64,
}

impl<D> DelayClock<D> {
    /// A clock at zero.
    pub fn new(delay: D) -> Self {
        Self { delay, waited_ns: 0 }
    }
}

impl<D: DelayNs> DelayNs for DelayClock<D> {
    fn delay_ns(&mut self, ns: u32) {
        self.delay.delay_ns(ns);
        self.waited_ns += u64::from(ns);
    }
}

impl<D: DelayNs> Clock for DelayClock<D> {
    fn now_ns(&mut self) -> u64 {
        self.waited_ns
    }
}
