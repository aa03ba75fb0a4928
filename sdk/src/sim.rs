//! A simulated display, for an application's tests.
//!
//! It is the whole product in the process: this SDK, the frames, the firmware, the module's pins and a model of
//! its controller. Time is virtual, so [`Display::sleep`] costs next to nothing and every run is the same.
//!
//! ```
//! use std::time::Duration;
//! use lcdbridge::sim::{self, Fault, Link, Setup};
//!
//! let (mut lcd, sim) = sim::open(Setup::new("16x2".parse()?), Link::Usb)?;
//! lcd.print("Grüße\n21 °C")?;
//! assert_eq!(sim.glass().text(), "Grüße\n21 °C");
//!
//! sim.inject(Fault::PowerLoss);
//! sim.run_for(Duration::from_secs(1));
//! assert_eq!(sim.glass().text(), "Grüße\n21 °C");
//! assert!(sim.violations().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::{
    fmt, io,
    str::FromStr,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use lcdbridge_sim::{Bench, Connection, ExpanderBus, VirtualBridge};
pub use lcdbridge_sim::{
    Cursor, Fault, Glass, I2cSpeed, Light, LinkFault, ParseFaultError, Rule, Setup, Style, Violation,
    Violations,
};

use crate::{
    Display, Error, Key, LcdBus,
    display::Stopwatch,
    transport::{Backpack, I2c, Transport},
};

/// The path from the program to the simulated module.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// `usb`: a bridge on USB.
    #[default]
    Usb,
    /// `i2c`: a bridge on the program's I2C bus.
    I2c,
    /// `pcf8574`: a backpack and no bridge. It is the common one at 0x27, unless the [`Setup`] has another.
    Pcf8574,
    /// `mcp23017`: the RGB plate and no bridge. It is at 0x20, unless the [`Setup`] has another.
    Mcp23017,
    /// `mcp23008`: Adafruit's backpack and no bridge. It is at 0x20, unless the [`Setup`] has another.
    Mcp23008,
    /// `aip31068`: Grove's RGB module and no bridge.
    Aip31068,
}

impl Link {
    /// Every link.
    pub const ALL: &'static [Self] =
        &[Self::Usb, Self::I2c, Self::Pcf8574, Self::Mcp23017, Self::Mcp23008, Self::Aip31068];

    /// The backpack that this link has if nothing else is said.
    #[doc(hidden)]
    pub fn backpack(self) -> Option<LcdBus> {
        LcdBus::BACKPACKS.iter().copied().find(|chip| chip.name() == self.name())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Usb => "usb",
            Self::I2c => "i2c",
            Self::Pcf8574 => "pcf8574",
            Self::Mcp23017 => "mcp23017",
            Self::Mcp23008 => "mcp23008",
            Self::Aip31068 => "aip31068",
        }
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Link {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|link| link.name().eq_ignore_ascii_case(name));
        found.copied().ok_or("use one of usb, i2c, pcf8574, mcp23017, mcp23008, aip31068")
    }
}

/// Starts a simulation, and opens its display.
pub fn open(setup: Setup, link: Link) -> Result<(Display, Simulator), Error> {
    let simulator = Simulator::new(setup, link)?;
    Ok((simulator.display()?, simulator))
}

/// The view from outside the program: the glass, the keys, time and faults. Clones share one simulation.
#[derive(Clone)]
pub struct Simulator {
    bench: Bench,
    engine: Engine,
}

/// Where the firmware runs.
#[derive(Clone)]
enum Engine {
    Usb(VirtualBridge),
    I2c(VirtualBridge),
    Backpack(SharedBackpack),
}

impl Simulator {
    /// Powers the hardware on.
    pub fn new(setup: Setup, link: Link) -> Result<Self, Error> {
        let Some(usual) = link.backpack() else {
            let bridge = VirtualBridge::new(setup)?;
            let bench = bridge.bench().clone();
            let engine = if link == Link::I2c { Engine::I2c(bridge) } else { Engine::Usb(bridge) };
            return Ok(Self { bench, engine });
        };
        let same_chip = std::mem::discriminant(&setup.bus()) == std::mem::discriminant(&usual);
        let speed = setup.i2c_speed();
        let (bench, settings) = if same_chip { setup } else { setup.with_bus(usual) }.build()?;
        let backpack =
            Backpack::new(bench.i2c(speed), speed.khz(), bench.clone(), settings.bus, &settings.to_list())?;
        Ok(Self { bench, engine: Engine::Backpack(SharedBackpack(Arc::new(Mutex::new(backpack)))) })
    }

