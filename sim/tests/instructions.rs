//! The instruction set, the address maps and the 4-bit interface.

mod common;

use common::{Driver, Pulse, Register};
use lcdbridge_sim::Lcd;

const HEART: [u8; 8] = [0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x01];

fn one_line(module: &str, function_set: u8) -> Driver {
    Driver::start(Lcd::new(module.parse().unwrap()), function_set)
}

#[test]
fn rows_start_where_the_datasheets_say() {
    for (module, starts) in
        [("8x2", &[0x00, 0x40][..]), ("16x4", &[0x00, 0x40, 0x10, 0x50]), ("20x4", &[0x00, 0x40, 0x14, 0x54])]
    {
        let mut driver = Driver::four_bit(module);
        for (start, letter) in starts.iter().zip(b'a'..) {
            driver.instructions(&[0x80 | start]);
            driver.write(&[letter]);
        }
        assert_eq!(driver.text(), "a\nb\nc\nd"[..2 * starts.len() - 1], "{module}");
    }
}

#[test]
fn a_split_row_needs_two_line_mode_and_a_linear_one_does_not() {
    let mut split = Driver::four_bit("16x1");
    split.write(b"01234567xx");
    split.instructions(&[0xc0]);
    split.write(b"89");
    assert_eq!(split.text(), "0123456789");
    split.instructions(&[0x20]);
    assert_eq!(split.text(), "01234567");

    let mut linear = one_line("16x1-linear", 0x20);
    linear.write(b"0123456789");
    assert_eq!(linear.text(), "0123456789");
}

#[test]
fn a_40x4_is_two_controllers() {
    let mut driver = Driver::eight_bit("40x4");
    driver.write(b"upper");
    assert!(!driver.lcd.glass().is_on());
    driver.second = true;
    driver.instructions(&[0x38, 0x0c, 0xc0]);
    driver.write(b"lower");
    assert_eq!(driver.text(), "upper\n\n\nlower");
}

#[test]
fn the_address_counter_wraps_both_ways() {
    for (function_set, last, next) in
        [(0x38, 0xa7, 0xc0), (0x38, 0xe7, 0x80), (0x30, 0xcf, 0x80), (0x38, 0x7f, 0x40)]
    {
        let address = |instruction: u8| instruction & if instruction < 0x80 { 0x3f } else { 0x7f };
        let mut driver = one_line("16x2", function_set);
        driver.instructions(&[last]);
        driver.write(b"x");
        assert_eq!(driver.receive(Register::Instruction), address(next));
        driver.instructions(&[0x04]);
        driver.write(b"x");
        assert_eq!(driver.receive(Register::Instruction), address(last));
    }
}

#[test]
fn each_line_shifts_in_its_own_ring_and_home_undoes_it() {
    let mut driver = Driver::four_bit("8x2");
    driver.instructions(&[0xa7]);
    driver.write(b"ab");
    driver.instructions(&[0x1c]);
    assert_eq!(driver.text(), "a\n b");
    driver.instructions(&[0x18, 0x18]);
    assert_eq!(driver.text(), "");
    driver.instructions(&[0x02]);
    assert_eq!(driver.text(), "\nb");
}

#[test]
fn entry_shift_follows_ddram_writes_only() {
    let mut driver = Driver::four_bit("8x2");
    driver.instructions(&[0x07, 0x88]);
    driver.write(b"abc");
    driver.instructions(&[0x40]);
    driver.write(&HEART);
    driver.instructions(&[0x88]);
    driver.read();
    assert_eq!(driver.text(), "     abc");
}

#[test]
fn clear_forces_increment_and_keeps_cgram_and_the_shift_bit() {
    let mut driver = Driver::four_bit("16x2");
    driver.instructions(&[0x40]);
    driver.write(&HEART);
    driver.instructions(&[0x05, 0x85]);
    driver.write(b"x");
    driver.instructions(&[0x01]);
    let registers = &driver.lcd.registers()[0];
    assert!(registers.increment && registers.shift_on_write);
    assert_eq!((registers.address, registers.shift, registers.ddram(5)), (0, 0, Some(b' ')));
    assert_eq!(registers.cgram[..8], HEART);
}

