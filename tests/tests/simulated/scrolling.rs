//! When scrolling fields and marquees move, and what ends them.

use std::time::Duration;

use lcdbridge::sim::{Link, Simulator};
use lcdbridge::{Display, Field, Overflow, Reason, Setting};

use crate::limits::figures;
use crate::{MILLISECOND, SECOND, open, setup};

const FIELD: Field = Field::new(3).overflow(Overflow::Scroll);

/// A display with no repair passes, which would delay a step.
fn display() -> (Display, Simulator) {
    open(setup("16x2").with_setting(Setting::RepairMs(Some(0))), Link::Usb)
}

/// Each text that the glass shows in the next `time`, and for how many milliseconds, to the nearest ten.
fn film(sim: &Simulator, time: Duration) -> Vec<(String, usize)> {
    sim.glass();
    // Half a period keeps the samples clear of the moments at which the glass is being painted.
    sim.run_for(5 * MILLISECOND);
    let mut samples = Vec::new();
    for _ in 0..time.as_millis() / 10 {
        samples.push(sim.bench().glass().text());
        sim.run_for(10 * MILLISECOND);
    }
    samples.chunk_by(|a, b| a == b).map(|run| (run[0].clone(), 10 * run.len())).collect()
}

fn frames(film: &[(&str, usize)]) -> Vec<(String, usize)> {
    film.iter().map(|&(text, ms)| (text.into(), ms)).collect()
}

#[test]
fn a_field_steps_every_300_ms_and_rests_for_a_second_whenever_it_is_at_its_start() {
    let (mut lcd, sim) = display();
    lcd.field((0, 0), FIELD, "abcd").unwrap();
    let turn = [("abc", 1000), ("bcd", 300), ("cd", 300), ("d", 300), ("", 300), ("  a", 300), (" ab", 300)];
    assert_eq!(film(&sim, 5600 * MILLISECOND), frames(&turn.repeat(2)));
}

#[test]
fn a_marquee_keeps_its_pace_and_never_rests() {
    let (mut lcd, sim) = display();
    lcd.marquee(0, 50 * MILLISECOND, "ab").unwrap();
    let film = film(&sim, 2 * SECOND);
    assert_eq!(film.len(), 40);
    assert!(film.iter().all(|&(_, ms)| ms == 50), "{film:?}");
    assert_eq!(film[..16], film[16..32], "a turn has a step for each column");
}

#[test]
fn a_marquee_cannot_step_more_often_than_every_20_ms() {
    let (mut lcd, sim) = display();
    for ms in [1, 19] {
        assert_eq!(figures(lcd.marquee(0, ms * MILLISECOND, "fast")), (Reason::MarqueeStep, ms, 20));
    }
    assert_eq!(sim.glass().text(), "");
    lcd.marquee(0, 20 * MILLISECOND, "fast").unwrap();
    assert_eq!(sim.glass().text(), "fast");
}

#[test]
fn a_marquee_that_was_covered_does_not_race_to_catch_up() {
    let (mut lcd, sim) = display();
    lcd.marquee(0, 200 * MILLISECOND, "abcdefgh").unwrap();
    lcd.alert(60 * SECOND, "cover").unwrap();
    sim.run_for(10 * SECOND);
    lcd.dismiss_alerts().unwrap();
    assert_eq!(
        film(&sim, 500 * MILLISECOND),
        frames(&[("bcdefgh        a", 100), ("cdefgh        ab", 200), ("defgh        abc", 200)])
    );
}

#[test]
fn writing_beside_a_field_leaves_it_scrolling_and_writing_in_it_ends_it() {
    for (column, expected) in [(1, " !bcd"), (2, "  !bc"), (4, "  ab!"), (5, "  bcd!")] {
        let (mut lcd, sim) = display();
        lcd.field((0, 2), FIELD, "abcd").unwrap();
        lcd.write_at((0, column), "!").unwrap();
        sim.run_for(1100 * MILLISECOND);
        assert_eq!(sim.glass().text(), expected);
    }
}

#[test]
fn a_field_that_is_cleared_and_drawn_again_starts_over_unless_one_batch_does_both() {
    let (mut lcd, sim) = display();
    let redraw = |lcd: &mut Display| lcd.clear().and_then(|()| lcd.field((0, 0), FIELD, "abcd"));
    redraw(&mut lcd).unwrap();
    sim.run_for(1100 * MILLISECOND);
    lcd.batch(redraw).unwrap();
    assert_eq!(sim.glass().text(), "bcd");
    redraw(&mut lcd).unwrap();
    assert_eq!(sim.glass().text(), "abc");
}
