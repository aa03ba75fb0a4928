//! Sketches for LiquidCrystal and LiquidCrystal_I2C, with only their include and constructor changed.
//!
//! Most tests run a sketch twice. Arduino's own LiquidCrystal drives a bare module from the Uno's pins, then our
//! class drives a bridge, and the two must show the same at every pause.

use std::fs;
use std::time::Duration;

use lcdbridge_protocol::{Setting, Wiring};
use lcdbridge_sim::{Glass, Setup, VirtualBridge};
use lcdbridge_tests::project::{adapt, in_project};

use super::uno::{LIQUID_CRYSTAL, NothingAttached, Run, Uno, booted, bridge, test_sketch};

const INCLUDE: &str = "#include <LiquidCrystal.h>";
const CONSTRUCTOR: &str = "LiquidCrystal lcd(12, 11, 5, 4, 3, 2);";
const SECOND: Duration = Duration::from_secs(1);

/// The sketch, changed as the manual says.
fn ported(sketch: &str) -> String {
    adapt(sketch, &[(INCLUDE, "#include <LcdBridge_LiquidCrystal.h>"), (CONSTRUCTOR, "LiquidCrystal lcd;")])
}

/// A sketch for LiquidCrystal whose `setup` has these statements.
fn sketch(statements: &str) -> String {
    format!("{INCLUDE}\n{CONSTRUCTOR}\nvoid setup() {{ {statements} }}\nvoid loop() {{ delay(100); }}\n")
}

fn on_bare_module(sketch: &str, module: &str, duration: Duration) -> Run {
    Uno::with_flags(sketch, &[]).run_with_bare_module(module.parse().unwrap(), duration)
}

fn on_bridge(sketch: &str, bridge: &VirtualBridge, duration: Duration) -> Run {
    Uno::with_flags(&ported(sketch), &[]).run(bridge, duration)
}

#[track_caller]
fn assert_same(name: &str, bare: &[Glass], bridged: &[Glass]) {
    for (index, (bare, bridged)) in bare.iter().zip(bridged).enumerate() {
        let (expected, found) = (bare.cursors(), bridged.cursors());
        assert!(bare.looks_like(bridged), "{name}, frame {index}:\n{bare}{expected:?}\n{bridged}{found:?}");
    }
    assert_eq!(bare.len(), bridged.len(), "{name}: the number of frames");
}

/// Runs a sketch that comes to rest within `duration` both ways, and returns the run on the bridge.
#[track_caller]
fn same_both_ways(sketch: &str, module: &str, duration: Duration) -> Run {
    let bridged = on_bridge(sketch, &bridge(module), duration);
    assert_same(module, &on_bare_module(sketch, module, duration).frames, &bridged.frames);
    bridged
}

fn arduinos_example(name: &str) -> String {
    fs::read_to_string(in_project(LIQUID_CRYSTAL).join(format!("examples/{name}/{name}.ino"))).unwrap()
}

#[test]
fn arduinos_own_examples_show_the_same() {
    // Each loops for ever. The frames that are compared cover its first turn, or two screens of setCursor's.
    let examples = [
        ("Autoscroll", 12, 22),
        ("Blink", 10, 3),
        ("Cursor", 2, 3),
        ("Display", 2, 3),
        ("Scroll", 12, 50),
        ("TextDirection", 30, 28),
        ("setCursor", 14, 64),
    ];
    for (name, seconds, frames) in examples {
        let example = arduinos_example(name);
        let bare = on_bare_module(&example, "16x2", SECOND * seconds);
        let bridged = on_bridge(&example, &bridge("16x2"), SECOND * seconds);
        assert_same(name, &bare.frames[..frames], &bridged.frames[..frames]);
    }
}

#[test]
fn arduinos_examples_that_never_pause_end_the_same() {
    let input = "from the serial port, and on past the end of the row";
    let examples =
        [("HelloWorld", 1200, "hello, world!\n1"), ("SerialDisplay", 500, "from the serial\nd of the row")];
    for (name, milliseconds, text) in examples {
        let example = arduinos_example(name);
        let duration = Duration::from_millis(milliseconds);
        let uno = |sketch: &str| Uno::with_flags(sketch, &[]).with_serial_input(input);
        let bare = uno(&example).run_with_bare_module("16x2".parse().unwrap(), duration);
        let bridged = uno(&ported(&example)).run(&bridge("16x2"), duration);
        assert_eq!(bare.glass.text(), text);
        assert_same(name, &[bare.glass], &[bridged.glass]);
    }
}

