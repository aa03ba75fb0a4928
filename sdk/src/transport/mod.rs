//! The ways to reach a display. Each carries the same frames.

#[cfg(feature = "backpack")]
mod backpack;
#[cfg(feature = "backpack")]
mod hosted;
mod i2c;
#[cfg(all(feature = "linux", target_os = "linux"))]
pub(crate) mod linux;
#[cfg(all(feature = "std", unix))]
pub(crate) mod socket;
#[cfg(feature = "usb")]
pub(crate) mod usb;

use core::time::Duration;

#[cfg(feature = "backpack")]
pub use backpack::{Backpack, DelayClock};
pub use i2c::{I2c, Losses};
#[cfg(feature = "backpack")]
pub use lcdbridge_core::Clock;
#[cfg(all(feature = "linux", feature = "sim", target_os = "linux"))]
pub use linux::BackpackServer;
#[cfg(feature = "usb")]
pub use usb::{UsbBridge, usb_bridges};

use crate::Error;
#[cfg(feature = "std")]
pub use crate::error::AdapterProblem;

/// How long to wait for another program to let go of a device.
#[cfg(any(feature = "usb", all(feature = "linux", target_os = "linux")))]
const TURN: Duration = Duration::from_secs(2);

/// A byte stream to a bridge. No method may wait without bound.
pub trait Transport {
    /// Sends one frame.
    fn send(&mut self, frame: &[u8]) -> Result<(), Error>;

    /// Waits up to `timeout` for any bytes, and returns how many it put in `buffer`: 0 if none came.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error>;

    /// Lets time pass.
    fn sleep(&mut self, duration: Duration);

    /// Lets go of the device, and says whether there was anything to let go of.
    fn close(&mut self) -> bool {
        false
    }

    /// Takes hold of the same device again, after [`close`](Self::close).
    fn open(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Takes note that the bridge has moved to another I2C address.
    fn readdress(&mut self, _address: u8) {}

    /// Whether this reaches the bridge's I2C port, which [`Setting::I2cMode`](crate::Setting::I2cMode) can give to
    /// another protocol.
    fn is_i2c_port(&self) -> bool {
        false
    }

    /// The time since any fixed moment, if the transport has a clock. A call's time-out then goes by that clock, and
    /// not only by the sum of the times that [`receive`](Self::receive) was asked to wait.
    fn real_time(&self) -> Option<Duration> {
        None
    }

    /// Whether this drives a plain backpack itself, with no bridge and no server.
    #[doc(hidden)]
    fn hosts_firmware(&self) -> bool {
        false
    }

    /// Reads the counters of the bridge's I2C port. Other links have none.
    #[doc(hidden)]
    fn losses(&mut self) -> Result<Option<Losses>, Error> {
        Ok(None)
    }
}

/// [`Transport`] for async code.
#[allow(async_fn_in_trait, reason = "as in embedded-hal-async: embedded executors do not need `Send`")]
pub trait AsyncTransport {
    /// Sends one frame.
    async fn send(&mut self, frame: &[u8]) -> Result<(), Error>;

    /// Waits up to `timeout` for any bytes, and returns how many it put in `buffer`: 0 if none came.
    async fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error>;

    /// Lets time pass.
    async fn sleep(&mut self, duration: Duration);

    /// Takes note that the bridge has moved to another I2C address.
    fn readdress(&mut self, _address: u8) {}

    /// Whether this reaches the bridge's I2C port, which [`Setting::I2cMode`](crate::Setting::I2cMode) can give to
    /// another protocol.
    fn is_i2c_port(&self) -> bool {
        false
    }

    /// The time since any fixed moment, if the transport has a clock. A call's time-out then goes by that clock, and
    /// not only by the sum of the times that [`receive`](Self::receive) was asked to wait.
    fn real_time(&self) -> Option<Duration> {
        None
    }

    /// Reads the counters of the bridge's I2C port. Other links have none.
    #[doc(hidden)]
    async fn losses(&mut self) -> Result<Option<Losses>, Error> {
        Ok(None)
    }
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<T: Transport + ?Sized> Transport for $pointer {
            fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
                T::send(self, frame)
            }

            fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
                T::receive(self, buffer, timeout)
            }

            fn sleep(&mut self, duration: Duration) {
                T::sleep(self, duration);
            }

            fn close(&mut self) -> bool {
                T::close(self)
            }

            fn open(&mut self) -> Result<(), Error> {
                T::open(self)
            }

            fn readdress(&mut self, address: u8) {
                T::readdress(self, address);
            }

            fn is_i2c_port(&self) -> bool {
                T::is_i2c_port(self)
            }

            fn hosts_firmware(&self) -> bool {
                T::hosts_firmware(self)
            }

            fn real_time(&self) -> Option<Duration> {
                T::real_time(self)
            }

            fn losses(&mut self) -> Result<Option<Losses>, Error> {
                T::losses(self)
            }
        }
    };
}

forward!(&mut T);
#[cfg(feature = "std")]
forward!(Box<T>);

/// [`Transport::real_time`], for the transports that wait on the operating system.
#[cfg(any(feature = "usb", all(feature = "std", unix)))]
fn system_time() -> Option<Duration> {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    Some(START.elapsed())
}

/// Repeats `attempt` while another program has the device, for up to [`TURN`].
#[cfg(any(feature = "usb", all(feature = "linux", target_os = "linux")))]
fn wait_for_turn<T>(mut attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
    let start = std::time::Instant::now();
    loop {
        match attempt() {
            Err(Error::InUse(_)) if start.elapsed() < TURN => std::thread::sleep(Duration::from_millis(2)),
            outcome => return outcome,
        }
    }
}
