//! Settings in flash.

use lcdbridge::sim::{Link, Setup, Simulator};
use lcdbridge::{
    Cell, Colour, Display, I2cMode, LcdBus, Module, PinMap, Rom, SerialText, Setting, Settings, Storage,
    TextBuf, Wiring,
};

use crate::{HEART, SECOND, assert_lawful, open};

/// Cycles the power, and opens the display as a program that knows nothing of the past.
fn replug(sim: &Simulator) -> Display {
    sim.bridge().unwrap().unplug();
    sim.bridge().unwrap().plug_in();
    sim.display().unwrap()
}

/// Sets values that all depend on `version`, so that a mix of two shows. The text fills sectors quickly.
fn configure(lcd: &mut Display, version: u8) -> Settings {
    let text = format!("{version:03} ").repeat(120);
    lcd.configure(&[
        Setting::Backlight(version),
        Setting::Contrast(version),
        Setting::Startup(text.as_str().into()),
    ])
    .unwrap();
    lcd.settings().unwrap()
}

#[test]
fn only_saved_settings_outlast_the_power() {
    let (mut lcd, sim) = open(Setup::new(Module::Pc2002LruLso).with_blank_flash(), Link::Usb);
    assert_eq!(lcd.status().unwrap().storage, Storage::Blank);
    let mut startup = TextBuf::new();
    startup.push(Cell::Glyph(9)).unwrap().push_str(" twenty columns: ok\n€").unwrap();
    lcd.set_glyph(9, HEART).unwrap();
    let changes = [
        Setting::Module(Module::Pc2002LruLso),
        Setting::Wiring(Wiring::EightBitRw),
        Setting::Startup(startup.as_text()),
    ];
    lcd.configure(&changes).unwrap();
    assert!(lcd.status().unwrap().unsaved);
    lcd.save().unwrap();
    let saved = lcd.settings().unwrap();
    lcd.set_backlight(1).unwrap();

    let mut lcd = replug(&sim);
    let glass = sim.glass();
    assert!(glass.text().ends_with(" twenty columns: ok\n€") && glass.dots(0, 0) == HEART, "{glass:?}");
    let status = lcd.status().unwrap();
    assert_eq!((lcd.settings().unwrap(), status.storage, status.unsaved), (saved, Storage::Saved, false));
    assert_lawful(&sim, "after the power cycle");
}

#[test]
fn a_power_cut_at_any_point_of_a_save_leaves_the_old_settings_or_the_new() {
    let (mut lcd, sim) = open(Setup::default().with_blank_flash(), Link::Usb);
    let flash = sim.bridge().unwrap().flash();
    let mut kinds = Vec::new();
    let mut old = Settings::default();
    for version in 0..40 {
        let before = flash.contents();
        let steps = flash.steps();
        let erases = flash.erases();
        let new = configure(&mut lcd, version);
        lcd.save().unwrap();
        let after = flash.contents();
        let steps = flash.steps() - steps;

        // The first save, a plain one, one that opens a sector and one that erases take different steps.
        let kind = (steps, flash.erases() != erases);
        for cut in (0..steps).filter(|_| !kinds.contains(&kind)) {
            flash.set_contents(&before);
            lcd = replug(&sim);
            configure(&mut lcd, version);
            flash.cut_power_after(cut);
            assert!(lcd.save().is_err());

            lcd = replug(&sim);
            let found = lcd.settings().unwrap();
            assert!(found == old || found == new, "save {version}, cut at step {cut} of {steps}: {found:?}");
            let next = configure(&mut lcd, 99);
            lcd.save().unwrap();
            assert_eq!(replug(&sim).settings().unwrap(), next, "after save {version} was cut at step {cut}");
        }
        kinds.push(kind);
        flash.set_contents(&after);
        lcd = replug(&sim);
        old = new;
    }
    assert!(kinds.iter().any(|&(_, erased)| erased));
}

#[test]
fn corrupt_flash_gives_the_factory_settings_and_says_so() {
    for seed in 0..50 {
        let (_, sim) = open(Setup::default(), Link::Usb);
        let flash = sim.bridge().unwrap().flash();
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut bytes = flash.contents();
        match seed {
            0 => bytes.fill(0),
            1..20 => rng.fill(&mut bytes),
            // One bit of the only record, past the sector's marker and the item's header.
            _ => bytes[rng.usize(12..24)] ^= 1 << rng.u8(..8),
        }
        flash.set_contents(&bytes);
        let mut lcd = replug(&sim);
        assert_eq!(
            (lcd.settings().unwrap(), lcd.status().unwrap().storage),
            (Settings::default(), Storage::Corrupt),
            "seed {seed}"
        );
        let saved = configure(&mut lcd, 7);
        lcd.save().unwrap();
        assert_eq!(replug(&sim).settings().unwrap(), saved, "seed {seed}");
    }
}

#[test]
fn saves_wear_the_sectors_evenly_and_an_unchanged_one_writes_nothing() {
    let (mut lcd, sim) = open(Setup::default(), Link::Usb);
    let flash = sim.bridge().unwrap().flash();
    for version in (0..100).cycle().take(300) {
        configure(&mut lcd, version);
        lcd.save().unwrap();
    }
    let erases = flash.erases();
    assert!(erases.iter().all(|count| (8..=12).contains(count)), "{erases:?}");
    let steps = flash.steps();
    lcd.save().unwrap();
    sim.run_for(5 * SECOND);
    assert_eq!(flash.steps(), steps);
}

/// The fixture is what the first release wrote to flash. It must load for good, so never make it again.
#[test]
fn a_record_of_format_1_still_loads() {
    let bus = LcdBus::Pcf8574 { address: 0x3f, pins: PinMap::MJKDZ };
    let mut startup = TextBuf::new();
    startup.push(Cell::Glyph(0)).unwrap().push_str(" format 1\né").unwrap().push(Cell::Glyph(31)).unwrap();
    let mut expected = Settings::default();
    let changes = [
        Setting::Module("20x4".parse().unwrap()),
        Setting::Backlight(61),
        Setting::Contrast(37),
        Setting::Colour(Colour::Cyan),
        Setting::Rom(Some(Rom::A02)),
        Setting::Wiring(Wiring::EightBitRw),
        Setting::OscillatorKhz(140),
        Setting::Bus(bus),
        Setting::I2cAddress(Some(0x31)),
        Setting::I2cMode(I2cMode::MatrixOrbital),
        Setting::SerialText(SerialText::Utf8),
        Setting::RepairMs(Some(1500)),
        Setting::Startup(startup.as_text()),
    ];
    expected.apply(&changes).unwrap();

    let (_, sim) = open(crate::setup("20x4").with_rom(Rom::A02).with_bus(bus), Link::Usb);
    let fixture =
        include_str!("format-1.hex").split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap());
    sim.bridge().unwrap().flash().set_contents(&fixture.chain([0xff; 16 * 1024]).collect::<Vec<_>>());
    let mut lcd = replug(&sim);
    assert_eq!((lcd.settings().unwrap(), lcd.status().unwrap().storage), (expected, Storage::Saved));
    let glass = sim.glass();
    assert_eq!(glass.text(), "₀ format 1\né₇");
    assert_eq!([glass.dots(0, 0), glass.dots(1, 1)], [HEART, [1, 2, 3, 4, 5, 6, 7, 8]]);
}
