//! The bridge as an I2C target, in all three modes.

use std::time::Duration;

use embedded_hal::i2c::{ErrorKind, I2c, NoAcknowledgeSource, Operation};
use lcdbridge::{I2cMode, Setting, Wiring};
use lcdbridge_protocol::frame::Decoder;
use lcdbridge_protocol::i2c::{ADDRESS, Status};
use lcdbridge_protocol::{Command, Position};
use lcdbridge_tests::emulator::{Jam, Rig, SETTINGS, Setup, VENDOR_OUT};
use lcdbridge_tests::peers;

use crate::{MCP23017, PCF8574, backpack, framed, print_frame, rig};

const NO_ONE: Result<(), ErrorKind> = Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));

fn write(rig: &Rig, bytes: &[u8]) {
    bytes.chunks(32).for_each(|piece| rig.board().i2c_write(ADDRESS, piece).unwrap());
}

fn status(rig: &Rig) -> Status {
    Status::from_bytes(rig.board().i2c_read(ADDRESS, Status::SIZE).unwrap().try_into().unwrap()).unwrap()
}

fn stretched(rig: &Rig) -> Duration {
    rig.board().i2c_log().stretched
}

/// Frames that each append one character, and the 16x2 screen that they make if every one is applied once.
fn typed() -> (Vec<u8>, &'static str) {
    let text = "Every byte comes\nexactly one time";
    let frames = text.split("").filter(|piece| !piece.trim_matches('\n').is_empty());
    (frames.flat_map(|piece| framed(0, &Command::Write(piece.into()))).collect(), text)
}

#[test]
fn writes_are_never_stretched_from_power_on_through_the_first_clear() {
    for (khz, vbus) in [(100, false), (400, false), (400, true)] {
        let rig = Rig::new(Setup { vbus, wiring: Wiring::FourBitRw, ..Setup::default() }, &[]);
        rig.board().set_i2c_khz(khz);
        rig.board().power_cycle();
        rig.run_ms(30);
        if vbus {
            rig.board().usb_enumerate().unwrap();
        }
        let clears = rig.board().lcd().counters().clears;
        let (frames, text) = typed();
        let mut rounds_after_clear = 0;
        while rounds_after_clear < 2 {
            write(&rig, &[print_frame(""), frames.clone()].concat());
            rounds_after_clear += rig.board().lcd().counters().clears - clears;
            assert!(rig.board().now() < Duration::from_secs(1));
        }
        assert_eq!(stretched(&rig), Duration::ZERO);
        rig.run_ms(5);
        assert_eq!(rig.glass().text(), text);
        let status = status(&rig);
        assert_eq!((status.rejected, status.overruns), (0, 0));
        rig.assert_no_violation();
    }
}

/// A Raspberry Pi mishandles a stretch that comes in the middle of a read.
#[test]
fn a_read_of_any_length_is_stretched_once_and_the_next_goes_on_where_it_ended() {
    let startup: &str = "0123456789".repeat(30).leak();
    let rig = Rig::new(backpack(MCP23017), &[Setting::Bus(MCP23017), Setting::Startup(startup.into())]);
    for khz in [100, 400] {
        rig.board().set_i2c_khz(khz);
        for length in [5, 6, 15, 16, 17, 18, 25, 32, 33, 400] {
            write(&rig, &print_frame(&format!("{length} bytes at {khz}, while it paints")));
            write(&rig, &framed(1, &Command::ReadSettings(16)));
            let mut decoder = Decoder::new();
            let mut replies = 0;
            loop {
                let before = rig.board().i2c_log().stretches;
                let read = rig.board().i2c_read(ADDRESS, length).unwrap();
                assert_eq!(rig.board().i2c_log().stretches, before + 1, "{length} bytes at {khz} kHz");
                let (&status, bytes) = read.split_first_chunk().unwrap();
                if !Status::from_bytes(status).unwrap().reply {
                    break;
                }
                replies += bytes.iter().filter_map(|&byte| Some(decoder.push(byte)?.unwrap().id())).count();
            }
            assert_eq!(replies, 1, "{length} bytes at {khz} kHz");
        }
    }
}

