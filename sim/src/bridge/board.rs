//! What the RP2040 does around the core: boot, the main loop, the ports, saving and rebooting.

use std::collections::{BTreeMap, VecDeque};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use lcdbridge_core::{Boot, Bridge, I2cPort, Job, MatrixOrbital, Port, Record, Store};
use lcdbridge_protocol::LcdBus;
use lcdbridge_protocol::reply::ResetCause;

use super::flash::{Driver, Flash};
use super::wiring::{self, Bus, Timer};
use crate::i2c::{Direction, Target};
use crate::lcd::Power;
use crate::noise::Noise;
use crate::{Bench, Buttons, Light, Traffic};

/// The least time that one turn of the main loop takes, so that time passes even when the core waits for nothing.
const LOOP_NS: u64 = 1_000;
/// How many bytes of unread replies a port keeps. Beyond that, the oldest are dropped.
const OUTBOX: usize = 4096;
/// Bytes that the I2C interrupt can queue while the main loop is busy.
const I2C_QUEUE: usize = 1024;

/// Bytes that wait for the host.
#[derive(Default)]
pub(super) struct Outbox(VecDeque<u8>);

impl Outbox {
    fn push(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
        self.0.drain(..self.0.len().saturating_sub(OUTBOX));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn take(&mut self, most: usize) -> Vec<u8> {
        self.0.drain(..most.min(self.0.len())).collect()
    }
}

/// A port that speaks this project's own protocol, and its unread replies.
#[derive(Default)]
pub(super) struct NativePort {
    port: Port,
    pub outbox: Outbox,
}

/// The serial port, which speaks Matrix Orbital's protocol, and its unread answers.
#[derive(Default)]
pub(super) struct SerialPort {
    pub parser: MatrixOrbital,
    pub outbox: Outbox,
}

/// The state of the running firmware, all of which is lost with the power.
pub(super) struct Firmware {
    pub core: Bridge<Bus, Timer>,
    store: Store<Driver>,
    /// The open connections, each by the number that it was given.
    pub ports: BTreeMap<u64, NativePort>,
    pub serial: SerialPort,
    i2c: I2cPort,
    /// How many bytes the I2C master has written since the main loop last had time for them.
    i2c_queued: usize,
    /// The light as the module was last told it.
    light: Option<Light>,
    /// The keys as they were at the last step.
    keys: Buttons,
    /// When the core next wants to run, on the bench's clock. It is 0 if the core has had input since it last ran.
    pub wake_ns: u64,
}

impl Firmware {
    /// Gives bytes to the native port with this number. Returns whether there is such a port.
    pub fn receive(&mut self, port: u64, bytes: &[u8]) -> bool {
        let Some(NativePort { port, outbox }) = self.ports.get_mut(&port) else { return false };
        self.core.receive(port, bytes, |reply| outbox.push(reply));
        self.wake_ns = 0;
        true
    }

    pub fn receive_serial(&mut self, bytes: &[u8]) {
        let SerialPort { parser, outbox } = &mut self.serial;
        parser.receive(&mut self.core, bytes, |reply| outbox.push(reply));
        self.wake_ns = 0;
    }

    /// Runs one turn of the main loop. Returns any work that the core wants of the board.
    fn step(&mut self, bench: &Bench) -> Option<Job> {
        let now_ns = bench.now_ns();
        self.keys = bench.parts().header_keys;
        self.core.set_header_keys(self.keys.closed(now_ns));
        let wake_ns = self.core.poll();
        self.wake_ns = self.core.clock().bench_ns(wake_ns).max(1);
        // The RP2040 looks at its keys on a timer, which would slow long simulations. This wakes the core only when the
        // keys move.
        if now_ns < self.keys.settle_at_ns() {
            self.wake_ns = self.wake_ns.min(self.keys.settle_at_ns());
        }
        for NativePort { port, outbox } in self.ports.values_mut() {
            self.core.answer(port, |reply| outbox.push(reply));
        }
        let SerialPort { parser, outbox } = &mut self.serial;
        parser.answer(&mut self.core, |reply| outbox.push(reply));

        self.update_light(bench);
        self.core.take_job()
    }

    /// Does the work of the board's backlight and contrast pins, which reach only a module on the parallel bus.
    fn update_light(&mut self, bench: &Bench) {
        let settings = self.core.settings();
        let light = Light { backlight: settings.backlight, colour: None, contrast: Some(settings.contrast) };
        if settings.bus == LcdBus::Parallel && self.light.replace(light) != Some(light) {
            let mut parts = bench.parts();
            if parts.expander.is_none() {
                parts.lcd.set_light(light);
            }
        }
    }
}

/// A bridge, and the time and traffic of the host that is connected to it.
///
/// The firmware's steps cannot be interrupted, so the bench's clock may be ahead of the host's by the rest
/// of a step. The host catches up whenever it has to wait for the firmware.
pub(super) struct Board {
    pub bench: Bench,
    pub flash: Flash,
    /// `None` while the board has no power.
    pub firmware: Option<Firmware>,
    pub host_ns: u64,
    pub noise: Noise,
    pub traffic: Traffic,
    pub ports_opened: u64,
    boots: u32,
    /// What the board's timer reads at each boot.
    timer_start_ns: u64,
}

/// Runs a future of the settings store to its end. One poll is enough, because the simulated flash never waits.
fn finish<T>(future: impl Future<Output = T>) -> T {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => unreachable!("the store waits only for the flash"),
    }
}

