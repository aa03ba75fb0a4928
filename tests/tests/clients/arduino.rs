//! The Arduino library: run on the host with Arduino's own `Print`, and built for an ATmega328P.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use lcdbridge_protocol::{Reason, Wiring};
use lcdbridge_sim::{Setup, VirtualBridge};
use lcdbridge_tests::i2c_bus::{I2cBus, run_master};
use lcdbridge_tests::project::{code_block, in_project};
use tempfile::TempDir;

const ARDUINO: &str = "/usr/share/arduino/hardware/arduino/avr";
const LIBRARY: &str = "sdk/arduino/LcdBridge/src";
const EXAMPLE: &str = "sdk/arduino/LcdBridge/examples/Hello/Hello.ino";
const UNO: [&str; 4] = ["-mmcu=atmega328p", "-Os", "-DF_CPU=16000000L", "-DARDUINO=10819"];
const STRICT: [&str; 6] = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"];

/// Compiles files into a folder of its own.
struct Build {
    folder: TempDir,
    tool_prefix: &'static str,
    flags: Vec<String>,
    objects: Vec<PathBuf>,
}

impl Build {
    fn new(tool_prefix: &'static str, flags: &[&str], headers: &[&str]) -> Self {
        let mut flags: Vec<String> = flags.iter().map(|&flag| flag.into()).collect();
        flags.extend(headers.iter().map(|folder| format!("-I{ARDUINO}/{folder}")));
        flags.push(format!("-I{}", in_project(LIBRARY).display()));
        Self { folder: tempfile::tempdir().unwrap(), tool_prefix, flags, objects: Vec::new() }
    }

    fn tool(&self, name: &str) -> Command {
        let mut tool = Command::new(format!("{}{name}", self.tool_prefix));
        tool.current_dir(&self.folder);
        tool
    }

    fn compile(&mut self, source: &Path, flags: &[&str]) {
        let language = match source.extension().unwrap().to_str().unwrap() {
            "c" => ["-xc", "-std=gnu99"],
            _ => ["-xc++", "-std=gnu++11"],
        };
        let object = self.folder.path().join(source.file_name().unwrap()).with_extension("o");
        run(self
            .tool("gcc")
            .args(&self.flags)
            .args(flags)
            .args(language)
            .arg("-c")
            .arg(source)
            .arg("-o")
            .arg(&object));
        self.objects.push(object);
    }

    fn add_library_and(&mut self, sketch: &Path) {
        self.compile(&in_project(LIBRARY).join("lcdbridge_client.c"), &STRICT);
        self.compile(&in_project(LIBRARY).join("LcdBridge.cpp"), &STRICT);
        self.compile(sketch, &STRICT);
    }

    fn link(&self, driver: &str, flags: &[&str]) -> PathBuf {
        run(self.tool(driver).args(&self.flags).args(flags).args(&self.objects).args(["-o", "program"]));
        self.folder.path().join("program")
    }

