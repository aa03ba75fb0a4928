//! The image on the project's own board, which has all eight data lines and R/W whatever the settings say.

use lcdbridge::{Capabilities, Key, KeyEvent, RebootInto, Setting, Wiring};
use lcdbridge_tests::emulator::{Rig, SERIAL_IN, Setup};

fn board(setting: Wiring) -> Rig {
    Rig::new(Setup { wiring: Wiring::EightBitRw, ..Setup::default() }, &[Setting::Wiring(setting)])
}

#[test]
fn no_line_has_two_drivers_at_power_on_in_use_or_in_the_boot_loader() {
    for setting in [Wiring::FourBit, Wiring::FourBitRw, Wiring::EightBit, Wiring::EightBitRw] {
        let rig = board(setting);
        let mut lcd = rig.usb();
        lcd.print("one driver").unwrap();
        lcd.flush().unwrap();
        assert_eq!(rig.glass().text(), "one driver", "{setting:?}");
        lcd.reboot(RebootInto::BootLoader).unwrap();
        rig.run_ms(200);
        assert!(rig.board().state().in_boot_loader);
        rig.assert_no_violation();
    }
}

#[test]
fn with_nothing_on_the_header_no_key_is_pressed() {
    let rig = board(Wiring::EightBitRw);
    let mut lcd = rig.usb();
    rig.run_ms(200);
    assert!(lcd.hello().capabilities.contains(Capabilities::KEYS));
    let keys = lcd.keys().unwrap();
    assert_eq!((keys.held, keys.events.len()), (0, 0));
}

#[test]
fn a_tap_of_50_ms_on_the_header_reaches_both_usb_ports() {
    let rig = board(Wiring::EightBitRw);
    let mut lcd = rig.usb();
    crate::serial::open(&rig);
    let letters =
        [(Key::Left, b"A"), (Key::Right, b"B"), (Key::Up, b"C"), (Key::Down, b"D"), (Key::Select, b"E")];
    // The pauses differ, so that the taps meet the idle firmware at every phase of its tick.
    for (pause_ms, (key, letter)) in (50..).zip(letters.repeat(5)) {
        rig.board().set_key(KeyEvent { key, pressed: true });
        rig.run_ms(50);
        rig.board().set_key(KeyEvent { key, pressed: false });
        rig.run_ms(pause_ms);
        assert_eq!(rig.board().usb_in(SERIAL_IN).unwrap(), letter);
        assert_eq!(lcd.keys().unwrap().events, [true, false].map(|pressed| KeyEvent { key, pressed }));
    }
    rig.assert_no_violation();
}