/// The chip drops what is written between the end of a read and the interrupt that follows it.
#[test]
fn a_write_right_after_a_read_is_kept_even_if_a_save_falls_due_in_the_read() {
    let rig = rig(&[]);
    rig.board().set_i2c_khz(400);
    for (round, wait_us) in (0..).zip((28_500..30_500).step_by(250)) {
        write(&rig, &framed(0, &Command::Configure([Setting::Contrast(round)].into())));
        write(&rig, &framed(0, &Command::Save));
        rig.board().run(Duration::from_micros(wait_us));
        let frame = framed(0, &Command::Write("x".into()));
        let mut operations = [Operation::Read(&mut [0; 30]), Operation::Write(&frame)];
        rig.board().transaction(ADDRESS, &mut operations).unwrap();
        rig.run_ms(50);
    }
    assert_eq!(rig.glass().text(), "xxxxxxxx");
}

#[test]
fn a_flood_at_400_khz_is_taken_whole_while_the_slowest_bus_is_painted() {
    let rig = Rig::new(backpack(MCP23017), &[Setting::Bus(MCP23017)]);
    rig.board().set_i2c_khz(400);
    (0..100).for_each(|n| write(&rig, &print_frame(&format!("{n:02}").repeat(16))));
    assert_eq!(stretched(&rig), Duration::ZERO);
    rig.run_ms(150);
    assert_eq!(rig.glass().rows(), ["9".repeat(16), "9".repeat(16)]);
    assert_eq!(status(&rig).overruns, 0);
}

#[test]
fn usb_and_i2c_frames_interleave_at_any_byte() {
    let rig = rig(&[]);
    rig.board().usb_enumerate().unwrap();
    rig.board().set_i2c_khz(400);
    let stream = |row: u8, text: &str| -> Vec<u8> {
        let at = |column: usize| Position::new(row, column as u8);
        (0..16).flat_map(|i| framed(0, &Command::WriteAt(at(i), text[i..=i].into()))).collect()
    };
    let usb = stream(0, "from the USB bus");
    let i2c = stream(1, "from the I2C bus");
    let mut usb = &usb[..];
    let mut i2c = &i2c[..];
    let mut rng = fastrand::Rng::with_seed(4);
    while !usb.is_empty() || !i2c.is_empty() {
        rig.board()
            .usb_write(VENDOR_OUT, 64, usb.split_off(..rng.usize(1..9).min(usb.len())).unwrap())
            .unwrap();
        write(&rig, i2c.split_off(..rng.usize(1..9).min(i2c.len())).unwrap());
    }
    rig.run_ms(5);
    assert_eq!(rig.glass().text(), "from the USB bus\nfrom the I2C bus");
    assert_eq!(stretched(&rig), Duration::ZERO);
}

#[test]
fn it_answers_at_its_own_address_only_and_follows_a_change_at_once() {
    let rig = rig(&[]);
    assert_eq!(rig.board().i2c_write(0, &[6]), NO_ONE, "general call");
    assert_eq!(rig.board().i2c_write(0x55, &[0]), NO_ONE);
    let mut lcd = rig.i2c();
    lcd.configure(&[Setting::I2cAddress(Some(0x51))]).unwrap();
    lcd.print("moved").and_then(|_| lcd.flush()).unwrap();
    assert_eq!(rig.glass().text(), "moved");
    assert_eq!(rig.board().i2c_write(ADDRESS, &[0]), NO_ONE);

    rig.usb().configure(&[Setting::I2cAddress(None)]).unwrap();
    rig.run_ms(150);
    assert_eq!(rig.board().i2c_write(ADDRESS, &[0]), Ok(()));
}

#[test]
fn a_master_that_resets_in_a_write_costs_one_frame() {
    let rig = rig(&[]);
    rig.board().i2c_abandon(ADDRESS, Operation::Write(&print_frame("lost")[..5])).unwrap();
    write(&rig, &print_frame("next"));
    rig.run_ms(5);
    assert_eq!(rig.glass().text(), "next");
    assert_eq!(status(&rig).rejected, 1);
}

