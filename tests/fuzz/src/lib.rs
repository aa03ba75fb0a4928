//! What the fuzz targets share: a bridge that costs almost nothing to run, and ways to feed and question it.

mod socket;

use embedded_hal::delay::DelayNs;
use lcdbridge_core::{Boot, Clock, Job, Port, Record};
use lcdbridge_protocol::frame::{self, Decoder, NO_ID};
use lcdbridge_protocol::reply::{Modes, Row, Storage};
use lcdbridge_protocol::text::Cell;
use lcdbridge_protocol::{Command, Geometry, MAX_FRAME, Module, Request, Rom, SerialText, Settings};
pub use socket::Socket;

/// Far more steps than the slowest start and repaint of a 40x4 take.
const MAX_POLLS: usize = 100_000;

/// The real core, with no board around it.
pub type Bridge = lcdbridge_core::Bridge<Socket, VirtualClock>;

/// A clock in nanoseconds, which moves only in delays.
pub struct VirtualClock(u64);

impl DelayNs for VirtualClock {
    fn delay_ns(&mut self, ns: u32) {
        self.0 += u64::from(ns);
    }
}

impl Clock for VirtualClock {
    fn now_ns(&mut self) -> u64 {
        self.0
    }
}

/// A size, a ROM and a kind of serial text, chosen by one byte of the input.
pub fn settings(choice: u8) -> Settings {
    let mut settings = Settings::default();
    settings.module = Module::Size(Geometry::ALL[usize::from(choice >> 3) % Geometry::ALL.len()]);
    settings.rom = Some(Rom::ALL[usize::from(choice >> 1) % Rom::ALL.len()]);
    settings.serial_text = if choice & 1 == 0 { SerialText::Raw } else { SerialText::Utf8 };
    settings
}

/// Boots a bridge that can save, and has no LCD.
pub fn boot(record: impl Into<Record>) -> Bridge {
    boot_on(Socket::default(), record.into())
}

/// Boots a bridge that can save, and has the module that its settings name.
pub fn boot_with_lcd(record: impl Into<Record>) -> (Bridge, Socket) {
    let record = record.into();
    let socket = Socket::with(record.settings.module);
    (boot_on(socket.clone(), record), socket)
}

fn boot_on(socket: Socket, record: Record) -> Bridge {
    Bridge::new(socket, VirtualClock(0), record, Boot { storage: Storage::Blank, ..Boot::default() })
}

/// Cuts the input into pieces, each after a flag byte and a length byte. Two bits of the flags extend the length.
pub fn pieces(mut input: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let (&[flags, low], rest) = input.split_first_chunk()?;
        let length = usize::from(u16::from_le_bytes([low, flags >> 6]));
        let (piece, after) = rest.split_at(length.min(rest.len()));
        input = after;
        Some((flags, piece))
    })
}

/// Frames any bytes with a good CRC, which the fuzzer would seldom hit on.
pub fn seal(body: &[u8]) -> Vec<u8> {
    const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
    [vec![0], cobs::encode_vec(&[body, &CRC.checksum(body).to_le_bytes()].concat()), vec![0]].concat()
}

/// Runs the renderer until it has caught up, and checks any record that it wants saved.
pub fn settle(bridge: &mut Bridge) {
    for _ in 0..MAX_POLLS {
        let wake_ns = bridge.poll();
        if bridge.take_job() == Some(Job::Save) {
            assert_survives_saving(bridge.saved());
            bridge.save_done(Ok(()));
        }
        if bridge.is_at_rest() {
            return;
        }
        assert_ne!(wake_ns, u64::MAX, "the renderer sleeps with work left");
        bridge.clock().0 = wake_ns.max(bridge.clock().0 + 1_000);
    }
    panic!("the renderer never came to rest");
}

/// Checks that a record reads back as it was written.
pub fn assert_survives_saving(record: &Record) {
    let mut buffer = [0; Record::MAX_SIZE];
    assert_eq!(record.encode(&mut buffer).and_then(Record::decode).as_ref(), Some(record));
}

/// Sends a command that must succeed, and returns the payload of its reply.
pub fn ask(bridge: &mut Bridge, port: &mut Port, command: &Command<'_>) -> Vec<u8> {
    let mut buffer = [0; MAX_FRAME];
    let mut reply = Vec::new();
    let request = frame::encode_request(NO_ID, command, &mut buffer).unwrap();
    bridge.receive(port, request, |bytes| reply = bytes.to_vec());
    payload(&reply).unwrap()
}

/// The encoded requests that would rebuild the pages as they are now.
pub fn pages_as_requests(bridge: &mut Bridge) -> Vec<Vec<u8>> {
    // This removes the pages that have expired since the last poll.
    ask(bridge, &mut Port::new(), &Command::ReadPages);
    let mut requests = Vec::new();
    let replayed = bridge.replay(|page, command| {
        let request = Request { page, command: command.clone() };
        request.encode(&mut [0; MAX_FRAME]).map(|bytes| requests.push(bytes.to_vec()))
    });
    replayed.unwrap();
    requests
}

/// The payload or the refusal in a reply, which must be one good frame.
pub fn payload(reply: &[u8]) -> Result<Vec<u8>, lcdbridge_protocol::Refusal> {
    let mut decoder = Decoder::new();
    assert_eq!(reply.iter().filter(|&&byte| decoder.push(byte).is_some()).count(), 1);
    decoder.frame().unwrap().reply().unwrap().1.map(<[u8]>::to_vec)
}

/// Checks that the renderer comes to rest with "ok" at the top left of the page `main`, and of the glass.
///
/// The glass is not judged if the input has switched the display off, put another page in front, or named other
/// hardware in the settings.
pub fn assert_shows_ok(bridge: &mut Bridge, socket: &Socket) {
    settle(bridge);
    let row: Row = frame::decode_payload(&ask(bridge, &mut Port::new(), &Command::ReadRow(0))).unwrap();
    assert_eq!([row[0].0, row[1].0], [Cell::Char('o'), Cell::Char('k')]);

    let modes: Modes = frame::decode_payload(&ask(bridge, &mut Port::new(), &Command::ReadModes)).unwrap();
    let main_is_in_front = std::ptr::eq(bridge.front(), bridge.screen());
    if let Some(glass) = socket.glass()
        && modes.display
        && main_is_in_front
    {
        assert!(glass.text().starts_with("ok"), "{:?}", glass.rows());
    }
}
