//! Bridges and backpacks on Linux's `/dev/i2c-N`.

mod backpack;
mod bridge;

use std::{
    env,
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

pub(crate) use backpack::LinuxBackpack;
pub(crate) use bridge::LinuxBridge;
use embedded_hal::{
    delay::DelayNs,
    i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation},
};
use lcdbridge_core::Clock;
use linux_embedded_hal::I2cdev;

use super::wait_for_turn;
use crate::Error;

/// What several adapters, the Raspberry Pi's among them, report for a missing acknowledge.
const EIO: i32 = 5;
const EREMOTEIO: i32 = 121;

/// An i2c-dev node.
struct Bus(I2cdev);

impl Bus {
    fn open(node: &Path) -> Result<Self, Error> {
        I2cdev::new(node).map(Self).map_err(|error| Error::opening(format!("I2C bus {node:?}"), error.into()))
    }
}

impl ErrorType for Bus {
    type Error = ErrorKind;
}

impl I2c for Bus {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        use linux_embedded_hal::i2cdev::linux::LinuxI2CError;
        self.0.transaction(address, operations).map_err(|error| {
            let errno = match error.inner() {
                LinuxI2CError::Errno(errno) => Some(*errno),
                LinuxI2CError::Io(error) => error.raw_os_error(),
            };
            match errno {
                Some(EIO | EREMOTEIO) => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown),
                _ => embedded_hal::i2c::Error::kind(&error),
            }
        })
    }
}

struct SystemClock(Instant);

impl DelayNs for SystemClock {
    fn delay_ns(&mut self, ns: u32) {
        thread::sleep(Duration::from_nanos(ns.into()));
    }
}

impl Clock for SystemClock {
    fn now_ns(&mut self) -> u64 {
        self.0.elapsed().as_nanos() as u64
    }
}

/// Takes this user's turn at a device, which lasts until the file is dropped.
///
/// The file is the user's own, as the node's lock would cover every device on the bus. A user with nowhere to
/// keep it goes without.
fn take_turn(node: &Path, address: u8) -> Result<Option<File>, Error> {
    let open = || {
        let runtime = env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from);
        let folder = runtime.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("lcdbridge");
        fs::create_dir_all(&folder).ok()?;
        let name = format!("{}-{address:02x}", fs::canonicalize(node).ok()?.file_name()?.display());
        File::options().read(true).write(true).create(true).truncate(false).open(folder.join(name)).ok()
    };
    let Some(file) = open() else { return Ok(None) };
    wait_for_turn(|| match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Error::InUse(format!("display at {address:#04x} on {node:?}"))),
        _ => Ok(()),
    })?;
    Ok(Some(file))
}
