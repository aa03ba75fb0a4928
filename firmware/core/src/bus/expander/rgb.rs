//! The LED driver that gives an AiP31068 module its RGB backlight. Which one a module has is found by its address.

use embedded_hal::{delay::DelayNs, i2c::I2c};

use super::{Backlight, send};
use crate::bus::NoAck;

/// A register and its value.
type Write = [u8; 2];

/// One kind of LED driver.
#[derive(Debug)]
struct Kind {
    address: u8,
    /// Sent once, when the chip is found, since it darkens the LEDs. The chip then needs [`RESET_US`].
    reset: &'static [Write],
    /// Sent at every repair too, in case the chip has lost its power.
    set_up: &'static [Write],
    /// The registers with the brightness of red, green and blue.
    brightness: [u8; 3],
}

const RESET_US: u32 = 200;

const fn pca9633(address: u8) -> Kind {
    Kind { address, reset: &[], set_up: &[[0x00, 0x00], [0x08, 0xff], [0x01, 0x20]], brightness: [4, 3, 2] }
}

/// The drivers, in the order in which they are looked for. 0x60 is last, as it is the address that unrelated chips most
/// often have.
const KINDS: &[Kind] = &[
    // Grove up to version 4.
    pca9633(0x62),
    // Grove version 5: an SGM31323.
    Kind { address: 0x30, reset: &[[0x00, 0x07]], set_up: &[[0x04, 0x15]], brightness: [6, 7, 8] },
    // DFRobot version 2.
    Kind { address: 0x2d, reset: &[], set_up: &[], brightness: [1, 2, 3] },
    // Waveshare, and older DFRobot.
    pca9633(0x60),
];

#[derive(Debug)]
pub(super) struct RgbBacklight {
    /// `None` until a chip is found. A module with a plain backlight has none.
    kind: Option<&'static Kind>,
    wanted: Backlight,
    sent: Option<Backlight>,
}

impl RgbBacklight {
    pub fn new() -> Self {
        Self { kind: None, wanted: Backlight::DARK, sent: None }
    }

    pub fn set(&mut self, backlight: Backlight) {
        self.wanted = backlight;
    }

    /// Looks for the chip unless it is known, sets it up and sends the colour.
    pub fn open(&mut self, i2c: &mut impl I2c, delay: &mut dyn DelayNs) -> Result<(), NoAck> {
        if self.kind.is_none() {
            // A register's address with no value after it changes nothing.
            self.kind = KINDS.iter().find(|kind| send(i2c, kind.address, &[0x00]).is_ok());
            if let Some(kind) = self.kind {
                self.write(i2c, kind.reset)?;
                delay.delay_us(RESET_US);
            }
        }
        self.write(i2c, self.kind.map_or(&[], |kind| kind.set_up))?;
        self.sent = None;
        self.commit(i2c)
    }

    /// Sends the colour if it has changed.
    pub fn commit(&mut self, i2c: &mut impl I2c) -> Result<(), NoAck> {
        let Some(kind) = self.kind.filter(|_| self.sent != Some(self.wanted)) else { return Ok(()) };
        let level = (u16::from(self.wanted.level) * 255 / 100) as u8;
        let lit = self.wanted.colour.leds();
        let writes = [0, 1, 2].map(|led| [kind.brightness[led], if lit[led] { level } else { 0 }]);
        self.write(i2c, &writes)?;
        self.sent = Some(self.wanted);
        Ok(())
    }

    /// Writes registers. A chip that stops answering is forgotten, so that the next [`open`](Self::open) searches
    /// again.
    fn write(&mut self, i2c: &mut impl I2c, writes: &[Write]) -> Result<(), NoAck> {
        let Some(kind) = self.kind else { return Ok(()) };
        writes.iter().try_for_each(|write| send(i2c, kind.address, write)).inspect_err(|_| self.kind = None)
    }
}
