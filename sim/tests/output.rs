//! The trace, the drawing and the picture.

mod common;

use std::io::{Cursor, Write};

use common::{Driver, Register};
use lcdbridge_sim::{Lcd, Style};

fn showing_a_glyph() -> Driver {
    let mut driver = Driver::four_bit("8x2");
    driver.instructions(&[0x48]);
    driver.write(&[0x04, 0x0e, 0x0e, 0x0e, 0x1f, 0x00, 0x04, 0x01]);
    driver.instructions(&[0x0e, 0x80]);
    driver.write(b"Hi \x01");
    driver
}

#[test]
fn the_drawing_has_text_cursor_and_glyph_dots() {
    let glass = showing_a_glyph().lcd.glass();
    let drawing = "┌────────┐\n│Hi ₁    │\n│        │\n└────────┘\nunderline cursor at 0,4\n\
                   ₁ ·▄█▄·\n  ·███·\n  ▀▀▀▀▀\n  ··▀·▄\n";
    assert_eq!(glass.draw(Style::Plain), drawing);
    assert!(glass.draw(Style::Ansi).contains("Hi ₁\x1b[4m "));
}

#[test]
fn the_picture_has_as_many_dark_dots_as_the_glass() {
    let dark_pixels = |driver: &Driver| {
        let mut file = Vec::new();
        driver.lcd.glass().write_png(&mut file).unwrap();
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels.chunks(3).filter(|pixel| pixel[1] < 64).count()
    };
    let driver = showing_a_glyph();
    let glass = driver.lcd.glass();
    let dots: u32 = (0..4).flat_map(|column| glass.dots(0, column)).map(|row| row.count_ones()).sum();
    let with_cursor = dots as usize + 5;
    assert_eq!(dark_pixels(&driver) - dark_pixels(&Driver::four_bit("8x2")), with_cursor * 6 * 7);
}

#[test]
fn the_trace_holds_writes_and_the_controllers_answers() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let lcd = Lcd::new("16x2".parse().unwrap()).with_trace(file.reopen().unwrap());
    let mut driver = Driver::start(lcd, 0x38);
    driver.write(b"Hi");
    driver.receive(Register::Instruction);
    driver.lcd.advance_to(driver.now_ns);
    driver.lcd.finish_trace().unwrap();

    let text = std::fs::read_to_string(file.path()).unwrap();
    assert!(text.starts_with("$timescale 1 ns $end"));
    let variables: Vec<Vec<&str>> = text
        .lines()
        .filter(|line| line.starts_with("$var wire 1"))
        .map(|line| line.split(' ').collect())
        .collect();
    let names: Vec<&str> = variables.iter().map(|words| words[4]).collect();
    assert_eq!(names.join(" "), "rs rw e e2 db0 db1 db2 db3 db4 db5 db6 db7");

    let mut levels = 0u16;
    let mut times = Vec::new();
    let mut latched = Vec::new();
    for line in text.lines().filter(|line| !line.starts_with('$')) {
        let (level, name) = line.split_at(1);
        if level == "#" {
            times.push(name.parse::<u64>().unwrap());
            continue;
        }
        let signal = variables.iter().position(|words| words[3] == name).unwrap();
        if (signal, level) == (2, "0") && levels & 4 != 0 {
            latched.push((levels & 3, (levels >> 4) as u8));
        }
        levels = levels & !(1 << signal) | u16::from(level == "1") << signal;
    }
    assert!(latched.ends_with(&[(0, 0x01), (1, b'H'), (1, b'i'), (2, 0x02)]), "{latched:x?}");
    assert!(times.is_sorted_by(|a, b| a < b));
    assert_eq!((times[0], times.last(), levels >> 4), (0, Some(&driver.now_ns), 0xff));
}

#[test]
fn a_trace_that_cannot_be_written_is_an_error() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            Err(std::io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    assert!(Lcd::new("16x2".parse().unwrap()).with_trace(Full).finish_trace().is_err());
}
