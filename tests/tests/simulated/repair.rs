//! Self-repair: that it works, and that it does no harm.

use std::collections::BTreeSet;

use lcdbridge::sim::{self, Fault, Link, Setup};
use lcdbridge::{Error, LcdBus, LcdState, Reason, Setting, Wiring};
use lcdbridge_tests::campaign::faults::BACKPACKS;
use lcdbridge_tests::campaign::faults::{FAULTS_PER_TRIAL, Report};
use lcdbridge_tests::campaign::healthy::{Idle, Scene, worst_update_delay};
use lcdbridge_tests::campaign::scene::{Edit, Palette};

use crate::{MILLISECOND, SECOND, assert_lawful, full_screen, open, setup};

#[test]
fn a_slice_of_the_campaign_is_all_repaired() {
    let report = Report::of(0..120);
    assert!(report.failures.is_empty(), "{report}");
    let (repaired, harmful) =
        report.tallies.values().fold((0, 0), |sums, t| (sums.0 + t.repaired, sums.1 + t.harmful));
    assert_eq!(repaired, 120 * FAULTS_PER_TRIAL);
    assert!(harmful > repaired / 3, "{report}");

    // A request that is damaged on the host's link is sent again, so that kind alone never reaches the glass.
    let kinds: BTreeSet<&str> = report.tallies.keys().map(|&(_, kind)| kind).collect();
    let did_harm = |kind| report.tallies.iter().any(|(key, tally)| key.1 == kind && tally.harmful > 0);
    assert_eq!(
        kinds.into_iter().filter(|&kind| !did_harm(kind)).collect::<Vec<_>>(),
        ["host link"],
        "{report}"
    );
}

/// In this trial a stuck line cuts a recheck short, and the brownout after it needs a recheck of its own.
#[test]
fn a_recheck_that_was_cut_short_does_not_cost_the_next_fault_its_recheck() {
    let report = Report::of(3099..3100);
    assert!(report.failures.is_empty(), "{report}");
}

#[test]
fn a_healthy_display_does_not_flicker_and_keeps_its_bus() {
    for module in ["PC1602LRS-KNH", "PC1601LRU-AWB", "20x4", "40x4"] {
        for &wiring in Wiring::ALL {
            for scene in Scene::ALL {
                let idle = Idle::measure(setup(module).with_wiring(wiring), Link::Usb, scene);
                let mismatch = idle.mismatch;
                let case = format!("{module} {wiring} {scene:?}: {idle:?}");
                assert!(idle.counters.transfers() > 100, "{case}");
                assert_eq!(
                    (idle.counters.clears, mismatch.display_off_ns, mismatch.stray_cursor_ns),
                    (0, 0, 0),
                    "{case}"
                );
                // Only Return Home can set the shift, which cannot be read.
                assert!(scene == Scene::Shifted || mismatch.wrong_cell_ns == 0, "{case}");
                // Rewriting 80 cells and 64 glyph rows blind takes 11 ms, for which the cursor must hide.
                let at_the_limit =
                    scene == Scene::CursorAndGlyphs && module.ends_with("x4") && !wiring.can_read();
                assert!(idle.percent(mismatch.total_ns) < if at_the_limit { 1.3 } else { 1.0 }, "{case}");
                assert!(idle.percent(idle.counters.bus_ns) < 5.0, "{case}");
            }
        }
    }
}

#[test]
fn a_backpack_does_not_flicker_and_leaves_its_i2c_bus_to_others() {
    for (link, _) in BACKPACKS {
        for scene in Scene::ALL {
            let idle = Idle::measure(Setup::new("20x4".parse().unwrap()), link, scene);
            let mismatch = idle.mismatch;
            let case = format!("{link} {scene:?}: {idle:?}");
            assert!(
                idle.counters.data_writes >= 9 * 80,
                "{case}: the cells were not rewritten in each interval"
            );
            assert_eq!(
                (idle.counters.clears, mismatch.display_off_ns, mismatch.stray_cursor_ns),
                (0, 0, 0),
                "{case}"
            );
            assert!(idle.percent(mismatch.total_ns) < 1.0, "{case}");
            assert!(idle.percent(idle.i2c_ns) < 5.0, "{case}");
        }
    }
}

#[test]
fn repair_delays_an_update_by_less_than_10_ms() {
    for module in ["16x2", "40x4"] {
        for &wiring in Wiring::ALL {
            let slowest = if wiring.can_read() { 140 } else { 190 };
            let setup = setup(module).with_wiring(wiring).with_oscillator_khz(slowest.try_into().unwrap());
            let delay = worst_update_delay(setup, Scene::Shifted);
            assert!(delay < 10 * MILLISECOND, "{module} {wiring}: {delay:?}");
        }
    }
}

