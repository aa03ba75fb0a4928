//! The backlight and contrast pins, and USB's power rules.

use lcdbridge::Setting;
use lcdbridge_protocol::Command;
use lcdbridge_tests::emulator::{Emulator, Rig, SETTINGS, Setup, VENDOR_OUT, setup_packet};

use crate::{PCF8574, backpack, framed, rig};

/// A configured bridge that has just begun to erase its damaged settings, with its interrupts off.
fn rig_in_an_erase() -> Rig {
    let mut board = Emulator::new(Setup::default());
    board.write_flash(SETTINGS.start, &SETTINGS.map(|at| (at % 251) as u8).collect::<Vec<_>>());
    board.usb_enumerate().unwrap();
    board.usb_write(VENDOR_OUT, 64, &framed(0, &Command::Configure([Setting::Contrast(60)].into()))).unwrap();
    board.usb_write(VENDOR_OUT, 64, &framed(0, &Command::Save)).unwrap();
    board.run(std::time::Duration::from_millis(100));
    assert!(board.state().flash_busy);
    board.into()
}

fn lit_after_ms(rig: &Rig, ms: u64) -> bool {
    rig.run_ms(ms);
    rig.glass().light().backlight > 0
}

/// Lets `ms` pass, and looks at the backlight every 10 ms.
fn stays_dark_for_ms(rig: &Rig, ms: u64) -> bool {
    (0..ms / 10).all(|_| !lit_after_ms(rig, 10))
}

#[test]
fn the_backlight_draws_only_while_the_host_has_configured_the_bridge_and_is_awake() {
    for rig in [rig(&[]), Rig::new(backpack(PCF8574), &[Setting::Bus(PCF8574)])] {
        assert!(!lit_after_ms(&rig, 0));
        rig.board().usb_reset().unwrap();
        rig.board().usb_control(setup_packet(0, 5, 1, 0, 0), &[]).unwrap();
        assert!(stays_dark_for_ms(&rig, 2500));
        rig.board().usb_enumerate().unwrap();
        assert!(lit_after_ms(&rig, 1));

        // USB gives a device 10 ms.
        rig.board().usb_suspend();
        assert!(!lit_after_ms(&rig, 10));
        assert!(stays_dark_for_ms(&rig, 2500));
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
    assert!(stays_dark_for_ms(&on_a_charger, 1500));
    assert!(lit_after_ms(&on_a_charger, 500));
}

/// A charger may hold both data lines low, and so may the bridge's own start.
#[test]
fn a_bus_reset_alone_is_no_sign_of_a_host() {
    let rig = rig(&[]);
    rig.board().usb_reset().unwrap();
    rig.board().usb_suspend();
    assert!(lit_after_ms(&rig, 2000));
}

/// The image learns of both events at once, when the erase is over.
#[test]
fn a_suspend_that_ends_during_an_erase_leaves_the_backlight_lit() {
    let wakes: [fn(&mut Emulator); 2] = [Emulator::usb_resume, Emulator::usb_begin_reset];
    for wake in wakes {
        let rig = rig_in_an_erase();
        rig.board().usb_suspend();
        rig.run_ms(20);
        wake(&mut rig.board());
        rig.run_ms(2000);
        if !rig.board().usb_configured() {
            rig.board().usb_control(setup_packet(0, 5, 1, 0, 0), &[]).unwrap();
            rig.board().usb_control(setup_packet(0, 9, 1, 0, 0), &[]).unwrap();
        }
        assert!(lit_after_ms(&rig, 1));
    }
}

#[test]
fn a_suspend_that_follows_a_resume_during_an_erase_leaves_the_backlight_dark() {
    let rig = rig_in_an_erase();
    for event in [Emulator::usb_suspend, Emulator::usb_resume, Emulator::usb_suspend] {
        event(&mut rig.board());
        rig.run_ms(20);
    }
    assert!(!lit_after_ms(&rig, 2000));
}

#[test]
fn a_suspend_inside_a_control_transfer_darkens_the_backlight_and_the_transfer_goes_on() {
    let rig = rig(&[]);
    rig.board().usb_enumerate().unwrap();
    let mut transfer = rig.board().usb_begin_control(setup_packet(0x80, 6, 0x0100, 0, 18), &[]).unwrap();
    rig.board().usb_suspend();
    assert!(!lit_after_ms(&rig, 10));
    rig.board().usb_resume();
    assert!(lit_after_ms(&rig, 1));
    rig.board().usb_continue_control(&mut transfer).unwrap();
    assert_eq!(transfer.received.len(), 18);
}

#[test]
fn pulling_the_cable_from_a_board_with_its_own_supply_is_no_suspend() {
    let rig = rig(&[]);
    rig.board().usb_enumerate().unwrap();
    rig.board().usb_suspend();
    rig.board().remove_vbus();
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
