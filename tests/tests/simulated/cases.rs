//! Faults that users of other LCD software have hit.

use embedded_hal::i2c::I2c;
use lcdbridge::sim::{Fault, I2cSpeed, Link, Setup, Simulator};
use lcdbridge::{Cell, CursorStyle, Direction, Display, Error, RebootInto, Rom, Setting, TextBuf, Wiring};
use lcdbridge_protocol::{Command, MAX_FRAME, Position, frame, i2c};
use lcdbridge_sim::Registers;

use crate::{HEART, MILLISECOND, SECOND, assert_lawful, open, setup};

fn registers(sim: &Simulator) -> Vec<Registers> {
    sim.glass();
    sim.bench().lcd(|lcd| lcd.registers())
}

fn ddram(registers: &Registers, start: u8, length: u8) -> Vec<u8> {
    (start..start + length).map(|address| registers.ddram(address).unwrap()).collect()
}

fn printed(rom: Rom, text: &str) -> Simulator {
    let (mut lcd, sim) = open(setup("16x2").with_rom(rom), Link::Usb);
    lcd.print(text).unwrap();
    assert!(sim.glass().shows(text), "{:?}", sim.glass());
    sim
}

/// The codes that `text` gets, with 0 for any of CGRAM.
fn codes(rom: Rom, text: &str) -> Vec<u8> {
    let codes = printed(rom, text).glass().codes(0).into_iter();
    codes.take(lcdbridge::width(text)).map(|code| if code < 0x10 { 0 } else { code }).collect()
}

fn print_with_heart(lcd: &mut Display, text: &str) {
    lcd.set_glyph(2, HEART).unwrap();
    lcd.print(&*TextBuf::new().push(Cell::Glyph(2)).unwrap().push_str(text).unwrap()).unwrap();
}

#[test]
fn a_split_16x1_is_two_lines() {
    let (mut lcd, sim) = open(setup("16x1"), Link::Usb);
    lcd.print("0123456789ABCDEF").unwrap();
    let controller = &registers(&sim)[0];
    assert!(controller.two_lines);
    assert_eq!([ddram(controller, 0x00, 8), ddram(controller, 0x40, 8)], [b"01234567", b"89ABCDEF"]);
}

#[test]
fn a_20x4_fills_in_reading_order() {
    let (mut lcd, sim) = open(setup("20x4"), Link::Usb);
    lcd.print(["A", "B", "C", "D"].map(|letter| letter.repeat(20)).concat()).unwrap();
    let rows = [0x00, 0x40, 0x14, 0x54].map(|start| ddram(&registers(&sim)[0], start, 20));
    assert_eq!(rows, b"ABCD".map(|letter| [letter; 20]));
}

#[test]
fn a_40x4_uses_both_controllers_and_shows_one_cursor() {
    let (mut lcd, sim) = open(setup("40x4"), Link::Usb);
    print_with_heart(&mut lcd, "");
    lcd.set_cursor(CursorStyle::Underline).unwrap();
    assert_eq!(sim.glass().cursors().len(), 1);
    lcd.write_at((2, 0), &*TextBuf::new().push_str("X").unwrap().push(Cell::Glyph(2)).unwrap()).unwrap();
    assert_eq!(registers(&sim)[1].ddram(0x00), Some(b'X'));
    let glass = sim.glass();
    assert_eq!([glass.dots(0, 0), glass.dots(2, 1)], [HEART; 2]);
    assert_eq!(
        glass.cursors().iter().map(|cursor| (cursor.row, cursor.column)).collect::<Vec<_>>(),
        [(2, 2)]
    );
}

#[test]
fn defining_a_glyph_does_not_move_the_cursor() {
    let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
    lcd.move_to((1, 5)).unwrap();
    lcd.set_glyph(0, HEART).unwrap();
    lcd.write("A").unwrap();
    let controller = &registers(&sim)[0];
    assert_eq!((controller.ddram(0x45), &controller.cgram[..8]), (Some(0x41), &HEART[..]));
}

#[test]
fn the_degree_sign_is_where_each_rom_has_it() {
    assert_eq!(codes(Rom::A00, "30°C"), [0x33, 0x30, 0xdf, 0x43]);
    assert_eq!(codes(Rom::B0, "30°C"), [0x33, 0x30, 0xb2, 0x43]);
}

