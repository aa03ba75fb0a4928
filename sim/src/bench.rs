//! A module on embedded-hal's traits, for running any driver against it.

use std::convert::Infallible;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, OutputPin, PinState};
use embedded_hal::i2c::{self, ErrorKind, I2c, Operation};
use lcdbridge_protocol::reply::{Key, KeyEvent};

use crate::i2c::{Direction, Target, transact};
use crate::lcd::Power;
use crate::noise::Noise;
use crate::{Buttons, Expander, Fault, Glass, I2cSpeed, Lcd, Pins, Traffic, Violations};

/// A pin of the module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Line {
    /// Register select.
    Rs,
    /// Read or write.
    Rw,
    /// Enable.
    E,
    /// Enable of a 40x4's second controller.
    E2,
    /// DB0 to DB7.
    Data(u8),
}

/// All that is on a [`Bench`] besides its clock.
pub(crate) struct Parts {
    pub lcd: Lcd,
    /// The levels that the driver puts out.
    pub pins: Pins,
    pub expander: Option<Expander>,
    /// The keys on a bridge's header. An MCP23017 plate has its own.
    pub header_keys: Buttons,
    /// The faults that wait on the backpack's I2C bus.
    pub noise: Noise,
    traffic: Traffic,
}

struct Shared {
    now_ns: AtomicU64,
    parts: Mutex<Parts>,
}

/// An [`Lcd`] with a virtual clock, offered as embedded-hal pins, an I2C bus and a delay.
///
/// Clones share the module and the clock. Time passes in delays and on the I2C bus, and nowhere else.
///
/// ```
/// use embedded_hal::i2c::I2c;
/// use lcdbridge_protocol::PinMap;
/// use lcdbridge_sim::{Bench, Expander, I2cSpeed, Lcd};
///
/// let bench = Bench::with_expander(Lcd::new("16x2".parse()?), Expander::pcf8574(0x27, PinMap::COMMON));
/// bench.i2c(I2cSpeed::Standard).write(0x27, &[0x00]).unwrap();
/// assert_eq!(bench.glass().light().backlight, 0);
/// assert_eq!(bench.now_ns(), 200_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Bench(Arc<Shared>);

impl Bench {
    /// A bare module, to be driven through [`pin`](Self::pin).
    pub fn new(lcd: Lcd) -> Self {
        let parts = Mutex::new(Parts {
            lcd,
            pins: Pins::default(),
            expander: None,
            header_keys: Buttons::default(),
            noise: Noise::default(),
            traffic: Traffic::default(),
        });
        Self(Arc::new(Shared { now_ns: AtomicU64::new(0), parts }))
    }

    /// A module with a backpack, to be driven through [`i2c`](Self::i2c).
    pub fn with_expander(mut lcd: Lcd, mut expander: Expander) -> Self {
        expander.power_on(0, &mut lcd);
        let bench = Self::new(lcd);
        bench.parts().expander = Some(expander);
        bench
    }

    /// An output on one of the module's pins.
    ///
    /// # Panics
    /// If `line` is a data line over 7.
    pub fn pin(&self, line: Line) -> Pin {
        assert!(!matches!(line, Line::Data(8..)), "the data lines are 0 to 7, not {line:?}");
        Pin { bench: self.clone(), line }
    }

    /// A master on the backpack's bus. With no backpack nothing acknowledges.
    pub fn i2c(&self, speed: I2cSpeed) -> ExpanderBus {
        ExpanderBus { bench: self.clone(), speed }
    }

    /// The time since power-on.
    pub fn now_ns(&self) -> u64 {
        self.0.now_ns.load(Relaxed)
    }

    /// Lets time pass.
    pub fn wait_ns(&self, duration_ns: u64) {
        self.0.now_ns.fetch_add(duration_ns, Relaxed);
    }

    /// Lends out the module, brought up to the present time. The bench must not be used meanwhile.
    pub fn lcd<T>(&self, look: impl FnOnce(&mut Lcd) -> T) -> T {
        let lcd = &mut self.parts().lcd;
        lcd.advance_to(self.now_ns());
        look(lcd)
    }

    /// What the module shows.
    pub fn glass(&self) -> Glass {
        self.lcd(|lcd| lcd.glass())
    }

    /// The rules broken so far.
    pub fn violations(&self) -> Violations {
        self.lcd(|lcd| lcd.violations().clone())
    }

    /// What has crossed the backpack's bus.
    pub fn traffic(&self) -> Traffic {
        self.parts().traffic
    }

