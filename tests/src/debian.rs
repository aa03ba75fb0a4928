//! The Debian packages that `cargo xtask test` unpacks, rather than installs, under `target/rigs/`.
//!
//! Installing them would add a kernel to the machine and start LCDd and lcd4linux as services.

use std::path::PathBuf;
use std::process::Command;

use crate::project::in_project;

/// The path of `name` among the unpacked files.
///
/// # Panics
/// If it is missing: a rig that cannot start fails.
pub fn path(name: &str) -> PathBuf {
    let path = in_project("target/rigs/debian").join(name);
    assert!(path.exists(), "{} is missing; `cargo xtask test` unpacks it", path.display());
    path
}

/// A command that runs an unpacked program with the libraries that were unpacked beside it.
pub fn command(program: &str) -> Command {
    let mut command = Command::new(path(program));
    command.env("LD_LIBRARY_PATH", library_path());
    command
}

/// The unpacked libraries, as a value for `LD_LIBRARY_PATH`.
pub fn library_path() -> String {
    format!("{0}usr/lib/x86_64-linux-gnu:{0}lib/x86_64-linux-gnu", path("").display())
}
