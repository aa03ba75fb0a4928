//! Text, the instruction set, and the simulator's options.

use std::fs;

use serde_json::json;

use crate::harness::{pipe, quoted, rows, run, script};

#[test]
fn the_main_job_draws_the_glass() {
    let drawing = "┌────────────────┐\n│Hello           │\n│world           │\n└────────────────┘\n";
    assert_eq!(run("--device sim print Hello world").ok().stdout, drawing);
}

#[test]
fn every_part_shows_its_text_on_every_wiring_and_link() {
    for part in lcdbridge::Module::PARTS {
        let wirings =
            lcdbridge::Wiring::ALL.iter().map(|wiring| format!("--wiring {wiring} --oscillator 190"));
        for path in wirings.chain(
            ["i2c", "pcf8574", "mcp23017", "mcp23008", "aip31068"].map(|link| format!("--link {link}")),
        ) {
            let glass = run(&format!("print 0123456789ABCDEF --module {part} {path}")).ok().glass();
            assert_eq!(glass.trim_end_matches('|'), "0123456789ABCDEF", "{part} {path}");
        }
    }
}

#[test]
fn long_text_wraps_and_is_cut_with_a_warning() {
    let date = pipe("Sun Dec 20 06:15:07 UTC 2026\n", "--module PC1601LRU-AWB print");
    assert_eq!(date.says(0, "10 characters cut").glass(), "Sun Dec 20 06:15");
    assert_eq!(pipe("Sun Dec 20 06:15:07 UTC 2026\n", "print").ok().glass(), "Sun Dec 20 06:15|:07 UTC 2026");
    assert_eq!(
        pipe("0123456789abcdef\n0123456789ABCDEF\n\n", "print").ok().glass(),
        "0123456789abcdef|0123456789ABCDEF"
    );
    assert_eq!(run("--json print a b c").says(0, "1 character cut").json()["cut"], 1);
    let long = format!("--json print --wrap words {}", "x".repeat(2_000));
    assert_eq!(run(&long).says(0, "cut").json()["cut"], 2_000 - 32);
}

#[test]
fn the_count_of_cut_characters_has_no_ceiling() {
    for verb in ["print", "write"] {
        let outcome = run(&format!("--json {verb} {}", "x".repeat(100_000)));
        assert_eq!(outcome.says(0, "99968 characters cut").json()["cut"], 100_000 - 32);
    }
}

#[test]
fn write_reads_standard_input() {
    assert_eq!(pipe("x\n", "write --at 1,2").ok().glass(), "|  x");
}

#[test]
fn british_and_american_spellings_both_work() {
    assert_eq!(run("print --align centre ab").ok().glass(), "       ab|");
    let lines = "backlight on --color green\nconfig get colour";
    let outcome = script("--link mcp23017", lines).ok();
    assert_eq!(outcome.json()["results"][0]["settings"]["colour"], "green");
}

#[test]
fn print_aligns_and_wraps_at_words() {
    assert_eq!(run("print --align right 42 ''").ok().glass(), "              42|");
    let centred = run("print --align center --wrap words 'the quick brown foxes'");
    assert_eq!(centred.ok().glass(), "the quick brown|     foxes");
}

#[test]
fn text_may_start_with_a_dash_and_a_misspelt_option_is_not_text() {
    assert_eq!(run("print -5 '-3.5 dB' --align right").ok().glass(), "              -5|         -3.5 dB");
    assert_eq!(run("print '--->' '-- hi --'").ok().glass(), "--->|-- hi --");
    assert_eq!(run("write --at 1,1 -- --help").ok().glass(), "| --help");
    run("print --algin right x").refused("'--algin'");
}

#[test]
fn escapes_need_e() {
    assert_eq!(run(r"print 'a\nb\x41'").ok().glass(), r"a\nb\x41|");
    assert_eq!(run(r"print -e 'a\nb\x41\\\tc'").ok().glass(), r"a|bA\ c");
    for (text, cause) in
        [(r"\q", r"\q is no escape"), (r"\x4", "two hex"), (r"\g32", r"\g0 to \g31"), ("a\\", "no escape")]
    {
        run(&format!("print -e '{text}'")).refused(cause);
    }
}

#[test]
fn a_glyph_reaches_cgram_and_leaves_the_cursor() {
    let outcome = script("", "cursor --at 1,5\nglyph 31 00,0a,1f,1f,0e,04,00,01\nwrite -e 'A\\g311'").ok();
    assert!(matches!(outcome.codes(1, 8)[5..], [b'A', 0..16, b'1']), "{outcome:?}");
    run(r"print -e '\g5'").says(0, "glyph 5 is blank");
    let drawn = pipe("glyph 0 1f,00,00,1f,11,11,00,00\nprint -e '\\g0'", "run -").ok().stdout;
    assert!(drawn.ends_with("₀ ▀▀▀▀▀\n  ▄▄▄▄▄\n  █···█\n  ·····\n"), "{drawn}");
}

