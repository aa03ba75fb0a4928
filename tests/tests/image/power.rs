//! The backlight and contrast pins, and USB's power rules.

use lcdbridge::Setting;
use lcdbridge_tests::emulator::{Rig, Setup, setup_packet};

use crate::{PCF8574, backpack, rig};

fn lit_after_ms(rig: &Rig, ms: u64) -> bool {
    rig.run_ms(ms);
    rig.glass().light().backlight > 0
}

#[test]
fn the_backlight_draws_only_while_the_host_has_configured_the_bridge_and_is_awake() {
    for rig in [rig(&[]), Rig::new(backpack(PCF8574), &[Setting::Bus(PCF8574)])] {
        assert!(!lit_after_ms(&rig, 0));
        rig.board().usb_reset().unwrap();
        assert!(!lit_after_ms(&rig, 2500));
        rig.board().usb_enumerate().unwrap();
        assert!(lit_after_ms(&rig, 1));

        // USB gives a device 10 ms.
        rig.board().usb_suspend();
        assert!(!lit_after_ms(&rig, 10));
        assert!(!lit_after_ms(&rig, 2500));
        rig.board().usb_resume();
        assert!(lit_after_ms(&rig, 1));

        rig.board().usb_control(setup_packet(0, 9, 0, 0, 0), &[]).unwrap();
        assert!(!lit_after_ms(&rig, 1));
    }
}

#[test]
fn the_backlight_lights_with_no_usb_host() {
    let on_vsys = Rig::new(Setup { vbus: false, ..Setup::default() }, &[]);
    assert!(lit_after_ms(&on_vsys, 0));
    let on_a_charger = rig(&[]);
    assert!(!lit_after_ms(&on_a_charger, 1500));
    assert!(lit_after_ms(&on_a_charger, 500));
}

#[test]
fn pulling_the_cable_from_a_board_with_its_own_supply_is_no_suspend() {
    let rig = rig(&[]);
    rig.board().usb_enumerate().unwrap();
    rig.board().usb_suspend();
    rig.board().set_vbus(false);
    assert!(lit_after_ms(&rig, 50));
}

#[test]
fn levels_become_duty_at_a_frequency_that_the_filter_smooths() {
    let rig = rig(&[]);
    let mut lcd = rig.usb();
    for (level, backlight, vo) in [(0, 0.0, 0.2), (1, 0.01, 0.198), (50, 0.5, 0.1), (100, 1.0, 0.0)] {
        lcd.configure(&[Setting::Backlight(level), Setting::Contrast(level)])
            .and_then(|()| lcd.flush())
            .unwrap();
        let board = &mut *rig.board();
        assert_eq!((board.backlight().duty, board.contrast().duty), (backlight, vo));
        assert!(board.contrast().hz >= 30_000.0);
    }
}