#[test]
fn the_cursor_follows_the_counter_and_goes_off_with_the_display() {
    let mut driver = Driver::four_bit("20x4");
    driver.write(b"kept");
    driver.instructions(&[0x0f, 0xd4, 0x14, 0x14, 0x10]);
    let cursor = driver.lcd.glass().cursors()[0];
    assert_eq!((cursor.row, cursor.column, cursor.underline, cursor.block), (3, 1, true, true));
    driver.instructions(&[0x0b]);
    assert_eq!((driver.text().as_str(), driver.lcd.glass().cursors()), ("", &[][..]));
    driver.instructions(&[0x0c]);
    assert_eq!(driver.text(), "kept");
}

#[test]
fn codes_08_to_0f_repeat_the_cgram_slots() {
    let mut driver = Driver::four_bit("16x2");
    driver.instructions(&[0x40 | 3 << 3]);
    driver.write(&HEART.map(|row| row | 0xe0));
    driver.instructions(&[0x80]);
    driver.write(&[0x03, 0x0b]);
    let glass = driver.lcd.glass();
    assert_eq!([glass.dots(0, 0), glass.dots(0, 1)], [HEART; 2]);
    assert_eq!(glass.text(), "₃₃");
}

#[test]
fn the_tall_font_has_four_slots_and_needs_one_line() {
    let rows: Vec<u8> = (1..=11).collect();
    let mut driver = one_line("8x1", 0x34);
    driver.instructions(&[0x40 | 1 << 4]);
    driver.write(&rows);
    driver.instructions(&[0x80]);
    driver.write(&[0x02, 0x03]);
    let glass = driver.lcd.glass();
    assert_eq!([glass.dots(0, 0), glass.dots(0, 1)], [&rows; 2]);
    driver.instructions(&[0x3c]);
    assert_eq!(driver.lcd.glass().dots(0, 0), &rows[..8]);
}

#[test]
fn a_read_is_stale_unless_an_address_was_just_set() {
    for mut driver in [Driver::four_bit("16x2"), Driver::eight_bit("16x2")] {
        driver.write(b"abcd");
        driver.instructions(&[0x81]);
        assert_eq!([driver.read(), driver.read()], *b"bc");
        driver.instructions(&[0x80]);
        driver.write(b"x");
        assert_ne!(driver.read(), b'b');
        assert_eq!(driver.read(), b'c');
        assert_eq!(driver.rules(), []);
    }
}

#[test]
fn half_a_status_read_puts_the_nibbles_out_of_step() {
    let mut driver = Driver::four_bit("16x2");
    driver.pulse(Pulse::Read(Register::Instruction));
    driver.write(b"AB");
    assert_ne!(driver.text(), "AB");
}

#[test]
fn hitachis_sequence_recovers_from_every_pending_nibble() {
    for nibble in 0..16 {
        let mut driver = Driver::four_bit("16x2");
        driver.pulse(Pulse::Write(Register::Instruction, nibble << 4));
        driver.resync(0x28);
        driver.instructions(&[0x0c, 0x01]);
        driver.write(b"ok");
        assert_eq!((driver.text().as_str(), driver.rules()), ("ok", vec![]), "pending {nibble:x}");
    }
}

/// What one user saw on a real 16x2 (Arduino Stack Exchange, question 65678).
#[test]
fn an_address_in_the_gap_behaves_as_was_measured() {
    for (address, second_row) in [
        (0x27, "123456789"),
        (0x28, "0123456789"),
        (0x29, "0123456789"),
        (0x2f, "0123456789"),
        (0x30, "89"),
        (0x31, "789"),
        (0x38, "0123456789"),
        (0x39, "0123456789"),
        (0x40, "0123456789"),
        (0x41, " 0123456789"),
    ] {
        let mut driver = Driver::four_bit("16x2");
        driver.instructions(&[0x80 | address]);
        driver.write(b"0123456789");
        assert_eq!(driver.text(), format!("\n{second_row}"), "{address:02x}");
    }
}

#[test]
fn the_gap_after_the_second_line_leads_to_the_first() {
    for (address, first_row) in [(0x68, "0123456789"), (0x70, "89"), (0x7f, "0123456789")] {
        let mut driver = Driver::four_bit("16x2");
        driver.instructions(&[0x80 | address]);
        driver.write(b"0123456789");
        assert_eq!(driver.text(), first_row, "{address:02x}");
    }
}
