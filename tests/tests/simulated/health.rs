//! What a repair pass finds, when the next one comes, and what the bridge then says of its LCD.

use std::time::Duration;

use lcdbridge::sim::{self, Fault, Link, Setup, Simulator};
use lcdbridge::{Cell, CursorStyle, Direction, Display, LcdState, Module, Reason, Setting, TextBuf, Wiring};

use crate::limits::figures;
use crate::{HEART, MILLISECOND, SECOND, assert_lawful, full_screen, open, setup};

const FLIP: Fault = Fault::FlipDdram { address: 0, mask: 1 };

fn repairing_every(ms: u16, module: &str) -> Setup {
    setup(module).with_setting(Setting::RepairMs(Some(ms)))
}

/// Shows glyphs 0 to 7, and letters in all other cells.
fn fill(lcd: &mut Display) {
    lcd.print(full_screen(lcd, 0).concat()).unwrap();
    let mut glyphs = TextBuf::new();
    for number in 0..8 {
        lcd.set_glyph(number, HEART).unwrap();
        glyphs.push(Cell::Glyph(number)).unwrap();
    }
    lcd.write_at((1, 0), &glyphs).unwrap();
    lcd.flush().unwrap();
}

/// The longest time for which the LCD's bus is idle within the next `time`.
fn longest_pause(sim: &Simulator, time: Duration) -> Duration {
    let pulses = || sim.bench().lcd(|lcd| lcd.counters().pulses);
    let end = sim.elapsed() + time;
    let mut last_pulse = sim.elapsed();
    let mut longest = Duration::ZERO;
    while sim.elapsed() < end {
        let before = pulses();
        sim.run_for(MILLISECOND);
        if pulses() != before {
            last_pulse = sim.elapsed();
        }
        longest = longest.max(sim.elapsed() - last_pulse);
    }
    longest
}

#[test]
fn one_pass_finds_any_flipped_bit_that_shows() {
    let (mut lcd, sim) = open(repairing_every(0, "8x2"), Link::Usb);
    fill(&mut lcd);
    let wanted = sim.glass();
    let cells =
        (0..8).flat_map(|address| (0..8).map(move |bit| Fault::FlipDdram { address, mask: 1 << bit }));
    let dots = (0..64).map(|address| Fault::FlipCgram { address, mask: 1 << (address % 5) });
    for (repairs, fault) in (1..).zip(cells.chain(dots)) {
        sim.inject(fault.clone());
        lcd.repair().unwrap();
        assert_eq!(sim.glass(), wanted, "{fault:?}");
        assert_eq!(lcd.status().unwrap().repairs, repairs, "{fault:?}");
    }
}

#[test]
fn a_repair_is_followed_at_once_by_one_more_pass_unless_passes_are_off() {
    for (interval_ms, passes) in [(10_000, 2), (0, 1)] {
        let (mut lcd, sim) = open(repairing_every(interval_ms, "16x2"), Link::Usb);
        sim.inject(FLIP);
        lcd.repair().unwrap();
        sim.run_for(SECOND);
        assert_eq!(lcd.status().unwrap().passes, passes, "every {interval_ms} ms");
    }
}

#[test]
fn a_fault_that_keeps_coming_back_does_not_keep_the_bridge_in_passes() {
    let (mut lcd, sim) = open(repairing_every(1_000, "16x2"), Link::Usb);
    for address in (0..16).cycle().take(3_000) {
        sim.inject(Fault::FlipDdram { address, mask: 1 });
        sim.run_for(MILLISECOND / 2);
    }
    assert_eq!(lcd.status().unwrap().passes, 2, "1.5 s have room for one routine pass and its recheck");
}

#[test]
fn a_backpack_that_comes_back_is_painted_once() {
    let (mut lcd, sim) = open(setup("16x2"), Link::Pcf8574);
    sim.inject(Fault::Absent);
    lcd.print("back").unwrap();
    sim.inject(Fault::Mend);
    sim.run_for(SECOND);
    let status = lcd.status().unwrap();
    assert_eq!((sim.glass().text().as_str(), status.repairs, status.passes), ("back", 1, 0));
}

#[test]
fn a_pass_that_outlasts_its_interval_is_followed_by_half_an_interval_of_rest() {
    let (mut lcd, sim) = open(repairing_every(100, "20x4"), Link::Mcp23017);
    fill(&mut lcd);
    sim.run_for(SECOND);
    let pause = longest_pause(&sim, SECOND);
    assert!((45 * MILLISECOND..60 * MILLISECOND).contains(&pause), "{pause:?}");
}

#[test]
fn a_missing_lcd_is_left_alone_for_a_quarter_of_a_second_between_tries() {
    let (_lcd, sim) = open(setup("16x2"), Link::Usb);
    sim.inject(Fault::StuckBusy);
    sim.run_for(2 * SECOND);
    let pause = longest_pause(&sim, SECOND);
    assert!((240 * MILLISECOND..260 * MILLISECOND).contains(&pause), "{pause:?}");
}

#[test]
fn a_flush_tries_a_missing_lcd_again_at_once() {
    let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
    sim.inject(Fault::Absent);
    lcd.print("plugged in").unwrap();
    assert_eq!(figures(lcd.flush()).0, Reason::NoLcd);
    sim.inject(Fault::Mend);
    let start = sim.elapsed();
    while lcd.flush().is_err() {
        assert!(sim.elapsed() - start < SECOND);
    }
    assert!(sim.elapsed() - start < 150 * MILLISECOND, "it waited for the next of its own tries");
    assert_eq!(sim.bench().glass().text(), "plugged in");
}

#[test]
fn a_40x4_is_reported_as_silent_if_either_controller_is() {
    for fault in [Fault::StuckBusy, Fault::SecondController(Fault::StuckBusy.into())] {
        let (mut lcd, sim) = open(setup("40x4"), Link::Usb);
        sim.inject(fault.clone());
        sim.run_for(2 * SECOND);
        assert_eq!(lcd.status().unwrap().lcd, LcdState::Silent, "{fault:?}");
    }
}

#[test]
fn a_probe_leaves_the_glass_as_it_was_with_no_help_from_a_pass() {
    for wiring in [Wiring::FourBitRw, Wiring::EightBitRw] {
        let (mut lcd, sim) = open(repairing_every(0, "20x4").with_wiring(wiring), Link::Usb);
        fill(&mut lcd);
        lcd.set_cursor(CursorStyle::Block).unwrap();
        lcd.shift(Direction::Right, 3).unwrap();
        let before = sim.glass();
        lcd.probe().unwrap();
        lcd.flush().unwrap();
        assert_eq!(sim.bench().glass(), before, "{wiring}");
    }
}

#[test]
fn the_counts_outlast_a_change_of_wiring() {
    let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
    sim.inject(FLIP);
    sim.run_for(SECOND);
    lcd.configure(&[Setting::Wiring(Wiring::EightBit)]).unwrap();
    let status = lcd.status().unwrap();
    assert_eq!((status.passes, status.repairs), (2, 1));
}

#[test]
fn naming_the_part_brings_its_controllers_timing() {
    let hardware = Setup::new(Module::Pc1601LruAwb).with_setting(Setting::Module("16x1".parse().unwrap()));
    let (mut lcd, sim) = sim::open(hardware, Link::Usb).unwrap();
    lcd.configure(&[Setting::Module(Module::Pc1601LruAwb)]).unwrap();
    lcd.print("an ST7066U").unwrap();
    assert_eq!(sim.glass().text(), "an ST7066U");
    assert_lawful(&sim, "after the change");
}
