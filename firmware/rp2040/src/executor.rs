//! Executors that are polled by hand, so that one can run while a task of the other waits for hardware.
#![allow(unsafe_code, reason = "Embassy's raw executor")]

use core::cell::Cell;

use embassy_executor::{Spawner, raw};

pub struct Executor {
    raw: raw::Executor,
    running: Cell<bool>,
}

impl Executor {
    pub fn new() -> Self {
        Self { raw: raw::Executor::new(core::ptr::null_mut()), running: Cell::new(false) }
    }

    pub fn spawner(&'static self) -> Spawner {
        self.raw.spawner()
    }

    /// Runs the tasks that are ready. If one becomes ready later, the next `wfe` does not sleep.
    pub fn poll(&'static self) {
        if !self.running.replace(true) {
            // SAFETY: `running` rules out a call from within itself.
            unsafe { self.raw.poll() };
            self.running.set(false);
        }
    }
}

/// Embassy calls this when a task becomes ready.
#[unsafe(export_name = "__pender")]
fn pend(_context: *mut ()) {
    cortex_m::asm::sev();
}