#[test]
fn a_flood_of_updates_does_not_hold_up_repair() {
    for &wiring in Wiring::ALL {
        let (mut lcd, sim) = open(setup("20x4").with_wiring(wiring), Link::Usb);
        lcd.print("\n\n\nsteady").unwrap();
        sim.glass();
        sim.inject(Fault::FlipDdram { address: 0x54, mask: 0x20 });
        let last_row = || sim.bench().glass().rows()[3].trim_end().to_owned();
        assert_eq!(last_row(), "Steady");
        let start = sim.elapsed();
        let mut offsets = (0..50).cycle();
        while sim.elapsed() - start < SECOND {
            lcd.write_at((0, 0), full_screen(&lcd, offsets.next().unwrap())[..3].concat()).unwrap();
        }
        assert_eq!(last_row(), "steady", "{wiring}");
    }
}

#[test]
fn read_back_rewrites_only_what_differs_and_counts_it() {
    let (mut lcd, sim) = open(Setup::default(), Link::Usb);
    lcd.print("count me").unwrap();
    sim.run_for(3 * SECOND);
    assert_eq!(lcd.status().unwrap().repairs, 0);
    let writes = || sim.bench().lcd(|lcd| lcd.counters().data_writes);
    let before = writes();
    sim.inject(Fault::FlipDdram { address: 3, mask: 1 });
    sim.run_for(3 * SECOND);
    assert_eq!((sim.glass().text().as_str(), writes() - before), ("count me", 1));
    assert_eq!(lcd.status().unwrap().repairs, 1);
}

#[test]
fn the_interval_is_a_setting_and_can_be_off() {
    let (mut lcd, sim) = open(Setup::default().with_setting(Setting::RepairMs(Some(0))), Link::Usb);
    lcd.print("idle").unwrap();
    sim.glass();
    let pulses = sim.bench().lcd(|lcd| lcd.counters().pulses);
    sim.inject(Fault::Instruction(0x01));
    sim.run_for(3600 * SECOND);
    assert_eq!((sim.glass().text().as_str(), sim.bench().lcd(|lcd| lcd.counters().pulses)), ("", pulses));
    lcd.configure(&[Setting::RepairMs(Some(100))]).unwrap();
    sim.run_for(120 * MILLISECOND);
    assert_eq!(sim.bench().glass().text(), "idle");
}

#[test]
fn an_absent_lcd_is_reported_where_it_can_be_and_painted_when_it_comes() {
    let parallel = Wiring::ALL.iter().map(|&wiring| (wiring, Link::Usb));
    for (wiring, link) in parallel.chain(BACKPACKS.map(|(link, _)| (Wiring::FourBit, link))) {
        let sim = sim::Simulator::new(Setup::default().with_wiring(wiring), link).unwrap();
        sim.inject(Fault::Absent);
        let mut lcd = sim.display().unwrap();
        lcd.print("late €").unwrap();
        let reason = match lcd.flush() {
            Err(Error::Refused(refusal)) => Some(refusal.reason),
            outcome => outcome.map(|()| None).unwrap(),
        };
        let expected = match link {
            Link::Usb if wiring.can_read() => (Some(Reason::NoLcd), LcdState::Silent),
            Link::Usb => (None, LcdState::Assumed),
            _ => (Some(Reason::NoExpander), LcdState::NoExpander),
        };
        assert_eq!((reason, lcd.status().unwrap().lcd), expected, "{wiring} {link}");

        sim.run_for(10 * SECOND);
        sim.inject(Fault::Mend);
        sim.run_for(SECOND);
        assert_eq!(sim.bench().glass().text(), "late €", "{wiring} {link}");
        lcd.flush().unwrap();
        assert_lawful(&sim, format_args!("{wiring} {link}"));
    }
}

#[test]
fn lines_that_float_are_not_taken_for_an_lcd() {
    for wiring in [Wiring::FourBitRw, Wiring::EightBitRw] {
        let (mut lcd, sim) = sim::open(Setup::default().with_wiring(wiring), Link::Usb).unwrap();
        (0..8).for_each(|line| sim.inject(Fault::Open { line }));
        assert!(matches!(lcd.flush(), Err(Error::Refused(refusal)) if refusal.reason == Reason::NoLcd));
    }
}

