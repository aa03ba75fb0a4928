//! The SDK on the emulator, by USB and by I2C.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, Operation};
use lcdbridge::transport::{self, Transport};
use lcdbridge::{Display, Error, Setting};
use lcdbridge_sim::Glass;

use super::{Emulator, Setup, UsbError, VENDOR_IN, VENDOR_OUT};

/// An [`Emulator`] that a test shares with the displays that it opens. It is an I2C master and a delay too.
#[derive(Clone)]
pub struct Rig(Rc<RefCell<Emulator>>);

impl From<Emulator> for Rig {
    fn from(emulator: Emulator) -> Self {
        Self(Rc::new(RefCell::new(emulator)))
    }
}

impl Rig {
    /// A board that was saved with the module and wiring of `setup`, and then `changes`, once it has started.
    pub fn new(setup: Setup, changes: &[Setting<'static>]) -> Self {
        Self::with_lcd(setup, changes, |lcd| lcd)
    }

    /// Does as [`new`](Self::new), with an LCD that `adjust` has given an oscillator or a trace.
    pub fn with_lcd(
        setup: Setup,
        changes: &[Setting<'static>],
        adjust: impl FnOnce(lcdbridge_sim::Lcd) -> lcdbridge_sim::Lcd,
    ) -> Self {
        let hardware = [Setting::Module(setup.module), Setting::Wiring(setup.wiring)];
        let mut emulator = Emulator::with_lcd(setup, adjust);
        emulator.preset(&[&hardware, changes].concat());
        emulator.await_attachment().expect("the image starts");
        emulator.run(Duration::from_millis(95));
        emulator.into()
    }

    /// Lends out the emulator.
    pub fn board(&self) -> RefMut<'_, Emulator> {
        self.0.borrow_mut()
    }

    /// Opens the display on USB, enumerating it if need be.
    pub fn usb(&self) -> Display<Usb> {
        let mut usb = Usb(self.clone());
        usb.open().and_then(|()| Display::new(usb)).expect("the image answers on USB")
    }

    /// Opens the display on the I2C port, at the factory address.
    pub fn i2c(&self) -> Display<transport::I2c<Self, Self>> {
        Display::new(transport::I2c::new(self.clone(), self.clone())).expect("the image answers on I2C")
    }

    /// Lets virtual milliseconds pass.
    pub fn run_ms(&self, ms: u64) {
        self.board().run(Duration::from_millis(ms));
    }

    /// What the module shows.
    pub fn glass(&self) -> Glass {
        self.board().glass()
    }

    /// Panics if the image has broken a rule of the LCD's datasheet.
    #[track_caller]
    pub fn assert_no_violation(&self) {
        let violations = self.board().lcd().violations().clone();
        assert!(violations.is_empty(), "{violations}");
    }
}

impl ErrorType for Rig {
    type Error = ErrorKind;
}

impl I2c for Rig {
    fn transaction(&mut self, address: u8, operations: &mut [Operation]) -> Result<(), ErrorKind> {
        self.board().transaction(address, operations)
    }
}

impl DelayNs for Rig {
    fn delay_ns(&mut self, ns: u32) {
        self.board().run(Duration::from_nanos(ns.into()));
    }
}

/// The image's vendor interface.
pub struct Usb(Rig);

impl Transport for Usb {
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.0.board().usb_write(VENDOR_OUT, 64, frame).map_err(|_| Error::Disconnected)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        match self.0.board().usb_read(VENDOR_IN, timeout) {
            // An empty packet only ends a reply whose bytes have been returned already.
            Ok(packet) if packet.is_empty() => {}
            Ok(packet) => {
                buffer[..packet.len()].copy_from_slice(&packet);
                return Ok(packet.len());
            }
            Err(UsbError::Nak) => return Ok(0),
            Err(_) => return Err(Error::Disconnected),
        }
        self.receive(buffer, timeout)
    }

    fn sleep(&mut self, duration: Duration) {
        self.0.board().run(duration);
    }

    fn close(&mut self) -> bool {
        true
    }

    fn open(&mut self) -> Result<(), Error> {
        let mut board = self.0.board();
        if board.usb_configured() { Ok(()) } else { board.usb_enumerate().map_err(|_| Error::Disconnected) }
    }
}
