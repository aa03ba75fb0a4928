//! Pins the wire format: every example in docs/protocol.md, against the types and against the firmware.

use embedded_hal::delay::DelayNs;
use lcdbridge_core::{
    Boot, Bridge, Clock, I2cPort, Port, Record,
    bus::{Bus, NoAck, Pulses, Register},
};
use lcdbridge_protocol::{
    frame::{Decoder, ReplyHeader, encode_reply},
    reply::*,
    text::{Cell, Text},
    *,
};

const PAGE: &str = include_str!("../../docs/protocol.md");

/// Write-only wiring with nothing attached: these tests are about replies, not the glass.
struct Unwired;

impl Bus for Unwired {
    fn offers(&self, bus: LcdBus) -> bool {
        bus == LcdBus::Parallel
    }

    fn configure(&mut self, _: &Settings) {}

    fn write(&mut self, _: &mut impl DelayNs, _: Register, _: Pulses, _: u8) -> Result<(), NoAck> {
        Ok(())
    }
}

struct Time(u64);

impl DelayNs for Time {
    fn delay_ns(&mut self, ns: u32) {
        self.0 += u64::from(ns);
    }
}

impl Clock for Time {
    fn now_ns(&mut self) -> u64 {
        self.0
    }
}

struct Rig {
    bridge: Bridge<Unwired, Time>,
    port: Port,
}

impl Rig {
    fn new() -> Self {
        let id = [0xa1, 0xb2, 0xc3, 0xd4];
        let serial = "E6".try_into().unwrap();
        let boot = Boot { id, serial, storage: Storage::Blank, ..Boot::default() };
        Self { bridge: Bridge::new(Unwired, Time(0), Record::default(), boot), port: Port::new() }
    }

    /// Sends bytes, lets the renderer come to rest, and returns all that came back.
    fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut replies = Vec::new();
        self.bridge.receive(&mut self.port, bytes, |reply| replies.extend_from_slice(reply));
        while !self.bridge.is_at_rest() {
            self.bridge.poll();
            self.bridge.clock().0 += 10_000;
        }
        self.bridge.answer(&mut self.port, |reply| replies.extend_from_slice(reply));
        replies
    }

    /// Sends a message, and returns the payload of its one reply.
    fn ask(&mut self, id: u8, message: &[u8]) -> Result<Vec<u8>, Refusal> {
        let mut decoder = Decoder::new();
        let mut replies = self.exchange(&framed(id, message)).into_iter().filter_map(|byte| {
            let frame = decoder.push(byte)?.unwrap();
            assert_eq!(frame.id(), id);
            Some(frame.reply().unwrap().1.map(<[u8]>::to_vec))
        });
        let reply = replies.next().unwrap();
        assert_eq!(replies.next(), None);
        reply
    }
}

/// Frames a message by the page's own words, with no help from the protocol crate.
fn framed(id: u8, message: &[u8]) -> Vec<u8> {
    let mut body = [&[id], message].concat();
    let shift = |crc: u16, _| if crc & 0x8000 == 0 { crc << 1 } else { crc << 1 ^ 0x1021 };
    let crc = body.iter().fold(0xffff, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift));
    body.extend(crc.to_le_bytes());
    let runs = body.split(|&byte| byte == 0).flat_map(|run| [&[run.len() as u8 + 1], run].concat());
    [0].into_iter().chain(runs).chain([0]).collect()
}

fn hex(text: &str) -> Vec<u8> {
    text.split([' ', '`']).filter_map(|word| u8::from_str_radix(word, 16).ok()).collect()
}

