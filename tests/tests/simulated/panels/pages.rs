//! Pages and alerts: what a change of page sends, and what comes back after a fault or a reboot.

use lcdbridge::sim::{Fault, Link, Simulator};
use lcdbridge::{Cell, Display, Error, Field, Overflow, Reason, Refusal, Setting, TextBuf};

use super::{quiet, transfers};
use crate::{HEART, MILLISECOND, SECOND, assert_lawful, open, setup};

/// Another program, which draws on `page`.
fn program(sim: &Simulator, page: &str) -> Display {
    let mut lcd = sim.display().unwrap();
    lcd.select_page(page).unwrap();
    lcd
}

fn reboot(sim: &Simulator) {
    sim.bridge().unwrap().unplug();
    sim.bridge().unwrap().plug_in();
}

fn names(lcd: &mut Display) -> Vec<String> {
    lcd.pages().unwrap().pages.iter().map(|page| page.name.to_string()).collect()
}

#[test]
fn a_change_of_page_sends_only_the_cells_that_differ() {
    let (_lcd, sim) = open(quiet(), Link::Usb);
    let (mut first, mut second) = (program(&sim, "first"), program(&sim, "second"));
    first.print("Tank 1: 20 €\nfull").unwrap();
    assert_eq!(transfers(&sim, || _ = second.print("Tank 2: 20 €\nfull").unwrap()), 0);
    // An address and a character.
    assert_eq!(transfers(&sim, || second.show_page().unwrap()), 2);
    assert_eq!(sim.glass().text(), "Tank 2: 20 €\nfull");
}

#[test]
fn no_cell_ever_shows_the_other_pages_glyph() {
    const STRIPES: [u8; 8] = [0x15; 8];
    let (_lcd, sim) = open(quiet(), Link::Usb);
    let mut glyph = TextBuf::new();
    glyph.push(Cell::Glyph(0)).unwrap();
    let mut programs = [(2, HEART, "left"), (9, STRIPES, "right")].map(|(column, dots, page)| {
        let mut lcd = program(&sim, page);
        lcd.set_glyph(0, dots).unwrap();
        lcd.write_at((0, column), &glyph).unwrap();
        lcd
    });
    for turn in [1, 0, 1] {
        sim.glass();
        let overwrites = sim.bench().lcd(|lcd| lcd.counters().slot_overwrites);
        programs[turn].show_page().unwrap();
        let glass = sim.glass();
        assert_eq!([glass.dots(0, 2), glass.dots(0, 9)], [[HEART, [0; 8]], [[0; 8], STRIPES]][turn]);
        // The model counts each write to a slot that a cell shows.
        assert_eq!(sim.bench().lcd(|lcd| lcd.counters().slot_overwrites), overwrites);
    }
}

#[test]
fn the_serial_port_draws_on_main_and_still_replaces_the_start_up_screen() {
    let (_lcd, sim) = open(quiet().with_setting(Setting::Startup("splash".into())), Link::Usb);
    let mut other = program(&sim, "other");
    for (bytes, main) in [(&b""[..], "splash"), (b"Hi", "Hi"), (b"!", "Hi!")] {
        other.print("other").unwrap();
        sim.bridge().unwrap().write_serial(bytes);
        assert_eq!(sim.glass().text(), "other");
        other.remove_page().unwrap();
        assert_eq!(sim.glass().text(), main);
    }
}

#[test]
fn a_new_size_clears_every_page_and_lays_the_alert_out_again() {
    let (mut lcd, sim) =
        open(setup("20x2").with_setting(Setting::Module("16x2".parse().unwrap())), Link::Usb);
    program(&sim, "page").print("old").unwrap();
    lcd.alert(SECOND, "eighteen letters !").unwrap();
    lcd.configure(&[Setting::Module("20x2".parse().unwrap())]).unwrap();
    assert_eq!(sim.glass().text(), "eighteen letters !");
    sim.run_for(SECOND * 2);
    assert_eq!(sim.glass().text(), "");
}

#[test]
fn the_page_or_the_alert_in_front_is_repaired() {
    let (_lcd, sim) = open(setup("16x2"), Link::Usb);
    let mut lcd = program(&sim, "page");
    lcd.print("5 € page").unwrap();
    lcd.alert(SECOND * 2, "5 € alert").unwrap();
    for wanted in ["5 € alert", "5 € page"] {
        assert_eq!(sim.glass().text(), wanted);
        sim.inject(Fault::PowerLoss);
        assert_eq!(sim.bench().glass().text(), "");
        sim.run_for(SECOND * 3 / 2);
        assert_eq!(sim.bench().glass().text(), wanted);
        sim.run_for(SECOND);
    }
    assert_lawful(&sim, "repair");
}

