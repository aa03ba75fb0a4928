//! Drivers that nobody here wrote: on the models, to check those, and on the bridge's `pcf8574` mode.

use lcdbridge_protocol::{Module, PinMap};
use lcdbridge_sim::{Bench, Expander, I2cSpeed, Lcd, Rule};
use lcdbridge_tests::peers::{self, ADDRESS};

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
        for eight_bit in [false, true] {
            let bench = Bench::new(Lcd::new(module));
            peers::hd44780_driver(&bench, eight_bit)(&ROWS);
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
