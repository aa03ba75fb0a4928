//! `cargo xtask campaign`: the figures of docs/reliability.md.

use anyhow::Result;

use crate::shell::{Run, cargo};

pub fn run(options: &[&str]) -> Result<()> {
    cargo(&["run", "--quiet", "--package", "lcdbridge-tests", "--bin", "campaign", "--"]).args(options).run()
}
