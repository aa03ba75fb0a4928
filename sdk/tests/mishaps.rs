//! Calls that take several exchanges, and buses that fail in the middle of one.
#![cfg(feature = "sim")]

use std::{
    cell::{Cell, RefCell},
    time::Duration,
};

use embedded_hal::i2c::{self, ErrorKind, NoAcknowledgeSource, Operation};
use lcdbridge::{
    Display, Error, I2cMode, Setting,
    sim::{self, Link, Setup, Simulator},
    transport::{I2c, Transport},
};

/// A bus that asks `before_write` whether each write should fail.
struct Meddled<B, F> {
    bus: B,
    before_write: F,
}

impl<B, F> i2c::ErrorType for Meddled<B, F> {
    type Error = ErrorKind;
}

impl<B: i2c::I2c<Error = ErrorKind>, F: FnMut() -> Result<(), ErrorKind>> i2c::I2c for Meddled<B, F> {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        if let [Operation::Write(_)] = operations {
            (self.before_write)()?;
        }
        self.bus.transaction(address, operations)
    }
}

fn open_meddled(
    sim: &Simulator,
    before_write: impl FnMut() -> Result<(), ErrorKind>,
) -> Display<impl Transport> {
    let bridge = sim.bridge().unwrap();
    Display::new(I2c::new(Meddled { bus: bridge.i2c(), before_write }, bridge.clone())).unwrap()
}

fn cycle_power(sim: &Simulator) {
    sim.bridge().unwrap().unplug();
    sim.bridge().unwrap().plug_in();
}

#[test]
fn a_save_that_succeeds_has_saved_wherever_a_restart_falls() {
    // The greeting and the change are the first two writes.
    let outcomes = [3, 4, 5].map(|restart_before| {
        let sim = Simulator::new(Setup::default(), Link::I2c).unwrap();
        let mut writes = 0;
        let mut lcd = open_meddled(&sim, || {
            writes += 1;
            if writes == restart_before {
                cycle_power(&sim);
            }
            Ok(())
        });
        lcd.set_contrast(77).unwrap();
        let outcome = lcd.save();
        cycle_power(&sim);
        let is_in_flash = sim.display().unwrap().settings().unwrap().contrast == 77;
        assert_eq!(outcome.is_ok(), is_in_flash, "a restart before write {restart_before}: {outcome:?}");
        outcome.is_ok()
    });
    assert_eq!(outcomes, [true, false, true]);
}

#[test]
fn nothing_follows_the_change_that_takes_the_i2c_port_away() {
    let changes = [Setting::Module("16x1".parse().unwrap()), Setting::I2cMode(I2cMode::MatrixOrbital)];
    for changes in [changes, [changes[1], changes[0]]] {
        let (mut lcd, sim) = sim::open(Setup::default(), Link::I2c).unwrap();
        lcd.configure(&changes).unwrap();
        sim.run_for(Duration::from_secs(1));
        assert_eq!(sim.glass().text(), "");
        i2c::I2c::write(&mut sim.bridge().unwrap().i2c(), 0x28, b"plain").unwrap();
        assert_eq!(sim.glass().text(), "plain");
    }
}

#[test]
fn a_client_on_usb_learns_the_size_that_came_with_another_i2c_mode() {
    let (mut lcd, _sim) = sim::open(Setup::default(), Link::Usb).unwrap();
    lcd.configure(&[Setting::I2cMode(I2cMode::Pcf8574), Setting::Module("20x4".parse().unwrap())]).unwrap();
    assert_eq!(lcd.rows(), 4);
}

#[test]
fn a_write_that_a_glitch_fails_is_sent_again_and_applies_once() {
    // Linux's EREMOTEIO, its EIO and its EAGAIN.
    let unsure = ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown);
    for glitch in [unsure, ErrorKind::Bus, ErrorKind::ArbitrationLoss] {
        let sim = Simulator::new(Setup::new("40x2".parse().unwrap()), Link::I2c).unwrap();
        let script = RefCell::new(Vec::new());
        let mut lcd = open_meddled(&sim, || script.borrow_mut().pop().unwrap_or(Ok(())));
        // From the end: the frame's second transaction fails, and then its first does twice.
        script.replace(vec![Err(glitch), Err(glitch), Err(glitch), Ok(())]);
        lcd.write("a text that needs two transactions").unwrap();
        assert_eq!(sim.glass().text(), "a text that needs two transactions");

        script.replace(vec![Err(glitch); 100]);
        assert!(matches!(lcd.clear(), Err(Error::NoAck(0x28) | Error::I2c(_))));
    }
}

#[test]
fn only_the_first_call_waits_for_a_bridge_that_does_not_acknowledge() {
    let sim = Simulator::new(Setup::default(), Link::I2c).unwrap();
    let no_one = Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));
    let script = RefCell::new(vec![no_one; 7]);
    let mut lcd = open_meddled(&sim, || script.borrow_mut().pop().unwrap_or(Ok(())));

    script.replace(vec![no_one]);
    assert!(matches!(lcd.clear(), Err(Error::NoAck(0x28))));
}

#[test]
fn a_restart_gives_the_i2c_port_back_for_good() {
    let (mut lcd, sim) = sim::open(Setup::default(), Link::I2c).unwrap();
    lcd.configure(&[Setting::I2cMode(I2cMode::MatrixOrbital)]).unwrap();
    cycle_power(&sim);
    lcd.print("back").unwrap();
    assert_eq!(sim.glass().text(), "back");
}

/// A link that goes silent on request, and whose every transfer then takes a second, as on a stuck I2C bus.
struct Stalling<'a, T> {
    link: T,
    /// How long it has been stalled, if it is.
    stalled: &'a Cell<Option<Duration>>,
}

impl<T> Stalling<'_, T> {
    fn stalls(&self) -> bool {
        self.stalled.set(self.stalled.get().map(|time| time + Duration::from_secs(1)));
        self.stalled.get().is_some()
    }
}

impl<T: Transport> Transport for Stalling<'_, T> {
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        if self.stalls() { Ok(()) } else { self.link.send(frame) }
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        if self.stalls() { Ok(0) } else { self.link.receive(buffer, timeout) }
    }

    fn sleep(&mut self, _: Duration) {}

    fn real_time(&self) -> Option<Duration> {
        Some(self.stalled.get().unwrap_or_default())
    }
}

#[test]
fn the_time_out_goes_by_the_clock_where_there_is_one() {
    let (lcd, _sim) = sim::open(Setup::default(), Link::Usb).unwrap();
    let stalled = Cell::new(None);
    let mut lcd = Display::new(Stalling { link: lcd.into_transport(), stalled: &stalled }).unwrap();
    stalled.set(Some(Duration::ZERO));
    assert!(matches!(lcd.clear(), Err(Error::Timeout)));
    // Five seconds, rounded up to a whole try.
    assert_eq!(stalled.get(), Some(Duration::from_secs(6)));
}
