//! Two writers at once, one on USB and one on I2C, whose frames interleave at any byte.

use std::collections::VecDeque;
use std::time::Duration;

use embedded_hal::i2c::I2c;
use fastrand::Rng;
use lcdbridge::sim::{I2cSpeed, Setup};
use lcdbridge::{Direction, Module, Position, Wiring};
use lcdbridge_protocol::{Command, MAX_FRAME, frame, i2c};
use lcdbridge_sim::VirtualBridge;

/// The cells in one of the controller's two lines, round which a shift moves the text.
const RING: usize = 40;
const COLUMNS: usize = 20;
/// Here a 32-bit count of milliseconds wraps, and so do those of microseconds and nanoseconds.
const WRAP: Duration = Duration::from_millis(1 << 32);

/// A command that a writer sends. A shift reveals a frame that was applied twice or not at all, and a text reveals one
/// that was applied in part.
enum Change {
    Shift(u8),
    Text { row: usize, column: usize, text: String },
}

#[derive(Default)]
struct Writer {
    id: u8,
    unsent: VecDeque<u8>,
    /// The change under way, and how many bytes will be left when its frame is complete.
    change: Option<(Change, usize)>,
}

impl Writer {
    fn compose(&mut self, rng: &mut Rng) {
        let column = rng.usize(..COLUMNS);
        let text: String = (0..rng.usize(1..=COLUMNS - column)).map(|_| rng.alphanumeric()).collect();
        let change = if rng.u8(..4) == 0 {
            Change::Shift(rng.u8(1..8))
        } else {
            Change::Text { row: rng.usize(..2), column, text }
        };
        let command = match change {
            Change::Shift(columns) => Command::Shift(Direction::Left, columns),
            Change::Text { row, column, ref text } => {
                Command::WriteAt(Position::new(row as u8, column as u8), text.as_str().into())
            }
        };
        self.id = self.id % u8::MAX + 1;
        let mut buffer = [0; MAX_FRAME];
        let frame = frame::encode_request(self.id, &command, &mut buffer).unwrap();
        // One in eight is sent twice, as by a client that missed the reply.
        let retries = usize::from(rng.u8(..8) == 0);
        self.unsent.extend(frame.repeat(1 + retries));
        drop(command);
        self.change = Some((change, retries * frame.len()));
    }
}

/// Sends `commands` in all, across the wrap of the request IDs and of the bridge's timer.
///
/// # Panics
/// If the glass, which is checked every hundred or so, is ever not what the complete frames make it.
pub fn run(commands: u64, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let setup =
        Setup::new(Module::Pc2002LruLso).with_wiring(Wiring::FourBitRw).with_i2c_speed(I2cSpeed::Fast);
    let bridge = VirtualBridge::new(setup.with_uptime(WRAP - Duration::from_secs(1))).unwrap();
    let mut usb = bridge.connect().unwrap();
    let mut bus = bridge.i2c();
    let mut writers = [Writer::default(), Writer::default()];
    let mut rings = [[b' '; RING]; 2];
    let mut shift = 0;
    let mut done = 0;
    while done < commands {
        let port = rng.usize(..2);
        let writer = &mut writers[port];
        if writer.unsent.is_empty() {
            writer.compose(&mut rng);
        }
        let length = rng.usize(1..=i2c::TRANSACTION).min(writer.unsent.len());
        let piece: Vec<u8> = writer.unsent.drain(..length).collect();
        if port == 0 {
            usb.write(&piece).unwrap()
        } else {
            bus.write(i2c::ADDRESS, &piece).unwrap()
        }

        if let Some((change, _)) = writer.change.take_if(|(_, left)| writer.unsent.len() <= *left) {
            match change {
                Change::Shift(columns) => shift = (shift + usize::from(columns)) % RING,
                Change::Text { row, column, text } => {
                    rings[row][column..][..text.len()].copy_from_slice(text.as_bytes())
                }
            }
            done += 1;
        }
        if rng.u8(..200) == 0 || done == commands {
            bridge.settle();
            let glass = bridge.bench().glass();
            for (row, ring) in rings.iter().enumerate() {
                let wanted: Vec<u8> = (0..COLUMNS).map(|column| ring[(column + shift) % RING]).collect();
                assert_eq!(glass.codes(row), wanted, "row {row} after {done} commands");
            }
        }
    }
    assert!(bridge.now_ns() > 2_000_000_000, "too few commands to cross the timer's wrap");
    assert!(bridge.bench().violations().is_empty(), "{}", bridge.bench().violations());
}
