//! A slice of the fault campaign, on the image and with no host attached.

use std::time::Duration;

use lcdbridge::{CursorStyle, Direction, Error, LcdState, Module, Reason, Wiring};
use lcdbridge_sim::Fault;
use lcdbridge_tests::emulator::Emulator;

use crate::wired;

/// From one repair pass to the next.
const INTERVAL: Duration = Duration::from_millis(920);

fn repairs_within_a_second(wiring: Wiring) {
    let rig = wired(Module::Pc1602WrfFso, wiring, 270);
    let mut lcd = rig.i2c();
    lcd.print("5 € repaired\nevery time").unwrap();
    lcd.shift(Direction::Right, 1).unwrap();
    lcd.set_cursor(CursorStyle::Underline).and_then(|()| lcd.flush()).unwrap();
    let wanted = rig.glass();
    let watch = |board: &mut Emulator, duration| {
        board.lcd().watch(wanted.clone());
        board.run(duration);
        board.lcd().mismatch()
    };
    let healthy = watch(&mut rig.board(), INTERVAL);
    assert!(healthy.total_ns < healthy.watched_ns / 100, "{wiring}: {healthy:?}");

    let mut rng = fastrand::Rng::with_seed(7);
    let faults = [
        Fault::StrayPulse,
        Fault::PowerLoss,
        Fault::Brownout { seed: rng.u64(..) },
        Fault::Instruction(0x01),
        Fault::Instruction(0x08),
        Fault::Instruction(0x1c),
        Fault::FlipDdram { address: 0x41, mask: 0x10 },
        Fault::FlipCgram { address: wanted.codes(0)[3] * 8 + 2, mask: 0x1f },
        Fault::LostPulse.after_pulses(rng.u32(..60)),
    ];
    for fault in faults {
        let board = &mut *rig.board();
        board.run(Duration::from_micros(rng.u64(..300_000)));
        board.inject(fault.clone());
        // A pulse too many or too few shows only in what is written next.
        let shows_at_once = fault != Fault::StrayPulse && !board.lcd().has_fault_pending();
        assert!(!shows_at_once || !board.glass().looks_like(&wanted), "{fault:?} did no harm on {wiring}");
        while board.lcd().has_fault_pending() {
            board.run(Duration::from_millis(1));
        }
        // It must come right before the second is over. That is judged over the last 20 ms, since a repair pass
        // that happens to be under way hides the cursor for a moment.
        board.run(Duration::from_millis(980));
        let last_moments = watch(board, Duration::from_millis(20));
        assert!(
            last_moments.total_ns < last_moments.watched_ns,
            "{fault:?} on {wiring}: {:?}",
            board.glass()
        );
        // And it must stay right through the next pass, as a healthy display does. The window may cut one pass in
        // two, and the passes differ a little.
        let afterwards = watch(board, INTERVAL);
        let stays_right = afterwards.total_ns <= healthy.total_ns * 5 / 4 && afterwards.display_off_ns == 0;
        assert!(stays_right, "{fault:?} on {wiring}: {afterwards:?}, and when healthy {healthy:?}");
    }
    rig.assert_no_violation();
}

#[test]
fn write_only() {
    repairs_within_a_second(Wiring::FourBit);
    repairs_within_a_second(Wiring::EightBit);
}

#[test]
fn with_read_back() {
    repairs_within_a_second(Wiring::FourBitRw);
    repairs_within_a_second(Wiring::EightBitRw);
}

#[test]
fn a_dead_lcd_is_an_error_and_is_painted_when_it_comes_back() {
    let rig = wired(Module::Pc1602WrfFso, Wiring::EightBitRw, 270);
    let mut lcd = rig.usb();
    rig.board().inject(Fault::Absent);
    lcd.print("late").unwrap();
    assert!(matches!(lcd.flush(), Err(Error::Refused(refusal)) if refusal.reason == Reason::NoLcd));
    assert_eq!(lcd.status().unwrap().lcd, LcdState::Silent);

    rig.board().inject(Fault::Mend);
    rig.run_ms(1000);
    assert_eq!(rig.glass().text(), "late");
    assert_eq!(rig.board().boots(), 1);
}

#[test]
fn the_probe_times_the_oscillator_and_finds_a_stuck_line() {
    let rig = wired(Module::Pc1602WrfFso, Wiring::EightBitRw, 200);
    let mut lcd = rig.usb();
    let khz = lcd.probe().unwrap().oscillator_khz.unwrap();
    assert!(khz.abs_diff(200) <= 6, "{khz} kHz");
    rig.board().inject(Fault::StuckLow { line: 2 });
    assert_eq!(lcd.probe().unwrap().stuck_low, 1 << 2);
}
