//! The thermometer without the SDK: the same board, bus calls and number formatting.
//!
//! `cargo xtask master` takes the difference in size as the client's cost.
#![no_std]
#![no_main]

use core::{fmt, hint::black_box};

use embedded_hal::{delay::DelayNs, i2c::I2c};

struct Unframed<I>(I);

impl<I: I2c> fmt::Write for Unframed<I> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write(black_box(0x28), text.as_bytes()).map_err(|_| fmt::Error)?;
        self.0.read(black_box(0x28), black_box(&mut [0; 4])).map_err(|_| fmt::Error)
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (bus, mut delay, mut celsius) = lcdbridge_master::board();
    let mut link = Unframed(bus);
    loop {
        let _ = fmt::write(&mut link, format_args!("Wärme {} °C ", celsius()));
        delay.delay_ns(black_box(1_000_000_000));
    }
}
