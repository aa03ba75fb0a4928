//! Each diagnosis, against the fault that it names.

use lcdbridge::{Geometry, Rom};

use crate::harness::{Outcome, command, finish, pipe, run, script};

/// The findings with this verdict, and the command at the end.
fn findings(outcome: &Outcome, verdict: &str) -> (String, String) {
    let object = outcome.json();
    let result = object.pointer("/results/0").filter(|result| result["checks"].is_array()).unwrap_or(&object);
    let checks = result["checks"].as_array().unwrap().iter().filter(|check| check["verdict"] == verdict);
    let text: Vec<&str> = checks.map(|check| check["finding"].as_str().unwrap()).collect();
    (text.join("\n"), result["command"].as_str().unwrap_or_default().to_owned())
}

#[track_caller]
fn problem(options: &str) -> (String, String) {
    findings(&run(&format!("--json doctor {options}")).says(1, "the doctor found"), "problem")
}

#[test]
fn a_healthy_display_has_no_problem_and_keeps_its_screen() {
    let paths = [
        "--wiring 4bit",
        "--wiring 8bit",
        "--wiring 4bit-rw",
        "--link i2c",
        "--link pcf8574",
        "--link mcp23017",
        "--link mcp23008",
        "--link aip31068",
    ];
    for path in paths {
        // A read on write-only wiring would be a violation, and so a failure.
        let before = "print Café '  ok'\ncursor --at 1,1 --style underline\nbacklight off";
        let wanted = script(path, &format!("{before}\nconfig get")).ok().json();
        let after = script(path, &format!("{before}\ndoctor --answers faint,clear,BG,2,yes\nconfig get"))
            .says(0, "?")
            .json();
        assert_eq!(after["glass"], wanted["glass"], "{path}");
        assert_eq!(after["results"][2]["settings"], wanted["results"][1]["settings"], "{path}");
    }
}

#[test]
fn a_bad_data_line_is_named() {
    for (wiring, first) in [("8bit-rw", 0), ("4bit-rw", 4)] {
        for line in first..8 {
            for (fault, words) in [("stuck-low", "stuck low"), ("stuck-high", "stuck high"), ("open", "open")]
            {
                let (finding, _) = problem(&format!("--wiring {wiring} --fault '{fault} db{line}'"));
                let is_right = finding.starts_with(&format!("DB{line} (pin {}) is", line + 7))
                    && finding.contains(words);
                assert!(is_right && finding.lines().count() == 1, "{wiring} {fault} {line}: {finding}");
            }
        }
        for (line, other) in (first..8).flat_map(|line| (line + 1..8).map(move |other| (line, other))) {
            let (finding, _) = problem(&format!("--wiring {wiring} --fault 'short db{line} db{other}'"));
            let pair = format!("DB{line} (pin {}) and DB{other} (pin {})", line + 7, other + 7);
            assert_eq!(finding, format!("{pair} are shorted together."), "{wiring}");
        }
    }
}

#[test]
fn a_dead_lcd_is_named() {
    assert!(problem("--fault absent").0.starts_with("The LCD does not answer"));
}

#[test]
fn the_prescription_cures_the_fault() {
    for (options, words) in [("--fault stuck-busy", "busy flag is stuck"), ("--fault 'open db1'", "DB1")] {
        let (finding, command) = problem(options);
        assert!(finding.contains(words), "{finding}");
        let uncured = script(options, "print Cured");
        assert!(uncured.status == Some(1) || uncured.glass() != "Cured|", "{options} does no harm");
        let cure = command.strip_prefix("lcdbridge --device sim ").unwrap();
        assert_eq!(script(options, &format!("{cure}\nprint Cured")).ok().glass(), "Cured|", "{command}");
    }
}

#[test]
fn the_oscillator_is_measured() {
    for (khz, verdict) in [(140, "note"), (200, "ok"), (350, "ok")] {
        let (text, command) =
            findings(&run(&format!("--json --oscillator {khz} doctor --no-questions")).ok(), verdict);
        let measured: i32 = text.lines().find_map(|line| line.split_once(" kHz")?.0.parse().ok()).unwrap();
        assert!((measured - khz).abs() <= 3, "{khz}: {text}");
        assert_eq!(command.contains("oscillator 125"), khz == 140, "{command}");
    }
}

#[test]
fn the_scan_finds_a_backpack_at_another_address() {
    let outcome = script("--link pcf8574", "config set bus pcf8574:3f\ndoctor").says(1, "1 problem");
    let (finding, command) = findings(&outcome, "problem");
    assert!(
        finding.contains("expander at 0x27") && command.contains("bus pcf8574:0x27"),
        "{finding} {command}"
    );
    let outcome = script("", "config set bus mcp23017\ndoctor").says(1, "1 problem");
    assert!(findings(&outcome, "problem").0.starts_with("Nothing acknowledges 0x20"));
}

