//! `cargo xtask lint`: every formatter, linter and type checker.

use anyhow::Result;

use crate::arm::Toolchain;
use crate::shell::{Run, cargo};
use crate::{firmware, master, setup};

const ARM_PACKAGES: [&str; 2] = [firmware::PACKAGE, master::PACKAGE];
const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];

pub fn run() -> Result<()> {
    cargo(&["fmt", "--all", "--check"]).run()?;
    cargo(&["clippy", "--workspace", "--all-targets", "--all-features"])
        .args(ARM_PACKAGES.iter().flat_map(|package| ["--exclude", package]))
        .args(DENY_WARNINGS)
        .run()?;
    let arm = Toolchain::find()?;
    for package in ARM_PACKAGES {
        arm.cargo("clippy").args(["--package", package]).args(DENY_WARNINGS).run()?;
    }
    // The SDK as small masters have it, with and without backpacks, and as a host with no USB.
    let sdk = ["--package", "lcdbridge", "--no-default-features", "--features"];
    for features in ["", "backpack"] {
        arm.cargo("clippy").args(sdk).arg(features).args(DENY_WARNINGS).run()?;
    }
    cargo(&["clippy"]).args(sdk).arg("std").args(DENY_WARNINGS).run()?;
    cargo(&["doc", "--no-deps", "--all-features", "--lib"]).env("RUSTDOCFLAGS", "-D warnings").run()?;

    setup::emulator()?;
    setup::npm(&["run", "--silent", "lint"]).run()?;
    Ok(())
}
