//! RPLCD from PyPI, which takes the bridge's I2C port for a PCF8574 backpack.

use std::process::Command;

use lcdbridge_protocol::{I2cMode, Setting};
use lcdbridge_sim::{Glass, Setup, VirtualBridge};
use lcdbridge_tests::i2c_bus::run_master;
use lcdbridge_tests::project::in_project;

use crate::port::SIZES;

fn bridge(size: &str) -> VirtualBridge {
    VirtualBridge::new(Setup::new(size.parse().unwrap()).with_setting(Setting::I2cMode(I2cMode::Pcf8574)))
        .unwrap()
}

fn draw(bridge: &mut VirtualBridge, size: &str, scene: &str) -> Glass {
    let mut python = Command::new(in_project("target/rigs/python/bin/python"));
    run_master(python.arg(in_project("tests/masters/run_rplcd.py")).args(size.split('x')).arg(scene), bridge);
    bridge.settle();
    assert!(bridge.bench().violations().is_empty(), "{}", bridge.bench().violations());
    bridge.bench().glass()
}

#[test]
fn text_then_modes_from_a_second_run() {
    for size in SIZES {
        let mut bridge = bridge(size);
        let glass = draw(&mut bridge, size, "text");
        let (rows, columns) = glass.size();
        let text = format!("Hello, 21°C{}{:>columns$}", "\n".repeat(rows - 1), "last");
        assert!(glass.shows(&text), "{}", glass.text());

        // This start-up finds the port in 4-bit mode already.
        let glass = draw(&mut bridge, size, "modes");
        assert_eq!(glass.dots(0, 3), [0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00]);
        assert_eq!((&glass.codes(0)[4..9], glass.rows()[1].trim_end()), (&b" LCDs"[..], " row 1"));
        let cursor = glass.cursors()[0];
        assert_eq!((cursor.row, cursor.column, cursor.underline, glass.light().backlight), (1, 6, true, 0));
    }
}