impl Board {
    pub fn new(bench: Bench, saved: Option<Record>, timer_start_ns: u64, earlier_boots: u32) -> Self {
        let flash = Flash::blank();
        if let Some(record) = saved {
            finish(Store::new(Driver(flash.clone()), Flash::RANGE).save(&record))
                .expect("blank flash takes any record");
            flash.take_outcome();
        }

        let mut board = Self {
            bench,
            flash,
            firmware: None,
            host_ns: 0,
            noise: Noise::default(),
            traffic: Traffic::default(),
            ports_opened: 0,
            boots: earlier_boots,
            timer_start_ns,
        };
        board.boot(ResetCause::PowerOn);
        board
    }

    pub fn boot(&mut self, reset: ResetCause) {
        self.bench.set_power(Power::On);
        self.boots = self.boots.wrapping_add(1);
        let mut store = Store::new(Driver(self.flash.clone()), Flash::RANGE);
        let (record, storage) = finish(store.load());
        let serial = "SIMULATOR".try_into().unwrap_or_default();
        let boot = Boot { id: self.boots.to_le_bytes(), serial, reset, storage, ..Boot::default() };
        let bench = self.bench.clone();
        let timer = Timer { booted_at_ns: bench.now_ns(), start_ns: self.timer_start_ns, bench };
        let mut core = Bridge::new(wiring::bus(&self.bench), timer, record, boot);
        // A request may come before the first step, and its reply must already say that the board has keys.
        core.set_header_keys(0);
        self.firmware = Some(Firmware {
            core,
            store,
            ports: BTreeMap::new(),
            serial: Default::default(),
            i2c: I2cPort::default(),
            i2c_queued: 0,
            light: None,
            keys: Buttons::default(),
            wake_ns: 0,
        });
        self.wait_for_flash();
    }

    pub fn unplug(&mut self) {
        self.firmware = None;
        self.bench.set_power(Power::Off);
    }

    /// Lets `limit_ns` of the host's time pass, or less if `done` comes true.
    pub fn run(&mut self, limit_ns: u64, done: impl Fn(&Self) -> bool) {
        let end_ns = self.host_ns.saturating_add(limit_ns);
        if let Some(firmware) = &mut self.firmware
            && firmware.keys != self.bench.parts().header_keys
        {
            firmware.wake_ns = 0;
        }
        loop {
            let now_ns = self.bench.now_ns();
            if done(self) {
                self.host_ns = now_ns;
                return;
            }
            if now_ns >= end_ns {
                self.host_ns = end_ns;
                return;
            }
            match &mut self.firmware {
                Some(firmware) if firmware.wake_ns <= now_ns => {
                    let job = firmware.step(&self.bench);
                    self.bench.wait_ns(LOOP_NS.saturating_sub(self.bench.now_ns() - now_ns));
                    job.into_iter().for_each(|job| self.work(job));
                }
                Some(firmware) => self.bench.wait_ns(firmware.wake_ns.min(end_ns) - now_ns),
                None => self.bench.wait_ns(end_ns - now_ns),
            }
        }
    }

    /// Makes the host wait for the end of the firmware's step.
    pub fn catch_up(&mut self) {
        self.host_ns = self.bench.now_ns();
    }

    fn work(&mut self, job: Job) {
        match (job, &mut self.firmware) {
            (Job::Save, Some(firmware)) => {
                let outcome = finish(firmware.store.save(firmware.core.saved()));
                firmware.core.save_done(outcome);
                firmware.wake_ns = 0;
                self.wait_for_flash();
            }
            // The other jobs are reboots. The simulator has no boot loader, so each is a plain restart.
            _ => self.boot(ResetCause::Requested),
        }
    }

    fn wait_for_flash(&mut self) {
        let outcome = self.flash.take_outcome();
        self.bench.wait_ns(outcome.busy_ns);
        if outcome.power_failed {
            self.unplug();
        }
    }
}

/// The I2C target port. Writes are queued by interrupt; a read holds the clock until the main loop answers.
impl Target for Board {
    fn elapse(&mut self, duration_ns: u64) {
        if let Some(firmware) = &mut self.firmware
            && self.host_ns + duration_ns >= self.bench.now_ns()
        {
            firmware.i2c_queued = 0;
        }
        self.run(duration_ns, |_| false);
    }

    fn traffic(&mut self) -> &mut Traffic {
        &mut self.traffic
    }

    fn damage(&mut self, bytes: &mut Vec<u8>) -> bool {
        self.noise.pass(bytes, &mut self.traffic)
    }

    fn start(&mut self, address: u8, direction: Direction) -> bool {
        let Some(Firmware { core, i2c, .. }) = &mut self.firmware else { return false };
        let acknowledged = address == i2c.address(core);
        if acknowledged && direction == Direction::Read {
            i2c.begin_read(core);
            self.catch_up();
        }
        acknowledged
    }

    fn write(&mut self, byte: u8) {
        let Some(Firmware { core, i2c, i2c_queued, wake_ns, .. }) = &mut self.firmware else { return };
        *i2c_queued += 1;
        *wake_ns = 0;
        if *i2c_queued <= I2C_QUEUE {
            i2c.write(core, &[byte]);
        } else if *i2c_queued == I2C_QUEUE + 1 {
            i2c.overrun(core);
        }
    }

    fn read(&mut self) -> u8 {
        self.firmware.as_mut().map_or(0xff, |firmware| firmware.i2c.read(&firmware.core))
    }
}
