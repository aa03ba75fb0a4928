//! Telling backpacks apart without harming them, and the RGB backlights of AiP31068 modules.

use std::time::Duration;

use lcdbridge::sim::{self, Fault, I2cSpeed, Link, Rule, Setup};
use lcdbridge::transport::Backpack;
use lcdbridge::{Capabilities, Colour, Display, Error, LcdBus, Module, PinMap, Reason};
use lcdbridge_sim::{Bench, Expander, ExpanderBus, Lcd, RgbChip};

const SECOND: Duration = Duration::from_secs(1);

fn display(bench: &Bench, chip: LcdBus) -> Display<Backpack<ExpanderBus, Bench>> {
    Display::new(Backpack::new(bench.i2c(I2cSpeed::Standard), 100, bench.clone(), chip, &[]).unwrap())
        .unwrap()
}

/// Every kind of chip that can be at 0x20.
fn chips_at_0x20() -> Vec<LcdBus> {
    let pcf8574 =
        [PinMap::COMMON, PinMap::MJKDZ, PinMap::LCDPROC].map(|pins| LcdBus::Pcf8574 { address: 0x20, pins });
    [&pcf8574[..], &[LcdBus::Mcp23008 { address: 0x20 }, LcdBus::Mcp23017 { address: 0x20 }]].concat()
}

fn wrong_pairs() -> Vec<(LcdBus, LcdBus)> {
    let pairs = chips_at_0x20()
        .into_iter()
        .flat_map(|real| chips_at_0x20().into_iter().map(move |named| (real, named)));
    pairs.filter(|(real, named)| real.name() != named.name()).collect()
}

#[track_caller]
fn assert_wrong_chip(bench: &Bench, named: LcdBus, case: &str) {
    let mut lcd = display(bench, named);
    lcd.print("wrong").unwrap();
    lcd.sleep(SECOND);
    let outcome = lcd.flush();
    let is_named =
        matches!(outcome, Err(Error::Refused(r)) if (r.reason, r.value) == (Reason::WrongExpander, 0x20));
    assert!(is_named, "{case}: {outcome:?}");
}

#[test]
fn the_wrong_driver_is_refused_and_leaves_a_working_display_alone() {
    for (real, named) in wrong_pairs() {
        let case = format!("{named} on {real}");
        let (bench, _) = Setup::default().with_bus(real).build().unwrap();
        display(&bench, real).print("Right, 5 €").unwrap();
        let before = bench.lcd(|lcd| (lcd.counters().pulses, lcd.registers()));

        assert_wrong_chip(&bench, named, &case);
        assert_eq!(bench.lcd(|lcd| (lcd.counters().pulses, lcd.registers())), before, "{case}");
        assert_eq!(bench.glass().text(), "Right, 5 €", "{case}");
        assert!(bench.violations().is_empty(), "{case}: {}", bench.violations());
    }
}

#[test]
fn the_wrong_driver_is_refused_straight_after_power_on_and_the_right_one_then_works() {
    for (real, named) in wrong_pairs() {
        let case = format!("{named} on {real}");
        let (bench, _) = Setup::default().with_bus(real).build().unwrap();
        assert_wrong_chip(&bench, named, &case);
        assert_eq!(bench.lcd(|lcd| lcd.counters().data_writes + lcd.counters().instructions), 0, "{case}");
        // A PCF8574 powers up with E high. Without its pin map, E cannot be lowered before the other lines.
        let violations = bench.violations();
        assert!(violations.first().iter().all(|v| v.rule == Rule::AddressHold), "{case}: {violations}");

        display(&bench, real).print("Right").unwrap();
        assert_eq!(
            (bench.glass().text().as_str(), bench.glass().light().backlight),
            ("Right", 100),
            "{case}"
        );
    }
}

#[test]
fn a_scan_finds_an_aip31068_and_does_not_hang_it() {
    for link in [Link::Aip31068, Link::Usb] {
        let (mut lcd, sim) = sim::open(Setup::default().with_bus(LcdBus::Aip31068), link).unwrap();
        assert_eq!(lcd.scan().unwrap(), [0x3e]);
        lcd.print("alive").and_then(|_| lcd.flush()).unwrap();
        assert_eq!(sim.glass().text(), "alive");
    }
}

#[test]
fn each_rgb_backlight_is_found_dimmed_and_set_up_again_after_losing_power() {
    let pca9633 = [0x62, 0x60].map(|address| RgbChip::Pca9633 { address });
    for chip in pca9633.into_iter().chain([RgbChip::Sgm31323, RgbChip::DfRobot]) {
        let bench = Bench::with_expander(Lcd::new(Module::Pc1602WrfFso), Expander::aip31068(Some(chip)));
        let light = || (bench.glass().light().backlight, bench.glass().light().colour.unwrap());
        let mut lcd = display(&bench, LcdBus::Aip31068);
        assert!(lcd.hello().capabilities.contains(Capabilities::COLOUR));
        lcd.print("RGB").unwrap();
        assert_eq!(light(), (100, [255; 3]), "{chip:?}");
        for (colour, leds) in
            [(Colour::Red, [255, 0, 0]), (Colour::Green, [0, 255, 0]), (Colour::Cyan, [0, 255, 255])]
        {
            lcd.set_colour(colour).unwrap();
            assert_eq!(light(), (100, leds), "{chip:?}");
        }
        lcd.set_backlight(40).unwrap();
        assert_eq!(light(), (40, [0, 255, 255]), "{chip:?}");

        // So briefly that the driver cannot notice.
        bench.inject(Fault::Absent);
        bench.inject(Fault::Mend);
        assert_eq!(light().0, 0);
        lcd.sleep(4 * SECOND);
        assert_eq!((bench.glass().text().as_str(), light()), ("RGB", (40, [0, 255, 255])), "{chip:?}");
        assert!(bench.violations().is_empty(), "{chip:?}: {}", bench.violations());
    }
}

#[test]
fn an_aip31068_with_a_plain_backlight_works() {
    let bench = Bench::with_expander(Lcd::new(Module::Pc1602WrfFso), Expander::aip31068(None));
    let mut lcd = display(&bench, LcdBus::Aip31068);
    lcd.set_colour(Colour::Red).and_then(|()| lcd.print("plain")).and_then(|_| lcd.flush()).unwrap();
    assert_eq!(bench.glass().text(), "plain");
}
