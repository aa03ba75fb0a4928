//! `cargo xtask emulate`: the image in the emulator, as a virtual bridge on a socket.

use std::process::Command;

use anyhow::Result;

use crate::shell::{Run, cargo, root};
use crate::{firmware, setup};

pub fn run(options: &[&str]) -> Result<()> {
    let mut emulate = rig_program("emulate")?;
    emulate.args(options);
    // Become the program, so that signals reach it and its exit status is ours.
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut emulate).into());
    #[cfg(not(unix))]
    emulate.run()
}

/// Builds the image and one of the programs in tests/src/bin that run it.
pub fn rig_program(name: &str) -> Result<Command> {
    setup::emulator()?;
    firmware::run()?;
    cargo(&["build", "--package", "lcdbridge-tests", "--features", "rigs", "--bin", name])
        .args(["--target-dir", "target"])
        .run()?;
    Ok(Command::new(root().join("target/debug").join(name)))
}
