//! Shows the Pico's own temperature on a bridge. No `std`, no heap.
#![no_std]
#![no_main]

use core::time::Duration;

use lcdbridge::{
    Display, Error,
    transport::{I2c, Transport},
};

#[cortex_m_rt::entry]
fn main() -> ! {
    let (bus, delay, mut celsius) = lcdbridge_master::board();
    let mut link = I2c::new(bus, delay);
    // The bridge may start later than this board, or be unplugged: on any error, start again.
    loop {
        let _ = show(&mut link, &mut celsius);
        link.sleep(Duration::from_secs(1));
    }
}

fn show(link: impl Transport, mut celsius: impl FnMut() -> i32) -> Result<(), Error> {
    let mut lcd = Display::new(link)?;
    lcd.print("Wärme")?;
    let boot = lcd.boot_id();
    while lcd.boot_id() == boot {
        write!(lcd.at(0, 6), "{} °C ", celsius())?;
        lcd.sleep(Duration::from_secs(1));
    }
    Ok(())
}
