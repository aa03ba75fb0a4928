//! Runs in the guest: an application of the SDK that stays open, and does a step for each line of input.

use std::time::Duration;

use lcdbridge::{Cell, CursorStyle, Display, Error, TextBuf};

fn step(lcd: &mut Display, name: &str) -> Result<(), Error> {
    match name {
        "draw" => {
            lcd.set_glyph(9, [0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00])?;
            lcd.print(TextBuf::new().push_str("5 € ")?.push(Cell::Glyph(9))?.push_str("\nrow 1")?.as_text())?;
            lcd.set_cursor(CursorStyle::Underline)?;
            lcd.set_backlight(40)?;
        }
        "reconnect" => lcd.reconnect(Duration::from_secs(60))?,
        text => drop(lcd.write(text)?),
    }
    lcd.flush()
}

fn main() -> Result<(), Error> {
    let mut lcd = lcdbridge::open()?;
    for name in std::io::stdin().lines().map_while(Result::ok) {
        println!("{name}: {:?}", step(&mut lcd, &name));
    }
    Ok(())
}