#[test]
fn a_master_that_resets_in_a_read_gets_its_bus_back() {
    let rig = rig(&[]);
    rig.board().i2c_abandon(ADDRESS, Operation::Read(&mut [0; 2])).unwrap();
    assert_eq!(rig.board().i2c_write(ADDRESS, &[0]), Err(ErrorKind::Bus));
    rig.run_ms(200);
    let mut lcd = rig.i2c();
    lcd.print("free").and_then(|_| lcd.flush()).unwrap();
    assert_eq!(rig.glass().text(), "free");
}

#[test]
fn an_overrun_shows_in_the_status() {
    // Scanning a shorted expander bus keeps the bridge from its queue for 50 ms.
    let rig = Rig::new(backpack(PCF8574), &[Setting::Bus(PCF8574)]);
    rig.board().set_i2c_khz(400);
    rig.board().jam_expander_bus(Some(Jam::Short));
    write(&rig, &framed(0, &Command::Scan));
    (0..50).for_each(|_| write(&rig, &print_frame(&"x".repeat(32))));
    assert_eq!(stretched(&rig), Duration::ZERO);
    assert_eq!(status(&rig).overruns, 1);

    rig.board().jam_expander_bus(None);
    let mut lcd = rig.i2c();
    lcd.print("in step").and_then(|_| lcd.flush()).unwrap();
    assert_eq!((rig.glass().text().as_str(), lcd.status().unwrap().overruns), ("in step", 1));
}

#[test]
fn a_save_stretches_the_clock_and_loses_nothing() {
    for (erases, longest) in [(false, Duration::from_millis(15)), (true, Duration::from_millis(1700))] {
        let rig = rig(&[]);
        if erases {
            rig.board().write_flash(SETTINGS.start, &SETTINGS.map(|at| (at % 251) as u8).collect::<Vec<_>>());
            rig.board().power_cycle();
            rig.run_ms(2000);
        }
        rig.board().set_i2c_khz(400);
        write(&rig, &framed(0, &Command::Configure([Setting::Contrast(60)].into())));
        write(&rig, &framed(0, &Command::Save));
        rig.run_ms(28);
        let (frames, text) = typed();
        write(&rig, &frames);
        assert!((Duration::from_millis(1)..longest).contains(&stretched(&rig)), "{:?}", stretched(&rig));
        rig.run_ms(50);
        assert_eq!(rig.glass().text(), text);
        assert_eq!(rig.board().state().flash_erases > 0, erases);
    }
}

#[test]
fn matrix_orbital_mode_takes_plain_text_and_answers_queries() {
    let rig = rig(&[Setting::I2cMode(I2cMode::MatrixOrbital)]);
    write(&rig, b"plain\xfe\x47\x03\x02text\xfe\x37");
    assert_eq!(rig.board().i2c_read(ADDRESS, 1).unwrap(), [0x34]);
    rig.run_ms(5);
    assert_eq!(rig.glass().text(), "plain\n  text");
}

#[test]
fn pcf8574_mode_passes_for_a_backpack_with_three_other_drivers() {
    const ROWS: [[&str; 2]; 3] =
        [["hd44780", "-driver"], ["lcd-lcm1602", "-i2c"], ["i2c-character", "-display"]];
    let rig = rig(&[Setting::I2cMode(I2cMode::Pcf8574)]);
    rig.board().set_i2c_khz(400);
    let shows = |rows: [&str; 2]| {
        rig.run_ms(10);
        assert_eq!(rig.glass().text(), rows.join("\n"));
    };
    peers::hd44780_driver_i2c(rig.clone(), rig.clone())(&ROWS[0]);
    shows(ROWS[0]);
    peers::lcd_lcm1602_i2c(&mut rig.clone(), &mut rig.clone())(&ROWS[1]);
    shows(ROWS[1]);
    peers::i2c_character_display(rig.clone(), rig.clone())(&ROWS[2]);
    shows(ROWS[2]);
    assert_eq!(peers::write_and_read_back(rig.clone(), rig.clone(), "back"), (0x44, b"back".to_vec()));
    rig.assert_no_violation();
}
