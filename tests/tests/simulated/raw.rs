//! The controller's own instructions, and text that meets the state that they leave.

use lcdbridge::sim::Link;
use lcdbridge::{Direction, Entry, Field, Reason};

use crate::limits::figures;
use crate::{HEART, SECOND, assert_lawful, open, setup};

const SET_DDRAM_ADDRESS: u8 = 0x80;
const SET_CGRAM_ADDRESS: u8 = 0x40;
pub const ONE_LINE: u8 = 0x20;
pub const TWO_LINES: u8 = 0x28;
pub const TALL_FONT: u8 = 0x04;

#[test]
fn an_address_that_ddram_lacks_is_refused_with_the_last_that_it_has() {
    for (function, address, last) in
        [(TWO_LINES, 0x28, 0x67), (TWO_LINES, 0x68, 0x67), (ONE_LINE, 0x50, 0x4f)]
    {
        let (mut lcd, _sim) = open(setup("16x2"), Link::Usb);
        lcd.raw_instruction(function).unwrap();
        let outcome = lcd.raw_instruction(SET_DDRAM_ADDRESS | address);
        assert_eq!(figures(outcome), (Reason::Address, address.into(), last));
    }
}

#[test]
fn on_a_40x4_the_address_counter_is_in_the_controller_that_has_the_cursor() {
    let (mut lcd, sim) = open(setup("40x4"), Link::Usb);
    for (row, text) in [(0, b"upper"), (2, b"lower")] {
        lcd.move_to((row, 0)).unwrap();
        lcd.raw_instruction(SET_DDRAM_ADDRESS | 0x42).unwrap();
        lcd.raw_write(text).unwrap();
    }
    assert_eq!(sim.glass().text(), "\n  upper\n\n  lower");
}

#[test]
fn a_read_gives_the_code_that_the_glass_has_for_text() {
    let (mut lcd, sim) = open(setup("40x4"), Link::Usb);
    for (row, text) in [(0, "up ä€"), (3, "ЖД 21°")] {
        lcd.write_at((row, 0), text).unwrap();
        let codes = sim.glass().codes(row.into());
        lcd.move_to((row, 0)).unwrap();
        assert_eq!([(); 6].map(|()| lcd.raw_read().unwrap()), codes[..6]);
    }
}

#[test]
fn the_tall_font_shows_in_one_line_mode_only() {
    let (mut lcd, sim) = open(setup("16x1-linear"), Link::Usb);
    lcd.print("tall").unwrap();
    for (function, height) in [(ONE_LINE | TALL_FONT, 11), (TWO_LINES | TALL_FONT, 8), (ONE_LINE, 8)] {
        lcd.raw_instruction(function).unwrap();
        let glass = sim.glass();
        assert_eq!((glass.text().as_str(), glass.dots(0, 0).len()), ("tall", height), "{function:02x}");
    }
}

#[test]
fn a_tall_glyph_has_the_eleven_rows_that_were_written_to_cgram() {
    let rows: [u8; 11] = std::array::from_fn(|row| row as u8 + 1);
    let (mut lcd, sim) = open(setup("16x1-linear"), Link::Usb);
    lcd.print("ЖД€").unwrap();
    sim.glass();
    lcd.raw_instruction(ONE_LINE | TALL_FONT).unwrap();
    // A tall glyph takes 16 bytes, and code 6 shows the last of the four.
    lcd.raw_instruction(SET_CGRAM_ADDRESS | 48).unwrap();
    lcd.raw_write(&rows).unwrap();
    lcd.raw_instruction(SET_DDRAM_ADDRESS | 4).unwrap();
    lcd.raw_write(&[6]).unwrap();
    let glass = sim.glass();
    assert_eq!(glass.dots(0, 4), rows);
    assert!(glass.text().starts_with("ZDE"), "the tall font leaves no slot for text: {glass:?}");
    assert_eq!(sim.bench().lcd(|lcd| lcd.counters().slot_overwrites), 0);
    assert_lawful(&sim, "tall");
}

#[test]
fn a_change_of_line_mode_keeps_the_text_the_glyphs_and_the_shift() {
    let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
    lcd.set_glyph(0, HEART).unwrap();
    lcd.print("first row\nsecond row").unwrap();
    lcd.raw_write(&[0]).unwrap();
    lcd.shift(Direction::Left, 2).unwrap();
    let before = sim.glass();
    lcd.raw_instruction(ONE_LINE).unwrap();
    assert_eq!(sim.glass().text(), "rst row");
    lcd.raw_instruction(TWO_LINES).unwrap();
    assert!(sim.glass().looks_like(&before), "{:?}", sim.glass());
    sim.run_for(2 * SECOND);
    assert_eq!(lcd.status().unwrap().repairs, 0);
}

#[test]
fn a_line_end_off_the_glass_leads_to_the_next_row() {
    for (address, expected) in [(0x14, "\nnext"), (0x54, "")] {
        let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
        lcd.raw_instruction(SET_DDRAM_ADDRESS | address).unwrap();
        lcd.write("\nnext").unwrap();
        assert_eq!(sim.glass().text(), expected, "{address:02x}");
    }
}

#[test]
fn a_field_at_a_cursor_off_the_glass_is_refused_with_the_cursors_column() {
    for address in [0x14, 0x54] {
        let (mut lcd, _sim) = open(setup("16x2"), Link::Usb);
        lcd.raw_instruction(SET_DDRAM_ADDRESS | address).unwrap();
        assert_eq!(figures(lcd.write_field(Field::new(1), "x")), (Reason::Column, 20, 15));
    }
}

#[test]
fn a_tab_ends_with_its_row_when_text_runs_to_the_left() {
    let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
    lcd.print("0123456789ABCDEFabc").unwrap();
    lcd.set_entry(Entry { direction: Direction::Left, shift: false }).unwrap();
    lcd.write_at((1, 0), "\t").unwrap();
    assert_eq!(sim.glass().text(), "0123456789ABCDEF\n bc");
}
