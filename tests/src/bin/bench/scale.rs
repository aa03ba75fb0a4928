//! The section `scale`: how the CLI's simulator grows with its input.
//!
//! Unlike figures in virtual time, these depend on the machine that measures them.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use lcdbridge_tests::project::in_project;

use crate::targets::Targets;

/// Enough that the 10 ms steps of `time` hardly count.
const SCRIPT_LINES: usize = 3_000;

/// What one run of `lcdbridge --device sim` took.
pub struct Cost {
    pub cpu: Duration,
    pub peak_kib: u64,
}

pub fn run(targets: &mut Targets) {
    let ratio = tenfold_script_ratio();
    let measured = format!("{ratio:.1} times");
    targets.check("a script 10 times as long", "at most 11 times the time", measured, ratio <= 11.0);
    let [short, long] = [60, 1800].map(|seconds| idle(seconds).peak_kib);
    // Two runs of one script differ by up to a few hundred KiB.
    let met = long < short + 512;
    targets.check("1 and 30 virtual minutes", "the same peak memory", format!("{short} and {long} KiB"), met);
}

/// The CPU time of a script whose every line changes the glass, over that of one a tenth as long.
fn tenfold_script_ratio() -> f64 {
    let script = |lines: usize| -> String {
        (0..lines).map(|n| format!("print 'line {:03}' '{:03} °C'\n", n % 1000, n * 7919 % 1000)).collect()
    };
    // Ten short runs around each long one meet the same load on the machine.
    let (mut short, mut long) = (Duration::ZERO, Duration::ZERO);
    for _ in 0..3 {
        short +=
            (0..10).map(|_| cost_of("debug", &["run"], &script(SCRIPT_LINES)).cpu).sum::<Duration>() / 10;
        long += cost_of("debug", &["run"], &script(10 * SCRIPT_LINES)).cpu;
    }
    long.div_duration_f64(short)
}

/// A marquee and self-repair, left to run for `seconds` of virtual time.
fn idle(seconds: u64) -> Cost {
    cost_of(
        "debug",
        &["run"],
        &format!("marquee 'this keeps the simulated bridge at work'\nsleep {seconds}s\n"),
    )
}

/// Runs the CLI, as cargo's `profile` builds it, with `arguments`, and then the name of a file that holds `script`.
pub fn cost_of(profile: &str, arguments: &[&str], script: &str) -> Cost {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(script.as_bytes()).unwrap();
    let cli = in_project(&format!("target/{profile}/lcdbridge"));
    let output = Command::new("time")
        .args(["--format", "%U %S %M"])
        .arg(cli)
        .args(["--device", "sim"])
        .args(arguments)
        .arg(file.path())
        .stdout(Stdio::null())
        .output()
        .expect("GNU time is installed");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{messages}");
    let figures: Vec<f64> = messages.lines().last().unwrap().split(' ').map(|n| n.parse().unwrap()).collect();
    Cost { cpu: Duration::from_secs_f64(figures[0] + figures[1]), peak_kib: figures[2] as u64 }
}