/// The sketch of seeded random calls, for a `begin` with this size.
fn random_calls(columns: u8, rows: u8, seed: u8) -> String {
    format!("#define COLUMNS {columns}\n#define ROWS {rows}\n#define SEED {seed}\n")
        + &test_sketch("random_calls")
}

/// The random sketch makes its 600 calls within this time.
const RANDOM_RUN: Duration = Duration::from_secs(24);

#[test]
fn random_calls_show_the_same_on_any_module() {
    // The last three state a size that is not the module's, as sketches often do.
    let cases = [
        ("16x2", 16, 2),
        ("20x4", 20, 4),
        ("40x2", 40, 2),
        ("16x1-linear", 16, 1),
        ("PC1601LRU-AWB", 16, 1),
        ("PC1601LRS-HSO", 8, 2),
        ("20x4", 16, 2),
        ("PC1602LRS-KNH", 20, 4),
    ];
    for (seed, (module, columns, rows)) in (1..).zip(cases) {
        let run = same_both_ways(&random_calls(columns, rows, seed), module, RANDOM_RUN);
        assert_eq!(run.serial, ["done"]);
        assert!(run.frames.len() > 150, "{module}: only {} frames", run.frames.len());
    }
}

/// The LiquidCrystal that we can install is from Arduino 1.0. It places the rows as LiquidCrystal_I2C still does,
/// which shows on a 16x4, and so it can stand in for that library too.
#[test]
fn random_calls_for_liquid_crystal_i2c_show_the_same() {
    let sketch = "#define STAY_WITHIN_ROWS\n".to_owned() + &random_calls(16, 4, 20);
    let for_i2c = adapt(
        &sketch,
        &[
            (INCLUDE, "#include <LcdBridge_LiquidCrystal_I2C.h>"),
            (CONSTRUCTOR, "LiquidCrystal_I2C lcd(0x28, COLUMNS, ROWS);"),
            ("lcd.begin(COLUMNS, ROWS);", "lcd.init();"),
        ],
    );
    let bridged = Uno::new(&for_i2c).run(&bridge("16x4"), RANDOM_RUN);
    assert_eq!(bridged.serial, ["done"]);
    assert_same("16x4", &on_bare_module(&sketch, "16x4", RANDOM_RUN).frames, &bridged.frames);
}

#[test]
fn the_sketches_behind_four_recordings_of_real_modules() {
    let hello = same_both_ways(&test_sketch("recorded_hello"), "16x2", SECOND);
    assert_eq!(hello.frames[0].text(), "Hello LCD\ncounter 0x0");
    assert_eq!(hello.glass.text(), "Hello LCD\n00unter 0x0");

    let glyphs = same_both_ways(&test_sketch("recorded_glyphs"), "16x2", SECOND);
    assert_eq!(glyphs.glass.codes(0)[3..13], *b" Arduino! ");
    assert_eq!(glyphs.glass.dots(0, 2), [0x00, 0x0a, 0x1f, 0x1f, 0x1f, 0x0e, 0x04, 0x00]);
    assert_eq!(glyphs.glass.dots(1, 4), [0x04, 0x0a, 0x04, 0x04, 0x0e, 0x15, 0x04, 0x0a]);
    assert_eq!(glyphs.frames.len(), 19);

    let scroll = same_both_ways(&test_sketch("recorded_scroll"), "16x2", SECOND * 3);
    assert_eq!(scroll.glass.text(), "d!");

    let full = same_both_ways(&test_sketch("recorded_20x4"), "20x4", SECOND);
    let rows =
        ["0123456789!'\"$%&/()=", "abcdefghijklmnopqrst", "uvwxyzABCDEFGHIJKLMN", "OPQRSTUVWXYZ,;.:-_+*"];
    assert_eq!(full.glass.rows(), rows);
}

#[test]
fn bytes_are_codes_and_padding_stays_in_its_row() {
    // println writes codes 0D and 0A, which are custom characters too.
    let statements = "lcd.begin(16, 2); uint8_t box[8] = {31, 17, 17, 17, 17, 17, 17, 31};
                      for (int i = 0; i < 8; i++) lcd.createChar(i, box);
                      lcd.setCursor(0, 1); lcd.print((char)223); lcd.write(255); lcd.write(byte(0)); lcd.println();
                      lcd.home(); for (int i = 0; i < 20; i++) lcd.print(' ');";
    let glass = same_both_ways(&sketch(statements), "16x2", SECOND).glass;
    assert_eq!(glass.codes(1)[..2], [0xdf, 0xff]);
    for column in 2..5 {
        assert_eq!(glass.dots(1, column), [31, 17, 17, 17, 17, 17, 17, 31]);
    }
}

