//! Each rule of the bus, kept to the nanosecond and then broken by one.

mod common;

use common::{Driver, POWER_ON_NS, Pulse, Register};
use lcdbridge_protocol::Wiring;
use lcdbridge_sim::{Fault, Lcd, Pins, Rule, Shifter};

/// Cycle, E high, address set-up in 4-bit mode, data set-up and read delay.
const BUS_NS: [(&str, [u64; 5]); 6] = [
    ("PC1602WRF-FSO", [500, 230, 40, 80, 120]),
    ("PC2002LRU-LSO", [500, 230, 40, 80, 120]),
    ("PC1602LRS-KNH", [500, 300, 100, 100, 190]),
    ("PC1601LRU-AWB", [1200, 140, 0, 40, 100]),
    ("PC1601LRS-HSO", [500, 230, 40, 80, 160]),
    ("20x4", [500, 230, 40, 80, 160]),
];

/// `attempt` must pass when given `limit_ns`, and break just `rule` when given less.
fn assert_limit(module: &str, rule: Rule, limit_ns: u64, attempt: impl Fn(&mut Driver, u64)) {
    let run = |given_ns| {
        let mut driver = Driver::four_bit(module);
        attempt(&mut driver, given_ns);
        driver.lcd.violations().clone()
    };
    assert!(run(limit_ns).is_empty(), "{module}: {}", run(limit_ns));
    if let Some(short_ns) = limit_ns.checked_sub(1) {
        let found: Vec<_> =
            run(short_ns).first().iter().map(|v| (v.rule, v.actual_ns, v.required_ns)).collect();
        assert_eq!(found, [(rule, short_ns, limit_ns)], "{module}");
    }
}

const WRITE: Pins =
    Pins { rs: false, rw: false, e: false, e2: false, data: 0x80, outputs: 0xff, shifter: Shifter::Absent };
const READ: Pins = Pins { rw: true, outputs: 0, ..WRITE };

fn high(pins: Pins) -> Pins {
    Pins { e: true, ..pins }
}

#[test]
fn each_module_has_its_own_bus_timing() {
    for (module, [cycle_ns, high_ns, setup_ns, data_ns, read_ns]) in BUS_NS {
        assert_limit(module, Rule::Cycle, cycle_ns, |driver, ns| {
            driver.play(&[(WRITE, 999), (high(WRITE), high_ns), (WRITE, ns - high_ns), (high(WRITE), 999)]);
        });
        assert_limit(module, Rule::PulseHigh, high_ns, |driver, ns| {
            driver.play(&[(WRITE, 999), (high(WRITE), ns), (WRITE, 999)]);
        });
        assert_limit(module, Rule::AddressSetup, setup_ns, |driver, ns| {
            driver.play(&[(READ, ns), (high(READ), 999), (READ, 999)]);
        });
        assert_limit(module, Rule::DataSetup, data_ns, |driver, ns| {
            let late = Pins { data: 0x40, ..WRITE };
            driver.play(&[(WRITE, 999), (high(WRITE), 999), (high(late), ns), (late, 999)]);
        });
        assert_limit(module, Rule::ReadDelay, read_ns, |driver, ns| {
            driver.play(&[(READ, 999), (high(READ), ns)]);
            driver.lcd.sample(driver.now_ns);
        });
        for (rule, next) in
            [(Rule::AddressHold, Pins { rs: true, ..WRITE }), (Rule::DataHold, Pins { data: 0, ..WRITE })]
        {
            assert_limit(module, rule, 10, |driver, ns| {
                driver.play(&[(WRITE, 999), (high(WRITE), 999), (WRITE, ns), (next, 999)]);
            });
        }
    }
}

#[test]
fn an_st7066u_needs_80_us_before_its_busy_flag_is_read() {
    assert_limit("PC1601LRU-AWB", Rule::StatusDelay, 80_000, |driver, ns| {
        driver.pulse(Pulse::Write(Register::Instruction, 0x80));
        driver.play(&[(WRITE, 999), (high(WRITE), 999), (WRITE, 999), (READ, ns - 999), (high(READ), 999)]);
    });
}

