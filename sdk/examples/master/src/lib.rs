//! The example's board: a Pico with SDA on GP4 and SCL on GP5. Any embedded-hal I2C bus and delay would do.
#![no_std]

use embassy_rp::{
    adc::{self, Adc, Channel},
    i2c::{self, I2c},
};
use embedded_hal::delay::DelayNs;
use panic_halt as _;

/// The bus, a delay, and a function that gives the chip's temperature in °C.
pub fn board() -> (impl embedded_hal::i2c::I2c, impl DelayNs, impl FnMut() -> i32) {
    let chip = embassy_rp::init(embassy_rp::config::Config::default());
    let bus = I2c::new_blocking(chip.I2C0, chip.PIN_5, chip.PIN_4, i2c::Config::default());
    let mut adc = Adc::new_blocking(chip.ADC, adc::Config::default());
    let mut sensor = Channel::new_temp_sensor(chip.ADC_TEMP_SENSOR);
    // The sensor gives 706 mV at 27 °C, and 1.721 mV less for each degree more (RP2040 datasheet 4.9.5).
    let celsius = move || {
        let microvolts = i32::from(adc.blocking_read(&mut sensor).unwrap_or(0)) * (3_300_000 / 4096);
        27 - (microvolts - 706_000) / 1_721
    };
    (bus, embassy_time::Delay, celsius)
}
