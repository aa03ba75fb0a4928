//! Other people's LCD drivers, each made to put rows of text on a 16x2.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::i2c::I2c;
use embedded_hal_02::blocking::delay::{DelayMs, DelayUs};
use hd44780_driver::HD44780;
use hd44780_driver::bus::DataBus;
use i2c_character_display::{
    AdafruitLCDBackpack, CharacterDisplayAIP31068, CharacterDisplayPCF8574T, LcdDisplayType,
};
use lcdbridge_sim::{Bench, Line, Pin};

/// Where the common backpack answers.
pub const ADDRESS: u8 = 0x27;

/// Offers an embedded-hal 1.0 delay or bus by the traits of version 0.2, which hd44780-driver uses.
pub struct Old<T>(pub T);

impl<D: DelayNs> DelayUs<u16> for Old<D> {
    fn delay_us(&mut self, us: u16) {
        self.0.delay_us(us.into());
    }
}

impl<D: DelayNs> DelayMs<u8> for Old<D> {
    fn delay_ms(&mut self, ms: u8) {
        self.0.delay_ms(ms.into());
    }
}

impl<I: I2c> embedded_hal_02::blocking::i2c::Write for Old<I> {
    type Error = I::Error;

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), I::Error> {
        self.0.write(address, bytes)
    }
}

/// A pin of a small MCU. hd44780-driver counts on the time that it takes to set one for its set-up times.
struct SlowPin(Bench, Pin);

impl SlowPin {
    const WRITE_NS: u64 = 125;
}

impl embedded_hal_02::digital::v2::OutputPin for SlowPin {
    type Error = std::convert::Infallible;

    fn set_low(&mut self) -> Result<(), Self::Error> {
        self.0.wait_ns(Self::WRITE_NS);
        self.1.set_low()
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        self.0.wait_ns(Self::WRITE_NS);
        self.1.set_high()
    }
}

/// A driver that has initialised its LCD. Each call overwrites the rows from their first column.
pub type Painter<'a> = Box<dyn FnMut(&[&str]) + 'a>;

/// hd44780-driver waits only 15 ms for power, so its callers add the rest.
const POWER_ON_MS: u32 = 50;
/// On an expander, i2c-character-display's `init` ends in a Clear and a Home, and waits for neither.
const CLEAR_AND_HOME_MS: u32 = 2;

fn paint_with<'a>(mut lcd: HD44780<impl DataBus + 'a>, mut delay: Old<impl DelayNs + 'a>) -> Painter<'a> {
    Box::new(move |rows| {
        for (text, address) in rows.iter().zip([0x00, 0x40]) {
            lcd.set_cursor_pos(address, &mut delay).unwrap();
            lcd.write_str(text, &mut delay).unwrap();
        }
    })
}

/// How many of the module's data lines a driver uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataLines {
    /// DB4 to DB7.
    Four,
    /// DB0 to DB7.
    Eight,
}

/// hd44780-driver on four or eight data lines.
pub fn hd44780_driver(bench: &Bench, lines: DataLines) -> Painter<'static> {
    let pin = |line| SlowPin(bench.clone(), bench.pin(line));
    let rs = pin(Line::Rs);
    let e = pin(Line::E);
    let [d0, d1, d2, d3, d4, d5, d6, d7] = std::array::from_fn(|line| pin(Line::Data(line as u8)));
    let mut delay = Old(bench.clone());
    delay.0.delay_ms(POWER_ON_MS);
    if lines == DataLines::Eight {
        paint_with(HD44780::new_8bit(rs, e, d0, d1, d2, d3, d4, d5, d6, d7, &mut delay).unwrap(), delay)
    } else {
        paint_with(HD44780::new_4bit(rs, e, d4, d5, d6, d7, &mut delay).unwrap(), delay)
    }
}