    /// Makes a fault happen now. A [`Fault::Link`] strikes the backpack's I2C bus.
    pub fn inject(&self, fault: Fault) {
        let Parts { lcd, expander, noise, .. } = &mut *self.parts();
        match fault {
            Fault::Link(fault) => noise.add(fault),
            Fault::Mend => noise.mend(),
            _ => {}
        }
        match expander {
            Some(expander) => expander.inject(self.now_ns(), fault, lcd),
            None => lcd.inject(self.now_ns(), fault),
        }
    }

    /// Presses or releases a key: the MCP23017 plate's if there is one, or else the one on the bridge's header.
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
    pub fn set_key(&self, key: Key, pressed: bool) {
        let Parts { expander, header_keys, .. } = &mut *self.parts();
        let buttons = expander.as_mut().and_then(Expander::buttons).unwrap_or(header_keys);
        buttons.set(self.now_ns(), KeyEvent { key, pressed });
    }

    /// Switches the supply of the module and its backpack.
    pub(crate) fn set_power(&self, power: Power) {
        let Parts { lcd, expander, .. } = &mut *self.parts();
        let has_changed = lcd.set_power(self.now_ns(), power);
        if has_changed
            && power == Power::On
            && let Some(expander) = expander
        {
            expander.power_on(self.now_ns(), lcd);
        }
    }

    pub(crate) fn parts(&self) -> MutexGuard<'_, Parts> {
        self.0.parts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the driver's pins, which reach the module unless a backpack sits on it.
    pub(crate) fn change_pins(&self, change: impl FnOnce(&mut Pins)) {
        let Parts { lcd, pins, expander, .. } = &mut *self.parts();
        change(pins);
        if expander.is_none() {
            lcd.drive(self.now_ns(), *pins);
        }
    }
}

impl DelayNs for Bench {
    fn delay_ns(&mut self, duration_ns: u32) {
        self.wait_ns(duration_ns.into());
    }
}

/// An output from [`Bench::pin`]. It switches in no time, so all timing must come from delays.
pub struct Pin {
    bench: Bench,
    line: Line,
}

impl Pin {
    fn set(&self, level: PinState) -> Result<(), Infallible> {
        let high = level == PinState::High;
        self.bench.change_pins(|pins| match self.line {
            Line::Rs => pins.rs = high,
            Line::Rw => pins.rw = high,
            Line::E => pins.e = high,
            Line::E2 => pins.e2 = high,
            Line::Data(line) => {
                pins.outputs |= 1 << line;
                pins.data = pins.data & !(1 << line) | u8::from(high) << line;
            }
        });
        Ok(())
    }
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(PinState::Low)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(PinState::High)
    }
}

/// A master from [`Bench::i2c`].
#[derive(Clone)]
pub struct ExpanderBus {
    bench: Bench,
    speed: I2cSpeed,
}

impl i2c::ErrorType for ExpanderBus {
    type Error = ErrorKind;
}

impl I2c for ExpanderBus {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        let parts = &mut self.bench.parts();
        transact(&mut Backpack { bench: &self.bench, parts }, self.speed, address, operations)
    }
}

/// The bench's backpack, as the target of one I2C transaction.
struct Backpack<'a> {
    bench: &'a Bench,
    parts: &'a mut Parts,
}

impl Target for Backpack<'_> {
    fn elapse(&mut self, duration_ns: u64) {
        self.bench.wait_ns(duration_ns);
    }

    fn traffic(&mut self) -> &mut Traffic {
        &mut self.parts.traffic
    }

    fn damage(&mut self, bytes: &mut Vec<u8>) -> bool {
        let Parts { lcd, noise, traffic, .. } = self.parts;
        let faults = traffic.faults;
        let cut = noise.pass(bytes, traffic);
        if traffic.faults > faults {
            lcd.note_link_fault(self.bench.now_ns());
        }
        cut
    }

    fn start(&mut self, address: u8, _: Direction) -> bool {
        self.parts.expander.as_mut().is_some_and(|expander| expander.start(address, &self.parts.lcd))
    }

    fn write(&mut self, byte: u8) {
        if let Some(expander) = &mut self.parts.expander {
            expander.write(self.bench.now_ns(), byte, &mut self.parts.lcd);
        }
    }

    fn read(&mut self) -> u8 {
        let Parts { expander, lcd, .. } = self.parts;
        expander.as_mut().map_or(0xff, |expander| expander.read(self.bench.now_ns(), lcd))
    }
}
