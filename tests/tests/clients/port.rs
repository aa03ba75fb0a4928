//! A simulated bridge behind a pseudo-terminal, as `lcdbridge sim --pty` serves it, with one program on it.

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use lcdbridge_protocol::Setting;
use lcdbridge_sim::{Glass, Server, Setup, VirtualBridge};
use tempfile::TempDir;

pub const SIZES: [&str; 3] = ["16x2", "20x2", "20x4"];
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Port {
    pub bridge: VirtualBridge,
    folder: TempDir,
    stop: Arc<AtomicBool>,
    server: Option<JoinHandle<()>>,
    program: Option<Child>,
}

impl Port {
    /// Repair is off, so that all traffic to the LCD is the client's doing.
    pub fn new(setup: Setup) -> Self {
        let bridge = VirtualBridge::new(setup.with_setting(Setting::RepairMs(Some(0)))).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let socket = folder.path().join("socket");
        let pty = folder.path().join("pty");
        let mut server = Server::bind(bridge.clone(), &socket, Some(&pty)).unwrap();
        let stop = Arc::new(AtomicBool::new(false));
        let flag = stop.clone();
        let server = Some(thread::spawn(move || server.run(&flag, |_| {}).unwrap()));
        Self { bridge, folder, stop, server, program: None }
    }

    /// A path in the test's own folder. `pty` is the serial port.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Starts `program`, with the path of a file that holds `configuration` as its last argument.
    pub fn start(&mut self, program: &mut Command, configuration: &str) {
        let path = self.path("configuration");
        fs::write(&path, configuration).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
        let log = File::create(self.path("log")).unwrap();
        self.program = Some(program.arg(path).stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap());
    }

    /// Waits until `look` finds something in the glass, or elsewhere.
    #[track_caller]
    pub fn find<T>(&mut self, what: &str, mut look: impl FnMut(&Glass) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            let glass = self.bridge.bench().glass();
            let is_running = self.program.as_mut().is_some_and(|child| child.try_wait().unwrap().is_none());
            assert!(
                is_running && start.elapsed() < PATIENCE,
                "no sign of {what}; the glass shows\n{}\nand the program said\n{}",
                glass.text(),
                fs::read_to_string(self.path("log")).unwrap_or_default()
            );
            assert!(self.bridge.bench().violations().is_empty(), "{}", self.bridge.bench().violations());
            if let Some(found) = look(&glass) {
                return found;
            }
            thread::sleep(Duration::from_millis(10));
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, what: &str, wanted: impl Fn(&Glass) -> bool) {
        self.find(what, |glass| wanted(glass).then_some(()));
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        if let Some(program) = &mut self.program {
            let _ = program.kill().and_then(|()| program.wait());
        }
        self.stop.store(true, Ordering::Relaxed);
        let _ = self.server.take().map(JoinHandle::join);
    }
}

/// Whether the first `cells` of a row are a bar of `dots`. Its top and bottom lines may be blank.
pub fn has_bar_to_the_right(glass: &Glass, row: usize, cells: usize, dots: usize) -> bool {
    (0..cells).all(|column| {
        let lit = dots.saturating_sub(column * 5).min(5);
        glass.dots(row, column)[1..7].iter().all(|&line| line == 0x1f << (5 - lit) & 0x1f)
    })
}

/// Whether a column is a bar of `dots` from the bottom, and otherwise blank.
pub fn has_bar_upwards(glass: &Glass, column: usize, dots: usize) -> bool {
    let lines = (0..glass.size().0).flat_map(|row| glass.dots(row, column)).rev();
    lines.enumerate().all(|(height, &line)| line == if height < dots { 0x1f } else { 0 })
}
