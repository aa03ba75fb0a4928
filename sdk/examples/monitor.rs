//! A system monitor: CPU and memory as bars, and on a taller glass the host name and the uptime.
//!
//! `cargo run -p lcdbridge --example monitor`

use std::time::Duration;

use lcdbridge::{Align, BarDirection, Display, Error};
use sysinfo::System;

struct Reading {
    cpu_percent: u32,
    memory_percent: u32,
    host: String,
    uptime_s: u64,
}

fn main() -> Result<(), Error> {
    let mut lcd = lcdbridge::open()?;
    let mut system = System::new();
    lcd.clear()?;
    loop {
        // A bridge that is unplugged gets its screen back from the first call after it returns.
        if let Err(error) = draw(&mut lcd, &read(&mut system)) {
            eprintln!("{error}");
        }
        lcd.release();
        lcd.sleep(Duration::from_secs(1));
    }
}

fn read(system: &mut System) -> Reading {
    system.refresh_cpu_usage();
    system.refresh_memory();
    Reading {
        cpu_percent: system.global_cpu_usage().round() as u32,
        memory_percent: (100 * system.used_memory() / system.total_memory().max(1)) as u32,
        host: System::host_name().unwrap_or_default(),
        uptime_s: System::uptime(),
    }
}

/// Draws everything every time: only what has changed reaches the LCD.
fn draw(lcd: &mut Display, reading: &Reading) -> Result<(), Error> {
    let gauges = [("CPU", reading.cpu_percent), ("RAM", reading.memory_percent)];
    for (row, (name, percent)) in (0..lcd.rows()).zip(gauges) {
        write!(lcd.at(row, 0), "{name}{percent:>4}%")?;
        if let Some(cells @ 1..) = lcd.columns().checked_sub(9) {
            lcd.bar((row, 9), BarDirection::Right, cells, percent, 100)?;
        }
    }
    if lcd.rows() >= 4 {
        let minutes = reading.uptime_s / 60;
        let uptime = format!("up {}d {:02}:{:02}", minutes / 1440, minutes / 60 % 24, minutes % 60);
        let centred = lcd.layout().align(Align::Center);
        lcd.write_at((2, 0), centred.apply(&reading.host))?;
        lcd.write_at((3, 0), centred.apply(uptime))?;
    }
    Ok(())
}

#[test]
fn shows_the_reading() -> Result<(), Box<dyn std::error::Error>> {
    use lcdbridge::sim::{self, Link, Setup};

    let (mut lcd, sim) = sim::open(Setup::new("20x4".parse()?), Link::Usb)?;
    draw(
        &mut lcd,
        &Reading { cpu_percent: 20, memory_percent: 100, host: "müller".into(), uptime_s: 90_060 },
    )?;
    assert_eq!(sim.glass().text(), "CPU  20% ██▏\nRAM 100% ███████████\n       müller\n    up 1d 01:01");
    Ok(())
}