fn encoded(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_slice(value, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

/// The cells of each row of the first table under `heading`.
fn table(heading: &str) -> Vec<Vec<&'static str>> {
    let lines = PAGE.split_once(heading).unwrap().1.lines().skip_while(|line| !line.starts_with('|'));
    let rows = lines.take_while(|line| line.starts_with('|')).skip(2);
    rows.map(|line| line.trim_matches('|').split('|').map(str::trim).collect()).collect()
}

#[track_caller]
fn check_table<T: serde::Serialize + std::fmt::Debug>(heading: &str, example: usize, values: &[T]) {
    let rows = table(heading);
    assert_eq!(rows.len(), values.len());
    for (row, value) in rows.iter().zip(values) {
        assert_eq!(hex(row[example]), encoded(value), "{value:?}");
        assert_eq!(hex(row[0])[0], encoded(value)[0], "{value:?}");
        assert!(format!("{value:?}").starts_with(row[1]), "{value:?} is listed as {}", row[1]);
    }
}

#[test]
fn the_frame_examples_are_what_the_firmware_answers() {
    let side =
        |prefix| PAGE.lines().filter_map(|line| line.strip_prefix(prefix)).map(hex).collect::<Vec<_>>();
    let mut rig = Rig::new();
    let answered: Vec<_> = side("> ").iter().map(|request| rig.exchange(request)).collect();
    assert_eq!(answered.len(), 3);
    assert_eq!(answered, side("< "));
}

#[test]
fn every_command_has_its_documented_bytes() {
    let at = Position::new;
    let commands = [
        Command::Hello { nonce: 7 },
        Command::Print("ä!".into()),
        Command::Write(Text::from_bytes(b"\xff\x05")),
        Command::WriteAt(at(1, 15), "ab".into()),
        Command::Clear,
        Command::Home,
        Command::MoveTo(at(1, 5)),
        Command::Cursor(CursorStyle::Underline),
        Command::Glyph(5, Glyph([0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00])),
        Command::Display(true),
        Command::Shift(Direction::Left, 1),
        Command::Entry(Entry::default()),
        Command::Configure([Setting::Backlight(50), Setting::Contrast(60)].into()),
        Command::Flush,
        Command::Bar { at: at(0, 1), direction: BarDirection::Right, cells: 2, dots: 7 },
        Command::Big { at: at(0, 12), rows: 2, text: "1".into() },
        Command::Marquee { row: 1, step_ms: 300, text: "Hi".into() },
        Command::RawInstruction(0x84),
        Command::RawWrite(b"A"),
        Command::RawAddress,
        Command::RawRead,
        Command::ReadRow(0),
        Command::ReadGlyph(5),
        Command::ReadModes,
        Command::ReadSettings(3),
        Command::ReadStatus,
        Command::ReadKeys,
        Command::Save,
        Command::FactorySettings,
        Command::Repair,
        Command::Probe,
        Command::Scan,
        Command::Reboot(RebootInto::Firmware),
        Command::ReadSetting(2),
    ];
    check_table("## Commands", 3, &commands);
    for command in commands {
        assert_eq!(Request::take(&encoded(&command)).unwrap().0.command, command);
    }
}

#[test]
fn every_request_for_a_panel_has_its_documented_bytes_and_reply() {
    let ellipsis = Field::REST.overflow(Overflow::Ellipsis);
    let clear = encoded(&Command::Clear);
    let write = encoded(&Command::Write("A".into()));
    let requests = [
        ("a", Command::Print("Hi".into())),
        ("a", Command::Field(Field::new(3).align(Align::Right), "9".into())),
        ("main", Command::FieldAt(Position::new(1, 14), ellipsis, "abc".into())),
        ("main", Command::ClearRow(1)),
        ("main", Command::Stage(0, Piece(&clear))),
        ("main", Command::Commit(1, Piece(&write))),
        ("a", Command::SetPage { priority: Some(70), expire_ms: None }),
        ("a", Command::ShowPage),
        ("a", Command::RemovePage),
        ("main", Command::ReadPages),
        ("main", Command::Alert { duration_ms: 5_000, text: "Hi".into() }),
        ("main", Command::DismissAlerts),
    ];
    let mut rig = Rig::new();
    let rows = table("## Fields, pages and batches");
    assert_eq!(rows.len(), requests.len());
    for (row, (page, command)) in rows.iter().zip(requests) {
        let request = Request { page: page.into(), command };
        let bytes = hex(row[3]);
        let listed = if row[1] == "OnPage" { &Command::OnPage(request.page) } else { &request.command };
        assert!(format!("{listed:?}").starts_with(row[1]) && encoded(listed)[..1] == hex(row[0]), "{row:?}");
        assert_eq!(request.encode(&mut [0; MAX_FRAME]).unwrap(), bytes);
        assert_eq!(Request::take(&bytes).unwrap(), (request, &[][..]));
        assert_eq!(rig.ask(0, &bytes), Ok(hex(row[4])), "{}", row[1]);
    }
}

#[test]
fn every_command_gets_its_documented_reply() {
    let mut rig = Rig::new();
    for (id, row) in (1..).zip(table("## Commands")) {
        let reply = rig.ask(id, &hex(row[3]));
        assert_eq!(reply.is_err(), row[4].starts_with("refused"), "{}", row[1]);
        let mut reply = reply.unwrap_or_else(|refusal| encoded(&refusal));
        let mut expected = hex(row[4]);
        if row[4].contains('…') {
            reply.truncate(expected.len());
        }
        if row[1] == "Hello" {
            let version = env!("CARGO_PKG_VERSION").split('.').map(|part| part.parse().unwrap());
            expected.splice(5..8, version);
            assert_eq!(encoded(&Hello::from_bytes(&reply).unwrap()), reply);
        }
        assert_eq!(reply, expected, "{}", row[1]);
    }
}

#[test]
fn every_setting_has_its_documented_bytes() {
    let settings = [
        Setting::Module("20x4".parse().unwrap()),
        Setting::Backlight(50),
        Setting::Contrast(60),
        Setting::Colour(Colour::Magenta),
        Setting::Rom(Some(Rom::T0)),
        Setting::Wiring(Wiring::FourBitRw),
        Setting::OscillatorKhz(140),
        Setting::Bus(LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON }),
        Setting::I2cAddress(Some(0x30)),
        Setting::I2cMode(I2cMode::Pcf8574),
        Setting::SerialText(SerialText::Utf8),
        Setting::RepairMs(Some(0)),
        Setting::Startup("Hi".into()),
        Setting::RotateMs(2_000),
    ];
    check_table("## Settings", 4, &settings);
    let numbers: Vec<u8> = Settings::default().to_list().iter().map(|setting| encoded(setting)[0]).collect();
    assert_eq!(numbers, (0..settings.len() as u8).collect::<Vec<_>>());
}

