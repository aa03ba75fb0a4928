//! The workloads on drivers that run in the caller. Their CPU time is free: only buses and delays count.

use std::time::Duration;

use lcdbridge::Setting;
use lcdbridge::sim::{self, Link, Setup};
use lcdbridge_protocol::PinMap;
use lcdbridge_sim::{Bench, Expander, I2cSpeed, Lcd};
use lcdbridge_tests::peers::{self, ADDRESS, Painter};

use crate::workload::{Figures, HEART, Start, Workload};

/// A driver that is not the ARM image.
#[derive(Clone, Copy, PartialEq)]
pub enum Other {
    /// Our own core, inside the SDK.
    Sdk(I2cSpeed),
    Hd44780Driver(peers::DataLines),
    Hd44780DriverI2c,
    Lcm1602,
    CharacterDisplay(I2cSpeed),
}

/// `None` for what the driver cannot do: a backpack has one E line, and two of the crates have no glyphs.
pub fn measure(other: Other, workload: Workload) -> Option<Figures> {
    let lcd = Lcd::new(workload.module());
    let bench = match other {
        _ if workload == Workload::Full(40, 4) => return None,
        Other::Sdk(speed) => return Some(sdk(Link::Pcf8574, speed, workload)),
        Other::Hd44780Driver(_) => Bench::new(lcd),
        _ => Bench::with_expander(lcd, Expander::pcf8574(ADDRESS, PinMap::COMMON)),
    };
    let mut i2c = bench.i2c(I2cSpeed::Standard);
    let mut delay = bench.clone();
    let painter = match other {
        Other::CharacterDisplay(speed) if workload == Workload::Glyph => {
            let mut lcd = peers::start_character_display(bench.i2c(speed), delay);
            let draw =
                || _ = lcd.create_char(0, HEART).unwrap().set_cursor(0, 0).unwrap().print("\0").unwrap();
            return Some(time(&bench, workload, draw));
        }
        _ if workload == Workload::Glyph => return None,
        Other::CharacterDisplay(speed) => peers::i2c_character_display(bench.i2c(speed), delay),
        Other::Hd44780Driver(lines) => peers::hd44780_driver(&bench, lines),
        Other::Lcm1602 => peers::lcd_lcm1602_i2c(&mut i2c, &mut delay),
        _ => peers::hd44780_driver_i2c(i2c, delay),
    };
    Some(peer(&bench, painter, workload))
}

/// The SDK on a backpack, with no bridge.
pub fn sdk(link: Link, speed: I2cSpeed, workload: Workload) -> Figures {
    let setup = Setup::new(workload.module()).with_i2c_speed(speed).with_setting(Setting::RepairMs(Some(0)));
    let (mut lcd, simulator) = sim::open(setup, link).unwrap();
    lcd.print(workload.screen(0).concat()).and_then(|_| lcd.flush()).unwrap();
    time(simulator.bench(), workload, || workload.draw(&mut lcd, || ()))
}

/// Gives the crate its best case: a digit is written alone, and a 20x4 as the two lines that it really is.
pub fn peer(bench: &Bench, mut painter: Painter, workload: Workload) -> Figures {
    let mut paint = |rows: &[String]| {
        let line = |first: usize| rows.iter().skip(first).step_by(2).map(String::as_str).collect::<String>();
        painter(&[line(0).as_str(), line(1).as_str()][..rows.len().min(2)]);
    };
    paint(&workload.screen(0));
    time(bench, workload, || match workload {
        Workload::Digit => paint(&["7".into()]),
        _ => workload.screens().iter().for_each(|rows| paint(rows)),
    })
}

fn time(bench: &Bench, workload: Workload, draw: impl FnOnce()) -> Figures {
    bench.wait_ns(5_000_000);
    let now = || Duration::from_nanos(bench.now_ns());
    let at = now();
    let bytes_before = bench.traffic().bytes_written;
    let start = bench.lcd(|lcd| Start::new(at, lcd));
    draw();
    let returned = now();
    // Nothing has ever been written if there is no I2C bus.
    let bytes =
        Some(bench.traffic().bytes_written).filter(|&bytes| bytes > 0).map(|bytes| bytes - bytes_before);
    Figures { bytes, ..bench.lcd(|lcd| start.finish(workload, returned, lcd)) }
}
