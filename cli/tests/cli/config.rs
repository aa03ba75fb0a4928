//! `config`, `reboot` and `info`.

use serde_json::json;

use crate::harness::{pipe, run, script};

#[test]
fn every_setting_is_set_saved_and_read_back() {
    let wanted = json!({
        "module": "20x4", "rom": "a02", "wiring": "4bit-rw", "oscillator": 140, "bus": "pcf8574:0x27:common",
        "i2c-address": "0x30", "i2c-mode": "matrix-orbital", "serial-text": "utf8", "repair": "1500ms",
        "backlight": 7, "contrast": 8, "colour": "cyan", "rotate": "90s", "startup": r"Hi\\\n\g03\xf4",
    });
    let settings = wanted.as_object().unwrap();
    assert_eq!(settings.len(), lcdbridge::Settings::default().to_list().len());
    let word = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), str::to_owned);
    let pairs: String = settings.iter().map(|(name, value)| format!(" {name} '{}'", word(value))).collect();
    // There is no backpack at that address, which only makes for a warning.
    let outcome = script("", &format!("config set -e{pairs} --save\nreboot\nconfig get")).says(0, "0x27");
    assert_eq!(outcome.json()["results"][0]["settings"], wanted);
}

#[test]
fn only_saved_settings_outlast_a_restart() {
    let lines = "config set contrast 60\nconfig save\nconfig set contrast 70\ninfo\nprint x\nreboot\ninfo";
    let outcome = script("", lines).ok();
    let object = outcome.json();
    let (before, after) = (&object["results"][0], &object["results"][2]);
    assert_eq!(
        (&before["unsaved"], &after["unsaved"], &after["reset"]),
        (&json!(true), &json!(false), &json!("requested"))
    );
    assert_eq!((outcome.glass(), &object["glass"]["contrast"]), ("|".into(), &json!(60)));
    let reset = script("--wiring 4bit", "config set contrast 60 --save\nconfig reset --save\nreboot");
    assert_eq!(reset.ok().json()["glass"]["contrast"], 50);
}

#[test]
fn the_startup_screen_keeps_its_glyphs() {
    let draw = "glyph 9 1f,11,11,11,11,11,15,1f\nprint -e '0123456789abcde\\g9' ' Café'";
    // The drawing has the glyph's dots, which the rows of the JSON do not.
    let wanted = pipe(draw, "run -").ok().stdout;
    assert!(wanted.ends_with("█▀▀▀█\n  █···█\n  █···█\n  █▄█▄█\n"), "{wanted}");
    for set in ["--startup-from-screen", r"-e startup '0123456789abcde\g9\n Café'"] {
        let lines = format!("{draw}\nconfig set {set} --save\nglyph 9 0,0,0,0,0,0,0,0\nclear\nreboot");
        assert_eq!(pipe(lines, "run -").ok().stdout, wanted, "{set}");
    }
}

#[test]
fn one_setting_prints_bare() {
    assert!(run("--module 20x4 config get module").ok().stdout.starts_with("20x4\n┌"));
}

#[test]
fn a_bad_setting_is_refused() {
    for (words, cause) in [
        ("size 20x4", "is no setting"),
        ("module", "needs a value"),
        ("rom a01", "a00, a02, 0b, 0t, or auto"),
        ("oscillator 10", "50 to 350"),
        ("i2c-address 0x78", "0x08 to 0x77"),
        ("repair 50ms", "100 ms or more"),
        ("repair 5", "100ms to 65s"),
        ("bus pcf8574:50", "mostly 0x27"),
        ("bus spi", "use parallel"),
        ("module 40x4 bus pcf8574", "two E lines"),
        (&format!("startup {}", "x".repeat(701)), "limit of 700"),
    ] {
        run(&format!("config set {words}")).refused(cause);
    }
}

#[test]
fn what_the_link_cannot_do_is_said() {
    run("--link pcf8574 config save").says(1, "no flash");
    assert_eq!(script("--link pcf8574", "read\nreboot").says(1, "line 2: with no bridge").stdout, "");
    run("--link i2c config set i2c-mode pcf8574 --save").refused("use USB");
    run("--link i2c config set i2c-mode pcf8574").says(0, "another protocol");
    assert_eq!(script("--link i2c", "config set i2c-address 0x31\nprint moved").ok().glass(), "moved|");
}
