//! The commands in the README, the manual and the help run, on the simulator.
#![cfg(unix)]

use std::{fs, path::Path, process::Command};

use crate::{
    flash,
    harness::{BINARY, Outcome},
    input::replay,
};

/// The lines of a page's `sh` blocks that run the program.
fn commands(page: &str) -> Vec<String> {
    let blocks = page.split("```sh\n").skip(1).filter_map(|block| block.split("```").next());
    let lines =
        blocks.flat_map(|block| block.replace("\\\n", "").lines().map(str::to_owned).collect::<Vec<_>>());
    let lines = lines.map(|line| line.replace("cargo run -- ", "lcdbridge "));
    lines.filter(|line| line.starts_with("lcdbridge ") || line.contains("| lcdbridge ")).collect()
}

/// Runs a line in `folder`, with the simulator for whatever device it names.
fn check(line: &str, folder: &Path) {
    let mut words: Vec<String> =
        line.split(" # ").next().unwrap().trim_end().split(' ').map(str::to_owned).collect();
    // What changes the machine, needs a host's own programs, or runs until it is stopped, is only parsed.
    let lasts = ["sudo", "--socket", "--follow", "journalctl", "while", "~/", " list", " serve"]
        .iter()
        .any(|sign| line.contains(sign));
    if lasts {
        let start = words.iter().rposition(|word| word == "lcdbridge").unwrap();
        let own = words[start..].split(|word| ["|", ">", "&"].contains(&word.as_str())).next().unwrap();
        let parsed = lcdbridge_cli::definition().try_get_matches_from(shlex::split(&own.join(" ")).unwrap());
        return assert!(parsed.is_ok(), "{line}: {}", parsed.unwrap_err());
    }
    if let Some(option) = words.iter().position(|word| word == "--device") {
        let kind = words[option + 1].split(':').next().unwrap();
        words[option + 1] = if kind == "sim" { "sim".into() } else { format!("sim --link {kind}") };
    }
    if let Some(file) = words.iter_mut().find(|word| word.ends_with(".uf2")) {
        *file = "--check lcdbridge.uf2".into();
    }
    let shell = format!("lcdbridge() {{ \"$BINARY\" \"$@\"; }}; {}", words.join(" "));
    let mut sh = Command::new("sh");
    sh.args(["-c", &shell]).env("BINARY", BINARY).env("LCDBRIDGE_DEVICE", "sim").current_dir(folder);
    let outcome = Outcome::from(sh.output().unwrap());
    // An example of a fault is one that the doctor finds.
    let wanted = i32::from(line.contains("--fault") && line.contains("doctor"));
    assert!(
        outcome.status == Some(wanted) && !outcome.stderr.contains("does not fit"),
        "{line}: {outcome:#?}"
    );
}

/// A folder with the files that the examples name. The manual shows them, in blocks marked with their names.
fn workshop(manual: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lcdbridge.uf2"), flash::image()).unwrap();
    fs::write(folder.path().join("capture.vcd"), replay::named_capture("Hello")).unwrap();
    fs::write(
        folder.path().join("probes.vcd"),
        replay::named_capture("Hello").replace("RS", "D0").replace(" E ", " D1 "),
    )
    .unwrap();
    fs::create_dir_all(folder.path().join("docs/images")).unwrap();
    for block in manual.split("```text ").skip(1) {
        let (name, contents) = block.split("```").next().unwrap().split_once('\n').unwrap();
        fs::write(folder.path().join(name), contents).unwrap();
    }
    folder
}

fn page(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)).unwrap()
}

#[test]
fn the_pages_commands_run() {
    let folder = workshop(&page("docs/cli.md"));
    for name in ["README.md", "docs/cli.md"] {
        let commands = commands(&page(name));
        assert!(!commands.is_empty(), "{name}");
        commands.iter().for_each(|line| check(line, folder.path()));
    }
}

#[test]
fn the_helps_examples_run() {
    let folder = workshop(&page("docs/cli.md"));
    let mut unchecked = vec![lcdbridge_cli::definition()];
    while let Some(definition) = unchecked.pop() {
        let help = definition.get_after_help().unwrap().to_string();
        help.split_once("Example")
            .unwrap()
            .1
            .lines()
            .skip(1)
            .for_each(|line| check(line.trim(), folder.path()));
        unchecked.extend(definition.get_subcommands().cloned());
    }
}

#[test]
fn the_manual_names_every_command_and_setting() {
    let manual = page("docs/cli.md");
    let settings = crate::harness::run("--json config get").ok().json()["settings"].clone();
    let definition = lcdbridge_cli::definition();
    let commands = definition.get_subcommands().map(clap::Command::get_name);
    for name in commands.chain(settings.as_object().unwrap().keys().map(String::as_str)) {
        assert!(manual.contains(&format!("`{name}`")) || manual.contains(&format!("`{name} ")), "{name}");
    }
}
