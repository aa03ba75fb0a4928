//! `bar`, `big`, `marquee`, `tail` and `demo`.

use lcdbridge::{Geometry, Rom};

use crate::harness::{pipe, run, script};

#[test]
fn bars_are_exact_to_the_dot_on_every_rom() {
    for rom in Rom::ALL {
        let bar = |arguments| run(&format!("--rom {rom} bar {arguments}")).ok().glass();
        assert_eq!(bar("--max 80 13 1"), "██▋|▏");
        assert_eq!(bar("--direction up --max 16 3 8 9 16"), "  ▁█|▃███");
        assert_eq!(bar("--direction left --at 1,3 --max 20 6"), "|  ▕█");
    }
    assert_eq!(run("bar -5 --min -10 --max 10 --cells 4 --at 1,2").ok().glass(), "|  █");
    assert_eq!(
        script("", "print 'CPU xxxxxxxx 50%'\nbar 50% --at 0,4 --cells 8").ok().glass(),
        "CPU ████     50%|"
    );
}

#[test]
fn a_bar_follows_standard_input() {
    assert_eq!(pipe("10\n\n 250 \r\n25 50", "bar --cells 4").ok().glass(), "█|██");
    assert_eq!(pipe("250\n", "bar --cells 4").ok().glass(), "████|");
}

#[test]
fn a_bar_clamps_and_overlooks_spaces() {
    assert_eq!(run("bar 4.7 -1 --max 4 --cells 4").ok().glass(), "████|");
    assert_eq!(run("bar ' 62' '62 % '").ok().glass(), run("bar 62 62").ok().glass());
}

#[test]
fn bar_and_big_outlast_a_bad_line() {
    let endless = "9".repeat(200_000);
    for (arguments, good, bad, cause) in [
        ("bar", "50", "0,5", "\"0,5\" is no value"),
        ("bar", "50", "1 2 3", "there are 3 values"),
        ("bar", "50", &endless, "the line is over the limit"),
        ("big", "42", "N/A", "'N' has no big form"),
        ("big", "42", "1234567", "that needs"),
    ] {
        let wanted = run(&format!("{arguments} {good}")).ok().glass();
        for lines in [format!("1\n{bad}\n{good}\n"), format!("{good}\n{bad}")] {
            let outcome =
                pipe(lines, arguments).says(0, &format!("warning: standard input, line 2: {cause}"));
            assert_eq!(outcome.glass(), wanted, "{cause}");
        }
    }
}

#[test]
fn big_digits_fill_their_field_and_leave_the_rest() {
    let one = run("big 1 --align right --cells 5").ok().glass();
    assert_eq!(one, "    █|    █");
    let replaced = script("", "write --at 1,14 ok\nbig 88.8 --cells 14\nbig 1 --align right --cells 14");
    assert_eq!(replaced.ok().glass(), format!("{0:>14}|{0:>14}ok", "█"));
    assert_eq!(pipe("8\n1\n", "big --align right --cells 5").ok().glass(), one);
    assert_eq!(run("--module 20x4 big 1").ok().glass(), "  █|  █|  █|  █");
    // The right edge shows that the command line and the firmware agree on the width.
    for text in ["12:34", "-1.1", "1 1", ":1", "1..1"] {
        let glass = run(&format!("big '{text}' --align right")).ok().glass();
        assert!(
            glass.split('|').all(|row| row.chars().count() == 16 && row.ends_with('█')),
            "{text}: {glass}"
        );
    }
}

#[test]
fn a_big_point_stands_clear_of_the_digits() {
    let four_rows = run("--module 20x4 big 22.5").ok().glass();
    assert_eq!(four_rows, "▀▀█ ▀▀█ █▀▀|▄▄█ ▄▄█ █▄▄|█   █     █|█▄▄ █▄ ﹒ ▄█");
    assert!(run("big 2,5").ok().glass().ends_with("|█▂ ﹐ ▂█"));
}

#[test]
fn big_text_has_units_and_signs_on_every_rom() {
    for rom in Rom::ALL {
        let big = |text: &str| run(&format!("--module 20x4 --rom {rom} big {text}")).ok().glass();
        assert_eq!(big("21°C"), "▀▀█   █ █▀█ █▀▀|▄▄█   █ █▄█ █|█     █     █|█▄▄   █     █▄▄");
        assert_eq!(big("+F%"), "    █▀▀ █ ▄|▄█▄ █▄▄  ▄▀| ▀  █   ▄▀|    █   ▀ █");
        assert_eq!(big("21℃"), big("21°C"));
    }
}

