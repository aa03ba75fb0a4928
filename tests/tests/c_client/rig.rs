//! Runs tests/masters/c_client.c against a simulated bridge.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use lcdbridge_protocol::i2c;
use lcdbridge_sim::{Glass, Setup, VirtualBridge};
use lcdbridge_tests::i2c_bus::{I2cBus, run_master};
use lcdbridge_tests::project::in_project;

pub static MASTER: LazyLock<PathBuf> = LazyLock::new(|| {
    let library = in_project("sdk/arduino/LcdBridge/src");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    // Another test process may be running the last one, so the new one is moved into place.
    let built = folder.join(format!("c-client-{}", std::process::id()));
    let program = folder.join("c-client");
    let files = std::fs::read_dir(&library).unwrap().map(|entry| entry.unwrap().path());
    let status = Command::new("cc")
        .args(["-std=c99", "-O1", "-fstack-protector-all", "-I"])
        .args([&library, &in_project("tests/masters/c_client.c")])
        .args(files.filter(|path| path.extension() == Some("c".as_ref())))
        .arg("-o")
        .arg(&built)
        .status();
    assert!(status.expect("these tests need a C compiler, cc").success());
    std::fs::rename(built, &program).unwrap();
    program
});

/// A bridge on a bus that notes every transaction, and can spoil one.
pub struct Rig {
    pub bridge: VirtualBridge,
    pub writes: Vec<Vec<u8>>,
    pub reads: usize,
    pub lost_write: Option<usize>,
    pub flipped_read_bit: Option<usize>,
    /// When an unplugged bridge gets its power.
    pub plug_in_at: Option<Duration>,
}

impl I2cBus for Rig {
    fn write(&mut self, address: u8, bytes: &[u8]) -> bool {
        assert!(bytes.len() <= i2c::TRANSACTION);
        self.writes.push(bytes.into());
        self.lost_write != Some(self.writes.len() - 1) && self.bridge.write(address, bytes)
    }

    fn read(&mut self, address: u8, bytes: &mut [u8]) -> bool {
        assert!(bytes.len() <= i2c::TRANSACTION);
        self.reads += 1;
        let acknowledged = self.bridge.read(address, bytes);
        if let Some(bit) = self.flipped_read_bit {
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
        acknowledged
    }

    fn idle(&mut self, duration: Duration) {
        self.bridge.idle(duration);
        if self.plug_in_at.is_some_and(|time| Duration::from_nanos(self.bridge.now_ns()) >= time) {
            self.bridge.plug_in();
        }
    }
}

impl Rig {
    pub fn new(module: &str) -> Self {
        Self::with_setup(Setup::new(module.parse().unwrap()))
    }

    pub fn with_setup(setup: Setup) -> Self {
        let bridge = VirtualBridge::new(setup).unwrap();
        Self {
            bridge,
            writes: Vec::new(),
            reads: 0,
            lost_write: None,
            flipped_read_bit: None,
            plug_in_at: None,
        }
    }

    /// Makes the `calls`, which are words; each `%` stands for `text`. Returns statuses and errors.
    pub fn call(&mut self, calls: &str, text: impl AsRef<[u8]>) -> Vec<String> {
        let words = calls.split(' ').map(|word| if word == "%" { text.as_ref() } else { word.as_bytes() });
        run_master(Command::new(&*MASTER).args(words.map(OsStr::from_bytes)), self)
    }

    #[track_caller]
    pub fn show(&mut self, calls: &str, text: impl AsRef<[u8]>) -> Glass {
        assert_eq!(self.call(calls, text), [""; 0]);
        self.glass()
    }

    pub fn glass(&self) -> Glass {
        self.bridge.settle();
        assert!(self.bridge.bench().violations().is_empty());
        self.bridge.bench().glass()
    }
}

pub fn status(rejected: u8, reason: impl Into<u8>) -> String {
    format!("rejected {rejected}, overruns 0, reason {}", reason.into())
}
