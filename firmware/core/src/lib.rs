//! The part of lcdbridge's firmware that needs no particular chip. It has no heap, and no clock of its own.
//!
//! Clients say what the [`Screen`] should show and are answered at once; the [`Bridge`] makes the glass match, and
//! keeps it matching. The same code runs on the RP2040, in the simulator, and in the SDK when a program drives an
//! expander backpack itself. `docs/architecture.md` has the picture.
//!
//! This crate is the inside of those three. Applications use the `lcdbridge` crate.
#![no_std]

mod bridge;
pub mod bus;
pub mod charset;
mod clock;
mod compat;
mod i2c_port;
mod instruction;
mod keys;
mod layout;
mod lcd;
mod pages;
mod record;
mod screen;
mod set;
#[cfg(feature = "store")]
mod store;

pub use bridge::{Boot, Bridge, Job, Port, SaveFailed};
pub use clock::Clock;
pub use compat::MatrixOrbital;
pub use i2c_port::{I2cPort, Offer};
pub use lcd::Handover;
pub use pages::{MainOnly, PageMemory, Pages};
pub use record::Record;
pub use screen::Screen;
#[cfg(feature = "store")]
pub use store::Store;
