//! The `lcdbridge` command.

fn main() -> std::process::ExitCode {
    lcdbridge_cli::main()
}