#[test]
fn the_simulator_reads_a00s_shared_glyphs_by_their_context() {
    for text in ["Grüße, 21 °C", "ﾊﾟﾝ, β = 2"] {
        assert_eq!(printed(Rom::A00, text).glass().text(), text);
    }
}

#[test]
fn letters_that_a_rom_lacks_come_from_cgram() {
    assert_eq!(codes(Rom::A00, "äöüÄ"), [0xe1, 0xef, 0xf5, 0]);
    assert_eq!(codes(Rom::A00, "C:\\tmp ~"), b"C:\0tmp \0");
    assert_eq!(codes(Rom::A02, "æøå"), [0xe6, 0xf8, 0xe5]);
    assert_eq!(codes(Rom::A00, "æøå"), [0; 3]);
    assert!(!printed(Rom::A00, "¥→").glass().shows("\\~"));
}

#[test]
fn a_combining_mark_takes_no_cell_of_its_own() {
    for &rom in Rom::ALL {
        assert_eq!(printed(rom, "a\u{308}b").glass(), printed(rom, "äb").glass());
    }
}

#[test]
fn a_stray_pulse_in_4_bit_mode_heals_with_no_host() {
    for wiring in [Wiring::FourBit, Wiring::FourBitRw] {
        let mut harmful = 0;
        for pulses in 0..120 {
            let (mut lcd, sim) = open(setup("16x2").with_wiring(wiring), Link::Usb);
            sim.inject(Fault::StrayPulse.after_pulses(pulses));
            print_with_heart(&mut lcd, " relay\nclicks €");
            lcd.set_cursor(CursorStyle::Block).unwrap();
            lcd.shift(Direction::Right, 1).unwrap();
            drop(lcd);
            let first_glass = sim.glass();
            sim.run_for(2 * SECOND);
            assert!(!sim.bench().lcd(|lcd| lcd.has_fault_pending()));
            let glass = sim.glass();
            assert_eq!(glass.text(), " ♥ relay\n clicks €", "{wiring} after {pulses} pulses");
            assert_eq!(glass.dots(0, 1), HEART);
            assert_eq!(
                glass.cursors().iter().map(|c| (c.row, c.column, c.block)).collect::<Vec<_>>(),
                [(1, 9, true)]
            );
            harmful += usize::from(first_glass.text() != glass.text());
        }
        // With read-back, the bridge mends most of them before it comes to rest.
        assert!(wiring.can_read() || harmful > 60, "only {harmful} stray pulses did harm");
    }
}

#[test]
fn a_controller_at_140_khz_needs_the_busy_flag_or_a_setting() {
    let run = |setup: Setup| {
        let (mut lcd, sim) = open(setup.with_oscillator_khz(140.try_into().unwrap()), Link::Usb);
        lcd.print("slow clone").unwrap();
        sim.run_for(SECOND);
        (sim.glass().text() == "slow clone", sim.violations().is_empty())
    };
    let write_only = || setup("16x2").with_wiring(Wiring::FourBit);
    assert_eq!(run(setup("16x2").with_wiring(Wiring::FourBitRw)), (true, true));
    assert_eq!(run(write_only().with_setting(Setting::OscillatorKhz(140))), (true, true));
    assert_eq!(run(write_only()), (false, false));
}

/// Runs a bridge that has just been powered on until it has sent its LCD the Clear of its start.
fn during_a_clear(setup: Setup) -> Simulator {
    let sim = Simulator::new(setup, Link::I2c).unwrap();
    while sim.bench().lcd(|lcd| lcd.counters().clears) == 0 {
        sim.run_for(MILLISECOND / 100);
    }
    assert!(sim.bench().lcd(|lcd| lcd.ready_at_ns()) > sim.bench().now_ns());
    sim
}

#[test]
fn identity_queries_are_answered_during_a_clear() {
    let sim = during_a_clear(setup("16x2"));
    let bridge = sim.bridge().unwrap();
    let lengths = [0x37, 0x36, 0x35].map(|code| {
        bridge.write_serial(&[0xfe, code]);
        bridge.read_serial().len()
    });
    assert_eq!(lengths, [1, 1, 2]);
}

