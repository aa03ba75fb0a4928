//! Time to the CPU cycle, for the LCD's bus. The chip's timer, and so embassy-time, counts only microseconds.
#![allow(unsafe_code, reason = "enabling an interrupt")]

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use embassy_rp::interrupt::{self, InterruptExt};
use embassy_rp::pac::TIMER;
use embedded_hal::delay::DelayNs;
use lcdbridge_core::Clock;

/// The length of a CPU cycle at 125 MHz.
pub const CYCLE_NS: u32 = 8;
const COUNTER_MASK: u32 = 0xff_ffff;
/// The alarm of the chip's timer that ends a sleep. embassy-time has alarm 0.
const ALARM: usize = 1;
/// A delay of up to this long is a busy loop. A longer one sleeps.
const SPIN_NS: u32 = 12_000;
/// Sleep ends this early, which leaves time to wake and to serve another interrupt.
const WAKE_US: u32 = 5;

/// SysTick's 24-bit count of cycles, widened to 64 bits. It loses time if it is not read for 134 ms, as during a flash
/// erase.
pub struct CycleClock {
    counter: u32,
    now_ns: u64,
}

impl CycleClock {
    pub fn start() -> Self {
        assert!(embassy_rp::clocks::clk_sys_freq() == 1_000_000_000 / CYCLE_NS);
        let mut systick = cortex_m::Peripherals::take().expect("there is one clock").SYST;
        systick.set_clock_source(SystClkSource::Core);
        systick.set_reload(COUNTER_MASK);
        systick.clear_current();
        systick.enable_counter();
        TIMER.inte().modify(|w| w.set_alarm(ALARM, true));
        // SAFETY: the handler shares no data.
        unsafe { interrupt::TIMER_IRQ_1.enable() };
        Self { counter: SYST::get_current(), now_ns: 0 }
    }

    #[inline(never)]
    fn long_delay(&mut self, ns: u32) {
        // The wait is cut into pieces that SysTick can count. One piece covers any ordinary wait.
        let mut left_ns = ns;
        while left_ns > 0 {
            let start = SYST::get_current();
            let piece_ns = left_ns.min(1 << 26);
            if let Some(us) = (piece_ns / 1024).checked_sub(WAKE_US) {
                sleep_until(us, || false);
            }
            spin(start, piece_ns);
            left_ns -= piece_ns;
            if left_ns > 0 {
                self.now_ns();
            }
        }
    }
}

impl Clock for CycleClock {
    #[inline]
    fn now_ns(&mut self) -> u64 {
        let counter = SYST::get_current();
        self.now_ns += u64::from((self.counter.wrapping_sub(counter) & COUNTER_MASK) * CYCLE_NS);
        self.counter = counter;
        self.now_ns
    }
}

impl DelayNs for CycleClock {
    #[inline(always)]
    fn delay_ns(&mut self, ns: u32) {
        if ns > SPIN_NS { self.long_delay(ns) } else { spin(SYST::get_current(), ns) }
    }
}

#[inline(always)]
fn spin(start: u32, ns: u32) {
    // Shifted up, the 24-bit difference needs no mask.
    let cycles = ns.div_ceil(CYCLE_NS) << 8;
    while start.wrapping_sub(SYST::get_current()) << 8 < cycles {}
}

/// Sleeps until an interrupt makes `done` true, or for about `limit_us`. Returns whether it became true.
pub fn sleep_until(limit_us: u32, mut done: impl FnMut() -> bool) -> bool {
    let start_us = TIMER.timerawl().read();
    // If that moment has already passed the alarm never fires, but then the loop does not sleep either.
    TIMER.alarm(ALARM).write_value(start_us.wrapping_add(limit_us));
    while !done() && TIMER.timerawl().read().wrapping_sub(start_us) < limit_us {
        cortex_m::asm::wfe();
    }
    // The sleep may have used up the event by which a task was woken.
    cortex_m::asm::sev();
    done()
}

#[embassy_rp::interrupt]
fn TIMER_IRQ_1() {
    TIMER.intr().write(|w| w.set_alarm(ALARM, true));
}
