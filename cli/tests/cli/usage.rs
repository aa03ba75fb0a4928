//! Help, messages and exit statuses.

use std::io;

use crate::harness::{command, finish, run};

#[test]
fn every_command_has_help_with_an_example() {
    fn check(definition: &clap::Command, path: &str) {
        let help = run(&format!("{path} --help")).ok().stdout;
        let examples = help.split_once("Example").unwrap_or_else(|| panic!("{path} has no example")).1;
        assert!(examples.contains("lcdbridge") && examples.contains(path.trim()), "{path}: {help}");
        assert!(definition.get_arguments().all(|argument| argument.get_help().is_some()), "{path}");
        for inner in definition.get_subcommands() {
            check(inner, &format!("{path} {}", inner.get_name()));
        }
    }
    lcdbridge_cli::definition().debug_assert();
    check(&lcdbridge_cli::definition(), "");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (arguments, cause) in [
        ("", "a command is missing"),
        ("prnit x", "'print'"),
        ("--module 17x3 print x", "PC1602WRF-FSO"),
        ("--module 40x4 --link pcf8574 print x", "two E lines"),
        ("--device serial print x", "is no device"),
        ("--oscillator 0 print x", "10 to 2000"),
        ("--device sim:nowhere --trace t.vcd print x", "--trace is for the simulator"),
        ("--device sim:nowhere print x --link i2c", "--link is for the simulator"),
        ("write --at 2,0 x", "row 2 is off the glass; use a row from 0 to 1"),
        ("write --at 0,16 x", "column 16"),
        ("write --at -1,0 x", "rows run from 0"),
        ("print x --file y", "cannot be used with"),
        ("print --file /no/such/file", "cannot read \"/no/such/file\""),
        ("glyph 0 00,20,00,00,00,00,00,00", "row 20 is wider than five dots"),
        ("glyph 0 00,01", "has 2 rows"),
        ("glyph 32 0,0,0,0,0,0,0,0", "0 to 31"),
        ("backlight 101", "0 to 100"),
        ("contrast -1", "0 to 100"),
        ("raw instruction 100", "00 to ff"),
        ("raw instruction 01 b0", "no address 30"),
    ] {
        run(arguments).refused(cause);
    }
}

#[test]
fn a_missing_device_is_never_replaced_by_the_simulator() {
    assert_eq!(run("--device usb:NO-SUCH-SERIAL print x").says(1, "`lcdbridge list`").stdout, "");
    #[cfg(unix)]
    assert_eq!(run("--json --device sim:nowhere print x").says(1, "lcdbridge sim --socket").stdout, "");
}

#[test]
fn the_option_overrides_a_bad_variable() {
    let with_variable =
        |arguments| finish(command(arguments).env("LCDBRIDGE_DEVICE", "bad").spawn().unwrap(), "");
    with_variable("print x").refused("LCDBRIDGE_DEVICE");
    assert_eq!(with_variable("print x --device sim").ok().glass(), "x|");
}

#[test]
fn no_message_carries_a_users_control_characters() {
    let hostile = "'a\x1b]0;t\x07\x1b[2J\r\u{9b}\u{202e}b'";
    for form in [
        "_",
        "--module _ info",
        "--device _ info",
        "--device sim:_ info",
        "run _",
        "config set rom _",
        "big _",
    ] {
        let outcome = run(&form.replace('_', hostile));
        let is_tame = |c: char| c == '\n' || !(c.is_control() || c == '\u{202e}');
        assert!(
            matches!(outcome.status, Some(1 | 2)) && outcome.stderr.starts_with("error: "),
            "{outcome:?}"
        );
        assert!(outcome.stderr.chars().all(is_tame), "{outcome:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    for (arguments, status) in
        [("print x", 0), ("completions bash", 0), ("--help", 0), ("--json info", 0), ("oops", 2)]
    {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let ended = command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(ended.code(), Some(status), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let full = std::fs::File::create("/dev/full").unwrap();
    finish(command("info").stdout(full).spawn().unwrap(), "").says(1, "cannot write to standard output");
    run("print x --trace /dev/full").says(1, "cannot write the trace");
}

#[test]
fn the_binary_carries_completions_and_the_udev_rule() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(run(&format!("completions {shell}")).ok().stdout.contains("marquee"), "{shell}");
    }
    assert!(run("udev-rule").ok().stdout.contains(r#"ATTRS{product}=="lcdbridge""#));
}
