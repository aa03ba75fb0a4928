//! Restarts: the watchdog, panics, and telling the next boot why it happened.
#![allow(unsafe_code, reason = "exception handlers, and RAM that outlives a reset")]

use core::fmt::Write;
use core::mem::MaybeUninit;
use core::panic::PanicInfo;

use cortex_m_rt::{ExceptionFrame, exception};
use embassy_rp::clocks::RoscRng;
use embassy_rp::peripherals::WATCHDOG;
use embassy_rp::{Peri, pac, rom_data, watchdog};
use embassy_time::Duration;
use heapless::String;
use lcdbridge_core::Boot;
use lcdbridge_protocol::RebootInto;
use lcdbridge_protocol::reply::ResetCause;

/// A save can hold the CPU through the erase of all four settings sectors, at up to 400 ms each.
const TIMEOUT: Duration = Duration::from_secs(3);
const MESSAGE_BYTES: usize = 128;

// The watchdog's scratch register 3 says what a reset would mean now. Power-on clears it.
// The watchdog's own REASON cannot tell: the boot loader uses the watchdog too, and all other scratch
// registers but 2.
const RUNNING: u32 = 0x4c43_4401;
const REQUESTED: u32 = 0x4c43_4402;
const PANICKED: u32 = 0x4c43_4403;

/// The last panic's text. Scratch register 1 has its length.
#[unsafe(link_section = ".uninit.MESSAGE")]
static mut MESSAGE: MaybeUninit<[u8; MESSAGE_BYTES]> = MaybeUninit::uninit();

/// Restarts the chip unless it is fed.
pub struct Watchdog(watchdog::Watchdog);

impl Watchdog {
    /// Starts it, and tells how this boot came about.
    pub fn start(peripheral: Peri<'static, WATCHDOG>) -> (Self, Boot) {
        let mut watchdog = watchdog::Watchdog::new(peripheral);
        let cause = match watchdog.get_scratch(3) {
            RUNNING => ResetCause::Watchdog,
            REQUESTED => ResetCause::Requested,
            PANICKED => ResetCause::Panic,
            _ => ResetCause::PowerOn,
        };
        let mut panic = String::new();
        if cause == ResetCause::Panic {
            // SAFETY: the mark says that the last boot wrote all of it, and a reset leaves RAM alone.
            let message = unsafe { (&raw const MESSAGE).read_volatile().assume_init() };
            let text =
                message.get(..watchdog.get_scratch(1) as usize).and_then(|text| str::from_utf8(text).ok());
            _ = panic.push_str(text.unwrap_or_default());
        }

        // The boot value is random after power-on and counts up from there, so that a restart is sure to change it.
        let value =
            if cause == ResetCause::PowerOn { noise() } else { watchdog.get_scratch(2).wrapping_add(1) };
        watchdog.set_scratch(2, value);
        watchdog.set_scratch(3, RUNNING);
        watchdog.start(TIMEOUT);
        (Self(watchdog), Boot { id: value.to_le_bytes(), reset: cause, panic, ..Boot::default() })
    }

    pub fn feed(&mut self) {
        self.0.feed(TIMEOUT);
    }
}

/// A random number. The ring oscillator's bits are biased and correlated, so many are hashed together (FNV-1a).
fn noise() -> u32 {
    (0..64).fold(0x811c_9dc5, |hash, _| (hash ^ u32::from(RoscRng::next_u8())).wrapping_mul(0x0100_0193))
}

/// Restarts because a client asked.
pub fn reboot(into: RebootInto) -> ! {
    cortex_m::interrupt::disable();
    pac::WATCHDOG.scratch3().write_value(REQUESTED);
    if into == RebootInto::BootLoader {
        rom_data::reset_to_usb_boot(0, 0);
    }
    restart()
}

fn restart() -> ! {
    // The watchdog resets everything but the two oscillators. `Watchdog::start` chooses the same, but a panic may come
    // before that.
    pac::PSM.wdsel().write_value(pac::psm::regs::Wdsel(0x1_fffc));
    pac::WATCHDOG.ctrl().write(|w| w.set_trigger(true));
    loop {
        cortex_m::asm::nop();
    }
}

/// Keeps as much of a text as fits.
struct Truncating(String<MESSAGE_BYTES>);

impl Write for Truncating {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        text.chars().try_for_each(|c| self.0.push(c)).map_err(|_| core::fmt::Error)
    }
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    cortex_m::interrupt::disable();
    let mut text = Truncating(String::new());
    if let Some(location) = info.location() {
        // The end of the path says enough, and the rest would crowd out the message.
        let path = location.file();
        let start = path.bytes().enumerate().filter(|(_, byte)| b"/\\".contains(byte)).nth_back(2);
        let path = start.and_then(|(slash, _)| path.get(slash + 1..)).unwrap_or(path);
        _ = write!(text, "{path}:{}: ", location.line());
    }
    _ = write!(text, "{}", info.message());

    let mut message = [0; MESSAGE_BYTES];
    message[..text.0.len()].copy_from_slice(text.0.as_bytes());
    // SAFETY: interrupts are off, and nothing runs after this function.
    unsafe { (&raw mut MESSAGE).write_volatile(MaybeUninit::new(message)) };
    pac::WATCHDOG.scratch1().write_value(text.0.len() as u32);
    pac::WATCHDOG.scratch3().write_value(PANICKED);
    restart()
}

#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    panic!("hard fault at {:#x}", frame.pc())
}

#[exception]
unsafe fn DefaultHandler(irq: i16) -> ! {
    panic!("unexpected interrupt {irq}")
}
