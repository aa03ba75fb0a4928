//! After a power cut the SDK restores all of a screen's state, also what shows only when more is written.

use lcdbridge::sim::Link;
use lcdbridge::{CursorStyle, Direction, Display, Entry, Error, Field, Overflow};

use crate::{HEART, MILLISECOND, open, setup};

const LEFTWARDS: Entry = Entry { direction: Direction::Left, shift: false };
const SHIFTING: Entry = Entry { direction: Direction::Right, shift: true };
const FULL_ROW: &str = "0123456789abcdefghij";

/// Runs `before` and `after` on two bridges, of which one loses its power in between. Both must show the same.
#[track_caller]
fn assert_restored<A, B>(
    module: &str,
    before: impl Fn(&mut Display) -> Result<A, Error>,
    after: impl Fn(&mut Display) -> Result<B, Error>,
) {
    let [steady, restored] = [0, 1].map(|power_cuts| {
        let (mut lcd, sim) = open(setup(module), Link::Usb);
        lcd.set_cursor(CursorStyle::Underline).unwrap();
        before(&mut lcd).unwrap();
        for _ in 0..power_cuts {
            sim.bridge().unwrap().unplug();
            sim.bridge().unwrap().plug_in();
        }
        after(&mut lcd).unwrap();
        // By now a scrolling field has made its first step.
        sim.run_for(1150 * MILLISECOND);
        sim.glass()
    });
    assert!(restored.looks_like(&steady), "{restored:?} is not {steady:?}");
}

#[test]
fn a_line_end_after_a_full_row_still_adds_no_empty_row() {
    for row in 0..3 {
        assert_restored("20x4", |lcd| lcd.write_at((row, 0), FULL_ROW), |lcd| lcd.write("\nnext"));
    }
}

#[test]
fn the_same_holds_for_text_that_runs_to_the_left() {
    for row in 1..4 {
        let fill_row = |lcd: &mut Display| {
            lcd.set_entry(LEFTWARDS)?;
            lcd.write_at((row, 19), FULL_ROW)
        };
        assert_restored("20x4", fill_row, |lcd| lcd.write("\nnext"));
    }
}

#[test]
fn text_past_the_end_of_the_glass_is_still_cut() {
    for text in [FULL_ROW, "ended\n"] {
        assert_restored("20x4", |lcd| lcd.write_at((3, 0), text), |lcd| lcd.write("cut"));
    }
}

#[test]
fn a_field_that_ends_its_row_scrolls_on() {
    let field = Field::REST.overflow(Overflow::Scroll);
    for row in 0..2 {
        assert_restored("16x2", |lcd| lcd.field((row, 8), field, FULL_ROW), |lcd| lcd.write("\nnext"));
    }
}

#[test]
fn restoring_does_not_shift_a_display_that_shifts_as_it_is_written_to() {
    for rows in [1, 2] {
        let fill_rows = |lcd: &mut Display| {
            lcd.set_entry(SHIFTING)?;
            lcd.print(FULL_ROW.repeat(rows))
        };
        assert_restored("20x2", fill_rows, |lcd| lcd.write_at((1, 5), "x"));
    }
}

#[test]
fn a_glyph_that_was_half_written_to_cgram_can_be_finished() {
    for code in [0, 3, 7] {
        let begin = |lcd: &mut Display| {
            lcd.raw_write(&[code])?;
            lcd.raw_instruction(0x40 | code << 3)?;
            lcd.raw_write(&HEART[..4])
        };
        assert_restored("16x2", begin, |lcd| lcd.raw_write(&HEART[4..]));
    }
}

#[test]
fn the_line_mode_the_font_and_cells_off_the_glass_come_back() {
    for function in [0x20, 0x24, 0x28] {
        let write_off_the_glass = |lcd: &mut Display| {
            lcd.raw_instruction(function)?;
            lcd.write(FULL_ROW)
        };
        assert_restored("8x1", write_off_the_glass, |lcd| lcd.write("!").and(lcd.shift(Direction::Left, 15)));
    }
}