#[test]
fn a_ks0066u_needs_e_low_as_long_as_high() {
    assert_limit("PC1602WRF-FSO", Rule::PulseLow, 230, |driver, ns| {
        driver.play(&[(WRITE, 999), (high(WRITE), 999), (WRITE, ns), (high(WRITE), 999)]);
    });
}

#[test]
fn rs_may_not_change_while_e_is_high() {
    let mut driver = Driver::four_bit("16x2");
    driver.play(&[(WRITE, 999), (high(WRITE), 999), (high(Pins { rs: true, ..WRITE }), 999)]);
    assert_eq!(driver.rules(), [Rule::AddressHold]);
}

#[test]
fn each_module_has_its_own_execution_times() {
    for (module, instruction_ns, data_ns, home_ns) in [
        ("PC1602WRF-FSO", 39_000, 43_000, 1_530_000),
        ("PC2002LRU-LSO", 39_000, 43_000, 1_530_000),
        ("PC1602LRS-KNH", 40_000, 46_000, 1_640_000),
        ("PC1601LRU-AWB", 37_000, 42_555, 1_520_000),
        ("PC1601LRS-HSO", 37_000, 43_000, 1_520_000),
    ] {
        for (register, byte, limit_ns) in [
            (Register::Instruction, 0x80, instruction_ns),
            (Register::Data, b'A', data_ns),
            (Register::Instruction, 0x02, home_ns),
        ] {
            assert_limit(module, Rule::Busy, limit_ns, |driver, ns| {
                driver.send(register, byte);
                driver.now_ns += ns - Pulse::PERIOD_NS;
                driver.pulse(Pulse::Write(Register::Data, 0x40));
            });
        }
    }
}

#[test]
fn a_write_to_a_slow_controller_is_lost() {
    let lcd = Lcd::new("16x2".parse().unwrap()).with_oscillator_khz(135.try_into().unwrap());
    let mut driver = Driver::start(lcd, 0x38);
    for byte in *b"abc" {
        driver.send(Register::Data, byte);
        driver.now_ns += 62_000;
    }
    assert_eq!(driver.lcd.glass().text(), "ac");
    assert_eq!(driver.lcd.violations().first()[0].required_ns, 86_000);
}

#[test]
fn the_busy_flag_clears_before_the_controller_is_ready() {
    // A clock is 3704 ns. Data keeps it for 1.5 clocks more, a KS0066U's instruction for half a clock.
    for (module, register, byte, flag_ns, broken) in [
        ("PC1602WRF-FSO", Register::Data, b'A', 37_445, vec![]),
        ("PC1602WRF-FSO", Register::Instruction, 0x81, 37_149, vec![]),
        ("PC1601LRU-AWB", Register::Data, b'A', 37_000, vec![Rule::StatusDelay]),
    ] {
        for (after_ns, status) in [(flag_ns - 1, 0x80), (flag_ns, 0x00), (43_000, 0x01)] {
            let mut driver = Driver::eight_bit(module);
            driver.send(register, byte);
            driver.now_ns += after_ns - Pulse::FALL_TO_RISE_NS;
            assert_eq!(driver.receive(Register::Instruction), status, "{module} after {after_ns} ns");
            assert_eq!(driver.rules(), broken);
        }
    }
}

#[test]
fn an_early_nibble_costs_its_byte_but_not_the_phase() {
    let mut driver = Driver::four_bit("16x2");
    driver.send(Register::Data, b'a');
    driver.pulse(Pulse::Write(Register::Data, 0x60));
    driver.now_ns += 100_000;
    driver.pulse(Pulse::Write(Register::Data, 0x20));
    driver.write(b"c");
    assert_eq!((driver.text().as_str(), driver.rules()), ("ac", vec![Rule::Busy]));
}

