//! `cargo xtask dist`: all that a user needs, in one folder and its archive.
//!
//! With `--all` there is such a release for every [`Platform`], and a wheel and a Debian package for each Linux.
//! To add a file to all of them, add it to [`FILES`], and build it in [`gather_common_files`].

mod cross;
mod deb;
mod foreign;
mod licences;
mod platform;
mod wheel;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use self::licences::Build;
use self::platform::Platform;
use crate::shell::{Run, cargo, command, copy, fresh_folder, root};
use crate::trial::{self, Transcript};
use crate::{arduino, arm, board, firmware, package, python};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The cargo profile of the programs and the wheels.
const PROFILE: &str = "shipped";

/// From where in the workspace, to where in the folder.
const FILES: &[(&str, &str)] = &[
    ("target/firmware/lcdbridge.uf2", "lcdbridge.uf2"),
    (board::OUTPUT, "board"),
    ("cli/udev/70-lcdbridge.rules", "70-lcdbridge.rules"),
    ("cli/systemd", "systemd"),
    ("sdk/arduino/LcdBridge", "arduino/LcdBridge"),
    ("target/arduino/LcdBridge.zip", "arduino/LcdBridge.zip"),
    ("LICENSE-APACHE", "arduino/LcdBridge/LICENSE-APACHE"),
    ("LICENSE-MIT", "arduino/LcdBridge/LICENSE-MIT"),
    ("README.md", "README.md"),
    ("CHANGELOG.md", "CHANGELOG.md"),
    ("CONTRIBUTING.md", "CONTRIBUTING.md"),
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

pub fn run(options: &[&str]) -> Result<()> {
    match options {
        [] => for_this_machine(),
        ["--all"] => {
            for_platforms(&Platform::ALL)?;
            wheel::try_git_url()
        }
        ["--for", name] => match Platform::ALL.into_iter().find(|platform| platform.name() == *name) {
            Some(platform) => for_platforms(&[platform]),
            None => bail!("`{name}` is no platform; use {}", Platform::ALL.map(Platform::name).join(", ")),
        },
        _ => bail!("`{}` is no option of dist; use --all or --for PLATFORM", options.join(" ")),
    }
}

fn for_this_machine() -> Result<()> {
    let common = gather_common_files()?;
    cargo(&["build", "--package", package::CLI, "--profile", PROFILE, "--target-dir", "target"]).run()?;
    let program = root().join(format!("target/{PROFILE}/lcdbridge{EXE_SUFFIX}"));
    trial::run(&program)?;
    let triple = command("rustc", &["--print", "host-tuple"]).probe().context("rustc failed")?;
    let builds = [Build { package: package::CLI, triple: &triple }];
    archive(&assemble(&format!("{ARCH}-{OS}"), &common, &program, &builds)?)
}

fn for_platforms(platforms: &[Platform]) -> Result<()> {
    ensure!((ARCH, OS) == ("x86_64", "linux"), "building for other systems needs Debian 12 on x86-64");
    let common = gather_common_files()?;
    let reference = trial::run(&root().join("target/debug/lcdbridge"))?;
    for &platform in platforms {
        for_platform(platform, &common, &reference).with_context(|| platform.name())?;
    }
    Ok(())
}

/// Builds and tests all that `platform` gets. Its program must put out what `reference` holds.
fn for_platform(platform: Platform, common: &Path, reference: &Transcript) -> Result<()> {
    let try_program = |program: &Path| trial::run(&foreign::launcher(platform, program)?)?.compare(reference);
    let program = cross::program(platform)?;
    let mut builds = vec![Build { package: package::CLI, triple: platform.triple() }];
    let Platform::Linux(linux) = platform else {
        try_program(&program)?;
        return zip(&assemble(&platform.name(), common, &program, &builds)?);
    };
    builds.push(Build { package: python::PACKAGE, triple: linux.wheel.triple });
    let release = assemble(&platform.name(), common, &program, &builds)?;
    deb::try_out(&deb::build(linux, &release)?, try_program)?;
    wheel::try_out(linux, &cross::wheel(linux, &output_folder())?)?;
    archive(&release)
}

fn output_folder() -> PathBuf {
    root().join("target/dist")
}

/// Builds what is the same on every system, and returns the folder that holds it.
fn gather_common_files() -> Result<PathBuf> {
    firmware::run()?;
    board::run()?;
    arduino::zip()?;
    let folder = fresh_folder(root().join("target/tmp/dist"))?;
    FILES.iter().try_for_each(|(from, to)| copy(&root().join(from), &folder.join(to)))?;

    cargo(&["build", "--bin", "lcdbridge", "--example", "man", "--target-dir", "target"]).run()?;
    let completions = fresh_folder(folder.join("completions"))?;
    for (shell, file) in COMPLETIONS {
        let file = fs::File::create(completions.join(file))?;
        command(root().join("target/debug/lcdbridge"), &["completions", shell]).stdout(file).run()?;
    }
    command(root().join("target/debug/examples/man"), &[]).arg(fresh_folder(folder.join("man"))?).run()?;
    Ok(folder)
}

/// Makes the release's folder for one system, and returns it. `builds` are those whose licences it must hold.
fn assemble(system: &str, common: &Path, program: &Path, builds: &[Build]) -> Result<PathBuf> {
    let release = fresh_folder(output_folder().join(format!("lcdbridge-{VERSION}-{system}")))?;
    copy(common, &release)?;
    copy(program, &release.join(program.file_name().context("the program has no name")?))?;
    let image = Build { package: firmware::PACKAGE, triple: arm::TARGET };
    licences::gather(&[builds, &[image]].concat(), &release.join("third-party"))?;
    Ok(release)
}

fn archive(release: &Path) -> Result<()> {
    let name = release.file_name().context("the release has no name")?.to_string_lossy();
    command("tar", &["-czf", &format!("{name}.tar.gz"), &name]).current_dir(output_folder()).run()?;
    println!("wrote target/dist/{name} and its .tar.gz");
    Ok(())
}

fn zip(release: &Path) -> Result<()> {
    let name = release.file_name().context("the release has no name")?.to_string_lossy();
    command("python3", &["-m", "zipfile", "--create", &format!("{name}.zip"), &name])
        .current_dir(output_folder())
        .run()?;
    println!("wrote target/dist/{name} and its .zip");
    Ok(())
}