#[test]
fn a_whole_time_of_day_fits_twenty_columns() {
    let four_rows =
        run("--module 20x4 big 12:34:56").ok().glass().replace('\u{1fb89}', "▐").replace('･', "·");
    assert_eq!(
        four_rows,
        "  ▋ ▀▋  ▀▋▐ ▋ ▐▀ ▐▀|  ▋ ▄▋· ▄▋▐▄▋·▐▄ ▐▄|  ▋▐  ·  ▋  ▋·  ▋▐ ▋|  ▋▐▄   ▄▋  ▋  ▄▋▐▄▋"
    );
    let two_rows = run("--module 20x2 big 23:59:08").ok().glass();
    assert!(two_rows.split('|').all(|row| row.chars().count() == 20), "{two_rows}");
}

#[test]
fn a_widget_that_does_not_fit_is_refused() {
    for (arguments, cause) in [
        ("bar 1 --max 0", "no range"),
        ("bar nan", "use a number"),
        ("bar 1 2 3", "3 values and room for 2 bars"),
        ("bar 1 --at 0,10 --cells 7", "7 cells where there is room for 6"),
        ("bar --at 2,0", "row 2"),
        ("big 12a", "'a' has no big form"),
        ("big 123456", "18 cells"),
        ("big 1234 --cells 14", "15 cells"),
        ("big 1 --rows 3", "2 or 4"),
        ("--module 16x1 big 1", "need 2 rows"),
        ("marquee x --row 2", "row 2"),
        ("marquee x --step 1ms", "20ms to 60s"),
    ] {
        run(arguments).refused(cause);
    }
}

#[test]
fn a_marquee_moves_while_the_other_row_stands() {
    let lines = "print Still\nmarquee --row 1 --step 100ms 'abcdefghijklmnopqrstuvwxyz'\nsleep 350ms";
    assert_eq!(script("", lines).ok().glass(), "Still|defghijklmnopqrs");
}

#[test]
fn tail_shows_the_end_of_a_flood_and_of_a_long_line() {
    let flood: String = (1..=100_000).map(|number| format!("line {number}\n")).collect();
    assert_eq!(
        pipe(flood, "--module 20x4 tail").ok().glass(),
        "line 99997|line 99998|line 99999|line 100000"
    );
    // Two cells in five bytes, so the pieces are cut at every place: between a letter and its mark too.
    let line = "e\u{301}é".repeat(80_000) + "end";
    assert_eq!(pipe(line, "tail").ok().glass(), format!("{}|end", "é".repeat(16)));
}

#[test]
fn tail_is_a_small_terminal() {
    for (output, glass) in [
        ("Copy\n10%\r50%\r90%", "Copy|90%"),
        ("0123456789abcdef\rX", "X123456789abcdef|"),
        ("wait /\x08-\x08\\\x08ok", "wait ok|"),
        ("wait /\x1b[D-\x1b[1G>", ">ait -|"),
        ("\x08\x08a", "a|"),
        ("one\nlong line\r\x1b[Kok", "one|ok"),
        ("abcdef\x1b[3D\x1b[1K", "    ef|"),
        ("abc\x1b[2Kd", "   d|"),
        // What `clear` prints for xterm and for the Linux console, and what `reset` starts with.
        ("a\nb\nc\x1b[H\x1b[2J\x1b[3Jnew", "new|"),
        ("a\nb\nc\n\x1b[H\x1b[Jnew\n", "new|"),
        ("a\nb\x1bcnew", "new|"),
        ("one\ntwo\x1b[2J\x1b[1;1H", "|"),
        ("one\ntwo\n\x1b[HONE\nT", "ONE|Two"),
        ("one\n\rtwo\n\r", "one|two"),
        // Colours, a title, a hidden cursor and other moves are dropped.
        ("\x1b[?25la\x1b[1;31mb\x1b]0;title\x07c\x1b[2;9Hd\x1b[Ae\x1b[5Cf\x1b[?2Jg", "abcdefg|"),
    ] {
        assert_eq!(pipe(output, "tail").ok().glass(), glass, "{output:?}");
    }
    let overwritten = "a long row\n".repeat(4) + "\x1b[H" + &"x\n".repeat(5);
    assert_eq!(pipe(overwritten, "--module 20x4 tail").ok().glass(), "x long row|x long row|x long row|x");
}

#[test]
fn the_demo_fits_every_size_and_rom() {
    for (size, rom) in Geometry::ALL.iter().zip(Rom::ALL.iter().cycle()) {
        let outcome = script(&format!("--module {size} --rom {rom} --wiring 8bit"), "demo").ok();
        // The ROM 0t has one code for both of these signs.
        let glass = outcome.glass().replace('·', "°");
        assert!(glass.contains("°C") && !glass.contains('?'), "{size} {rom}: {outcome:?}");
    }
}
