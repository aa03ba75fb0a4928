//! Settings in flash.

use std::time::Duration;

use lcdbridge::{Cell, Module, RebootInto, Setting, Settings, Storage, TextBuf, Wiring};
use lcdbridge_protocol::Command;
use lcdbridge_tests::emulator::{Emulator, Rig, SETTINGS, Setup, VENDOR_OUT, uf2};

use crate::{framed, rig};

const BELL: [u8; 8] = [0x04, 0x0e, 0x0e, 0x0e, 0x1f, 0x00, 0x04, 0x00];

#[test]
fn a_new_board_is_safe_on_every_wiring() {
    for &wiring in Wiring::ALL {
        let rig = Rig::from(Emulator::new(Setup { wiring, ..Setup::default() }));
        let mut lcd = rig.usb();
        assert_eq!(
            (lcd.status().unwrap().storage, lcd.settings().unwrap()),
            (Storage::Blank, Settings::default())
        );
        lcd.print("first\nrun").and_then(|_| lcd.flush()).unwrap();
        assert_eq!(rig.glass().text(), "first\nrun");
        assert_eq!(rig.board().lcd().counters().status_reads, 0);
        rig.assert_no_violation();
    }
}

#[test]
fn saved_settings_outlive_a_power_cycle_and_a_new_image() {
    let module = Module::Pc2002LruLso;
    let wiring = Wiring::EightBitRw;
    let rig = Rig::from(Emulator::new(Setup { module, wiring, ..Setup::default() }));
    let mut lcd = rig.usb();
    let mut startup = TextBuf::new();
    startup.push(Cell::Glyph(9)).unwrap().push_str(" twenty columns ...").unwrap();
    lcd.set_glyph(9, BELL).unwrap();
    let startup = Setting::Startup(startup.as_text());
    lcd.configure(&[Setting::Module(module), Setting::Wiring(wiring), Setting::Contrast(70), startup])
        .unwrap();
    lcd.save().unwrap();
    let saved = lcd.settings().unwrap();
    lcd.set_contrast(10).unwrap();

    let starts_as_saved = || {
        rig.run_ms(100);
        let glass = rig.glass();
        assert!(glass.text().ends_with(" twenty columns ..."), "{glass:?}");
        assert_eq!((glass.dots(0, 0), glass.light().contrast), (&BELL[..], Some(70)));
        assert_eq!(rig.usb().settings().unwrap(), saved);
    };
    rig.board().power_cycle();
    starts_as_saved();

    rig.usb().reboot(RebootInto::BootLoader).unwrap();
    rig.run_ms(100);
    rig.board().install(&uf2());
    starts_as_saved();
    rig.assert_no_violation();
}

#[test]
fn ten_thousand_backlight_changes_write_no_flash() {
    let rig = rig(&[]);
    rig.board().usb_enumerate().unwrap();
    let change = |n: u32| framed(0, &Command::Configure([Setting::Backlight((n % 100) as u8)].into()));
    let stream: Vec<u8> = (0..10_000).flat_map(change).collect();
    rig.board().usb_write(VENDOR_OUT, 64, &stream).unwrap();
    rig.run_ms(2000);
    assert_eq!(rig.glass().light().backlight, 99);
    let state = rig.board().state();
    assert_eq!((state.flash_programs, state.flash_erases), (0, 0));
}

#[test]
fn corrupt_flash_gives_the_factory_settings_and_the_watchdog_outlasts_its_erasure() {
    let mut board = Emulator::new(Setup::default());
    let mut rng = fastrand::Rng::with_seed(1);
    board.write_flash(SETTINGS.start, &SETTINGS.map(|_| rng.u8(..)).collect::<Vec<_>>());
    let rig = Rig::from(board);
    let mut lcd = rig.usb();
    assert_eq!(
        (lcd.status().unwrap().storage, lcd.settings().unwrap()),
        (Storage::Corrupt, Settings::default())
    );

    lcd.set_contrast(33).and_then(|()| lcd.save()).unwrap();
    assert_eq!(rig.board().boots(), 1);
    rig.board().power_cycle();
    assert_eq!(rig.usb().settings().unwrap().contrast, 33);
}

#[test]
fn saves_go_round_the_sectors_and_touch_nothing_else() {
    let rig = rig(&[]);
    let image = rig.board().read_flash(0..SETTINGS.start);
    let mut lcd = rig.usb();
    lcd.configure(&[Setting::RepairMs(Some(0)), Setting::Startup("x".repeat(690).as_str().into())]).unwrap();
    for contrast in 0..24 {
        lcd.set_contrast(contrast).and_then(|()| lcd.save()).unwrap();
    }
    let erases = rig.board().state().flash_erases;
    assert!((1..=3).contains(&erases), "{erases} erases");
    assert!(rig.board().read_flash(0..SETTINGS.start) == image);
    rig.board().power_cycle();
    assert_eq!(rig.usb().settings().unwrap().contrast, 23);
}

#[test]
fn a_power_cut_during_a_save_leaves_the_old_settings_or_the_new() {
    let (old, new) = ([10, 10], [90, 90]);
    let rig = rig(&[]);
    let mut outcomes = Vec::new();
    for cut_after_us in (29_000..43_000).step_by(1_300) {
        rig.board().preset(&[Setting::Backlight(old[0]), Setting::Contrast(old[1])]);
        rig.board().power_cycle();
        rig.usb().configure(&[Setting::Backlight(new[0]), Setting::Contrast(new[1])]).unwrap();
        rig.board().usb_write(VENDOR_OUT, 64, &framed(0, &Command::Save)).unwrap();
        rig.board().run(Duration::from_micros(cut_after_us));
        rig.board().power_cycle();
        let settings = rig.usb().settings().unwrap();
        outcomes.push([settings.backlight, settings.contrast]);
    }
    outcomes.dedup();
    assert_eq!(outcomes, [old, new]);
}
