//! `replay`, on the simulator's own traces and on the forms that sigrok gives a file.

use std::{fmt::Write, fs};

use crate::harness::{Outcome, pipe, quoted, run};

/// What sigrok-cli 0.7.2 writes around the values when it converts a file, with probes that nobody has named.
const SIGROK_HEADER: &str = "META samplerate: 500000
$date Mon Jan  5 12:00:00 2026 $end
$version libsigrok 0.5.2 $end
$comment
  Acquisition with 7/8 channels at 500 kHz
$end
$timescale 1 us $end
$scope module libsigrok $end
$var wire 1 ! D0 $end
$var wire 1 \" LCD enable $end
$var wire 1 # D2 $end
$var wire 1 $ D3 $end
$var wire 1 % D4 $end
$var wire 1 & D5 $end
$var wire 1 ' R/W $end
$upscope $end
$enddefinitions $end
";
const SIGNALS: &str = "--signal rs=D0 --signal 'E=LCD enable' --signal db4=d2,db5=D3,db6=D4,db7=D5";

/// A 4-bit driver that starts the module and prints `text`, with `pause_us` between its pulses.
pub fn sigrok_capture(text: &str, pause_us: u64) -> String {
    let halves = |rs: u8, byte: u8| [(rs, byte >> 4), (rs, byte & 0x0f)];
    let start_up = [0x33, 0x32, 0x28, 0x0c].into_iter().flat_map(|code| halves(0, code));
    let mut capture = format!("{SIGROK_HEADER}#0 0! 0\" 0# 0$ 0% 0& 0'\nA0: -10.0000 V DC\n");
    let mut now_us = 0;
    for (rs, nibble) in start_up.chain(text.bytes().flat_map(|byte| halves(1, byte))) {
        now_us += if rs == 0 { 100 } else { pause_us };
        let data = [0, 1, 2, 3].map(|bit| format!("{}{}", nibble >> bit & 1, char::from(b'#' + bit)));
        writeln!(capture, "#{now_us} {rs}! 1\" {}\n#{} 0\"", data.join(" "), now_us + 2).unwrap();
    }
    capture
}

/// The same with each channel named after its pin.
pub fn named_capture(text: &str) -> String {
    let names =
        [("D0", "RS"), ("LCD enable", "E"), ("D2", "DB4"), ("D3", "DB5"), ("D4", "DB6"), ("D5", "DB7")];
    names.iter().fold(sigrok_capture(text, 100), |capture, (probe, pin)| capture.replace(probe, pin))
}

#[test]
fn a_trace_replays_to_the_glass_that_made_it() {
    let folder = tempfile::tempdir().unwrap();
    let trace = quoted(folder.path().join("lcd.vcd"));
    for (module, path) in [
        ("PC1602LRS-KNH", "--wiring 8bit-rw"),
        ("PC1601LRU-AWB", "--wiring 4bit-rw"),
        ("20x4", "--wiring 4bit"),
        ("40x4", "--wiring 4bit-rw"),
        ("16x2", "--link pcf8574"),
        ("16x2", "--link mcp23017"),
    ] {
        let script = "print 'Grüße €\\~'\ncursor --style underline\nsleep 1s";
        let made =
            pipe(script, &format!("--json --module {module} {path} --trace {trace} run -")).ok().json();
        let replayed = run(&format!("--json --module {module} replay {trace}")).ok().json();
        for field in ["rows", "codes", "cursor", "display"] {
            assert!(!made["glass"][field].is_null(), "there is no {field} to compare");
            assert_eq!(replayed["glass"][field], made["glass"][field], "{module} {path}");
        }
        assert_eq!(
            (&replayed["violations"], &replayed["differences"]),
            (&made["violations"], &made["violations"])
        );
    }
}

#[test]
fn a_module_with_another_oscillator_differs_from_the_model_until_it_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let trace = quoted(folder.path().join("lcd.vcd"));
    for (khz, finding) in [(350, "busy for at most"), (190, "busy for at least")] {
        run(&format!("--oscillator {khz} --trace {trace} print Hello")).ok();
        let outcome = run(&format!("replay {trace}")).says(1, finding);
        assert!(outcome.glass() == "Hello|" && !outcome.stderr.contains("violation"), "{outcome:?}");
        run(&format!("--oscillator {khz} replay {trace}")).ok();
    }
}

#[test]
fn it_reads_what_sigrok_writes_however_it_was_saved() {
    let capture = sigrok_capture("Hi", 100);
    let from_powershell = format!("\u{feff}{}", capture.replace('\n', "\r\n"));
    for bytes in [capture.into_bytes(), from_powershell.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let outcome = pipe(bytes, &format!("--json replay - {SIGNALS}")).ok();
        assert_eq!(
            (outcome.glass(), outcome.json()["sample_period_ns"].as_u64()),
            ("Hi|".into(), Some(2_000))
        );
    }
    assert_eq!(pipe(named_capture("Hi"), "replay -").ok().glass(), "Hi|");
}

#[test]
fn a_violation_fails_it_and_the_glass_is_still_given() {
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("glass.png");
    let arguments = format!("--json --screenshot {} replay - {SIGNALS}", quoted(&picture));
    let outcome = pipe(sigrok_capture("Hi", 10), &arguments).says(1, "the wait for the busy controller");
    assert_eq!(outcome.json()["violations"].as_array().unwrap().len(), 3);
    assert!(fs::read(picture).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_refusal_names_the_signal_or_the_line() {
    let replay = |options: &str| -> Outcome { pipe(sigrok_capture("", 100), &format!("replay - {options}")) };
    replay("")
        .refused("no channel is named rs, e, db4, db5, db6, db7; the recording has \"D0\", \"LCD enable\"");
    replay("--signal rs=D9").refused("there is no channel \"D9\" for rs");
    replay("--signal rs=D0,e=D0").refused("rs and e are both given");
    replay("--signal vo=D0").refused("the pins are rs, rw, e");
    replay("--sample-rate fast").refused("such as 500kHz");
    replay("--fault absent").refused("do not apply");
    pipe(named_capture("") + "#1", "replay -").refused("cannot replay standard input: line 36: ");
    run("replay /no/such/file").refused("cannot read");
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_recording_takes_no_more_memory() {
    use std::io::Write;

    let mut child = crate::harness::command("replay -").spawn().unwrap();
    let status = format!("/proc/{}/status", child.id());
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(named_capture("Hi").as_bytes()).unwrap();
    let mut times = 10_000..;
    let mut peak_kib_after = |changes: usize| {
        let lines: String =
            times.by_ref().take(changes).map(|time| format!("#{time} {}!\n", time % 2)).collect();
        stdin.write_all(lines.as_bytes()).unwrap();
        let status = fs::read_to_string(&status).unwrap();
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap()
    };
    let (early, late) = (peak_kib_after(50_000), peak_kib_after(400_000));
    assert!(late < early + 2_048, "{early} KiB, then {late} KiB");
    drop(stdin);
    assert_eq!(crate::harness::finish(child, "").ok().glass(), "Hi|");
}
