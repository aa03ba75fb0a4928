//! The core's pins and clock, on a [`Bench`].

use std::convert::Infallible;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, OutputPin, PinState};
use lcdbridge_core::Clock;
use lcdbridge_core::bus::{self, DataLines, Either, Parallel};

use crate::{Bench, ExpanderBus, I2cSpeed, Shifter};

pub(super) type Bus = Either<Parallel<Output, Data>, bus::Expander<ExpanderBus>>;

/// The board's two ways to an LCD: its own pins, and a 100 kHz bus for a backpack.
pub(super) fn bus(bench: &Bench) -> Bus {
    let output = |signal| Output { bench: bench.clone(), signal };
    let pins = bus::Pins {
        rs: output(Signal::Rs),
        rw: output(Signal::Rw),
        e: output(Signal::E),
        e2: output(Signal::E2),
        dir: output(Signal::ShifterDirection),
        data: Data(bench.clone()),
    };
    let speed = I2cSpeed::Standard;
    Either::new(Parallel::new(pins), bus::Expander::new(bench.i2c(speed), speed.khz()))
}

/// What one of the board's control pins is wired to.
#[derive(Clone, Copy)]
enum Signal {
    Rs,
    Rw,
    E,
    E2,
    ShifterDirection,
}

/// One of the board's control pins.
pub(super) struct Output {
    bench: Bench,
    signal: Signal,
}

impl Output {
    fn set(&self, level: PinState) {
        let high = level == PinState::High;
        self.bench.change_pins(|pins| match self.signal {
            Signal::Rs => pins.rs = high,
            Signal::Rw => pins.rw = high,
            Signal::E => pins.e = high,
            Signal::E2 => pins.e2 = high,
            Signal::ShifterDirection => pins.shifter = if high { Shifter::ToLcd } else { Shifter::FromLcd },
        });
    }
}

impl ErrorType for Output {
    type Error = Infallible;
}

impl OutputPin for Output {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(PinState::Low);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(PinState::High);
        Ok(())
    }
}

/// The board's eight data pins.
pub(super) struct Data(Bench);

impl DataLines for Data {
    fn drive(&mut self, levels: u8) {
        self.0.change_pins(|pins| {
            pins.data = levels;
            pins.outputs = 0xff;
        });
    }

    fn release(&mut self) {
        self.0.change_pins(|pins| pins.outputs = 0);
    }

    fn sample(&mut self) -> u8 {
        let mut parts = self.0.parts();
        if parts.expander.is_some() { 0xff } else { parts.lcd.sample(self.0.now_ns()) }
    }
}

/// The board's timer, which starts again at each boot.
pub(super) struct Timer {
    pub bench: Bench,
    pub booted_at_ns: u64,
    pub start_ns: u64,
}

impl Timer {
    /// The bench's time at a reading of this timer.
    pub fn bench_ns(&self, reading_ns: u64) -> u64 {
        reading_ns.saturating_sub(self.start_ns).saturating_add(self.booted_at_ns)
    }
}

impl DelayNs for Timer {
    fn delay_ns(&mut self, duration_ns: u32) {
        self.bench.delay_ns(duration_ns);
    }
}

impl Clock for Timer {
    fn now_ns(&mut self) -> u64 {
        self.bench.now_ns() - self.booted_at_ns + self.start_ns
    }
}

impl Clock for Bench {
    fn now_ns(&mut self) -> u64 {
        Bench::now_ns(self)
    }
}
