//! The CDC-ACM port.

use std::time::Duration;

use lcdbridge::{SerialText, Setting};
use lcdbridge_tests::emulator::{Rig, SERIAL_IN, SERIAL_OUT, setup_packet};

use crate::rig;

/// The control lines of an open port. A host drops both when it closes the port.
const DTR_AND_RTS: u16 = 3;

fn set_control_lines(rig: &Rig, lines: u16) {
    rig.board().usb_control(setup_packet(0x21, 0x22, lines, 1, 0), &[]).unwrap();
}

pub fn open(rig: &Rig) {
    if !rig.board().usb_configured() {
        rig.board().usb_enumerate().unwrap();
    }
    let line_coding = [0x00, 0x4b, 0, 0, 0, 0, 8];
    rig.board().usb_control(setup_packet(0x21, 0x20, 0, 1, 7), &line_coding).unwrap();
    set_control_lines(rig, DTR_AND_RTS);
}

/// Opens the port, writes and closes it, as a shell's `>` does.
pub fn send(rig: &Rig, bytes: &[u8]) {
    open(rig);
    rig.board().usb_write(SERIAL_OUT, 32, bytes).unwrap();
    set_control_lines(rig, 0);
}

#[test]
fn text_reaches_the_glass_as_codes_or_as_utf8() {
    let rig = rig(&[]);
    send(&rig, b"hello\n30\xdfC");
    rig.run_ms(10);
    assert!(rig.glass().shows("hello\n30°C"), "{:?}", rig.glass());

    rig.usb().configure(&[Setting::SerialText(SerialText::Utf8)]).unwrap();
    send(&rig, &[b"\xfe\x58", "5 € Ł".as_bytes()].concat());
    rig.run_ms(10);
    assert_eq!(rig.glass().text(), "5 € Ł");
    rig.assert_no_violation();
}

#[test]
fn identity_queries_are_answered_while_the_lcd_is_busy_with_a_clear() {
    let rig = rig(&[]);
    open(&rig);
    let board = &mut *rig.board();
    let clears = board.lcd().counters().clears;
    // Only a start clears the LCD, and a change of wiring makes one.
    let rewire = lcdbridge_protocol::Command::Configure([Setting::OscillatorKhz(180)].into());
    board.usb_write(lcdbridge_tests::emulator::VENDOR_OUT, 64, &crate::framed(0, &rewire)).unwrap();
    while board.lcd().counters().clears == clears {
        assert!(board.now() < Duration::from_secs(1));
        board.run(Duration::from_micros(100));
    }

    board.usb_write(SERIAL_OUT, 32, b"\xfe\x37\xfe\x36\xfe\x35").unwrap();
    let answer = board.usb_read(SERIAL_IN, Duration::from_micros(500)).unwrap();
    assert_eq!((answer.len(), answer[0]), (4, 0x34));
    assert!(board.now() < Duration::from_nanos(board.lcd().ready_at_ns()));
}

#[test]
fn a_command_cut_off_by_closing_the_port_does_not_eat_the_next_clients_text() {
    let rig = rig(&[]);
    send(&rig, b"one\xfe\x4e\x00\x1f");
    send(&rig, b" two");
    rig.run_ms(10);
    assert_eq!(rig.glass().text(), "one two");
}

#[test]
fn a_client_that_never_reads_its_answers_can_go_on_writing() {
    let rig = rig(&[]);
    send(&rig, &[&b"\xfe\x35".repeat(500)[..], b"done"].concat());
    rig.run_ms(10);
    assert_eq!(rig.glass().text(), "done");
}

#[test]
fn a_modem_probe_and_resent_settings_write_no_flash() {
    let rig = rig(&[]);
    let before = rig.usb().settings().unwrap();
    send(&rig, b"AT+GCAP\r");
    send(&rig, &b"\xfe\x98\xff".repeat(50));
    rig.run_ms(1500);
    assert_eq!(rig.glass().text(), "AT+GCAP");
    assert_eq!(rig.usb().settings().unwrap(), before);
    assert_eq!(rig.board().state().flash_programs, 0);
}
