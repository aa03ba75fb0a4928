//! `cargo xtask dist`: all that a user needs, in one folder and its archive.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, command, root};
use crate::{arm, firmware, package};

/// From where in the workspace, to where in the folder.
const FILES: [(&str, &str); 11] = [
    ("target/firmware/lcdbridge.uf2", "lcdbridge.uf2"),
    ("cli/udev/70-lcdbridge.rules", "70-lcdbridge.rules"),
    ("sdk/arduino/LcdBridge", "arduino/LcdBridge"),
    ("LICENSE-APACHE", "arduino/LcdBridge/LICENSE-APACHE"),
    ("LICENSE-MIT", "arduino/LcdBridge/LICENSE-MIT"),
    ("README.md", "README.md"),
    ("docs", "docs"),
    ("LICENSE-APACHE", "LICENSE-APACHE"),
    ("LICENSE-MIT", "LICENSE-MIT"),
    ("firmware/core/data/README.md", "third-party/font-and-rom-tables.md"),
    ("sim/data/rom/README.md", "third-party/rom-dots.md"),
];
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "lcdbridge"),
    ("zsh", "_lcdbridge"),
    ("fish", "lcdbridge.fish"),
    ("powershell", "_lcdbridge.ps1"),
];

pub fn run() -> Result<()> {
    firmware::run()?;
    cargo(&["build", "--release", "--package", package::CLI]).run()?;

    let name = format!("lcdbridge-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let dist = root().join("target/dist");
    let folder = dist.join(&name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let binary = folder.join(format!("lcdbridge{EXE_SUFFIX}"));
    copy(&root().join(format!("target/release/lcdbridge{EXE_SUFFIX}")), &binary)?;
    FILES.iter().try_for_each(|(from, to)| copy(&root().join(from), &folder.join(to)))?;

    fs::create_dir(folder.join("man"))?;
    cargo(&["run", "--quiet", "--package", package::CLI, "--example", "man"])
        .arg(folder.join("man"))
        .run()?;
    fs::create_dir(folder.join("completions"))?;
    for (shell, file) in COMPLETIONS {
        let file = fs::File::create(folder.join("completions").join(file))?;
        command(&binary, &["completions", shell]).stdout(file).run()?;
    }
    gather_licences(&folder.join("third-party"))?;

    package::try_out(&binary, &folder)?;
    command("tar", &["-czf", &format!("{name}.tar.gz"), &name]).current_dir(&dist).run()?;
    println!("wrote target/dist/{name} and its .tar.gz");
    Ok(())
}

/// Copies a file or a folder, making the folders above it.
fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return entries(from).try_for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
    }
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::copy(from, to).map(drop).with_context(|| format!("cannot copy {}", from.display()))
}

fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

/// Lists the crates that are linked into the binary and the image, and copies their licence files.
fn gather_licences(folder: &Path) -> Result<()> {
    let mut crates = BTreeSet::new();
    for selection in
        [&["--package", package::CLI][..], &["--package", firmware::PACKAGE, "--target", arm::TARGET]]
    {
        let mut tree =
            cargo(&["tree", "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p} {l}"]);
        let tree = tree.args(selection).probe().context("`cargo tree` failed")?;
        let others = tree.lines().filter(|line| !line.starts_with("lcdbridge"));
        crates.extend(others.map(|line| line.trim_end_matches(" (*)").to_owned()));
    }
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from).context("cargo did not set CARGO_HOME")?;
    for line in &crates {
        let name = line.splitn(3, ' ').take(2).collect::<Vec<_>>().join(" ").replace(" v", "-");
        let mut sources = entries(&home.join("registry/src")).map(|registry| registry.path().join(&name));
        let source =
            sources.find(|source| source.is_dir()).with_context(|| format!("no source of {name}"))?;
        for entry in entries(&source) {
            let file = entry.file_name().to_string_lossy().to_uppercase();
            if ["LICEN", "COPY", "NOTICE"].iter().any(|start| file.starts_with(start)) {
                copy(&entry.path(), &folder.join(&name).join(entry.file_name()))?;
            }
        }
        if name.starts_with("libusb1-sys") {
            copy(&source.join("libusb/COPYING"), &folder.join("libusb/COPYING"))?;
        }
    }
    let list: String = crates.iter().map(|line| format!("{line}\n")).collect();
    let libusb = "The binary also holds libusb, LGPL-2.1-or-later, built from the source in libusb1-sys.\n";
    Ok(fs::write(folder.join("crates.txt"), format!("{list}\n{libusb}"))?)
}
