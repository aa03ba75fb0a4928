//! What a change costs on the LCD's bus. Each needless transfer is time, and some are a flicker.

use lcdbridge::sim::{self, Link, Setup, Simulator};
use lcdbridge::{BarDirection, Cell, Direction, Display, Setting, TextBuf};
use lcdbridge_sim::Counters;

use crate::raw::{ONE_LINE, TALL_FONT, TWO_LINES};
use crate::{full_screen, open, setup};

/// Letters that ROM a00 lacks, and more than twice as many as there are slots.
const LETTERS: &str = "БГДЖИЙЛФЦЧШЩЪЫЭЮЯÆØÅ";
const STRIPES: [u8; 8] = [0x15; 8];

/// A module with no repair passes, whose transfers would be counted too.
fn quiet(module: &str) -> Setup {
    setup(module).with_setting(Setting::RepairMs(Some(0)))
}

fn traffic<T>(sim: &Simulator, change: impl FnOnce() -> T) -> Counters {
    let counters = || {
        sim.glass();
        sim.bench().lcd(|lcd| lcd.counters())
    };
    let before = counters();
    change();
    counters() - before
}

fn write_cell(lcd: &mut Display, column: u8, cell: Cell) {
    lcd.write_at((0, column), &*TextBuf::new().push(cell).unwrap()).unwrap();
}

#[test]
fn the_first_screen_sends_no_blanks_after_the_clear() {
    let (mut lcd, sim) = sim::open(quiet("20x4"), Link::Usb).unwrap();
    lcd.print("a b").unwrap();
    assert_eq!(sim.glass().text(), "a b");
    let writes = sim.bench().lcd(|lcd| lcd.counters().data_writes);
    assert!(writes <= 64 + 2, "{writes} bytes are more than all of CGRAM and two letters");
}

#[test]
fn the_display_shifts_by_the_shorter_way_round() {
    for (module, ring) in [("16x2", 40), ("16x1-linear", 80)] {
        let (mut lcd, sim) = open(quiet(module), Link::Usb);
        for columns in 1..ring {
            let sent = traffic(&sim, || lcd.shift(Direction::Left, columns).unwrap()).transfers();
            assert_eq!(sent, columns.min(ring - columns).into(), "{module}, {columns} columns");
        }
    }
}

#[test]
fn a_change_that_leaves_the_code_as_it_is_sends_nothing() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    lcd.print("A cat").unwrap();
    let sent = traffic(&sim, || write_cell(&mut lcd, 0, Cell::Code(b'A')));
    assert_eq!(sent.transfers(), 0);
}

#[test]
fn a_character_that_follows_on_from_the_last_needs_no_address() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    lcd.print("a").unwrap();
    assert_eq!(traffic(&sim, || lcd.write("b").unwrap()).transfers(), 1);
}

#[test]
fn a_new_letter_is_loaded_out_of_sight_so_that_its_cells_never_go_blank() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    for letter in LETTERS.chars() {
        let code_before = sim.glass().codes(0)[0];
        let text = letter.to_string().repeat(16);
        let sent = traffic(&sim, || lcd.print(&text).unwrap());
        assert!(sim.glass().shows(&text));
        assert_ne!(sim.glass().codes(0)[0], code_before, "{letter}");
        assert!(sent.data_writes <= 8 + 16, "{letter}: {sent:?}");
    }
}

#[test]
fn a_letter_that_comes_back_is_still_loaded() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    let mut show = |letter: char| traffic(&sim, || lcd.print(letter.to_string()).unwrap()).data_writes;
    for letter in LETTERS.chars().take(8) {
        assert!(show(letter) > 1, "{letter}");
    }
    for letter in LETTERS.chars().take(8) {
        assert_eq!(show(letter), 1, "{letter}");
    }
}

#[test]
fn the_blocks_of_a_bar_stay_loaded_while_letters_come_and_go() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    let draw_bar = |lcd: &mut Display| lcd.bar((1, 0), BarDirection::Right, 1, 2, 5).unwrap();
    draw_bar(&mut lcd);
    for letter in LETTERS.chars() {
        sim.glass();
        lcd.print(letter.to_string()).unwrap();
    }
    assert_eq!(traffic(&sim, || draw_bar(&mut lcd)).data_writes, 1);
}

#[test]
fn a_glyph_is_loaded_when_it_is_defined_and_that_touches_no_cell() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    // These are the first codes of the ROM, just past those of CGRAM.
    (0..8).for_each(|column| write_cell(&mut lcd, column, Cell::Code(0x10 + column)));
    for number in 0..8 {
        assert_eq!(traffic(&sim, || lcd.set_glyph(number, STRIPES).unwrap()).data_writes, 8);
        assert_eq!(traffic(&sim, || write_cell(&mut lcd, 8 + number, Cell::Glyph(number))).data_writes, 1);
        assert_eq!(sim.glass().dots(0, (8 + number).into()), STRIPES);
    }
}

#[test]
fn a_tall_glyph_stays_on_the_glass_while_text_beside_it_changes() {
    let (mut lcd, sim) = open(quiet("16x1-linear"), Link::Usb);
    lcd.raw_instruction(ONE_LINE | TALL_FONT).unwrap();
    write_cell(&mut lcd, 0, Cell::Code(0));
    assert_eq!(traffic(&sim, || write_cell(&mut lcd, 1, Cell::Char('Ж'))).data_writes, 1);
}

/// The model keeps its memory, but the datasheets do not promise that a controller does.
#[test]
fn a_change_of_line_mode_writes_every_cell_that_shows_again() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    for (function, cells) in [(ONE_LINE, 16), (TWO_LINES, 32)] {
        assert_eq!(traffic(&sim, || lcd.raw_instruction(function).unwrap()).data_writes, cells);
    }
}

#[test]
fn a_repair_pass_reads_only_what_shows() {
    let (mut lcd, sim) = open(quiet("16x2"), Link::Usb);
    lcd.print("5 €").unwrap();
    let sent = traffic(&sim, || lcd.repair().unwrap());
    assert_eq!((sent.data_reads, sent.data_writes), (32 + 8, 0));
}

#[test]
fn polls_of_the_busy_flag_settle_on_the_pace_of_a_fast_or_a_slow_controller() {
    for khz in [140, 350] {
        let (mut lcd, sim) = open(quiet("20x4").with_oscillator_khz(khz.try_into().unwrap()), Link::Usb);
        let mut repaint = |offset| traffic(&sim, || lcd.print(full_screen(&lcd, offset).concat()).unwrap());
        repaint(0);
        repaint(1);
        let sent = repaint(2);
        assert!(sent.execution_ns > sent.bus_ns * 9 / 10, "the controller waits, at {khz} kHz: {sent:?}");
        assert!(sent.status_reads < sent.transfers() * 3 / 2, "polls come early, at {khz} kHz: {sent:?}");
    }
}
