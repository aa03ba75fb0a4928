//! A whole bridge in virtual time: the firmware's core, its flash and ports, and a module on its pins.

mod board;
mod flash;
mod ports;
mod wiring;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use embedded_hal::delay::DelayNs;
use lcdbridge_protocol::Refusal;
use lcdbridge_protocol::reply::ResetCause;

use self::board::Board;
pub use self::flash::Flash;
pub use self::ports::{Connection, Disconnected, TargetBus};
use crate::{Bench, Fault, I2cSpeed, Setup, Traffic};

/// No repaint takes this long, on any bus.
const SETTLE_LIMIT: Duration = Duration::from_secs(5);

fn nanoseconds(duration: Duration) -> u64 {
    // Half the range is 292 years, and leaves room to add further times without overflow.
    duration.as_nanos().min(u128::from(u64::MAX / 2)) as u64
}

/// The real firmware on a simulated board. Clones are handles to the same bridge.
///
/// It runs only while time passes: in [`run_for`](Self::run_for) and [`settle`](Self::settle), in its
/// `DelayNs`, and while its ports are used. Its processor takes no time, so the LCD sees the shortest
/// pulses and waits that the firmware allows itself.
///
/// ```
/// use lcdbridge_sim::{Setup, VirtualBridge};
///
/// let bridge = VirtualBridge::new(Setup::default())?;
/// bridge.write_serial(b"hello");
/// bridge.settle();
/// assert_eq!(bridge.bench().glass().text(), "hello");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct VirtualBridge {
    board: Arc<Mutex<Board>>,
    bench: Bench,
    i2c_speed: I2cSpeed,
}

impl VirtualBridge {
    /// Powers a bridge on. Its settings are in its flash, so they outlast a reboot.
    pub fn new(setup: Setup) -> Result<Self, Refusal> {
        let Setup { blank_flash, uptime, earlier_boots, .. } = setup;
        let i2c_speed = setup.i2c_speed();
        let (bench, settings) = setup.build()?;
        let saved = (!blank_flash).then(|| settings.into());
        let board = Board::new(bench.clone(), saved, nanoseconds(uptime), earlier_boots);
        Ok(Self { board: Arc::new(Mutex::new(board)), bench, i2c_speed })
    }

    /// The module and its backpack, with the glass, the violations and the keys. The firmware does not run during time
    /// that is let pass on the bench; use [`run_for`](Self::run_for) for that.
    pub fn bench(&self) -> &Bench {
        &self.bench
    }

    /// The flash.
    pub fn flash(&self) -> Flash {
        self.board().flash.clone()
    }

    /// The host's time since the first power-on.
    pub fn now_ns(&self) -> u64 {
        self.board().host_ns
    }

    /// What has crossed the native and I2C ports.
    pub fn traffic(&self) -> Traffic {
        self.board().traffic
    }

    /// Lets time pass.
    pub fn run_for(&self, duration: Duration) {
        self.board().run(nanoseconds(duration), |_| false);
    }

    /// Runs until the glass shows the screen, or the firmware has found that there is no LCD to show it.
    pub fn settle(&self) {
        let mut board = self.board();
        board.run(nanoseconds(SETTLE_LIMIT), |board| {
            board.firmware.as_ref().is_none_or(|firmware| firmware.wake_ns > 0 && firmware.core.is_at_rest())
        });
    }

    /// Makes a fault happen now. A [`Fault::Link`] strikes the host's links, which are the native and I2C ports. For
    /// the bus between the bridge and a backpack, use [`Bench::inject`].
    pub fn inject(&self, fault: Fault) {
        let mut board = self.board();
        match fault {
            Fault::Link(fault) => return board.noise.add(fault),
            Fault::Mend => board.noise.mend(),
            _ => {}
        }
        self.bench.inject(fault);
    }

    /// Takes the power from the bridge and its LCD.
    pub fn unplug(&self) {
        self.board().unplug();
    }

    /// Gives the power back. It does nothing to a bridge that has it.
    pub fn plug_in(&self) {
        let mut board = self.board();
        if board.firmware.is_none() {
            board.boot(ResetCause::PowerOn);
        }
    }

    /// When the firmware next has something to do.
    #[cfg(unix)]
    pub(crate) fn wake_ns(&self) -> u64 {
        self.board().firmware.as_ref().map_or(u64::MAX, |firmware| firmware.wake_ns)
    }

    /// Whether the firmware has nothing left to paint.
    #[cfg(unix)]
    pub(crate) fn is_at_rest(&self) -> bool {
        self.board().firmware.as_ref().is_none_or(|firmware| firmware.core.is_at_rest())
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl DelayNs for VirtualBridge {
    fn delay_ns(&mut self, duration_ns: u32) {
        self.run_for(Duration::from_nanos(duration_ns.into()));
    }
}
