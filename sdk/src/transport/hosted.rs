//! Runs the bridge's firmware in this program, for a plain backpack.

use embedded_hal::i2c::I2c;
use lcdbridge_core::{Bridge, Clock, bus::Expander};

/// A program with a heap gets pages and alerts. A small MCU pays for the page `main` only.
#[cfg(feature = "std")]
pub(super) type PageMemory = Box<lcdbridge_core::Pages>;
#[cfg(not(feature = "std"))]
pub(super) type PageMemory = lcdbridge_core::MainOnly;

/// The firmware, on a backpack's bus `I` and with the clock `C`.
pub(super) type Firmware<I, C> = Bridge<Expander<I>, C, PageMemory>;

/// No repaint takes this long, even on an MCP23017 at 10 kHz.
const PAINT_LIMIT_NS: u64 = 5_000_000_000;

/// Something that owns the firmware, and gives it time.
pub(super) trait Host<I: I2c, C: Clock> {
    fn firmware(&mut self) -> &mut Firmware<I, C>;

    /// Does a step of work, and returns the clock's time at which the next is due.
    fn poll(&mut self) -> u64;

    /// Does a step of work, and returns for how many nanoseconds there is nothing to do.
    fn step(&mut self) -> u64 {
        let wake_ns = self.poll();
        wake_ns.saturating_sub(self.firmware().clock().now_ns())
    }

    /// Works until `done`, or for `limit_ns`.
    fn run(&mut self, limit_ns: u64, done: impl Fn(&mut Self) -> bool) {
        let end_ns = self.firmware().clock().now_ns().saturating_add(limit_ns);
        loop {
            let idle_ns = self.step();
            let left_ns = end_ns.saturating_sub(self.firmware().clock().now_ns());
            if done(self) || left_ns == 0 {
                return;
            }
            // It always waits a little, so that a clock which only counts delays gets to the end.
            let wait_ns = idle_ns.min(left_ns).clamp(1_000, u32::MAX.into());
            self.firmware().clock().delay_ns(wait_ns as u32);
        }
    }

    /// Works until the glass shows the screen, or the backpack has turned out to be missing.
    fn paint(&mut self) {
        self.run(PAINT_LIMIT_NS, |host| host.firmware().is_at_rest());
    }
}
