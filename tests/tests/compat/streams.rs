//! Matrix Orbital streams that are split, cut off, repeated or random.

use std::time::Duration;

use fastrand::Rng;
use lcdbridge_protocol::{SerialText, Setting};

use crate::{HEART, SAVE_DELAY, bridge, glass, send};

/// Text and commands with small arguments, so that most of them do something.
fn random_stream(random: &mut Rng) -> Vec<u8> {
    let mut piece = || match random.u8(..8) {
        0 | 1 => vec![0xfe, random.u8(0x23..0x7f)],
        2 => vec![0xfe, random.u8(..)],
        3 | 4 => vec![random.u8(..14)],
        _ => vec![random.u8(..)],
    };
    (0..150).flat_map(|_| piece()).collect()
}

#[test]
fn any_split_gives_the_same_glass_and_nothing_wedges_the_port() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let module = random.choice(["16x1", "16x2", "20x4", "40x4"]).unwrap();
        let text = [Setting::SerialText(random.choice([SerialText::Raw, SerialText::Utf8]).unwrap())];
        let stream = random_stream(&mut random);
        let (whole, split) = (bridge(module, &text), bridge(module, &text));
        whole.write_serial(&stream);
        for piece in stream.chunks(random.usize(1..9)) {
            split.write_serial(piece);
            split.run_for(Duration::from_micros(random.u64(..2_000)));
        }
        let (expected, found) = (glass(&whole), glass(&split));
        assert!(found.looks_like(&expected), "seed {seed}:\n{}\n{}", expected.text(), found.text());
        assert_eq!((found.light(), split.read_serial()), (expected.light(), whole.read_serial()));

        split.close_serial();
        assert_eq!(send(&split, b"\xfe\x58ok").text(), "ok", "seed {seed}");
    }
}

#[test]
fn a_command_that_is_cut_off_does_not_eat_the_next_clients_bytes() {
    let command = [b"\xfe\x4e\x00", &HEART[..]].concat();
    for length in 1..command.len() {
        let closed = bridge("16x2", &[]);
        let silent = bridge("16x2", &[]);
        closed.write_serial(&command[..length]);
        closed.close_serial();
        assert_eq!(send(&closed, b"hello").text(), "hello");

        silent.write_serial(&command[..length]);
        silent.run_for(Duration::from_millis(1_100));
        assert_eq!(send(&silent, b"hello").text(), "hello");
    }
}

#[test]
fn resent_settings_cost_no_lcd_traffic_and_no_flash_write() {
    let saved = b"\xfe\xd1\x08\x02\xfe\x98\x80\xfe\x91\x60\xfe\x40start-up  screen";
    let live = b"\xfe\x42\x00\xfe\x99\x80\xfe\x50\x60\xfe\xd0\xff\x00\x00\xfe\x56\xfe\x4a\xfe\x54\xfe\x43";
    let update =
        [saved, &live[..], b"\xfe\x4e\x00", &HEART, b"\xfe\x47\x01\x01same \x00\xfe\x47\x03\x02"].concat();
    let bridge = bridge("8x2", &[]);
    let cost = |rounds: usize| {
        for _ in 0..rounds {
            bridge.write_serial(&update);
            bridge.run_for(Duration::from_millis(125));
        }
        bridge.run_for(SAVE_DELAY);
        (bridge.bench().lcd(|lcd| lcd.counters().pulses), bridge.flash().steps())
    };
    let before = cost(0);
    let first = cost(1);
    assert!(first.0 > before.0 && first.1 > before.1);
    assert_eq!(cost(80), first);
}

#[test]
fn ten_thousand_backlight_changes_write_no_flash_and_a_saved_slider_writes_once() {
    let slider = bridge("16x2", &[]);
    let single = bridge("16x2", &[]);
    let slide = |code: u8| {
        for step in 0..10_000_u32 {
            slider.write_serial(&[0xfe, code, step as u8]);
            slider.run_for(Duration::from_millis(1));
        }
        slider.run_for(SAVE_DELAY);
        slider.flash().steps()
    };
    let unwritten = single.flash().steps();
    assert_eq!(slide(0x99), unwritten);
    // The last step is 15 of 255.
    assert_eq!(glass(&slider).light().backlight, 6);
    single.write_serial(b"\xfe\x98\x0f");
    single.run_for(SAVE_DELAY);
    assert!(single.flash().steps() > unwritten);
    assert_eq!(slide(0x98), single.flash().steps());
}

#[test]
fn a_modem_probe_changes_no_setting_and_gets_no_answer() {
    let bridge = bridge("16x2", &[]);
    let before = (glass(&bridge).light(), bridge.flash().steps());
    bridge.write_serial(b"AT+GCAP\r\x7e\x00\x78\xf0\x7e");
    bridge.run_for(SAVE_DELAY);
    let glass = glass(&bridge);
    assert_eq!((glass.light(), bridge.flash().steps()), before);
    assert_eq!((glass.rows()[0].trim(), bridge.read_serial()), ("AT+GCAP", vec![]));
}
