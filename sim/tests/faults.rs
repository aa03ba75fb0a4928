//! What each fault does, and how scripts name it.

mod common;

use common::{Driver, POWER_ON_NS, Register};
use lcdbridge_sim::Fault;

fn inject(driver: &mut Driver, fault: &str) {
    driver.lcd.inject(driver.now_ns, fault.parse().unwrap());
    driver.now_ns += 2_000_000;
}

#[test]
fn faults_change_what_a_driver_writes() {
    for (fault, codes) in [
        ("stray-pulse after 1", b"AAC"),
        ("lost-pulse after 1", b"AC "),
        ("instruction 18", b"BC "),
        ("stuck-low db0", b"@BB"),
        ("stuck-high 5", b"abc"),
        ("open db2", b"EFG"),
        ("short db0 db1", b"@@C"),
    ] {
        let mut driver = Driver::eight_bit("16x2");
        inject(&mut driver, fault);
        driver.write(b"ABC");
        // The real pulse that follows a stray one finds the controller busy.
        assert_eq!(driver.lcd.glass().codes(0)[..3], *codes, "{fault}");
        assert_eq!(driver.lcd.violations().excused(), u64::from(fault == "stray-pulse after 1"));
    }
}

#[test]
fn one_pulse_more_or_less_garbles_a_4_bit_interface() {
    for fault in ["stray-pulse", "stray-pulse after 1", "lost-pulse", "lost-pulse after 1"] {
        let mut driver = Driver::four_bit("16x2");
        inject(&mut driver, fault);
        driver.write(b"ABC");
        assert_ne!(driver.text(), "ABC", "{fault}");
        assert!(!driver.lcd.has_fault_pending());
    }
}

#[test]
fn bits_flip_where_asked() {
    let mut driver = Driver::eight_bit("40x4");
    let before = driver.lcd.registers();
    inject(&mut driver, "flip-ddram 41 61");
    inject(&mut driver, "flip-cgram 3f on e2");
    assert_eq!(driver.text(), "\n A");
    assert_eq!(driver.lcd.registers()[1].cgram[63], before[1].cgram[63] ^ 1);
    assert_eq!(driver.lcd.registers()[0].cgram, before[0].cgram);
}

#[test]
fn a_module_that_lost_power_needs_starting_again() {
    for faults in [&["power-loss"][..], &["brownout 1"], &["brownout 2"], &["absent", "mend"]] {
        let mut driver = Driver::four_bit("16x2");
        driver.write(b"before");
        faults.iter().for_each(|fault| inject(&mut driver, fault));
        assert_ne!(driver.text(), "before");
        driver.now_ns += POWER_ON_NS;
        driver.resync(0x28);
        driver.instructions(&[0x0c, 0x06, 0x01]);
        driver.write(b"after");
        assert_eq!((driver.text().as_str(), driver.lcd.violations().excused()), ("after", 0), "{faults:?}");
    }
}

#[test]
fn lasting_faults_show_in_reads_until_mended() {
    for (fault, status) in [("absent", 0xff), ("stuck-busy", 0x80), ("stuck-high 3", 0x08), ("open 7", 0x80)]
    {
        let mut driver = Driver::eight_bit("16x2");
        driver.instructions(&[0x80]);
        inject(&mut driver, fault);
        assert_eq!(driver.receive(Register::Instruction), status, "{fault}");
        inject(&mut driver, "mend");
        driver.now_ns += POWER_ON_NS;
        assert_eq!(driver.receive(Register::Instruction), 0x00, "{fault}");
    }
}

#[test]
fn a_watch_times_what_differs() {
    let mut driver = Driver::eight_bit("16x2");
    driver.write(b"steady");
    driver.lcd.advance_to(driver.now_ns);
    driver.lcd.watch(driver.lcd.glass());
    let start_ns = driver.now_ns;
    for (after_ns, fault) in [
        (100, "flip-ddram 00"),
        (110, "instruction 0e"),
        (130, "flip-ddram 00"),
        (170, "instruction 0c"),
        (500, "instruction 08"),
        (505, "instruction 0c"),
    ] {
        driver.lcd.inject(start_ns + after_ns, fault.parse().unwrap());
    }
    driver.lcd.advance_to(start_ns + 1000);
    let found = driver.lcd.mismatch();
    assert_eq!((found.watched_ns, found.total_ns, found.longest_ns), (1000, 75, 70));
    assert_eq!((found.wrong_cell_ns, found.stray_cursor_ns, found.display_off_ns), (30, 60, 5));
    assert_eq!(found.right_since_ns, Some(start_ns + 505));
}

#[test]
fn every_documented_form_parses() {
    for line in Fault::SYNTAX.lines() {
        let form = line.split("  ").next().unwrap().replace(['[', ']'], "").replace("LINE LINE", "db4 db5");
        let words = [
            ("FAULT", "lost-pulse"),
            ("LINE", "db7"),
            ("HH", "1f"),
            ("MASK", "80"),
            ("SEED", "7"),
            ("PERCENT", "10"),
            ("N", "3"),
        ];
        let text = words.iter().fold(form, |text, (name, value)| text.replace(name, value));
        assert!(text.parse::<Fault>().is_ok(), "{text}");
    }
}

#[test]
fn bad_words_are_refused_with_the_remedy() {
    for (text, remedy) in [
        ("", "stray-pulse, lost-pulse"),
        ("gremlins", "stray-pulse, lost-pulse"),
        ("flip-ddram", "`flip-ddram HH [MASK]`"),
        ("flip-cgram 40", "00 to 3f"),
        ("open db8", "db0 to db7"),
        ("short 4 db4", "different line"),
        ("noise 101", "0 to 100"),
        ("lost-pulse after x", "a count"),
        ("cut on e2", "a fault of the LCD"),
    ] {
        let message = text.parse::<Fault>().unwrap_err().to_string();
        assert!(message.contains(remedy), "{text}: {message}");
    }
}
