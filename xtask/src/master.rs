//! `cargo xtask master`: builds the example I2C master, and measures what the SDK adds to its flash.

use std::fs;

use anyhow::{Context, Result, ensure};
use object::read::elf::ElfFile32;

use crate::arm::{TARGET, Toolchain};
use crate::firmware::flash_contents;
use crate::shell::{Run, root};

/// The example's crate.
pub const PACKAGE: &str = "lcdbridge-master";

const CLIENT_LIMIT_BYTES: usize = 6 * 1024;

pub fn run() -> Result<()> {
    Toolchain::find()?.cargo("build").args(["--package", PACKAGE, "--profile", "firmware"]).run()?;
    let added = flash_bytes("thermometer")?.saturating_sub(flash_bytes("baseline")?);
    println!("the Rust I2C client adds {added} of {CLIENT_LIMIT_BYTES} bytes of flash");
    ensure!(added <= CLIENT_LIMIT_BYTES, "the client is over its flash budget");
    Ok(())
}

fn flash_bytes(program: &str) -> Result<usize> {
    let path = root().join("target").join(TARGET).join("firmware").join(program);
    let bytes = fs::read(&path).with_context(|| path.display().to_string())?;
    Ok(flash_contents(&ElfFile32::parse(&*bytes)?)?.len())
}
