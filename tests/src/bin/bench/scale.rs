//! How the CLI's simulator grows with its input. These figures alone are of the machine that runs them.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

/// Enough that the 10 ms steps of `time` hardly count.
const SCRIPT_LINES: usize = 3_000;

/// What one run of `lcdbridge --device sim run` took.
pub struct Cost {
    pub cpu: Duration,
    pub peak_kib: u64,
}

/// The CPU time of a script whose every line changes the glass, over that of one a tenth as long.
pub fn tenfold_script_ratio() -> f64 {
    let script = |lines: usize| -> String {
        (0..lines).map(|n| format!("print 'line {:03}' '{:03} °C'\n", n % 1000, n * 7919 % 1000)).collect()
    };
    // Ten short runs around each long one meet the same load on the machine.
    let (mut short, mut long) = (Duration::ZERO, Duration::ZERO);
    for _ in 0..3 {
        short += (0..10).map(|_| run(&script(SCRIPT_LINES)).cpu).sum::<Duration>() / 10;
        long += run(&script(10 * SCRIPT_LINES)).cpu;
    }
    long.div_duration_f64(short)
}

/// A marquee and self-repair, left to run for `seconds` of virtual time.
pub fn idle(seconds: u64) -> Cost {
    run(&format!("marquee 'this keeps the simulated bridge at work'\nsleep {seconds}s\n"))
}

fn run(script: &str) -> Cost {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(script.as_bytes()).unwrap();
    let cli = std::env::current_exe().unwrap().with_file_name("lcdbridge");
    let output = Command::new("time")
        .args(["--format", "%U %S %M"])
        .arg(cli)
        .args(["--device", "sim", "run"])
        .arg(file.path())
        .stdout(Stdio::null())
        .output()
        .expect("GNU time is installed");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{messages}");
    let figures: Vec<f64> = messages.lines().last().unwrap().split(' ').map(|n| n.parse().unwrap()).collect();
    Cost { cpu: Duration::from_secs_f64(figures[0] + figures[1]), peak_kib: figures[2] as u64 }
}
