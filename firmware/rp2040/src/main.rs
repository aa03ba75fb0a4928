//! The lcdbridge image for the RP2040: the core, wired to a Raspberry Pi Pico. docs/hardware.md has the circuit.
//!
//! All tasks run in thread mode, and none holds the bridge across an `await`.
#![no_std]
#![no_main]

mod clock;
mod data_lines;
mod executor;
mod flash;
mod i2c_block;
mod i2c_controller;
mod i2c_target;
mod keys;
mod light;
mod pins;
mod power_on;
mod reset;
mod usb;
mod usb_ports;

use core::cell::{Cell, RefCell};

use embassy_futures::select::select;
use embassy_futures::{block_on, yield_now};
use embassy_rp::gpio::{Input, Level, Output, Pull};
use embassy_rp::pwm::Pwm;
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use embassy_sync::signal::Signal;
use embassy_time::Timer;
use lcdbridge_core::bus::{Either, Expander, Parallel, Pins};
use lcdbridge_core::{Clock, Job, Pages};
use static_cell::{ConstStaticCell, StaticCell};

use crate::clock::CycleClock;
use crate::data_lines::Gpio6To13;
use crate::executor::Executor;
use crate::flash::Store;
use crate::i2c_controller::Controller;
use crate::keys::Keys;
use crate::light::{Host, Light};
use crate::pins::*;
use crate::reset::Watchdog;
use crate::usb_ports::UsbPorts;

type Bus = Either<Parallel<Output<'static>, Gpio6To13>, Expander<Controller>>;
type Bridge = lcdbridge_core::Bridge<Bus, CycleClock, &'static mut Pages>;

/// The longest time between two steps, each of which feeds the watchdog and reads the supply and the keys. The clock
/// must be read at least every 134 ms.
const TICK_NS: u64 = 25_000_000;

/// What the tasks have in common.
struct Shared {
    bridge: RefCell<Bridge>,
    /// A port has had input, or `host` has changed.
    changed: Signal<NoopRawMutex, ()>,
    host: Cell<Host>,
}

/// What only the main loop uses.
struct Board {
    shared: &'static Shared,
    usb_ports: &'static UsbPorts,
    store: Store,
    light: Light,
    keys: Keys,
    watchdog: Watchdog,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (usb_stack, executor) = start();
    loop {
        usb_stack.poll();
        executor.poll();
        cortex_m::asm::wfe();
    }
}

/// Sets up the hardware and spawns the tasks. If this were inlined, its copies of the bridge would stay on the
/// stack for ever.
#[inline(never)]
#[allow(unsafe_code, reason = "memory.x has this section")]
#[unsafe(link_section = ".run_from_flash")]
fn start() -> (&'static usb::Stack, &'static Executor) {
    static SHARED: StaticCell<Shared> = StaticCell::new();
    // The pages are too large to be made on the stack and moved.
    static PAGES: ConstStaticCell<Pages> = ConstStaticCell::new(Pages::new());
    static EXECUTOR: StaticCell<Executor> = StaticCell::new();

    let p = embassy_rp::init(power_on::config());
    let (watchdog, mut boot) = Watchdog::start(p.WATCHDOG);

    let pins = split_resources!(p);
    let parallel = Parallel::new(Pins {
        rs: Output::new(pins.control.rs, Level::Low),
        rw: Output::new(pins.control.rw, Level::Low),
        e: Output::new(pins.control.e, Level::Low),
        e2: Output::new(pins.control.e2, Level::Low),
        // The read buffer stays off, as its pull-up held it during the reset.
        dir: Output::new(pins.control.dir, Level::High),
        data: Gpio6To13::new(pins.data),
    });
    let keys = Keys::new(pins.keys);
    let usb_stack = usb::Stack::take();
    let controller = Controller::new(p.I2C1, pins.i2c.expander_sda, pins.i2c.expander_scl, usb_stack);
    let bus = Either::new(parallel, Expander::new(controller, i2c_controller::KHZ));
    let levels =
        Pwm::new_output_ab(p.PWM_SLICE2, pins.light.backlight, pins.light.contrast, Default::default());
    // A Pico has a divider from VBUS here. On a board without, the pull-up says that VBUS has power.
    let light = Light::new(levels, Input::new(pins.light.vbus_sense, Pull::Up));

    let (mut store, serial_number) = flash::open(p.FLASH);
    _ = boot.serial.push_str(serial_number);
    let (record, storage) = block_on(store.load());
    boot.storage = storage;
    let shared = &*SHARED.init_with(|| Shared {
        bridge: RefCell::new(Bridge::with_memory(bus, CycleClock::start(), record, boot, PAGES.take())),
        changed: Signal::new(),
        host: Cell::new(Host::Unseen),
    });
    // A request may come before the first step, and its reply must already say that the board has keys.
    shared.bridge.borrow_mut().set_header_keys(0);

    let executor = &*EXECUTOR.init(Executor::new());
    let spawner = executor.spawner();
    i2c_target::start(spawner, shared, p.I2C0, pins.i2c.target_sda, pins.i2c.target_scl);
    let usb_ports = usb_ports::start(spawner, shared, usb_stack.attach(shared, p.USB, serial_number));
    spawner.spawn(run(Board { shared, usb_ports, store, light, keys, watchdog }).expect("spawned once"));
    (usb_stack, executor)
}

/// Writes the settings to flash. No interrupt runs meanwhile.
#[inline(never)]
#[allow(unsafe_code, reason = "memory.x has this section")]
#[unsafe(link_section = ".run_from_flash")]
fn save(store: &mut Store, bridge: &mut Bridge) {
    i2c_target::finish_read();
    let outcome = block_on(store.save(bridge.saved()));
    bridge.save_done(outcome);
}

#[embassy_executor::task]
async fn run(mut board: Board) {
    loop {
        match board.step() {
            0 => yield_now().await,
            // Shifting by 10 stands in for a division by 1000. It wakes a little early, which does no harm.
            idle_ns => {
                _ = select(board.shared.changed.wait(), Timer::after_micros((idle_ns >> 10).into())).await
            }
        }
    }
}

impl Board {
    /// Makes a few LCD transfers, and returns for how many nanoseconds there is nothing to do.
    fn step(&mut self) -> u32 {
        self.shared.changed.reset();
        let bridge = &mut *self.shared.bridge.borrow_mut();
        bridge.set_header_keys(self.keys.closed());
        let mut wake_ns = bridge.poll();
        if self.light.follow(bridge, &self.shared.host) {
            wake_ns = 0;
        }
        self.usb_ports.answer(bridge);
        self.watchdog.feed();
        match bridge.take_job() {
            None => wake_ns.saturating_sub(bridge.clock().now_ns()).min(TICK_NS) as u32,
            Some(Job::Reboot(into)) => reset::reboot(into),
            Some(Job::Save) => {
                save(&mut self.store, bridge);
                0
            }
        }
    }
}
