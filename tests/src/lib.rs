//! Tests across crates, the emulator and Linux rigs, and benchmarks.

pub mod campaign;
pub mod conformance;
#[cfg(feature = "rigs")]
pub mod debian;
#[cfg(feature = "rigs")]
pub mod emulator;
#[cfg(feature = "rigs")]
pub mod guest;
pub mod i2c_bus;
pub mod manual;
pub mod peers;
#[cfg(feature = "rigs")]
pub mod usbip;