    /// Bytes of flash and of static RAM.
    fn size(&self, file: &Path) -> (usize, usize) {
        let table = run(self.tool("size").arg(file));
        let figures: Vec<usize> = table.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        let [text, data, bss, ..] = figures[..] else { panic!("{table}") };
        (text + data, data + bss)
    }
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    assert!(output.status.success(), "{command:?}:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A sketch as a program for the host, with the sanitizers on.
fn on_host(sketch: &str) -> (Build, PathBuf) {
    let stand_ins = in_project("tests/masters/arduino");
    let flags =
        ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", &format!("-I{}", stand_ins.display())];
    let mut build = Build::new("", &flags, &["cores/arduino"]);
    build.add_library_and(&in_project(sketch));
    build.compile(&stand_ins.join("main.cpp"), &STRICT);
    build.compile(&Path::new(ARDUINO).join("cores/arduino/Print.cpp"), &["-include", "Arduino.h"]);
    let program = build.link("g++", &[]);
    (build, program)
}

/// A bridge that gets its power only after the master has started.
struct LateBridge(VirtualBridge);

impl I2cBus for LateBridge {
    fn write(&mut self, address: u8, bytes: &[u8]) -> bool {
        self.0.write(address, bytes)
    }

    fn read(&mut self, address: u8, bytes: &mut [u8]) -> bool {
        self.0.read(address, bytes)
    }

    fn idle(&mut self, duration: Duration) {
        self.0.plug_in();
        self.0.idle(duration);
    }
}

#[test]
fn the_example_waits_for_the_bridge_and_runs() {
    let (_build, program) = on_host(EXAMPLE);
    let bridge = VirtualBridge::new(Setup::default()).unwrap();
    bridge.unplug();
    run_master(Command::new(program).arg("12500"), &mut LateBridge(bridge.clone()));
    let glass = bridge.bench().glass();
    assert_eq!(glass.rows()[1], "██▍        12   ");
    assert_eq!(glass.codes(0)[..12], *b"Gr\xf5\xe2e, 21 \xdfC");
    assert_eq!(glass.dots(0, 13), [0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00]);
}

#[test]
fn every_method_reaches_the_glass_or_reports_why_not() {
    let (_build, program) = on_host("tests/masters/arduino/tour.cpp");
    let setup = Setup::new("20x4".parse().unwrap()).with_wiring(Wiring::FourBit).with_blank_flash();
    let mut bridge = VirtualBridge::new(setup).unwrap();
    let output = run_master(&mut Command::new(&program), &mut bridge);
    assert_eq!(output, [format!("rejected 1, reason {}", u8::from(Reason::Column))]);
    bridge.settle();
    let glass = bridge.bench().glass();
    assert!(glass.shows("€ 5 → ½ Größe\nF() CRLF\n-21.46\na€b?c???A"), "{}", glass.text());
    let (cursor, light) = (glass.cursors()[0], glass.light());
    assert_eq!(
        (cursor.underline, cursor.block, light.backlight, light.contrast),
        (false, true, 40, Some(70))
    );

    bridge.unplug();
    assert_eq!(run_master(&mut Command::new(&program), &mut bridge), ["no bridge: wrote 0, error 1"]);
}

#[test]
fn the_example_builds_for_an_uno() {
    let flags = [&UNO[..], &["-ffunction-sections", "-fdata-sections", "-fno-exceptions"]].concat();
    let mut build = Build::new("avr-", &flags, &["cores/arduino", "variants/standard", "libraries/Wire/src"]);
    build.add_library_and(&in_project(EXAMPLE));
    let core = ["main.cpp", "abi.cpp", "Print.cpp", "hooks.c", "wiring.c", "wiring_digital.c"];
    let wire = ["Wire.cpp", "utility/twi.c"];
    core.iter().for_each(|name| build.compile(&Path::new(ARDUINO).join("cores/arduino").join(name), &[]));
    wire.iter()
        .for_each(|name| build.compile(&Path::new(ARDUINO).join("libraries/Wire/src").join(name), &[]));
    let (flash, ram) = build.size(&build.link("gcc", &["-Wl,--gc-sections"]));
    println!("Hello.ino: {flash} bytes of flash, {ram} of RAM");
    assert!(flash <= 32_256 && ram <= 2_048);
}

#[test]
fn the_c_client_takes_at_most_2_kib_of_flash_and_64_bytes_of_ram() {
    let mut build = Build::new("avr-", &UNO, &[]);
    let handle = build.folder.path().join("handle.c");
    fs::write(&handle, "#include \"lcdbridge_client.h\"\nlcdbridge lcd = {0};\n").unwrap();
    build.compile(&handle, &[]);
    build.compile(
        &in_project(LIBRARY).join("lcdbridge_client.c"),
        &[&STRICT[..], &["-fstack-usage"]].concat(),
    );
    // Every function, with all that it needs of libc and libgcc, and one handle.
    let (flash, ram) = build.size(&build.link("gcc", &["-nostartfiles"]));

    // Nothing recurses, so no call needs more than the largest public frame and all the private ones.
    let frames = fs::read_to_string(build.folder.path().join("lcdbridge_client.su")).unwrap();
    let bytes = |line: &str| line.split('\t').nth(1).unwrap().parse::<usize>().unwrap();
    let (public, private): (Vec<&str>, Vec<&str>) =
        frames.lines().partition(|line| line.contains(":lcdbridge_"));
    let stack = public.into_iter().map(bytes).max().unwrap() + private.into_iter().map(bytes).sum::<usize>();
    println!("C client: {flash} bytes of flash, {ram} of RAM, at most {stack} of stack");
    assert!(flash <= 2_048 && ram <= 64 && stack <= 64);
}

#[test]
fn the_manuals_c_and_arduino_code_compiles() {
    let mut build = Build::new("avr-", &UNO, &["cores/arduino", "variants/standard", "libraries/Wire/src"]);
    for language in ["c", "cpp"] {
        let source = build.folder.path().join(format!("manual_{language}.{language}"));
        fs::write(&source, code_block("i2c.md", language)).unwrap();
        build.compile(&source, &STRICT);
    }
}
