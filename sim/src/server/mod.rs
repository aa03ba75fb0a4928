//! A virtual bridge that keeps running, for other programs to use.

mod pty;
mod socket;
mod switchboard;

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use self::pty::{OldLink, Pty};
use self::socket::Client;
pub use self::socket::Listener;
pub use self::switchboard::{Served, Switchboard};
use crate::{Connection, Disconnected, Glass, VirtualBridge};

/// The longest sleep, and so how late a stop request may be noticed.
const TICK: Duration = Duration::from_millis(20);
/// The glass is shown no more often than this.
const FRAME: Duration = Duration::from_millis(30);
/// A glass that is still being painted is shown all the same after this long.
const OVERDUE: Duration = Duration::from_millis(250);
/// After a pause of the whole process, no more virtual time than this is made up for.
const MAX_LAG: Duration = Duration::from_secs(1);
/// A program waits this long for another to let go of a real bridge.
const PATIENCE: Duration = Duration::from_secs(2);
/// The most bytes that are read from one client before the others have their turn.
const TURN_BYTES: usize = 4096;

/// Serves a [`VirtualBridge`] on a Unix socket, and its serial port on a pseudo-terminal.
///
/// Each client of the socket has a native port of its own, and one that never reads holds up nobody. A
/// reboot hangs up on them all, as it would on USB. Dropping the server removes its files.
pub struct Server {
    bridge: VirtualBridge,
    listener: Listener,
    switchboard: Switchboard<VirtualBridge>,
    on_holding_up: Box<dyn FnMut() + Send>,
}

fn failure(action: &str, path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {action} {path:?}: {error}"))
}

impl Server {
    /// Listens at `socket`, and makes `pty` a link to the serial port.
    ///
    /// What a killed server left at these paths is replaced. Anything else there is an error, and stays.
    pub fn bind(bridge: VirtualBridge, socket: &Path, pty: Option<&Path>) -> io::Result<Self> {
        let listener = Listener::bind(socket).map_err(|error| failure("listen at", socket, error))?;
        let old_link = if listener.replaced_stale { OldLink::IsStale } else { OldLink::MayBeInUse };
        let switchboard = Switchboard::new(pty.map(|link| Pty::open(link, old_link)).transpose()?);
        Ok(Self { bridge, listener, switchboard, on_holding_up: Box::new(|| ()) })
    }

    /// Has `report` called once for each client that stays connected for two seconds after another has come, or until
    /// the server stops. A real bridge admits one program at a time, so there the other would have given up.
    pub fn on_holding_up(&mut self, report: impl FnMut() + Send + 'static) {
        self.on_holding_up = Box::new(report);
    }

    /// Runs in step with the wall clock until `stop` is set, then lets the glass come to rest.
    ///
    /// `show` gets the glass at the start and whenever it has changed, about thirty times a second at most.
    pub fn run(&mut self, stop: &AtomicBool, mut show: impl FnMut(&Glass)) -> io::Result<()> {
        let mut origin = Instant::now();
        let origin_ns = self.bridge.now_ns();
        let mut shown = None;
        let mut show_if_changed = |bridge: &VirtualBridge| {
            let glass = bridge.bench().glass();
            if shown.as_ref() != Some(&glass) {
                show(shown.insert(glass));
            }
        };
        let mut looked_at = origin;
        loop {
            let stopping = stop.load(Ordering::Relaxed);
            let lag = origin.elapsed().saturating_sub(Duration::from_nanos(self.bridge.now_ns() - origin_ns));
            origin += lag.saturating_sub(MAX_LAG);
            self.bridge.run_for(lag.min(MAX_LAG));
            self.exchange()?;
            for client in &mut self.switchboard.clients {
                if client.has_held_up_another(if stopping { Duration::ZERO } else { PATIENCE }) {
                    (self.on_holding_up)();
                }
            }
            if stopping {
                self.bridge.settle();
                show_if_changed(&self.bridge);
                return Ok(());
            }

            let interval = if self.bridge.is_at_rest() { FRAME } else { OVERDUE };
            if looked_at.elapsed() >= interval {
                looked_at = Instant::now();
                show_if_changed(&self.bridge);
            }
            let wake =
                Duration::from_nanos(self.bridge.wake_ns().max(self.bridge.bench().now_ns()) - origin_ns);
            self.switchboard.sleep(&self.listener.socket, wake.saturating_sub(origin.elapsed()).min(TICK))?;
        }
    }

    fn exchange(&mut self) -> io::Result<()> {
        while let Some(stream) = self.listener.accept() {
            self.switchboard.clients.iter_mut().for_each(Client::note_newcomer);
            self.switchboard.admit(&mut self.bridge, stream);
        }
        self.switchboard.exchange(&mut self.bridge)
    }
}

impl Served for VirtualBridge {
    type Port = Connection;

    fn open_port(&mut self) -> Result<Connection, Disconnected> {
        self.connect()
    }

    fn deliver(&mut self, port: &mut Connection, bytes: &[u8]) -> Result<(), Disconnected> {
        port.deliver(bytes)
    }

    fn collect(&mut self, port: &mut Connection, most: usize) -> Result<Vec<u8>, Disconnected> {
        port.collect(most)
    }

    fn deliver_serial(&mut self, bytes: &[u8]) {
        self.write_serial(bytes);
    }

    fn collect_serial(&mut self) -> Vec<u8> {
        self.read_serial()
    }

    fn hang_up_serial(&mut self) {
        self.close_serial();
    }
}

fn must_wait(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}
