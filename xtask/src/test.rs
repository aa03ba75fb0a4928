//! `cargo xtask test`: the host tests and the rigs.

use anyhow::Result;

use crate::shell::{Run, cargo, command, root};
use crate::{arduino, bench, clients, firmware, master, package, python, released, setup};

pub fn run(options: &[&str]) -> Result<()> {
    setup::rigs()?;
    clients::install()?;
    firmware::run()?;
    master::run()?;
    arduino::run()?;
    released::prepare()?;
    // The Linux guest runs the binary that users run.
    cargo(&["build", "--bin", "lcdbridge"]).run()?;
    // Enabling the rigs adds their test targets to those of a plain `cargo test`.
    cargo(&["test", "--features", "lcdbridge-tests/rigs"]).args(options).run()?;
    // The rest is skipped when the options pick out some tests.
    if options.is_empty() {
        // `cargo test` has built the benchmark already.
        command(root().join("target/debug/bench"), &bench::IN_TESTS).run()?;
        released::check_programs()?;
        python::run(&[])?;
        package::run()?;
    }
    Ok(())
}
