//! `lcdbridge._native`, the compiled part of the Python package.
//!
//! It turns Python's values into the SDK's and back, and makes every wait interruptible. The public classes, with
//! their keyword arguments and docstrings, are in `python/lcdbridge/`; `_native.pyi` there declares what is here.

mod arguments;
mod bench;
mod connection;
mod errors;

mod page;
mod reports;
mod settings;
mod simulator;
mod text;
mod worker;

/// The compiled part of lcdbridge. Nothing here is public.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        arguments::check_wait,
        bench::Bench,
        connection::{Connection, is_simulator, usb_bridges},
        page::Page,
        simulator::{Glass, Simulator},
        text::{Tail, glyph, rom_code, width},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
