//! The inside of the `lcdbridge` command. It is a library only so that its parsers can be fuzzed and its manual
//! page generated, and promises no stability: programs use the `lcdbridge` crate.
#![doc(hidden)]

mod args;
mod backpacks;
mod commands;
mod console;
mod failure;
mod input;
mod interrupt;
mod output;
mod session;
mod simulation;
mod values;

use std::process::ExitCode;

pub use commands::{flash::uf2::check as check_uf2, script::check_syntax as check_script};
pub use input::{
    backslash::expand as expand_backslashes,
    decode::{Decoder, Follows, decode},
    glyph,
};

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let outcome =
        commands::parse(std::env::args_os().collect()).and_then(|cli| cli.map_or(Ok(()), commands::run));
    if let Err(failure) = &outcome {
        console::error(failure);
    }
    interrupt::end_if_by_sigint();
    outcome.map_or_else(|failure| failure.exit_code(), |()| ExitCode::SUCCESS)
}

/// The command line's definition.
pub fn definition() -> clap::Command {
    <commands::Cli as clap::CommandFactory>::command()
}