#[test]
fn a_data_read_while_busy_is_lost() {
    let mut driver = Driver::eight_bit("16x2");
    driver.send(Register::Instruction, 0x85);
    driver.receive(Register::Data);
    assert_eq!(driver.rules(), [Rule::Busy]);
    assert_eq!(driver.lcd.registers()[0].address, 5);
}

#[test]
fn a_write_too_soon_after_power_on_is_lost() {
    for (fall_ns, rules) in [(POWER_ON_NS - 1, &[Rule::PowerOn][..]), (POWER_ON_NS, &[])] {
        let mut driver = Driver::new(Lcd::new("16x2".parse().unwrap()));
        let pins = Pins { data: 0x0c, ..WRITE };
        driver.play(&[(pins, fall_ns - 999), (high(pins), 999), (pins, 999)]);
        assert_eq!(driver.rules(), rules);
        assert_eq!(driver.lcd.glass().is_on(), rules.is_empty());
    }
}

#[test]
fn two_outputs_on_a_line_are_contention() {
    let through = |shifter, pins| Pins { shifter, ..pins };
    let cases: [&[(Pins, u64)]; 5] = [
        &[(Pins { outputs: 0x80, ..READ }, 999), (high(Pins { outputs: 0x80, ..READ }), 999)],
        &[(READ, 999), (high(READ), 999), (READ, 19), (Pins { outputs: 0xff, ..READ }, 999)],
        &[(READ, 999), (high(through(Shifter::ToLcd, READ)), 999)],
        &[(through(Shifter::FromLcd, WRITE), 999)],
        &[(READ, 999), (Pins { e2: true, ..high(READ) }, 999)],
    ];
    for steps in cases {
        let mut driver = Driver::eight_bit("40x4");
        driver.play(steps);
        assert_eq!(driver.rules(), [Rule::Contention], "{steps:?}");
    }

    let mut driver = Driver::eight_bit("40x4");
    let read = through(Shifter::FromLcd, READ);
    driver.play(&[(read, 999), (high(read), 999), (read, 20), (through(Shifter::ToLcd, WRITE), 999)]);
    assert_eq!(driver.rules(), []);
}

#[test]
fn a_read_with_rw_grounded_is_a_write() {
    let mut driver = Driver::start(Lcd::new("16x2".parse().unwrap()).with_wiring(Wiring::EightBit), 0x38);
    driver.receive(Register::Data);
    assert_eq!(driver.rules(), [Rule::ReadWhenWriteOnly]);
    assert_eq!(driver.lcd.glass().codes(0)[0], 0xff);
}

#[test]
fn violations_are_told_with_time_and_figures_and_take_bounded_memory() {
    let mut driver = Driver::new(Lcd::new("16x2".parse().unwrap()));
    for _ in 0..1000 {
        driver.play(&[(WRITE, 60_000_000), (high(WRITE), 100), (WRITE, 0)]);
    }
    let violations = driver.lcd.violations();
    assert_eq!((violations.count(), violations.first().len()), (1000, 64));
    let report = violations.to_string();
    assert!(report.contains("at 60.000100 ms: E high was 100 ns, and must be at least 230 ns"), "{report}");
    assert!(report.ends_with("and 992 more"), "{report}");
}

#[test]
fn a_fault_excuses_an_early_write_only_until_the_next_resync() {
    let mut driver = Driver::eight_bit("16x2");
    driver.lcd.inject(driver.now_ns, Fault::Instruction(0x01));
    driver.send(Register::Data, b'A');
    assert_eq!((driver.lcd.violations().count(), driver.lcd.violations().excused()), (0, 1));

    driver.now_ns += 2_000_000;
    driver.resync(0x38);
    driver.send(Register::Instruction, 0x01);
    driver.send(Register::Data, b'A');
    assert_eq!(driver.rules(), [Rule::Busy]);
}
