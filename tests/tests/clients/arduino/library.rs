//! The `LcdBridge` class.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use lcdbridge_protocol::{Reason, Wiring};
use lcdbridge_sim::{Setup, VirtualBridge};
use lcdbridge_tests::i2c_bus::run_master;

use super::build::{ARDUINO, Build, STRICT};
use super::uno::{Run, Uno, booted, bridge, test_sketch};
use lcdbridge_tests::project::in_project;

const SECOND: Duration = Duration::from_secs(1);

/// A sketch as a program for the host, where the sanitizers can watch it.
fn on_host(sketch: &str) -> (Build, PathBuf) {
    let mut build = Build::for_host();
    build.compile_library(".c");
    build.compile_library(".cpp");
    build.compile_text("sketch.cpp", &test_sketch(sketch), &STRICT);
    build.compile(&in_project("tests/masters/arduino/main.cpp"), &STRICT);
    build.compile(&Path::new(ARDUINO).join("cores/arduino/Print.cpp"), &["-include", "Arduino.h"]);
    let program = build.link("g++", &[]);
    (build, program)
}

/// An Uno whose `setup` has these statements, with the serial port open.
fn uno(statements: &str) -> Uno {
    let setup = format!("void setup() {{ Serial.begin(115200); {statements} }}");
    Uno::new(&format!("#include <LcdBridge.h>\nLcdBridge lcd;\n{setup}\nvoid loop() {{ delay(100); }}\n"))
}

fn texts(run: &Run) -> Vec<String> {
    run.frames.iter().map(|glass| glass.text()).collect()
}

#[test]
fn every_method_reaches_the_glass_or_reports_why_not() {
    let (_build, program) = on_host("tour");
    let setup = Setup::new("20x4".parse().unwrap()).with_wiring(Wiring::FourBit).with_blank_flash();
    let mut bridge = VirtualBridge::new(setup).unwrap();
    let output = run_master(&mut Command::new(&program), &mut bridge);
    assert_eq!(output, [format!("rejected 1, reason {}", u8::from(Reason::Column))]);
    bridge.settle();
    let glass = bridge.bench().glass();
    assert!(glass.shows("€ 5 → ½ Größe\nF() CRLF\n-21.46\na€b?c???A"), "{}", glass.text());
    let cursor = glass.cursors()[0];
    let light = glass.light();
    assert_eq!(
        (cursor.underline, cursor.block, light.backlight, light.contrast),
        (false, true, 40, Some(70))
    );

    bridge.unplug();
    assert_eq!(run_master(&mut Command::new(&program), &mut bridge), ["no bridge: wrote 0, error 1"]);
}

#[test]
fn scrolling_direction_and_codes() {
    let run = Uno::new(&test_sketch("moving_text")).run(&bridge("16x2"), SECOND);
    assert_eq!(texts(&run), ["  abc", " abc", "   abc", "   zyx", " 12", "123", "ok°█\nraw"]);
}

#[test]
fn begin_undoes_the_last_sketchs_modes() {
    let bridge = bridge("16x2");
    uno("lcd.begin(); lcd.autoscroll(); lcd.rightToLeft(); lcd.blink(); lcd.noDisplay();")
        .run(&bridge, SECOND);
    let glass = uno(r#"lcd.begin(); lcd.print("fresh");"#).run(&bridge, SECOND).glass;
    assert_eq!(glass.text(), "fresh");
    assert!(glass.cursors().is_empty());
}

#[test]
fn begin_keeps_a_saved_module_of_that_size() {
    // The Cyrillic ROM has all of these letters. Without it there would be too few slots for them.
    let cyrillic = uno(r#"lcd.begin(16, 2); lcd.print("БГДЖЗИЙЛПУФЦЧШ");"#);
    let glass = cyrillic.run(&bridge("PC1602LRS-KNH"), SECOND).glass;
    assert!(glass.shows("БГДЖЗИЙЛПУФЦЧШ"), "{glass}");

    let one_row = uno(r#"lcd.begin(16, 1); lcd.print("sixteen letters!");"#);
    assert_eq!(one_row.run(&bridge("16x1-linear"), SECOND).glass.text(), "sixteen letters!");
    let new_bridge =
        booted(Setup::new("16x1".parse().unwrap()).with_wiring(Wiring::FourBit).with_blank_flash());
    assert_eq!(one_row.run(&new_bridge, SECOND).glass.text(), "sixteen letters!");
}

#[test]
fn a_string_in_flash_takes_no_longer_than_one_in_ram() {
    let timed = |call: &str| {
        format!("{{ unsigned long start = micros(); {call}; Serial.println(micros() - start); }}")
    };
    let calls = [r#"lcd.print("sixteen letters!")"#, r#"lcd.print(F("sixteen letters!"))"#];
    let run =
        uno(&format!("lcd.begin(); {}", calls.map(timed).join("delay(10);"))).run(&bridge("16x2"), SECOND);
    assert_eq!(run.glass.text(), "sixteen letters!\nsixteen letters!");
    let [ram_us, flash_us] = [0, 1].map(|line| run.serial[line].parse::<u32>().unwrap());
    println!("16 letters block an Uno for {ram_us} us from RAM, {flash_us} us from flash");
    assert!(flash_us <= 4_200 && flash_us <= ram_us + 100);
}

#[test]
fn a_chunk_of_a_string_in_flash_never_parts_a_letter_from_its_accent() {
    // The first chunk ends at every byte of the tail in turn.
    let tail = "€u\u{308}!";
    let texts: Vec<String> = (32..=41).map(|filler| "-".repeat(filler) + tail).collect();
    let statements: String =
        texts.iter().map(|text| format!(r#"lcd.clear(); lcd.print(F("{text}")); delay(30);"#)).collect();
    let run = uno(&format!("lcd.begin(); {statements}")).run(&bridge("20x4"), SECOND);
    assert_eq!(run.frames.len(), texts.len());
    for (glass, text) in run.frames.iter().zip(texts) {
        assert_eq!(glass.rows().concat().trim_end(), text.replace("u\u{308}", "ü"));
    }
}

#[test]
fn fields_batches_pages_and_alerts() {
    let run = Uno::new(&test_sketch("panels")).run(&bridge("16x2"), SECOND * 2);
    let main = "main\n   42";
    assert_eq!(texts(&run), ["main\nold", main, "a", "b", "a", "alert", "b", main]);
    assert_eq!(run.serial, ["too long"]);
}