#[test]
fn following_the_doctor_leads_from_any_backpack_to_the_right_one() {
    for link in ["pcf8574", "mcp23017", "mcp23008", "aip31068"] {
        let mut bus = "mcp23008:0x25".to_owned();
        let found = (0..4).any(|_| {
            let outcome = script(&format!("--link {link}"), &format!("config set bus {bus}\ndoctor"));
            if outcome.status != Some(0) {
                bus = findings(&outcome, "problem").1.rsplit(' ').next().unwrap().into();
            }
            outcome.status == Some(0)
        });
        assert!(found && bus.starts_with(link), "{link}: {bus}");
    }
}

#[test]
fn a_failed_command_lists_what_answers_on_the_bus_instead() {
    let failed = |link, bus| script(&format!("--link {link}"), &format!("config set bus {bus}\nprint x"));
    failed("aip31068", "pcf8574")
        .says(1, "0x3e answers. It may be:\n    a Grove, Waveshare or DFRobot module");
    failed("mcp23008", "pcf8574:20")
        .says(1, "0x20 is of another kind")
        .says(1, "config set bus mcp23008:0x20");
}

#[test]
fn a_device_that_cannot_be_opened_is_a_finding() {
    assert!(problem("--device usb:NO-SUCH-SERIAL").0.contains("`lcdbridge list`"));
}

/// Plays a user who knows nothing of the module, and answers from what the glass shows.
fn consult(arguments: &str, lines_read: impl Fn(&[String], &str) -> String) -> Outcome {
    use std::io::{BufRead, BufReader, Write};
    let mut child = command(&format!("--json doctor {arguments}")).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let stderr = child.stderr.take().unwrap();
    let mut glass = Vec::new();
    let mut question = String::new();
    for line in BufReader::new(stderr).lines().map(Result::unwrap) {
        match line.strip_prefix('│').and_then(|row| row.strip_suffix('│')) {
            Some(row) => glass.push(row.to_owned()),
            None if line == "?" => {
                writeln!(stdin, "{}", lines_read(&glass, &question)).unwrap();
                glass.clear();
                question.clear();
            }
            None => question += &format!("{line}\n"),
        }
    }
    finish(child, "")
}

fn honest_answer(glass: &[String], question: &str) -> String {
    let corner = |row: Option<&String>| row.unwrap().chars().last().unwrap();
    if question.contains("corner") {
        return [corner(glass.first()), corner(glass.last())].iter().collect();
    }
    if question.contains("brackets") {
        let sign = glass[0].chars().nth(5).unwrap();
        return question.lines().find(|choice| choice.contains(sign)).unwrap().trim()[..1].to_owned();
    }
    let (shown, yes, no) = if question.contains("12345678") {
        ("12345678", "yes", "no")
    } else {
        ("-------A", "clear", "garbled")
    };
    if glass[0].starts_with(shown) { yes } else { no }.to_owned()
}

#[test]
fn the_patterns_identify_every_size_and_rom() {
    for (size, &rom) in Geometry::ALL.iter().zip(Rom::ALL.iter().cycle()) {
        let (found, command) =
            findings(&consult(&format!("--module {size} --rom {rom}"), honest_answer).ok(), "ok");
        let split = if size.split { ", split into two halves" } else { "" };
        assert!(found.ends_with(&format!("\n{size}{split}\n{rom}")), "{size} {rom}: {found}");
        let rom = if rom == Rom::A00 { "auto".into() } else { rom.to_string() };
        assert!(command.ends_with(&format!("module {size} rom {rom} --save")), "{command}");
    }
}

#[test]
fn the_patterns_find_what_write_only_wiring_hides() {
    let (finding, command) = findings(&consult("--wiring 4bit --oscillator 125", honest_answer), "problem");
    assert!(
        finding.contains("slower than 190 kHz") && command.contains("oscillator 95"),
        "{finding} {command}"
    );
    let (finding, _) = findings(&consult("--wiring 8bit --fault 'stuck-low db0'", honest_answer), "problem");
    assert!(finding.contains("wrong bits"), "{finding}");
}

#[test]
fn the_contrast_closes_in() {
    let outcome = pipe("faint\n3\nCLEAR\n", "--json doctor").says(0, "At contrast 75");
    assert!(findings(&outcome, "ok").1.contains("contrast 62"));
    assert!(problem("--answers blocks").0.contains("not being started"));
    assert!(problem(&format!("--answers {}", ["faint"; 8].join(","))).0.contains("VO"));
    run("doctor --answers maybe").says(2, "\"maybe\" is none of the answers");
}
