//! Text as people bring it.

mod glyph;
pub mod replay;

use std::{fs, io::Write, thread};

use crate::harness::{Outcome, command, finish, pipe, quoted, run};

/// `text` as various programs save it, and whether its encoding has to be guessed.
fn forms(text: &str) -> Vec<(Vec<u8>, bool)> {
    let wide = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let coloured: String = text.lines().map(|line| format!("\x1b[1;32m{line}\x1b(B\x1b[m\x1b[K\n")).collect();
    vec![
        (text.trim_end().into(), false),
        (text.replace('\n', "\n\r").into(), false),
        (format!("{windows}\x1a").into(), false),
        (coloured.into(), false),
        (wide(&marked, u16::to_le_bytes), false),
        (wide(&marked, u16::to_be_bytes), false),
        (marked.into(), false),
        (wide(text, u16::to_le_bytes), true),
        (wide(text, u16::to_be_bytes), true),
        (encoding_rs::WINDOWS_1252.encode(&windows).0.into(), true),
    ]
}

#[track_caller]
fn check_forms(text: &str, show: impl Fn(&[u8]) -> Outcome) -> Outcome {
    let clean = show(text.as_bytes()).ok();
    for (bytes, guessed) in forms(text) {
        let outcome = if guessed { show(&bytes).says(0, "--encoding") } else { show(&bytes).ok() };
        assert_eq!(outcome.stdout, clean.stdout, "{bytes:02x?}");
    }
    clean
}

#[test]
fn every_form_of_a_text_gives_the_same_glass() {
    for arguments in ["print", "tail", "write --file -"] {
        let clean = check_forms("Café\t5 €\nà la carte\n", |bytes| pipe(bytes, arguments));
        assert_eq!(clean.glass(), "Café    5 €|à la carte", "{arguments}");
    }
}

#[test]
fn a_lone_return_ends_a_line_everywhere_but_in_tail() {
    assert_eq!(pipe("one\rtwo\r", "print").ok().glass(), "one|two");
    assert_eq!(pipe("print one\rwrite two\r", "run -").ok().glass(), "onetwo|");
    assert_eq!(pipe("100\r50\r", "bar --cells 2").ok().glass(), "█|");
    assert_eq!(pipe("first\rtwo\r", "tail").ok().glass(), "twost|");
}

#[test]
fn so_does_every_form_of_a_script_and_of_glyph_art() {
    let clean = check_forms("# Menü\nprint 'Café'\n\n\twrite --at 1,0 €\n", |bytes| pipe(bytes, "run -"));
    assert_eq!(clean.glass(), "Café|€");
    check_forms("·····\n·#·#·\n#####\n#####\n·###·\n··#··\n·····\n····#\n", show_art);
}

fn show_art(art: &[u8]) -> Outcome {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, art).unwrap();
    pipe(format!("glyph 0 --file {}\nprint -e '\\g0'", quoted(&file)), "run -")
}

#[test]
fn glyph_art_comes_in_many_hands() {
    let wanted = pipe("glyph 0 00,0a,1f,1f,0e,04,01,00\nprint -e '\\g0'", "run -").ok().stdout;
    for art in [
        "\n  .....\n  .#.#.  \n  #####\n\n  #####\n  .###.\n  ..#..\n  ....#\n  .....\n\n",
        "\n * *\n*****\n*****\n ***\n  *\n    *\n",
        "B00000,\nB01010,\nB11111,\nB11111,\n0b01110,\n0b00100,\n0b00001,\n0b00000",
        "0;0;0;0;0\n0;1;0;1;0\n1;1;1;1;1\n1;1;1;1;1\n0;1;1;1;0\n0;0;1;0;0\n0;0;0;0;1\n0;0;0;0;0\n;;;;\n",
    ] {
        assert_eq!(show_art(art.as_bytes()).ok().stdout, wanted, "{art}");
    }
    show_art(b"").refused("has 0 rows");
    show_art(".....\n".repeat(9).as_bytes()).refused("has 9 rows");
    show_art(b".....\n..#...\n").refused("line 2 is 6 dots wide");
    show_art(b".....\n..?..\n").refused("line 2 has '?'");
}

#[test]
fn other_encodings_are_named() {
    for (name, bytes, glass) in [
        ("windows-1251", &b"\xc6\xf3\xea"[..], "Жук|"),
        ("KOI8_R", b"\xf6\xd5\xcb", "Жук|"),
        ("cp437", b"caf\x82", "café|"),
        ("latin-1", b"caf\xe9", "café|"),
        ("latin-1", b"\xef\xbb\xbfcaf\xc3\xa9", "café|"),
    ] {
        let wanted = run(&format!("print {}", glass.trim_end_matches('|'))).ok().stdout;
        assert_eq!(pipe(bytes, &format!("print --encoding {name}")).ok().stdout, wanted, "{name}");
    }
    assert_eq!(
        pipe(b"\x83n\x83\x8d\x81[", "--json --encoding shift_jis print").ok().codes(0, 3),
        [0xca, 0xdb, 0xb0]
    );
    pipe(b"ok\ncaf\xe9!", "print --encoding utf-8").refused("not valid UTF-8 in line 2");
    pipe("x", "print --encoding klingon").refused("such as utf-8");
}

#[test]
fn what_is_no_text_is_refused() {
    pipe(b"\xff\xfe\0\0a\0\0\0", "print").refused("UTF-32");
    pipe((0..=255).collect::<Vec<u8>>(), "print").refused("binary");
    assert_eq!(pipe([(0..=255).collect(), b"\nup\nagain".to_vec()].concat(), "tail").glass(), "up|again");
}

#[test]
fn control_characters_are_never_commands() {
    let outcome = pipe(b"a\x01\x08\x0c\xfe\x58\xff\x02b", "--json print").says(0, "control");
    assert_eq!(outcome.glass(), "a???þXÿ?b|");
}

#[cfg(unix)]
#[test]
fn an_argument_need_not_be_utf_8() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};
    let with = |arguments| finish(command(arguments).arg(OsStr::from_bytes(b"caf\xe9")).spawn().unwrap(), "");
    assert_eq!(with("print").says(0, "Windows-1252").glass(), "café|");
    assert_eq!(with("print --encoding iso-8859-2").ok().glass(), "café|");
    with("print x --module").refused("UTF-8");
    with("run").refused("cannot read");
}

/// Writes `piece` to the command until it ends.
fn endless(piece: &str, arguments: &str) -> Outcome {
    let mut child = command(arguments).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let block = piece.repeat(1_000);
    thread::spawn(move || while stdin.write_all(block.as_bytes()).is_ok() {});
    finish(child, "")
}

#[test]
fn endless_input_ends() {
    assert_eq!(endless("y\n", "print").says(0, "first 64 KiB").glass(), "y|y");
    assert_eq!(endless("€", "print").says(0, "first 64 KiB").glass(), format!("{0}|{0}", "€".repeat(16)));
    endless(r"\x41\n", "print -e").says(0, "first 64 KiB");
    endless("clear\n", "run -").refused("16 MiB");
    endless(".....\n", "glyph 0 --file -").refused("64 KiB");
    endless("y\n", "marquee").refused("700 bytes");
}
