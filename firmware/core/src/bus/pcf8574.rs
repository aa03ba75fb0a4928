//! The PCF8574 and PCF8574A: every byte written sets the eight pins.

use embedded_hal::i2c::I2c;
use pcf857x::{Pcf8574, Pcf8574a, SlaveAddr};

use super::NoAck;

/// Streams pin states in one transaction.
pub(super) fn send(i2c: &mut impl I2c, address: u8, states: &[u8]) -> Result<(), NoAck> {
    let straps = SlaveAddr::Alternative(address & 4 != 0, address & 2 != 0, address & 1 != 0);
    let sent = match address {
        ..0x38 => Pcf8574::new(i2c, straps).write_array(states),
        _ => Pcf8574a::new(i2c, straps).write_array(states),
    };
    sent.map_err(|_| NoAck)
}