    /// Opens the display, as one more run of a program would. The screen stays as it is.
    pub fn display(&self) -> Result<Display, Error> {
        let mut display = Display::new(self.transport()?)?;
        display.set_stopwatch(Stopwatch::Simulated(self.bench.clone()));
        Ok(display)
    }

    pub(crate) fn transport(&self) -> Result<Box<dyn Transport + Send>, Error> {
        Ok(match &self.engine {
            Engine::Usb(bridge) => {
                let mut usb = Usb { bridge: bridge.clone(), connection: None };
                usb.open()?;
                Box::new(usb)
            }
            Engine::I2c(bridge) => {
                let address = bridge.i2c_address().unwrap_or(lcdbridge_protocol::i2c::ADDRESS);
                Box::new(I2c::with_address(bridge.i2c(), bridge.clone(), address))
            }
            Engine::Backpack(backpack) => Box::new(backpack.clone()),
        })
    }

    /// Lets the firmware finish painting, and returns what the module then shows.
    pub fn glass(&self) -> Glass {
        match &self.engine {
            Engine::Usb(bridge) | Engine::I2c(bridge) => bridge.settle(),
            // A backpack paints whenever it is sent something.
            Engine::Backpack(backpack) => drop(backpack.lock().send(&[])),
        }
        self.bench.glass()
    }

    /// The rules of the datasheets that the firmware has broken.
    pub fn violations(&self) -> Violations {
        self.bench.violations()
    }

    /// Lets time pass, as [`Display::sleep`] does.
    pub fn run_for(&self, duration: Duration) {
        match &self.engine {
            Engine::Usb(bridge) | Engine::I2c(bridge) => bridge.run_for(duration),
            Engine::Backpack(backpack) => backpack.lock().sleep(duration),
        }
    }

    /// The virtual time since power-on.
    pub fn elapsed(&self) -> Duration {
        Duration::from_nanos(self.bench.now_ns())
    }

    /// Makes a fault happen now.
    pub fn inject(&self, fault: Fault) {
        match self.bridge() {
            Some(bridge) => bridge.inject(fault),
            None => self.bench.inject(fault),
        }
    }

    /// Presses or releases a key on the bridge's header, or on the MCP23017 plate if there is one. It bounces, so
    /// let some 50 ms pass after it.
    #[expect(clippy::fn_params_excessive_bools, reason = "the signature is released")]
    pub fn set_key(&self, key: Key, pressed: bool) {
        self.bench.set_key(key, pressed);
    }

    /// Completes the trace, if the [`Setup`] had one, and reports the first error in writing it.
    pub fn finish_trace(&self) -> io::Result<()> {
        self.bench.lcd(|lcd| lcd.finish_trace())
    }

    /// The module itself, for measurements.
    #[doc(hidden)]
    pub fn bench(&self) -> &Bench {
        &self.bench
    }

    /// The bridge, unless the link has none: its other ports, its flash and its plug.
    #[doc(hidden)]
    pub fn bridge(&self) -> Option<&VirtualBridge> {
        match &self.engine {
            Engine::Usb(bridge) | Engine::I2c(bridge) => Some(bridge),
            Engine::Backpack(_) => None,
        }
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator").field("elapsed", &self.elapsed()).finish_non_exhaustive()
    }
}

struct Usb {
    bridge: VirtualBridge,
    connection: Option<Connection>,
}

impl Transport for Usb {
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.connection.as_mut().and_then(|port| port.write(frame).ok()).ok_or(Error::Disconnected)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        self.connection.as_mut().and_then(|port| port.read(buffer, timeout).ok()).ok_or(Error::Disconnected)
    }

    fn sleep(&mut self, duration: Duration) {
        self.bridge.run_for(duration);
    }

    fn close(&mut self) -> bool {
        self.connection.take().is_some()
    }

    fn open(&mut self) -> Result<(), Error> {
        if self.connection.is_none() {
            self.connection =
                Some(self.bridge.connect().map_err(|_| Error::NotFound("simulated bridge".into()))?);
        }
        Ok(())
    }
}

/// The firmware of a backpack lives in its transport, which the [`Simulator`] must reach to pass time.
#[derive(Clone)]
struct SharedBackpack(Arc<Mutex<Backpack<ExpanderBus, Bench>>>);

impl SharedBackpack {
    fn lock(&self) -> MutexGuard<'_, Backpack<ExpanderBus, Bench>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Transport for SharedBackpack {
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.lock().send(frame)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        self.lock().receive(buffer, timeout)
    }

    fn sleep(&mut self, duration: Duration) {
        self.lock().sleep(duration);
    }
}
