//! Keeps a backpack's firmware running for other programs, as a bridge would.

use std::{
    fmt,
    fs::{self, File},
    io,
    os::unix::{fs::OpenOptionsExt, net::UnixListener},
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use lcdbridge_core::{MatrixOrbital, Port};
use lcdbridge_protocol::{Command, PageName};
use lcdbridge_sim::{Disconnected, OldLink, Pty, Served, Switchboard};

use super::{
    Bus,
    held::{HeldBackpack, frame},
    locks::Turn,
    meeting::Meeting,
    sharing::share_like,
};
use crate::{
    Error, LcdBus, Reason, Refusal, Setting, Settings,
    transport::{hosted::Host, wait_for_turn},
};

/// The longest sleep. A signal ends a sleep, so this matters only for one that comes just before it.
const TICK: Duration = Duration::from_millis(500);
/// Replies that a port keeps for a client that does not read, in bytes. Beyond it they are dropped.
const MAX_UNREAD: usize = 16 * 1024;
/// New connections that are looked at before the clients and the LCD have their turn again.
const ACCEPTS_PER_TURN: usize = 16;

/// What `lcdbridge serve` runs. It is no part of the SDK's API.
#[doc(hidden)]
pub struct BackpackServer {
    ports: Ports,
    switchboard: Switchboard<Ports>,
    listener: UnixListener,
    meeting: Meeting,
}

impl BackpackServer {
    /// Takes the backpack, listens for clients, and makes `pty` a link to a Matrix Orbital port.
    pub fn bind(node: &Path, chip: LcdBus, pty: Option<&Path>) -> Result<Self, Error> {
        let address = chip.address().ok_or(Refusal::from(Reason::Unsupported))?;
        let bus = Bus::open(node)?;
        let backpack = HeldBackpack::new(bus, wait_for_turn(|| Turn::take(node, address))?, chip)?;
        let meeting = Meeting::new(node, address)?;
        let listener = UnixListener::bind_addr(&meeting.name).map_err(|error| {
            let advice = "`ss -xlp` shows which program has the socket @lcdbridge";
            Error::Io(io::Error::new(error.kind(), format!("cannot listen for clients: {error}; {advice}")))
        })?;
        listener.set_nonblocking(true).map_err(Error::Io)?;
        let pty = pty.map(|link| open_pty(link, node)).transpose().map_err(Error::Io)?;
        let ports = Ports {
            backpack,
            serial: MatrixOrbital::default(),
            serial_replies: Vec::new(),
            idle: Duration::ZERO,
        };
        Ok(Self { ports, switchboard: Switchboard::new(pty), listener, meeting })
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        self.ports.backpack.bridge.settings()
    }

    /// Changes settings, all or none.
    pub fn configure(&mut self, changes: &[Setting<'_>]) -> Result<(), Error> {
        self.settings().clone().apply(changes)?;
        let request = frame(PageName::MAIN, &Command::Configure(changes.iter().copied().collect()));
        self.ports.backpack.bridge.receive(&mut Port::new(), &request, |_reply| ());
        Ok(())
    }

    /// Serves until `stop` is set. `report` is told when the backpack goes missing, and with `None` when it is back.
    pub fn run(&mut self, stop: &AtomicBool, mut report: impl FnMut(Option<Refusal>)) -> Result<(), Error> {
        let mut stored_settings = None;
        let mut reported = None;
        while !stop.load(Ordering::Relaxed) {
            self.ports.idle = Duration::from_nanos(self.ports.backpack.step());
            let backpack = &mut self.ports.backpack;
            // Settings are stored at once, since power may fail. Screens change too often for an SD card.
            if stored_settings.as_ref() != Some(backpack.bridge.settings()) {
                stored_settings = Some(backpack.bridge.settings().clone());
                backpack.store();
            }
            if backpack.bridge.is_at_rest() && backpack.bridge.lcd_fault() != reported {
                reported = backpack.bridge.lcd_fault();
                report(reported);
            }
            self.exchange().map_err(Error::Io)?;
        }
        self.ports.backpack.finish();
        Ok(())
    }

    fn exchange(&mut self) -> io::Result<()> {
        for stream in self.listener.incoming().map_while(Result::ok).take(ACCEPTS_PER_TURN) {
            if self.meeting.trusts(&stream) {
                self.switchboard.admit(&mut self.ports, stream);
            }
        }
        self.switchboard.exchange(&mut self.ports)?;
        self.switchboard.sleep(&self.listener, self.ports.idle.min(TICK))
    }
}

impl fmt::Debug for BackpackServer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BackpackServer").field("bus", &self.settings().bus).finish_non_exhaustive()
    }
}

/// A pseudo-terminal that only the users of `node` may open.
fn open_pty(link: &Path, node: &Path) -> io::Result<Pty> {
    // A killed server leaves no socket behind by which to tell that it died, so any link to a pseudo-terminal is taken
    // to be such a server's.
    let pty = Pty::open(link, OldLink::IsStale)?;
    let device = File::options().read(true).custom_flags(libc::O_NOCTTY).open(pty.device())?;
    share_like(&device, &fs::metadata(node)?)?;
    Ok(pty)
}

/// The backpack, with the ports that a bridge would have.
struct Ports {
    backpack: HeldBackpack,
    serial: MatrixOrbital,
    serial_replies: Vec<u8>,
    /// How long the backpack has nothing to do. Any input ends that.
    idle: Duration,
}

#[derive(Default)]
struct NativePort {
    port: Port,
    replies: Vec<u8>,
}

fn keep(unread: &mut Vec<u8>, reply: &[u8]) {
    if unread.len() > MAX_UNREAD {
        unread.clear();
    }
    unread.extend_from_slice(reply);
}

impl Served for Ports {
    type Port = NativePort;

    fn open_port(&mut self) -> Result<NativePort, Disconnected> {
        Ok(NativePort::default())
    }

    fn deliver(&mut self, client: &mut NativePort, bytes: &[u8]) -> Result<(), Disconnected> {
        self.idle = Duration::ZERO;
        self.backpack.bridge.receive(&mut client.port, bytes, |reply| keep(&mut client.replies, reply));
        Ok(())
    }

    fn collect(&mut self, client: &mut NativePort, most: usize) -> Result<Vec<u8>, Disconnected> {
        self.backpack.bridge.answer(&mut client.port, |reply| keep(&mut client.replies, reply));
        Ok(client.replies.drain(..most.min(client.replies.len())).collect())
    }

    fn deliver_serial(&mut self, bytes: &[u8]) {
        self.idle = Duration::ZERO;
        self.serial.receive(&mut self.backpack.bridge, bytes, |reply| keep(&mut self.serial_replies, reply));
    }

    fn collect_serial(&mut self) -> Vec<u8> {
        self.serial.answer(&mut self.backpack.bridge, |reply| keep(&mut self.serial_replies, reply));
        std::mem::take(&mut self.serial_replies)
    }

    fn hang_up_serial(&mut self) {
        self.serial.hang_up();
        self.serial_replies.clear();
    }
}
