//! The AiP31068's I2C port, and the LED driver beside it.
//!
//! What is known of this chip comes from drivers, not from a datasheet, so the model assumes the worst: it never
//! stretches the clock, it loses a byte that comes too early, and a read hangs it until its power is cycled.

use super::rgb::{RgbChip, RgbDriver};
use crate::Lcd;
use crate::lcd::Transfer;

pub(super) const ADDRESS: u8 = 0x3e;

// Bits of a control byte.
const ANOTHER_CONTROL_FOLLOWS: u8 = 0x80;
const RS: u8 = 0x40;

/// What the next byte of the transaction is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Next {
    Control,
    /// It is for the controller, as this control byte says.
    Payload {
        control: u8,
    },
    /// The transaction is with the LED driver.
    ForBacklight,
}

#[derive(Debug, Clone)]
pub(super) struct Aip31068 {
    next: Next,
    hung: bool,
    backlight: Option<RgbDriver>,
}

impl Aip31068 {
    pub fn new(backlight: Option<RgbChip>) -> Self {
        Self { next: Next::Control, hung: false, backlight: backlight.map(RgbDriver::new) }
    }

    pub fn reset(&mut self, lcd: &mut Lcd) {
        self.hung = false;
        if let Some(backlight) = &mut self.backlight {
            backlight.reset(lcd);
        }
    }

    /// Returns whether either chip acknowledges.
    pub fn start(&mut self, address: u8) -> bool {
        let for_backlight = self.backlight.as_mut().is_some_and(|backlight| backlight.start(address));
        self.next = if for_backlight { Next::ForBacklight } else { Next::Control };
        for_backlight || address == ADDRESS && !self.hung
    }

    pub fn write(&mut self, time_ns: u64, byte: u8, lcd: &mut Lcd) {
        match self.next {
            Next::Control => self.next = Next::Payload { control: byte },
            Next::Payload { control } => {
                let transfer =
                    if control & RS != 0 { Transfer::Data(byte) } else { Transfer::Instruction(byte) };
                lcd.take_from_own_port(time_ns, transfer);
                if control & ANOTHER_CONTROL_FOLLOWS != 0 {
                    self.next = Next::Control;
                }
            }
            Next::ForBacklight => self.backlight.iter_mut().for_each(|chip| chip.write(time_ns, byte, lcd)),
        }
    }

    pub fn read(&mut self) -> u8 {
        self.hung |= self.next != Next::ForBacklight;
        0xff
    }
}