#[test]
fn after_a_reboot_each_program_restores_its_own_pages_and_no_others() {
    for link in [Link::Usb, Link::I2c] {
        let (mut watcher, sim) = open(quiet(), link);
        let mut clock = program(&sim, "clock");
        let mut player = program(&sim, "player");
        clock.print("12:30").unwrap();
        player.set_priority(70).unwrap();
        player.field((1, 2), Field::new(4).overflow(Overflow::Scroll), "abcdefgh").unwrap();
        program(&sim, "dead").print("dead").unwrap();
        reboot(&sim);

        clock.write(":01").unwrap();
        assert_eq!(
            (sim.glass().text(), names(&mut watcher)),
            ("12:30:01".into(), vec!["main".into(), "clock".into()])
        );
        player.reconnect(SECOND).unwrap();
        sim.run_for(SECOND + MILLISECOND * 100);
        assert_eq!(sim.glass().text(), "\n  bcde", "{link}");
        assert_eq!(names(&mut watcher), ["main", "clock", "player"]);
    }
}

#[test]
fn a_reboot_brings_back_no_page_or_alert_that_was_over() {
    let (_lcd, sim) = open(quiet(), Link::Usb);
    let mut lcd = program(&sim, "expired");
    lcd.print("stale").and(lcd.set_expiry(Some(SECOND))).unwrap();
    lcd.select_page("removed").and(lcd.print("gone")).and(lcd.remove_page()).unwrap();
    lcd.alert(SECOND, "over").and(lcd.alert(SECOND * 3, "not over")).unwrap();
    sim.run_for(SECOND * 2);
    reboot(&sim);
    assert_eq!((names(&mut lcd), sim.glass().text()), (vec!["main".into()], "not over".into()));
    sim.run_for(SECOND * 5 / 2);
    assert_eq!(sim.glass().text(), "");
}

/// On I2C nothing disconnects, so the first sign of a reboot is the reply to a command that has been applied.
#[test]
fn the_call_that_meets_a_reboot_applies_once() {
    let (mut lcd, sim) = open(quiet(), Link::I2c);
    reboot(&sim);
    lcd.alert(SECOND, "once").unwrap();
    assert_eq!(lcd.pages().unwrap().alerts, 1);
    lcd.dismiss_alerts().unwrap();

    lcd.select_page("new").and(lcd.begin()).and(lcd.write("once")).unwrap();
    reboot(&sim);
    lcd.commit().unwrap();
    assert_eq!(sim.glass().text(), "once");
}

#[test]
fn old_firmware_is_sent_none_of_it() {
    let (mut lcd, sim) = open(quiet(), Link::Usb);
    lcd.limit_protocol(1);
    let outcomes = [
        lcd.select_page("page"),
        lcd.begin(),
        lcd.field((0, 0), Field::REST, "x").map(drop),
        lcd.alert(SECOND, "x").map(drop),
    ];
    for outcome in outcomes {
        assert!(
            matches!(outcome, Err(Error::Refused(Refusal { reason: Reason::OldFirmware, .. }))),
            "{outcome:?}"
        );
    }
    lcd.write("plain").unwrap();
    assert_eq!(sim.glass().text(), "plain");
}

#[test]
fn a_page_holds_eight_scrolling_fields_or_the_longest_marquee_in_every_row() {
    let (mut lcd, _sim) = open(setup("20x4"), Link::Usb);
    let figures = |outcome: Result<_, Error>| match outcome {
        Err(Error::Refused(refusal)) => (refusal.reason, refusal.value, refusal.limit),
        other => panic!("{other:?}"),
    };
    let narrow = Field::new(1).overflow(Overflow::Scroll);
    let long = "x".repeat(700);
    (0..8).for_each(|column| _ = lcd.field((0, column), narrow, "ab").unwrap());
    assert_eq!(figures(lcd.field((0, 8), narrow, "ab")), (Reason::ScrollingFields, 9, 8));
    (0..4).for_each(|row| lcd.marquee(row, SECOND, &long).unwrap());
    lcd.field((0, 0), narrow, &long).unwrap();
    assert_eq!(figures(lcd.field((0, 1), narrow, "ab")), (Reason::ScrollingText, 2_802, 2_800));
}
