//! Tests across crates, the emulator and Linux rigs, and benchmarks.

#[cfg(feature = "rigs")]
pub mod debian;
#[cfg(feature = "rigs")]
pub mod guest;
pub mod peers;
#[cfg(feature = "rigs")]
pub mod usbip;
