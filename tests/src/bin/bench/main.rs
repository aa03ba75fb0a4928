//! `cargo xtask bench [SECTION]...`: measures lcdbridge, and exits 1 if a target is missed.
//!
//! It prints its tables as Markdown. With no argument it runs every section.

mod backpacks;
mod image;
mod master;
mod messages;
mod others;
mod panels;
mod planning;
mod scale;
mod serve;
mod speed;
mod targets;
mod text;
mod workload;
mod workloads;

use std::process::ExitCode;
use std::time::Duration;

use crate::targets::Targets;

/// A part of the benchmark that can be run alone.
struct Section {
    name: &'static str,
    about: &'static str,
    /// Prints the section's tables, and adds its rows to the targets.
    run: fn(&mut Targets),
}

const SECTIONS: &[Section] = &[
    Section { name: "speed", about: "from the call to the glass, on the image", run: speed::run },
    Section { name: "planning", about: "fitting the hardest text to a 40x4", run: planning::run },
    Section { name: "text", about: "real messages in 13 languages, on each ROM", run: text::run },
    Section { name: "workloads", about: "every workload and link, beside other crates", run: workloads::run },
    Section { name: "backpacks", about: "the MCP23008 and the AiP31068", run: backpacks::run },
    Section { name: "master", about: "how long a Rust I2C master is blocked", run: master::run },
    Section { name: "panels", about: "a field on I2C, and the pace of `run --live`", run: panels::run },
    Section { name: "serve", about: "CPU time and memory of an idle `lcdbridge serve`", run: serve::run },
    Section { name: "scale", about: "CPU time and memory of long simulator runs", run: scale::run },
];

/// A time in milliseconds, without the unit.
fn ms(duration: Duration) -> String {
    let ms = duration.as_secs_f64() * 1e3;
    format!("{ms:.*}", if ms < 10.0 { 3 } else { 1 })
}

fn main() -> ExitCode {
    let names: Vec<String> = std::env::args().skip(1).collect();
    if let Some(unknown) = names.iter().find(|name| SECTIONS.iter().all(|section| section.name != *name)) {
        eprintln!("error: `{unknown}` is not a section of the benchmark. The sections are:");
        SECTIONS.iter().for_each(|section| eprintln!("  {:<10} {}", section.name, section.about));
        return ExitCode::from(2);
    }
    let is_chosen = |section: &&Section| names.is_empty() || names.iter().any(|name| name == section.name);
    let mut targets = Targets::default();
    for section in SECTIONS.iter().filter(is_chosen) {
        (section.run)(&mut targets);
    }
    targets.print();
    if targets.all_met() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
