//! `cargo xtask lint`: every formatter, linter and type checker.

use anyhow::Result;

use crate::arm::Toolchain;
use crate::firmware::PACKAGE;
use crate::setup;
use crate::shell::{Run, cargo};

const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];

pub fn run() -> Result<()> {
    cargo(&["fmt", "--all", "--check"]).run()?;
    cargo(&["clippy", "--workspace", "--exclude", PACKAGE, "--all-targets", "--all-features"])
        .args(DENY_WARNINGS)
        .run()?;
    let arm = Toolchain::find()?;
    arm.cargo("clippy").args(["--package", PACKAGE]).args(DENY_WARNINGS).run()?;
    cargo(&["doc", "--no-deps", "--all-features", "--lib"]).env("RUSTDOCFLAGS", "-D warnings").run()?;

    setup::emulator()?;
    setup::npm(&["run", "--silent", "lint"]).run()?;
    Ok(())
}
