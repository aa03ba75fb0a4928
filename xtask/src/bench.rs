//! `cargo xtask bench`: the figures of docs/performance.md.

use anyhow::Result;

use crate::emulate::rig_program;
use crate::shell::Run;

pub fn run() -> Result<()> {
    rig_program("bench")?.run()
}