#[test]
fn a_stuck_busy_flag_is_an_error_and_costs_no_speed_afterwards() {
    let (mut lcd, sim) = open(Setup::default(), Link::Usb);
    let mut repaint = |offset| {
        let start = sim.elapsed();
        lcd.print(full_screen(&lcd, offset).concat()).unwrap();
        lcd.flush().map(|()| sim.elapsed() - start)
    };
    let usual = repaint(0).unwrap();
    sim.inject(Fault::StuckBusy);
    let start = sim.elapsed();
    assert!(matches!(repaint(1), Err(Error::Refused(refusal)) if refusal.reason == Reason::NoLcd));
    assert!(sim.elapsed() - start < 100 * MILLISECOND);

    // A flag that sticks on and off teaches the driver a wrong busy time.
    for offset in 0..50 {
        sim.inject(Fault::Mend);
        sim.run_for(MILLISECOND / 10);
        sim.inject(Fault::StuckBusy);
        sim.bridge().unwrap().write_serial(&[b'A' + offset; 32]);
        sim.run_for(10 * MILLISECOND);
    }
    sim.inject(Fault::Mend);
    sim.run_for(3 * SECOND);
    assert!(repaint(2).unwrap().min(repaint(3).unwrap()) < usual * 11 / 10);
}

#[test]
fn the_probe_names_each_faulty_line_and_measures_the_oscillator() {
    for wiring in [Wiring::FourBitRw, Wiring::EightBitRw] {
        let probe = |fault: Fault, khz: u32| {
            let (mut lcd, sim) = open(
                Setup::default().with_wiring(wiring).with_oscillator_khz(khz.try_into().unwrap()),
                Link::Usb,
            );
            lcd.print("probed").unwrap();
            sim.inject(fault.clone());
            let probe = lcd.probe().unwrap();
            sim.inject(Fault::Mend);
            sim.run_for(SECOND);
            assert_eq!(sim.glass().text(), "probed");
            assert_lawful(&sim, format_args!("{wiring} {fault:?}"));
            probe
        };
        let masks = |fault| {
            let probe = probe(fault, 270);
            (probe.stuck_low, probe.stuck_high, probe.shorted)
        };
        let lines = if wiring.is_eight_bit() { 0..8 } else { 4..8 };
        for line in lines.clone() {
            assert_eq!(masks(Fault::StuckLow { line }), (1 << line, 0, 0), "{wiring} db{line} low");
            assert_eq!(masks(Fault::StuckHigh { line }), (0, 1 << line, 0), "{wiring} db{line} high");
            assert_eq!(masks(Fault::Open { line }), (0, 1 << line, 0), "{wiring} db{line} open");
            for other in lines.start..line {
                let both = 1 << line | 1 << other;
                assert_eq!(
                    masks(Fault::Short { lines: [line, other] }),
                    (0, 0, both),
                    "{wiring} db{line} db{other}"
                );
            }
        }
        assert!(!probe(Fault::Absent, 270).answers && probe(Fault::StuckBusy, 270).stuck_busy);
        for khz in [120, 190, 270, 350] {
            let measured = probe(Fault::Mend, khz).oscillator_khz.unwrap();
            assert!(u32::from(measured).abs_diff(khz) <= khz / 50, "{measured} for {khz} kHz");
        }
    }
}

#[test]
fn passes_and_updates_may_meet_at_any_point() {
    let backpacks = BACKPACKS.map(|(link, _)| ("20x4", link.backpack().unwrap(), Wiring::FourBit));
    let parallel =
        Wiring::ALL.iter().flat_map(|&wiring| ["16x1", "40x4"].map(|size| (size, LcdBus::Parallel, wiring)));
    for (size, bus, wiring) in parallel.chain(backpacks) {
        let repairing = |every_ms| setup(size).with_setting(Setting::RepairMs(Some(every_ms)));
        let (mut lcd, sim) = open(repairing(100).with_bus(bus).with_wiring(wiring), Link::Usb);
        let (mut twin_lcd, twin) = open(repairing(0), Link::Usb);
        let mut rng = fastrand::Rng::with_seed(0);
        let case = format!("{size} {bus:?} {wiring}");
        let (edits, pause_us) = if bus == LcdBus::Parallel { (1000, 12_000) } else { (8000, 40_000) };
        for _ in 0..edits {
            let edit = Edit::random(&mut rng, &lcd, Palette::ROOMY);
            edit.apply(&mut lcd).and_then(|()| edit.apply(&mut twin_lcd)).unwrap();
            sim.run_for(MILLISECOND * rng.u32(..pause_us) / 1000);
            if rng.u8(..20) == 0 {
                assert!(sim.glass().looks_like(&twin.glass()), "{case}: {:?}{:?}", sim.glass(), twin.glass());
            }
        }
        let status = lcd.status().unwrap();
        assert!(status.passes > 40 && status.repairs == 0, "{case}: {status:?}");
        assert_lawful(&sim, case);
    }
}