#[test]
fn only_a_replaced_character_is_warned_of() {
    assert_eq!(run("--json print 30°C").ok().codes(0, 4), [0x33, 0x30, 0xdf, 0x43]);
    let outcome = run("--json print 'a漢'").says(0, "漢 as ?");
    assert_eq!(outcome.json()["replaced"], json!([{ "row": 0, "column": 1, "wanted": "漢", "shown": "?" }]));
    assert_eq!(run("print àáâãåèéêë").says(0, "ë as e").glass(), "àáâãåèéêe|");
}

#[test]
fn read_gives_unicode_back() {
    let outcome = script("", "print 'Gru\u{308}ße 漢' '5 €'\nread").says(0, "line 1");
    assert_eq!(rows(&outcome.json()["results"][1]["rows"]), "Grüße 漢|5 €");
    assert!(run("read").ok().stdout.starts_with(&format!("{0:16}\n{0:16}\n┌", "")));
}

#[test]
fn the_instruction_set_is_reachable() {
    for (lines, glass) in [
        ("print abc\nclear\nwrite x", "x|"),
        ("print abc\nshift right 3\nshift left", "  abc|"),
        ("print abc\nshift right 3\nhome\nwrite x", "xbc|"),
        ("print abc\ndisplay off", "|"),
        ("print abc\ndisplay off\ndisplay on", "abc|"),
        ("entry left\nwrite --at 1,3 abc", "| cba"),
        ("cursor --at 0,4\nentry right --shift\nwrite ab", "  ab|"),
        ("raw instruction 01 0xc2\nraw write 48,69", "|  Hi"),
    ] {
        assert_eq!(script("", lines).ok().glass(), glass, "{lines}");
    }
    let results = &script("", "print Hi\nhome\nraw read 2\nraw address").ok().json()["results"];
    assert_eq!((&results[1]["bytes"], &results[2]["address"]), (&json!([0x48, 0x69]), &json!(2)));
}

#[test]
fn the_cursor_and_the_light_show() {
    let object = script("", "cursor --at 1,2 --style both\nbacklight 40\ncontrast 70\ncursor").ok().json();
    let glass = &object["glass"];
    let cursor = json!({ "row": 1, "column": 2, "style": "both" });
    assert_eq!((&glass["cursor"], &object["results"][0]["cursor"]), (&cursor, &cursor));
    assert_eq!((&glass["backlight"], &glass["contrast"]), (&json!(40), &json!(70)));
    assert!(run("backlight off").ok().stdout.contains("backlight off"));
    run("--link pcf8574 contrast 10").says(0, "potentiometer");
}

#[test]
fn a_timing_violation_fails_the_command() {
    let outcome = run("--json --wiring 4bit --oscillator 140 print Hello").says(1, "timing violation");
    assert!(outcome.json()["violations"][0].as_str().unwrap().contains("busy"));
    assert_eq!(run("--wiring 4bit-rw --oscillator 140 print Hello").ok().glass(), "Hello|");
    let told = script("--wiring 4bit --oscillator 140", "config set oscillator 140\nprint Hello");
    assert_eq!(told.ok().glass(), "Hello|");
}

#[test]
fn the_trace_and_the_screenshot_are_written() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("a.vcd");
    let picture = folder.path().join("a.png");
    let options = format!("--trace {} --screenshot {}", quoted(&trace), quoted(&picture));
    run(&format!("{options} write --at 9,0 x")).refused("row 9");
    assert!(!picture.exists());

    run(&format!("{options} print Hi")).ok();
    let trace = fs::read_to_string(trace).unwrap();
    assert!(trace.contains(" db7 ") && trace.lines().filter(|line| line.starts_with('#')).count() > 100);
    assert!(fs::read(picture).unwrap().starts_with(b"\x89PNG"));
    run(&format!("print x --screenshot {}", quoted(folder.path().join("no/a.png")))).refused("cannot create");
}

#[test]
fn a_dead_lcd_fails_a_change_but_not_a_query() {
    run("--fault absent print x").says(1, "the LCD does not answer");
    assert_eq!(run("--json --fault absent info").ok().json()["lcd"], "silent");
    assert_eq!(run("--json --fault absent config get").ok().json()["settings"]["wiring"], "8bit-rw");
    run("--fault absent config set contrast 40 --save").says(0, "warning: the LCD does not answer");
}

#[test]
fn the_warnings_say_what_was_done_to_crowded_text() {
    let capitals = run("print 'Σύνδεση δικτύου' 'Παρακαλώ ψάξτε'").says(0, "text shown in capitals");
    assert_eq!(capitals.stderr.lines().count(), 1, "{}", capitals.stderr);
    run("print 'Включить чайник' 'Подача воды'").says(0, "in capitals").says(0, "substituted: ь as b;");
    let rows = "'Съешь же ещё этих' 'мягких французских' 'булок, да выпей же'";
    run(&format!("--module 20x4 print {rows}")).says(0, "in Latin letters: ").says(0, "французских as fr");
    assert_eq!(run("print 'Hẹn giờ tưới'").ok().glass(), "Hẹn giờ tưới|");
}
