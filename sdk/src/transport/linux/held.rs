//! A backpack on an i2c-dev node while this program has the [`Turn`] at it, and so is the only one to use it. The
//! bridge's firmware runs here.
//!
//! A backpack remembers nothing that can be read back, so its screen and settings pass from one program to the next
//! in a file: what the controller holds, and then the frames that would rebuild the screen and the settings.

use std::{
    convert::Infallible,
    fs,
    hash::{BuildHasher, RandomState},
    path::Path,
    time::Instant,
};

use lcdbridge_core::{Boot, Bridge, Clock, Handover, Port, bus::Expander};
use lcdbridge_protocol::{
    Command, MAX_FRAME, PageName, Request,
    frame::{Encoder, NO_ID},
};

use super::{Bus, SystemClock, carry_over::CarryOver, locks::Turn};
use crate::{
    Error, LcdBus, Setting, Settings,
    transport::hosted::{Firmware, Host},
};

/// What a bus is taken to run at if the kernel does not say. Too high a guess only costs time.
const UNKNOWN_KHZ: u16 = 400;

/// How soon to ask again for the turn at a new address.
const TURN_RETRY_NS: u64 = 50_000_000;
/// Comes before the [`Handover`]. Frames start with a zero.
const HANDOVER_MARK: &[u8] = b"H";

pub(super) struct HeldBackpack {
    pub bridge: Firmware<Bus, SystemClock>,
    turn: Turn,
    carry_over: CarryOver,
}

impl HeldBackpack {
    /// Takes over the last program's screen and settings. Nothing is sent to the backpack yet.
    pub fn new(bus: Bus, turn: Turn, chip: LcdBus) -> Result<Self, Error> {
        let mut settings = Settings::default();
        settings.apply(&[Setting::Bus(chip)])?;
        // The boot value is random, so that the clients of a server notice that it has been restarted.
        let boot = Boot { id: (RandomState::new().hash_one(()) as u32).to_le_bytes(), ..Boot::default() };
        let expander = Expander::new(bus, bus_khz(&turn.node));
        let mut bridge =
            Bridge::with_memory(expander, SystemClock(Instant::now()), settings.into(), boot, Box::default());
        let carry_over = CarryOver::open(&turn.node, turn.address);
        let (handover, frames) = parts(carry_over.contents());
        // A damaged file costs only the frames that the damage hits.
        bridge.receive(&mut Port::new(), frames, |_reply| ());
        bridge.take_over(&handover);
        Ok(Self { bridge, turn, carry_over })
    }

    /// Finishes painting, and leaves the screen for the next program.
    pub fn finish(&mut self) {
        self.paint();
        self.store();
    }

    /// Writes the screen and the settings to the file.
    pub fn store(&mut self) {
        let mut frames =
            postcard::to_extend(&self.bridge.handover(), HANDOVER_MARK.to_vec()).unwrap_or_default();
        let mut settings = self.bridge.settings().to_list();
        // The device's name says which chip it is, every time.
        settings.retain(|setting| !matches!(setting, Setting::Bus(_)));
        // A frame each, so that they always fit, and an older program loses only those that it does not know.
        for setting in settings {
            frames.extend(frame(PageName::MAIN, &Command::Configure([setting].into())));
        }
        let Ok(()) = self.bridge.replay(|page, command| {
            frames.extend(frame(page, command));
            Ok::<(), Infallible>(())
        });
        self.carry_over.store(frames);
    }
}

impl Host<Bus, SystemClock> for HeldBackpack {
    fn firmware(&mut self) -> &mut Firmware<Bus, SystemClock> {
        &mut self.bridge
    }

    fn poll(&mut self) -> u64 {
        // The setting `Bus` can move the backpack to an address at which another program has the turn.
        if let Some(address) = self.bridge.settings().bus.address()
            && address != self.turn.address
        {
            match Turn::take(&self.turn.node, address) {
                Ok(turn) => self.turn = turn,
                Err(_) => return self.bridge.clock().now_ns() + TURN_RETRY_NS,
            }
        }
        self.bridge.poll()
    }
}

/// The two parts of a file. One from version 0.1 has only frames.
fn parts(contents: &[u8]) -> (Handover, &[u8]) {
    let marked = contents.strip_prefix(HANDOVER_MARK).and_then(|rest| postcard::take_from_bytes(rest).ok());
    marked.unwrap_or((Handover::default(), contents))
}

/// The request for `command` on `page`.
pub(super) fn frame(page: PageName<'_>, command: &Command<'_>) -> Vec<u8> {
    let mut buffer = [0; MAX_FRAME];
    let mut frame = Encoder::new(&mut buffer);
    frame.put(&NO_ID);
    frame.put(&Request { page, command: command.clone() });
    frame.finish().unwrap_or_default().to_vec()
}

/// The clock rate in the device tree, if there is one.
fn bus_khz(node: &Path) -> u16 {
    let read = || {
        let adapter = Path::new("/sys/bus/i2c/devices").join(fs::canonicalize(node).ok()?.file_name()?);
        let hertz =
            u32::from_be_bytes(fs::read(adapter.join("of_node/clock-frequency")).ok()?.try_into().ok()?);
        u16::try_from(hertz.div_ceil(1_000)).ok()
    };
    read().unwrap_or(UNKNOWN_KHZ)
}
