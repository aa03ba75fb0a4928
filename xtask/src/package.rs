//! `cargo xtask package`: the crates as they would be published, built and run outside the checkout.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::shell::{Run, cargo, command, in_temporary_folder, root};
use crate::{firmware, trial};

pub const CLI: &str = "lcdbridge-cli";
const LIBRARIES: [&str; 4] = ["lcdbridge-protocol", "lcdbridge-core", "lcdbridge-sim", "lcdbridge"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run() -> Result<()> {
    firmware::run()?;
    let crates = || LIBRARIES.into_iter().chain([CLI]);
    // cargo's own verification would build each of the five crates. The one build below checks them all.
    cargo(&["package", "--quiet", "--allow-dirty", "--no-verify"])
        .args(crates().flat_map(|name| ["--package", name]))
        .run()?;

    in_temporary_folder("package", |folder| {
        crates().try_for_each(|name| unpack(name, folder))?;
        build_and_try(folder)
    })
}

fn unpack(name: &str, folder: &Path) -> Result<()> {
    let archive = root().join(format!("target/package/{name}-{VERSION}.crate"));
    // The files get fresh times, so that cargo cannot take an earlier build for this one.
    command("tar", &["-xmzf"]).arg(archive).current_dir(folder).run()
}

fn build_and_try(folder: &Path) -> Result<()> {
    // With the workspace's folder and debug setting, other people's crates are built already.
    let target = root().join("target");
    let mut build = cargo(&["build", "--config", "profile.dev.debug='line-tables-only'", "--target-dir"]);
    build.arg(&target).current_dir(folder).arg("--manifest-path").arg(format!("{CLI}-{VERSION}/Cargo.toml"));
    for name in LIBRARIES {
        build.arg("--config").arg(format!("patch.crates-io.{name}.path='{name}-{VERSION}'"));
    }
    build.run()?;
    let binary = folder.join(format!("lcdbridge{EXE_SUFFIX}"));
    fs::copy(target.join(format!("debug/lcdbridge{EXE_SUFFIX}")), &binary)?;
    trial::run(&binary).map(drop)
}