#[test]
fn every_refusal_has_its_documented_code() {
    let rows = table("## Refusals");
    for row in &rows {
        assert_eq!(format!("{:?}", Reason::from(hex(row[0])[0])), row[1]);
    }
    let next = rows.len() as u8 + 1;
    assert_eq!(Reason::from(next), Reason::Unknown(next));
}

#[test]
fn choices_keep_their_numbers() {
    #[track_caller]
    fn in_order<T: serde::Serialize + std::fmt::Debug>(values: &[T], names: &str) {
        assert_eq!(format!("{values:?}"), format!("[{names}]"));
        (0..).zip(values).for_each(|(number, value)| assert_eq!(encoded(value)[0], number));
    }
    in_order(Module::PARTS, "Pc1602WrfFso, Pc2002LruLso, Pc1602LrsKnh, Pc1601LruAwb, Pc1601LrsHso");
    in_order(Rom::ALL, "A00, A02, B0, T0");
    in_order(Wiring::ALL, "FourBit, EightBit, FourBitRw, EightBitRw");
    in_order(Colour::ALL, "White, Red, Green, Blue, Yellow, Cyan, Magenta");
    in_order(I2cMode::ALL, "Native, MatrixOrbital, Pcf8574");
    in_order(&[0, 1, 2, 3, 4].map(Key::from), "Select, Right, Down, Up, Left");
    in_order(&[0, 1, 2, 3, 4].map(LcdState::from), "Starting, Answering, Assumed, Silent, NoExpander");
    in_order(&[0, 1, 2, 3].map(Storage::from), "Blank, Saved, Corrupt, Absent");
    in_order(&[0, 1, 2, 3].map(ResetCause::from), "PowerOn, Requested, Watchdog, Panic");
    in_order(Align::ALL, "Left, Center, Right");
    in_order(Overflow::ALL, "Cut, Ellipsis, Scroll");
    in_order(&[0, 1, 2].map(PageState::from), "Shown, Waiting, Covered");
    assert_eq!(encoded(&[CursorStyle::Off, CursorStyle::Block, CursorStyle::Both]), [0, 2, 3]);
    assert_eq!(encoded(&(BarDirection::Left, BarDirection::Up, RebootInto::BootLoader)), [1, 2, 1]);
    assert_eq!(encoded(&LcdBus::Mcp23017 { address: 0x20 }), [2, 0x20]);
    assert_eq!(encoded(&LcdBus::Mcp23008 { address: 0x21 }), [3, 0x21]);
    assert_eq!(encoded(&LcdBus::Aip31068), [4]);
    assert_eq!(
        encoded(&[Cell::Marked('x', 'y'), Cell::Glyph(7), Cell::Code(9)]),
        hex("01 01 78 01 79 02 07 03 09")
    );
    assert_eq!(encoded(&[Shown::Lookalike, Shown::Replaced('?')]), hex("01 03 01 3F"));
}

