//! Drivers that nobody here wrote: on the models, to check those, and on the bridge's `pcf8574` mode.

use std::time::Duration;

use lcdbridge_protocol::{I2cMode, Module, PinMap, Setting, Wiring};
use lcdbridge_sim::{Bench, Expander, Fault, I2cSpeed, Lcd, Rule, Setup, VirtualBridge};
use lcdbridge_tests::peers::{self, ADDRESS, DataLines};

const ROWS: [&str; 2] = ["Somebody else's", "driver, 0123456!"];
const SPEEDS: [I2cSpeed; 2] = [I2cSpeed::Standard, I2cSpeed::Fast];

fn backpack() -> Bench {
    Bench::with_expander(Lcd::new(Module::Pc1602WrfFso), Expander::pcf8574(ADDRESS, PinMap::COMMON))
}

fn assert_only_breaks(bench: &Bench, rules: &[Rule]) {
    let violations = bench.violations();
    assert!(violations.first().iter().all(|violation| rules.contains(&violation.rule)), "{violations}");
    assert_eq!(violations.is_empty(), rules.is_empty());
}

#[test]
fn hd44780_driver_paints_the_model() {
    for module in [Module::Pc1602WrfFso, Module::Pc2002LruLso, Module::Pc1602LrsKnh] {
        for lines in [DataLines::Four, DataLines::Eight] {
            let bench = Bench::new(Lcd::new(module));
            peers::hd44780_driver(&bench, lines)(&ROWS);
            assert_eq!(bench.glass().text(), ROWS.join("\n"), "{module}");
            assert_only_breaks(&bench, &[]);
        }
    }
}

#[test]
fn hd44780_driver_paints_the_backpack_model() {
    for speed in SPEEDS {
        let bench = backpack();
        peers::hd44780_driver_i2c(bench.i2c(speed), bench.clone())(&ROWS);
        assert_eq!(bench.glass().text(), ROWS.join("\n"));
        assert_only_breaks(&bench, &[]);
    }
}

#[test]
fn lcd_lcm1602_i2c_paints_the_backpack_model_and_is_caught_dropping_its_data_with_e() {
    for speed in SPEEDS {
        let bench = backpack();
        peers::lcd_lcm1602_i2c(&mut bench.i2c(speed), &mut bench.clone())(&ROWS);
        assert_eq!(bench.glass().text(), ROWS.join("\n"));
        assert_only_breaks(&bench, &[Rule::AddressHold, Rule::DataHold]);
    }
}

#[test]
fn i2c_character_display_paints_and_reads_the_backpack_model() {
    for speed in SPEEDS {
        let bench = backpack();
        peers::i2c_character_display(bench.i2c(speed), bench.clone())(&ROWS);
        assert_eq!(bench.glass().text(), ROWS.join("\n"));
        // It raises E in the write that sets RS, and sends Home while Clear runs.
        assert_only_breaks(&bench, &[Rule::AddressSetup, Rule::Busy]);

        let bench = backpack();
        assert_eq!(peers::write_and_read_back(bench.i2c(speed), bench, "back"), (0x44, b"back".to_vec()));
    }
}

#[test]
fn i2c_character_display_paints_the_mcp23008_model() {
    for speed in SPEEDS {
        let bench = Bench::with_expander(Lcd::new(Module::Pc1602WrfFso), Expander::mcp23008(0x20));
        peers::i2c_character_display_mcp23008(bench.i2c(speed), bench.clone())(&ROWS);
        assert_eq!(bench.glass().text(), ROWS.join("\n"));
        assert_only_breaks(&bench, &[Rule::AddressSetup, Rule::Busy]);
    }
}

#[test]
fn i2c_character_display_paints_the_aip31068_model_at_100_khz_and_outruns_it_at_400() {
    let paint = |speed| {
        let bench = Bench::with_expander(Lcd::new(Module::Pc1602WrfFso), Expander::aip31068(None));
        peers::i2c_character_display_aip31068(bench.i2c(speed), bench.clone())(&ROWS);
        bench
    };
    let standard = paint(I2cSpeed::Standard);
    assert_eq!(standard.glass().text(), ROWS.join("\n"));
    assert_only_breaks(&standard, &[]);

    // It streams a row with no gaps, so every second character comes while the one before is being written.
    let fast = paint(I2cSpeed::Fast);
    assert_eq!(fast.glass().text(), "Smbd les\ndie,0246");
    assert_only_breaks(&fast, &[Rule::Busy]);
}

/// On a module too slow for any of them, they gain the bridge's timing and its self-repair.
#[test]
fn all_three_take_the_bridge_for_a_backpack() {
    let clients: [fn(&VirtualBridge); 3] = [
        |bridge| peers::hd44780_driver_i2c(bridge.i2c(), bridge.clone())(&ROWS),
        |bridge| peers::lcd_lcm1602_i2c(&mut bridge.i2c(), &mut bridge.clone())(&ROWS),
        |bridge| peers::i2c_character_display(bridge.i2c(), bridge.clone())(&ROWS),
    ];
    for speed in SPEEDS {
        let setup = Setup::default()
            .with_wiring(Wiring::FourBitRw)
            .with_oscillator_khz(120.try_into().unwrap())
            .with_i2c_speed(speed)
            .with_setting(Setting::I2cMode(I2cMode::Pcf8574));
        // One bridge for all, so that each finds the interface as the last one left it.
        let bridge = VirtualBridge::new(setup).unwrap();
        for client in clients {
            let read = peers::write_and_read_back(bridge.i2c(), bridge.clone(), "back");
            bridge.settle();
            assert_eq!((read, bridge.bench().glass().text()), ((0x44, b"back".to_vec()), "\nback".into()));

            client(&bridge);
            bridge.settle();
            assert_eq!(bridge.bench().glass().text(), ROWS.join("\n"));
            bridge.inject(Fault::PowerLoss);
            assert_eq!(bridge.bench().glass().text(), "");
            bridge.run_for(Duration::from_secs(1));
            assert_eq!(bridge.bench().glass().text(), ROWS.join("\n"));
        }
        assert_only_breaks(bridge.bench(), &[]);
    }
}
