//! `cargo xtask released`: holds today's code to the promises that were made with each release.
//!
//! A release is taken from git and built once, under `target/released/COMMIT/`.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::arm::Toolchain;
use crate::shell::{Run, cargo, command, fresh_folder, root};

/// The released commits, one a line.
const COMMITS: &str = include_str!("../../tests/released/commits.txt");
/// The program that is built against each release's crates, to show what its firmware makes of a flash.
const FLASH_READER: &str = "boot-from-flash";

pub fn run() -> Result<()> {
    prepare()?;
    cargo(&["build", "--bin", "lcdbridge"]).run()?;
    cargo(&["test", "--features", "lcdbridge-tests/rigs", "--test", "released"]).run()?;
    check_programs()
}

/// Builds the released binaries that the test `released` runs. This overwrites `target/debug/lcdbridge`.
pub fn prepare() -> Result<()> {
    commits().try_for_each(build_binaries)
}

/// Builds the Rust programs of each release against today's crate, and runs their tests.
pub fn check_programs() -> Result<()> {
    for commit in commits() {
        let manifest = lay_out_programs(commit)?;
        cargo(&["test", "--examples", "--tests", "--target-dir", "target", "--manifest-path"])
            .arg(&manifest)
            .run()?;
        // With the profile of `cargo xtask master`, which has built its dependencies.
        let mut master = Toolchain::find()?.cargo("build");
        master
            .args(["--package", "lcdbridge-master", "--profile", "firmware", "--manifest-path"])
            .arg(&manifest)
            .run()?;
    }
    // `cargo test` builds this test with every feature, so here it is checked with none.
    cargo(&["check", "--package", "lcdbridge", "--no-default-features", "--test", "features"]).run()
}

fn commits() -> impl Iterator<Item = &'static str> {
    COMMITS.lines().filter(|line| !line.starts_with('#'))
}

fn folder(commit: &str) -> PathBuf {
    root().join("target/released").join(commit)
}

fn build_binaries(commit: &str) -> Result<()> {
    let reader = fs::read(root().join("tests/src/bin").join(format!("{FLASH_READER}.rs")))?;
    let built_from = folder(commit).join("reader.rs");
    if fs::read(&built_from).is_ok_and(|built| built == reader) {
        return Ok(());
    }
    let source = folder(commit).join("source");
    extract(commit, &[], &source)?;
    fs::create_dir_all(source.join("cli/src/bin"))?;
    fs::write(source.join(format!("cli/src/bin/{FLASH_READER}.rs")), &reader)?;
    // In the workspace's own target folder, most of other people's crates are built already.
    cargo(&["build", "--locked", "--bins", "--target-dir", "target", "--package", "lcdbridge-cli"])
        .arg("--manifest-path")
        .arg(source.join("Cargo.toml"))
        // Cargo would take our crates of the release for today's, if their versions were the same. It keeps apart
        // what it builds through a wrapper, and `env` is one that does nothing.
        .env("RUSTC_WORKSPACE_WRAPPER", "env")
        .run()?;
    for name in ["lcdbridge", FLASH_READER].map(|name| format!("{name}{EXE_SUFFIX}")) {
        fs::copy(root().join("target/debug").join(&name), folder(commit).join(&name))?;
    }
    fs::remove_dir_all(source)?;
    Ok(fs::write(built_from, reader)?)
}

/// Makes a workspace of a release's examples and SDK tests that depends on today's crate, and gives its manifest.
fn lay_out_programs(commit: &str) -> Result<PathBuf> {
    let programs = folder(commit).join("programs");
    let manifest = programs.join("Cargo.toml");
    if !manifest.exists() {
        extract(&format!("{commit}:sdk"), &["examples", "tests"], &programs)?;
    }
    fs::copy(root().join("tests/released/programs.toml"), &manifest)?;
    // So that other people's crates have the versions that are built already.
    fs::copy(root().join("Cargo.lock"), programs.join("Cargo.lock"))?;
    Ok(manifest)
}

/// Unpacks `paths` of the git `tree`, or all of it, into a new folder.
fn extract(tree: &str, paths: &[&str], into: &Path) -> Result<()> {
    fetch(tree.split(':').next().unwrap_or(tree))?;
    fresh_folder(into.into())?;
    let archive = into.with_extension("tar");
    command("git", &["archive", "--output"]).arg(&archive).arg(tree).args(paths).run()?;
    command("tar", &["-xmf"]).arg(&archive).current_dir(into).run()?;
    Ok(fs::remove_file(archive)?)
}

/// Makes sure that the repository has `commit`. A shallow clone, which is what CI services make, lacks it.
fn fetch(commit: &str) -> Result<()> {
    let is_here = || command("git", &["cat-file", "-e", &format!("{commit}^{{commit}}")]).probe().is_some();
    let is_shallow =
        || command("git", &["rev-parse", "--is-shallow-repository"]).probe().is_some_and(|it| it == "true");
    if !is_here() && is_shallow() {
        // Some servers give out no commit by its hash. The error below has the remedy.
        let _ = command("git", &["fetch", "--quiet", "--depth=1", "origin", commit]).run();
    }
    ensure!(
        is_here(),
        "the released commit {commit} is not in this checkout; use a git clone, and `git fetch --unshallow` if it is \
         shallow (on GitHub, give actions/checkout `fetch-depth: 0`)"
    );
    Ok(())
}