#[test]
fn back_to_back_i2c_writes_are_all_taken_during_a_clear() {
    let sim = during_a_clear(setup("16x2").with_i2c_speed(I2cSpeed::Fast));
    let bridge = sim.bridge().unwrap();
    let start_ns = bridge.now_ns();
    for (column, letter) in (0..).zip("all of these fit".split_inclusive(|_| true)) {
        let command = Command::WriteAt(Position::new(0, column), letter.into());
        bridge
            .i2c()
            .write(i2c::ADDRESS, frame::encode_request(0, &command, &mut [0; MAX_FRAME]).unwrap())
            .unwrap();
    }
    assert_eq!(bridge.now_ns() - start_ns, bridge.traffic().bus_ns);
    assert_eq!(sim.glass().text(), "all of these fit");
    assert_eq!(sim.display().unwrap().status().unwrap().overruns, 0);
    assert_lawful(&sim, "after the writes");
}

#[test]
fn ten_thousand_backlight_changes_write_no_flash() {
    let (mut lcd, sim) = open(Setup::default(), Link::Usb);
    let flash = sim.bridge().unwrap().flash();
    let steps = flash.steps();
    for level in (0..=100).cycle().take(10_000) {
        lcd.set_backlight(level).unwrap();
        sim.bridge().unwrap().write_serial(&[0xfe, 0x99, level]);
    }
    lcd.set_backlight(42).unwrap();
    sim.run_for(5 * SECOND);
    assert_eq!((flash.steps(), sim.glass().light().backlight), (steps, 42));
}

#[test]
fn a_modem_probe_changes_no_setting() {
    let (mut lcd, sim) = open(Setup::default(), Link::Usb);
    let bridge = sim.bridge().unwrap();
    let before = (lcd.settings().unwrap(), bridge.flash().steps());
    bridge.write_serial(b"AT+GCAP\r");
    sim.run_for(5 * SECOND);
    assert_eq!(sim.glass().text(), "AT+GCAP");
    assert_eq!((lcd.settings().unwrap(), bridge.flash().steps()), before);
    assert_eq!(bridge.read_serial(), []);
}

#[test]
fn the_sdk_restores_the_screen_after_a_replug_or_a_reboot() {
    for link in [Link::Usb, Link::I2c] {
        let (mut lcd, sim) = open(Setup::default(), link);
        let bridge = sim.bridge().unwrap();
        print_with_heart(&mut lcd, " Ünplug\nme");
        lcd.set_cursor(CursorStyle::Underline).unwrap();
        lcd.set_backlight(30).unwrap();
        let before = sim.glass();

        bridge.unplug();
        assert!(matches!(lcd.write("lost"), Err(Error::Disconnected | Error::NoAck(_))));
        assert_eq!(sim.glass().text(), "");
        bridge.plug_in();
        lcd.reconnect(SECOND).unwrap();
        assert!(
            sim.glass().looks_like(&before) && sim.glass().light() == before.light(),
            "{:?}",
            sim.glass()
        );

        lcd.reboot(RebootInto::Firmware).unwrap();
        sim.run_for(SECOND);
        assert_eq!(sim.glass().text(), "");
        lcd.write("!").unwrap();
        assert_eq!(sim.glass().rows()[1].trim_end(), "me!");
        assert_eq!(sim.glass().dots(0, 0), HEART);
        assert_lawful(&sim, link);
    }
}

#[test]
fn big_text_with_signs_and_units_needs_no_stand_ins() {
    for &rom in Rom::ALL {
        let (mut lcd, sim) = open(setup("20x4").with_rom(rom), Link::Usb);
        for (rows, text) in
            [2, 4].into_iter().flat_map(|rows| ["-27.5°C", "+43,8%", "07:48:59"].map(|text| (rows, text)))
        {
            lcd.clear().unwrap();
            lcd.big((0, 0), rows, text).unwrap();
            let glass = sim.glass().text();
            assert_eq!(glass.lines().filter(|row| !row.is_empty()).count(), rows.into(), "{rom}, {text}");
            assert!(!glass.contains(['#', '=', '_', '-', '|', '.', ',', '?']), "{rom}, {text}:\n{glass}");
        }
    }
}

#[test]
fn big_units_on_old_firmware_ask_for_an_update() {
    let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
    lcd.limit_protocol(1);
    lcd.big((0, 0), 2, "1").unwrap();
    let refusal = lcd.big((0, 0), 2, "21°C").unwrap_err();
    assert!(matches!(refusal, Error::Refused(refusal) if refusal.reason == lcdbridge::Reason::OldFirmware));
    assert_eq!(sim.glass().text(), "  █\n  █");
}
