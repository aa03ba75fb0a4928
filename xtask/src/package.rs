//! `cargo xtask package`: the crates as they would be published, built and run outside the checkout.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::firmware;
use crate::shell::{Run, cargo, command, root};

pub const CLI: &str = "lcdbridge-cli";
const LIBRARIES: [&str; 4] = ["lcdbridge-protocol", "lcdbridge-core", "lcdbridge-sim", "lcdbridge"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn run() -> Result<()> {
    firmware::run()?;
    let crates = || LIBRARIES.into_iter().chain([CLI]);
    // The build below is the verification, and needs one build where cargo's own needs five.
    cargo(&["package", "--quiet", "--allow-dirty", "--no-verify"])
        .args(crates().flat_map(|name| ["--package", name]))
        .run()?;

    let folder = std::env::temp_dir().join(format!("lcdbridge-package-{}", std::process::id()));
    fs::create_dir(&folder).with_context(|| folder.display().to_string())?;
    let outcome = crates().try_for_each(|name| unpack(name, &folder)).and_then(|()| build_and_try(&folder));
    fs::remove_dir_all(&folder)?;
    outcome
}

fn unpack(name: &str, folder: &Path) -> Result<()> {
    let archive = root().join(format!("target/package/{name}-{VERSION}.crate"));
    // With fresh times, so that cargo cannot take an earlier build for this one.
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
    fs::copy(target.join("firmware/lcdbridge.uf2"), folder.join("lcdbridge.uf2"))?;
    try_out(&binary, folder)
}

/// Has `binary` do the main job in `folder`, and accept the image that is there.
pub fn try_out(binary: &Path, folder: &Path) -> Result<()> {
    let glass =
        command(binary, &["--device", "sim", "print", "Hello", "Grüße €"]).current_dir(folder).probe();
    let glass = glass.context("the binary failed to print on the simulator")?;
    println!("{glass}");
    ensure!(glass.contains("│Hello ") && glass.contains("e € "), "the binary drew the wrong glass");
    command(binary, &["flash", "--check", "lcdbridge.uf2"]).current_dir(folder).run()
}
