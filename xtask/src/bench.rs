//! `cargo xtask bench [SECTION]...`: the figures of docs/performance.md.

use anyhow::Result;

use crate::apt;
use crate::emulate::rig_program;
use crate::shell::{Run, cargo};
use crate::unpack;

/// The sections that `cargo xtask test` runs too. They are quick, and emulated time is the same at every run.
pub const IN_TESTS: [&str; 2] = ["speed", "planning"];

pub fn run(sections: &[&str]) -> Result<()> {
    let runs = |section: &str| sections.is_empty() || sections.contains(&section);
    if runs("scale") {
        apt::install(&["time"])?;
        cargo(&["build", "--package", "lcdbridge-cli", "--target-dir", "target"]).run()?;
    }
    if runs("serve") {
        crate::setup::rigs()?;
        cargo(&["build", "--features", "lcdbridge-tests/rigs", "--bin", "guest-agent"]).run()?;
    }
    if runs("panels") || runs("serve") {
        apt::install(&["time"])?;
        cargo(&["build", "--package", "lcdbridge-cli", "--release", "--target-dir", "target"]).run()?;
    }
    if runs("text") {
        unpack::messages()?;
    }
    rig_program("bench")?.args(sections).run()
}
