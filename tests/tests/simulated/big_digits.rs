//! What big digits look like.

use lcdbridge::sim::Link;

use crate::{open, setup};

/// Checks that `text`, as tall as `picture`, shows as that picture.
#[track_caller]
fn assert_draws(module: &str, text: &str, picture: &[&str]) {
    let (mut lcd, sim) = open(setup(module), Link::Usb);
    lcd.big((0, 0), picture.len() as u8, text).unwrap();
    let (shown, picture) = (sim.glass().text(), picture.join("\n"));
    assert!(shown == picture, "{text} shows as\n{shown}\nand not as\n{picture}");
}

#[test]
#[rustfmt::skip]
fn each_digit_has_its_shape() {
    assert_draws("40x2", "0123456789", &[
        "█🮂█   █ 🮀🮀█ 🮀🮀█ █▂█ █🮀🮀 █🮀🮀 🮂🮂█ █🮀█ █🮀█",
        "█▂█   █ █▂▂ ▂▂█   █ ▂▂█ █▂█   █ █▂█ ▂▂█",
    ]);
    assert_draws("40x4", "0123456789", &[
        "█▀█   █ ▀▀█ ▀▀█ █ █ █▀▀ █▀▀ ▀▀█ █▀█ █▀█",
        "█ █   █ ▄▄█ ▄▄█ █▄█ █▄▄ █▄▄   █ █▄█ █▄█",
        "█ █   █ █     █   █   █ █ █   █ █ █   █",
        "█▄█   █ █▄▄ ▄▄█   █ ▄▄█ █▄█   █ █▄█ ▄▄█",
    ]);
}

#[test]
#[rustfmt::skip]
fn each_sign_and_unit_has_its_shape() {
    assert_draws("40x2", "-+°CF %", &[
        "▂▂▂ ▂▆▂ █🮀█ █🮂🮂 █🮀🮀      o/",
        "     ▀      █▂▂ █        /o",
    ]);
    assert_draws("40x4", "-+°CF %", &[
        "        █▀█ █▀▀ █▀▀     █ ▄",
        "▄▄▄ ▄█▄ █▄█ █   █▄▄      ▄▀",
        "     ▀      █   █       ▄▀",
        "            █▄▄ █       ▀ █",
    ]);
}

#[test]
#[rustfmt::skip]
fn a_point_or_a_comma_stands_clear_of_the_strokes_beside_it() {
    assert_draws("20x2", "2.52,5", &[
        "🮀🮀█ █🮀🮀 🮀🮀█ █🮀🮀",
        "█▂ ﹒ ▂█ █▂ ﹐ ▂█",
    ]);
    assert_draws("20x4", "2.52,5", &[
        "▀▀█ █▀▀ ▀▀█ █▀▀",
        "▄▄█ █▄▄ ▄▄█ █▄▄",
        "█     █ █     █",
        "█▄ ﹒ ▄█ █▄ ﹐ ▄█",
    ]);
}

#[test]
#[rustfmt::skip]
fn text_is_drawn_thinner_only_if_it_would_run_off_the_glass() {
    assert_draws("16x2", "2:345", &[
        "🮀🮀█･🮀🮀█ █▂█ █🮀🮀",
        "█▂▂･▂▂█   █ ▂▂█",
    ]);
    assert_draws("20x4", "12:34:56", &[
        "  ▋ ▀▋  ▀▋🮉 ▋ 🮉▀ 🮉▀",
        "  ▋ ▄▋･ ▄▋🮉▄▋･🮉▄ 🮉▄",
        "  ▋🮉  ･  ▋  ▋･  ▋🮉 ▋",
        "  ▋🮉▄   ▄▋  ▋  ▄▋🮉▄▋",
    ]);
}

#[test]
fn big_text_leaves_the_cells_around_it_alone() {
    let (mut lcd, sim) = open(setup("16x4"), Link::Usb);
    lcd.print("x".repeat(64)).unwrap();
    lcd.big((1, 13), 2, "1").unwrap();
    assert_eq!(
        sim.glass().rows(),
        ["xxxxxxxxxxxxxxxx", "xxxxxxxxxxxxx  █", "xxxxxxxxxxxxx  █", "xxxxxxxxxxxxxxxx"]
    );
}
