//! Writes the manual pages into the folder that its argument names, for `cargo xtask dist`.

fn main() -> std::io::Result<()> {
    let folder = std::env::args_os().nth(1).ok_or(std::io::Error::other("name a folder"))?;
    clap_mangen::generate_to(lcdbridge_cli::definition(), folder)
}