#[test]
fn a_column_past_the_last_row_lands_where_it_does_on_a_bare_module() {
    let statements = r#"lcd.begin(20, 4); lcd.print("Hello"); lcd.setCursor(20, 2); lcd.print("off");"#;
    assert_eq!(same_both_ways(&sketch(statements), "20x4", SECOND).glass.text(), "Hello\noff");
}

#[test]
fn a_sketch_that_never_calls_begin_has_one_row() {
    let statements = r#"lcd.setCursor(3, 1); lcd.print("no begin");"#;
    assert_eq!(same_both_ways(&sketch(statements), "16x2", SECOND).glass.text(), "   no begin");
}

#[test]
fn the_tall_font() {
    let run = same_both_ways(
        &sketch(r#"lcd.begin(16, 1, LCD_5x10DOTS); lcd.print("j\xe7");"#),
        "16x1-linear",
        SECOND,
    );
    assert_eq!(run.glass.dots(0, 1).len(), 11);
}

#[test]
fn a_new_bridge_takes_the_sketchs_size() {
    for (module, size, corner) in
        [("20x4", "20, 4", "19, 3"), ("24x2", "24, 2", "23, 1"), ("20x2", "18, 2", "17, 1")]
    {
        let sketch = sketch(&format!("lcd.begin({size}); lcd.setCursor({corner}); lcd.print('x');"));
        let bridge =
            booted(Setup::new(module.parse().unwrap()).with_wiring(Wiring::FourBit).with_blank_flash());
        let frames = on_bridge(&sketch, &bridge, SECOND).frames;
        assert_eq!(frames.len(), 1);
        assert_same(module, &on_bare_module(&sketch, module, SECOND).frames, &frames);
    }
}

/// Today's LiquidCrystal has these, and the one that we can install does not.
#[test]
fn rows_follow_the_width_or_the_sketchs_own_offsets() {
    let statements = r#"lcd.begin(16, 4); lcd.setCursor(0, 2); lcd.print("two"); lcd.setCursor(0, 9); lcd.print("last");
                        lcd.setRowOffsets(0x40, 0x02, 0, 0); lcd.setCursor(0, 1); lcd.print("moved");"#;
    assert_eq!(on_bridge(&sketch(statements), &bridge("16x4"), SECOND).glass.text(), "  moved\n\ntwo\nlast");
}

#[test]
fn liquid_crystal_i2cs_own_methods() {
    let bridge = booted(Setup::default().with_setting(Setting::Backlight(60)));
    let run = Uno::new(&test_sketch("liquid_crystal_i2c")).run(&bridge, SECOND);
    let lights: Vec<u8> = run.frames.iter().map(|glass| glass.light().backlight).collect();
    assert_eq!(lights, [0, 60, 0, 60]);
    assert_eq!(run.frames[1].dots(1, 0), [4, 14, 14, 14, 31, 0, 4, 0]);
    assert_eq!(run.frames[1].dots(1, 1), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(run.frames[1].dots(1, 2), [4, 14, 14, 14, 31, 0, 4, 0]);
    let cursor = run.frames[2].cursors()[0];
    assert!(cursor.underline && !cursor.block);
    assert_eq!(run.glass.text(), "started again");
}

#[test]
fn a_sketch_with_no_bridge_runs_on_after_a_second() {
    let statements = r#"Serial.begin(9600); Serial.println(lcd.begin(16, 2)); Serial.println(lcd.print(F("lost")));
                        Serial.println(lcd.getWriteError());"#;
    let uno = Uno::with_flags(&ported(&sketch(statements)), &[]);
    assert_eq!(uno.run_on(&mut NothingAttached, Duration::from_millis(1200)), ["0", "0", "1"]);
}

#[test]
fn a_bare_module_and_a_bridge_can_share_a_sketch() {
    let second_display = r#"LcdBridge_LiquidCrystal other; other.begin(16, 2); other.print("bridge");"#;
    let both = adapt(
        &sketch(second_display),
        &[(CONSTRUCTOR, &format!("#include <LcdBridge_LiquidCrystal.h>\n{CONSTRUCTOR}"))],
    );
    assert_eq!(Uno::new(&both).run(&bridge("16x2"), SECOND).glass.text(), "bridge");
}
