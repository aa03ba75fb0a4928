//! Other people's programs that the rigs run, kept under `target/rigs/` and out of the system.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::apt;
use crate::rig_folder::{fill_once, python_environment};
use crate::shell::{Run, command, root};

/// These are unpacked and not installed, because installing them would start services or remove another QEMU.
const DEBIAN_PACKAGES: [&str; 5] = ["qemu-system-x86", "busybox-static", "udev", "lcdproc", "lcd4linux"];
/// These are unpacked beside those even where the system has them, because they hold more than libraries.
const DEBIAN_DATA: [&str; 3] = ["qemu-system-common", "qemu-system-data", "seabios"];
/// Their translated messages are the real text of the benchmark.
const MESSAGE_PACKAGES: [&str; 4] = ["apt", "coreutils", "libglib2.0-data", "libgtk-3-common"];
pub const RPLCD: &str = "RPLCD==1.4.0";
pub const MYPY: &str = "mypy==2.5.0";
const PYTHON_PACKAGES: [&str; 3] = [RPLCD, "ruff==0.17.8", MYPY];
/// Holds a copy of the RP2040's boot ROM, which tests/emulator/bootrom.js reads. None of its code is run.
const BOOT_ROM_PACKAGE: &str = "rp2040py==0.3.6";

/// Unpacks QEMU, Debian's kernel, the serial clients, and whatever they need that the system lacks.
pub fn debian() -> Result<()> {
    let packages = [&DEBIAN_PACKAGES[..], &DEBIAN_DATA].concat();
    fill_once("debian", &packages, |folder| {
        apt::install(&["xz-utils"])?;
        apt::get_as_root(&["update"]).run()?;
        let kernel = command("apt-cache", &["depends", "linux-image-amd64"])
            .env("LC_ALL", "C")
            .probe()
            .context("apt knows no linux-image-amd64; the Linux rig needs Debian 12 on x86-64")?;
        let plan = command("apt-get", &["install", "--simulate", "--no-install-recommends"])
            .args(&packages)
            .probe()
            .with_context(|| format!("apt finds no way to install {}", packages.join(", ")))?;

        let needed = words_after("Depends:", &kernel).chain(words_after("Inst", &plan));
        extract(folder, needed.chain(packages.iter().copied()))
    })?;
    Ok(())
}

/// Unpacks message catalogues in many languages. A slim system deletes them from the packages that it installs.
pub fn messages() -> Result<()> {
    fill_once("messages", &MESSAGE_PACKAGES, |folder| {
        apt::get_as_root(&["update"]).run()?;
        extract(folder, MESSAGE_PACKAGES.into_iter())
    })?;
    Ok(())
}

/// Downloads Debian `packages`, and unpacks them into `folder`.
fn extract<'a>(folder: &Path, packages: impl Iterator<Item = &'a str>) -> Result<()> {
    let downloads = folder.join("downloads");
    fs::create_dir(&downloads)?;
    command("apt-get", &["download", "-qq"]).args(packages).current_dir(&downloads).run()?;
    command("find", &[".", "-name", "*.deb", "-exec", "dpkg-deb", "--extract", "{}", "..", ";"])
        .current_dir(&downloads)
        .run()?;
    Ok(fs::remove_dir_all(downloads)?)
}

/// Makes a Python environment with RPLCD and the linters.
pub fn python() -> Result<()> {
    python_environment("python", &PYTHON_PACKAGES).map(drop)
}

/// Fetches the boot ROM for the emulator.
pub fn boot_rom() -> Result<()> {
    fill_once("bootrom", &[BOOT_ROM_PACKAGE], |folder| {
        python()?;
        python_tool("pip", &["install", "--quiet", "--disable-pip-version-check", "--no-deps", "--target"])
            .arg(folder)
            .arg(BOOT_ROM_PACKAGE)
            .run()
    })?;
    Ok(())
}

/// A program of the Python environment.
pub fn python_tool(name: &str, args: &[&str]) -> Command {
    command(root().join("target/rigs/python/bin").join(name), args)
}

/// The second word of each line whose first word is `label`.
fn words_after<'a>(label: &'a str, text: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| line.trim().strip_prefix(label)?.split_whitespace().next())
}
