//! A clock in big digits, with a colon that blinks. It dims at night.
//!
//! `cargo run -p lcdbridge --example clock`

use std::time::Duration;

use chrono::{Local, NaiveTime, Timelike};
use lcdbridge::{Align, Display, Error};

/// Four digits, two gaps and the colon.
const BIG_COLUMNS: u8 = 15;
const COLON_COLUMN: u8 = 7;

fn main() -> Result<(), Error> {
    let mut lcd = lcdbridge::open()?;
    lcd.clear()?;
    loop {
        let now = Local::now().time();
        if let Err(error) = draw(&mut lcd, now) {
            eprintln!("{error}");
        }
        lcd.release();
        lcd.sleep(Duration::from_secs(1) - Duration::from_nanos((now.nanosecond() % 1_000_000_000).into()));
    }
}

fn draw(lcd: &mut Display, now: NaiveTime) -> Result<(), Error> {
    lcd.set_backlight(if (7..22).contains(&now.hour()) { 100 } else { 15 })?;
    let (rows, columns) = (lcd.rows(), lcd.columns());
    if rows < 2 || columns < BIG_COLUMNS {
        let text = lcd.layout().align(Align::Center).apply(now.format("%H:%M:%S").to_string());
        return lcd.print(text).map(drop);
    }
    let left = (columns - BIG_COLUMNS) / 2;
    lcd.big((0, left), rows, format!("{:02}", now.hour()))?;
    lcd.big((0, left + COLON_COLUMN + 1), rows, format!("{:02}", now.minute()))?;
    if now.second().is_multiple_of(2) {
        lcd.big((0, left + COLON_COLUMN), rows, ":")
    } else {
        (0..rows).try_for_each(|row| lcd.write_at((row, left + COLON_COLUMN), " ").map(drop))
    }
}

#[test]
fn the_colon_blinks_between_the_digits() -> Result<(), Box<dyn std::error::Error>> {
    use lcdbridge::sim::{self, Link, Setup};

    let (mut lcd, sim) = sim::open(Setup::new("16x2".parse()?), Link::Usb)?;
    draw(&mut lcd, "23:10:01".parse()?)?;
    assert_eq!(sim.glass().text(), "🮀🮀█ 🮀🮀█   █ █🮂█\n█▂▂ ▂▂█   █ █▂█");
    assert_eq!(sim.glass().light().backlight, 15);
    draw(&mut lcd, "23:10:02".parse()?)?;
    assert_eq!([0, 1].map(|row| sim.glass().codes(row)[7]), [0xa5; 2]);
    Ok(())
}