/// hd44780-driver on a backpack.
pub fn hd44780_driver_i2c<'a>(i2c: impl I2c + 'a, delay: impl DelayNs + 'a) -> Painter<'a> {
    let mut delay = Old(delay);
    delay.0.delay_ms(POWER_ON_MS);
    paint_with(HD44780::new_i2c(Old(i2c), ADDRESS, &mut delay).unwrap(), delay)
}

/// lcd-lcm1602-i2c on the common backpack.
pub fn lcd_lcm1602_i2c<'a>(i2c: &'a mut impl I2c, delay: &'a mut impl DelayNs) -> Painter<'a> {
    let lcd = lcd_lcm1602_i2c::sync_lcd::Lcd::new(i2c, delay);
    let mut lcd = lcd.with_address(ADDRESS).with_rows(2).init().unwrap();
    Box::new(move |rows| {
        for (text, row) in rows.iter().zip(0..) {
            lcd.set_cursor(row, 0).unwrap();
            lcd.write_str(text).unwrap();
        }
    })
}

/// An initialised i2c-character-display on the common backpack, for uses that a [`Painter`] does not cover.
pub fn start_character_display<I: I2c, D: DelayNs + Clone>(
    i2c: I,
    mut delay: D,
) -> CharacterDisplayPCF8574T<I, D> {
    delay.delay_ms(POWER_ON_MS);
    let mut lcd =
        CharacterDisplayPCF8574T::new_with_address(i2c, ADDRESS, LcdDisplayType::Lcd16x2, delay.clone());
    lcd.init().unwrap();
    delay.delay_ms(CLEAR_AND_HOME_MS);
    lcd
}

/// i2c-character-display on the common backpack.
pub fn i2c_character_display<'a>(i2c: impl I2c + 'a, delay: impl DelayNs + Clone + 'a) -> Painter<'a> {
    let mut lcd = start_character_display(i2c, delay);
    Box::new(move |rows| {
        for (text, row) in rows.iter().zip(0..) {
            lcd.set_cursor(0, row).unwrap().print(text).unwrap();
        }
    })
}

/// i2c-character-display on Adafruit's backpack, an MCP23008 at 0x20.
pub fn i2c_character_display_mcp23008<'a>(
    i2c: impl I2c + 'a,
    mut delay: impl DelayNs + Clone + 'a,
) -> Painter<'a> {
    delay.delay_ms(POWER_ON_MS);
    let mut lcd = AdafruitLCDBackpack::new(i2c, LcdDisplayType::Lcd16x2, delay.clone());
    lcd.init().unwrap();
    delay.delay_ms(CLEAR_AND_HOME_MS);
    Box::new(move |rows| {
        for (text, row) in rows.iter().zip(0..) {
            lcd.set_cursor(0, row).unwrap().print(text).unwrap();
        }
    })
}

/// i2c-character-display on an AiP31068.
pub fn i2c_character_display_aip31068<'a>(i2c: impl I2c + 'a, mut delay: impl DelayNs + 'a) -> Painter<'a> {
    delay.delay_ms(POWER_ON_MS);
    let mut lcd = CharacterDisplayAIP31068::new(i2c, LcdDisplayType::Lcd16x2, delay);
    lcd.init().unwrap();
    Box::new(move |rows| {
        for (text, row) in rows.iter().zip(0..) {
            lcd.set_cursor(0, row).unwrap().print(text).unwrap();
        }
    })
}

/// Has i2c-character-display write `text` on the second row, then read the address counter and the text.
/// It waits on the busy flag for each read.
pub fn write_and_read_back(i2c: impl I2c, delay: impl DelayNs + Clone, text: &str) -> (u8, Vec<u8>) {
    let mut lcd = start_character_display(i2c, delay);
    let address = lcd.set_cursor(0, 1).unwrap().print(text).unwrap().read_address_counter().unwrap();
    let mut codes = vec![0; text.len()];
    lcd.set_cursor(0, 1).unwrap().read_device_data(&mut codes).unwrap();
    (address, codes)
}