#[test]
fn replies_with_no_example_keep_their_bytes() {
    let mut probe = Probe::default();
    probe.answers = true;
    probe.stuck_low = 0x10;
    probe.stuck_high = 0x20;
    probe.shorted = 0xc0;
    probe.oscillator_khz = Some(270);
    assert_eq!(encoded(&probe), hex("01 10 20 C0 00 01 8E 02"));
    assert_eq!(encoded(&KeyEvent { key: Key::Up, pressed: true }), [3, 1]);
    let mut status = Status::default();
    status.passes = 1;
    status.repairs = 2;
    status.bad_frames = 3;
    status.overruns = 4;
    assert_eq!(encoded(&status), hex("00 00 03 00 00 00 01 02 03 04"));
}

#[test]
fn the_largest_replies_fit_a_frame() {
    let header = ReplyHeader { id: 1, boot: [1; 4] };
    let row = Row::from_array([(Cell::Marked('🇩', '🇪'), Shown::Replaced('🇩')); MAX_COLUMNS]);
    assert!(encode_reply(header, &Ok(row), &mut [0; MAX_FRAME]).is_ok());

    let mut settings = Settings::default();
    let text = "x".repeat(MAX_TEXT);
    let bus = Setting::Bus(LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON });
    let options =
        [Setting::Rom(Some(Rom::A02)), Setting::I2cAddress(Some(9)), Setting::RepairMs(Some(u16::MAX))];
    settings
        .apply(&[bus, Setting::Module("20x4".parse().unwrap()), Setting::Startup(text.as_str().into())])
        .unwrap();
    settings.apply(&options).unwrap();
    let mut listed = settings.to_list();
    listed.retain(|setting| setting.since() == 1);
    assert_eq!(listed.len(), 13);
    assert!(encode_reply(header, &Ok(listed), &mut [0; MAX_FRAME]).is_ok());
}

#[test]
fn what_is_unknown_is_unsupported_and_what_is_misshapen_is_malformed() {
    let mut rig = Rig::new();
    for (message, reason) in [
        ("7F", Reason::Unsupported),
        ("21 7F", Reason::Unsupported),
        ("C8 01 05 06", Reason::Unsupported),
        ("0C 01 7F 00", Reason::Unsupported),
        ("07 09", Reason::Unsupported),
        ("", Reason::Malformed),
        ("01 05 41", Reason::Malformed),
        ("04 00", Reason::Malformed),
        ("22 01 61", Reason::Malformed),
        ("22 01 61 22 01 62 04", Reason::Malformed),
        ("27 00 04 01 05 41", Reason::Malformed),
        ("27 00 04 7F", Reason::Unsupported),
        ("09 02", Reason::Malformed),
    ] {
        assert_eq!(rig.ask(0, &hex(message)).unwrap_err().reason, reason, "{message}");
    }
}

#[test]
fn a_retry_applies_once_and_nothing_else_is_taken_for_one() {
    let write = hex("02 01 41");
    let hello = hex("00 01 00 00 00");
    let column_after = |requests: &[(u8, &[u8])]| {
        let mut rig = Rig::new();
        for (id, message) in requests {
            rig.ask(*id, message).unwrap();
            rig.exchange(b"noise\0");
        }
        rig.ask(0, &hex("13")).unwrap()[0]
    };
    assert_eq!(column_after(&[(1, &hello), (2, &write), (2, &write), (2, &write)]), 1);
    assert_eq!(column_after(&[(1, &hello), (2, &write), (3, &write)]), 2);
    assert_eq!(column_after(&[(1, &hello), (2, &write), (1, &hello), (2, &write)]), 2, "a restarted client");
    assert_eq!(column_after(&[(0, &write), (0, &write)]), 2, "a client with no IDs");
    assert_eq!(column_after(&[(1, &hello), (2, &write), (2, &hex("02 01 42"))]), 2, "another request");
}

#[test]
fn an_i2c_read_is_the_status_then_the_latest_reply_then_zeros() {
    let mut rig = Rig::new();
    let mut port = I2cPort::default();
    let reply = Rig::new().exchange(&framed(2, &hex("04")));
    port.write(&mut rig.bridge, &[framed(1, &hex("06 09 00")), framed(2, &hex("04"))].concat());
    let mut read = |length: usize| {
        port.begin_read(&mut rig.bridge);
        (0..length).map(|_| port.read(&rig.bridge)).collect::<Vec<u8>>()
    };
    assert_eq!(read(9), [&hex("01 01 00 9D"), &reply[..5]].concat());
    assert_eq!(read(12), [&hex("01 01 00 9D"), &reply[5..], &[0, 0]].concat());
    assert_eq!(read(5), hex("00 01 00 AD 00"));
}
