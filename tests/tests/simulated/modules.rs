//! Every module on every wiring and link, at every oscillator.

use lcdbridge::sim::{Fault, I2cSpeed, Link, Setup};
use lcdbridge::{LcdBus, Module, PinMap, Setting, Wiring};
use lcdbridge_tests::campaign::faults::BACKPACKS;
use lcdbridge_tests::conformance;

use crate::{assert_lawful, every_module, full_screen, open, setup};

fn assert_paints(setup: Setup, link: Link, case: &str) {
    let (mut lcd, sim) = open(setup, link);
    for offset in [0, 7] {
        let rows = full_screen(&lcd, offset);
        lcd.print(rows.join("\n")).unwrap();
        assert_eq!(sim.glass().rows(), rows, "{case}");
        let transfers = || sim.bench().lcd(|lcd| lcd.counters().transfers());
        let before = transfers();
        lcd.repair().unwrap();
        assert_eq!(sim.glass().rows(), rows, "{case}");
        assert!(transfers() - before >= rows.concat().len() as u64, "{case}: the repair left cells out");
    }
    lcd.print("€").unwrap();
    assert_eq!(sim.glass().text(), "€", "{case}");
    assert_eq!(lcd.status().unwrap().repairs, 0, "{case}");
    assert_lawful(&sim, case);
}

fn assert_conforms(setup: Setup, link: Link, case: &str) {
    println!("{case}");
    let (mut lcd, sim) = open(setup, link);
    conformance::run(&mut lcd, || sim.bench().glass());
    assert_lawful(&sim, case);
}

#[test]
fn every_module_shows_its_text_on_every_wiring_at_every_oscillator() {
    for module in every_module() {
        for &wiring in Wiring::ALL {
            for khz in [190, 270, 350].into_iter().chain([140, 120].into_iter().filter(|_| wiring.can_read()))
            {
                let setup =
                    Setup::new(module).with_wiring(wiring).with_oscillator_khz(khz.try_into().unwrap());
                assert_paints(setup, Link::Usb, &format!("{module} {wiring} {khz} kHz"));
            }
        }
    }
}

#[test]
fn backpacks_keep_the_timing_at_either_bus_speed() {
    for &module in Module::PARTS {
        for (link, _) in BACKPACKS {
            for speed in [I2cSpeed::Standard, I2cSpeed::Fast] {
                for khz in [100, 190, 350] {
                    let setup = Setup::new(module)
                        .with_i2c_speed(speed)
                        .with_oscillator_khz(u32::from(khz).try_into().unwrap())
                        .with_setting(Setting::OscillatorKhz(khz.min(190)));
                    assert_paints(setup, link, &format!("{module} {link} {speed:?} {khz} kHz"));
                }
            }
        }
    }
}

#[test]
fn every_pin_map_and_address_works_with_and_without_a_bridge() {
    let custom = "73105246n".parse().unwrap();
    let pcf8574 = [(0x20, PinMap::COMMON), (0x23, PinMap::MJKDZ), (0x3f, PinMap::LCDPROC), (0x39, custom)];
    let pcf8574 = pcf8574.map(|(address, pins)| (LcdBus::Pcf8574 { address, pins }, Link::Pcf8574));
    let mcp23017 = [0x21, 0x26].map(|address| (LcdBus::Mcp23017 { address }, Link::Mcp23017));
    let mcp23008 = [0x20, 0x27].map(|address| (LcdBus::Mcp23008 { address }, Link::Mcp23008));
    let aip31068 = [(LcdBus::Aip31068, Link::Aip31068)];
    for (bus, direct) in pcf8574.into_iter().chain(mcp23017).chain(mcp23008).chain(aip31068) {
        for link in [direct, Link::Usb] {
            assert_conforms(setup("20x4").with_bus(bus), link, &format!("{bus:?} over {link}"));
        }
    }
}

#[test]
fn the_conformance_suite_passes_over_every_link() {
    for module in
        Module::PARTS.iter().copied().chain(["16x1-linear", "16x4"].map(|size| size.parse().unwrap()))
    {
        for &link in Link::ALL {
            let wirings = if link.backpack().is_some() { &[Wiring::FourBit] } else { Wiring::ALL };
            for &wiring in wirings {
                assert_conforms(
                    Setup::new(module).with_wiring(wiring),
                    link,
                    &format!("{module} {link} {wiring}"),
                );
            }
        }
    }
    for &wiring in Wiring::ALL {
        assert_conforms(setup("40x4").with_wiring(wiring), Link::Usb, &format!("40x4 {wiring}"));
    }
}

#[test]
fn the_bridge_starts_an_lcd_from_any_state() {
    for &wiring in Wiring::ALL {
        for seed in 0..200 {
            let (mut lcd, sim) =
                lcdbridge::sim::open(Setup::default().with_wiring(wiring), Link::Usb).unwrap();
            sim.inject(Fault::Brownout { seed });
            // The firmware counts the wait for power from its own start, which was a moment before.
            sim.bench().wait_ns(50_000_000);
            lcd.print("from\nanywhere").unwrap();
            assert_eq!(sim.glass().text(), "from\nanywhere", "{wiring} seed {seed}");
            assert_eq!(sim.violations(), Default::default(), "{wiring} seed {seed}");
        }
    }
}

#[test]
fn the_factory_settings_are_safe_on_any_wiring() {
    for &wiring in Wiring::ALL {
        assert_paints(
            Setup::default().with_wiring(wiring).with_blank_flash(),
            Link::Usb,
            &wiring.to_string(),
        );
    }
}
