//! The MCP23017 as wired on Adafruit's RGB plate: the LCD and the blue LED on port B; the keys and the red and
//! green LEDs on port A. LEDs and keys are active low.

use core::cell::Cell;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use lcdbridge_protocol::PinMap;
use port_expander::{Mcp23x17, read_multiple, write_multiple};

use super::NoAck;

pub(super) const PORT_B: PinMap =
    PinMap { rs: 7, rw: 6, e: 5, data: [4, 3, 2, 1], backlight: 0, backlight_active_low: true };

/// port-expander's pins borrow their chip, so they cannot be kept beside it and are made anew for each burst.
/// Making one an output rewrites a direction register that already says so; this keeps that off the bus.
struct Gate<'a, I> {
    i2c: &'a mut I,
    open: &'a Cell<bool>,
}

impl<I: I2c> ErrorType for Gate<'_, I> {
    type Error = I::Error;
}

impl<I: I2c> I2c for Gate<'_, I> {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), I::Error> {
        if self.open.get() { self.i2c.transaction(address, operations) } else { Ok(()) }
    }
}

/// Runs `$body` with the chip's pins and a gate that starts as `$open`.
macro_rules! with_pins {
    ($i2c:expr, $address:expr, $open:expr, |$pins:ident| $body:expr) => {{
        let [a0, a1, a2] = [1, 2, 4].map(|bit| $address & bit != 0);
        let mut chip = Mcp23x17::new_mcp23017(Gate { i2c: $i2c, open: $open }, a0, a1, a2);
        let $pins = chip.split();
        $body
    }};
}

/// Sets directions and pull-ups. The output latches are low after a reset, so E stays low.
pub(super) fn set_up(i2c: &mut impl I2c, address: u8) -> Result<(), NoAck> {
    // port-expander counts on the registers being as after a reset, which a glitch or another program may have
    // changed. IOCON is at 05 if its BANK bit is set, and else that address is a harmless GPINTENB.
    const BANKED_IOCON: u8 = 0x05;
    const IPOLA: u8 = 0x02;
    const IODIRA: u8 = 0x00;
    for write in [[BANKED_IOCON, 0], [IPOLA, 0], [IODIRA, 0x3f]] {
        i2c.write(address, &write).map_err(|_| NoAck)?;
    }
    let open = Cell::new(true);
    with_pins!(i2c, address, &open, |p| {
        for pin in [p.gpb5, p.gpb6, p.gpb7, p.gpb4, p.gpb3, p.gpb2, p.gpb1, p.gpb0, p.gpa6, p.gpa7] {
            pin.into_output().map_err(|_| NoAck)?;
        }
        let mut keys = [p.gpa0, p.gpa1, p.gpa2, p.gpa3, p.gpa4];
        keys.iter_mut().try_for_each(|pin| pin.enable_pull_up(true)).map_err(|_| NoAck)
    })
}

/// Sets port B to each state in turn.
pub(super) fn send(i2c: &mut impl I2c, address: u8, states: &[u8]) -> Result<(), NoAck> {
    let open = Cell::new(false);
    with_pins!(i2c, address, &open, |p| {
        let port =
            [p.gpb0, p.gpb1, p.gpb2, p.gpb3, p.gpb4, p.gpb5, p.gpb6, p.gpb7].map(|pin| pin.into_output());
        let [Ok(b0), Ok(b1), Ok(b2), Ok(b3), Ok(b4), Ok(b5), Ok(b6), Ok(b7)] = port else {
            return Err(NoAck);
        };
        let mut port = [b0, b1, b2, b3, b4, b5, b6, b7];
        open.set(true);
        let levels = |state: u8| core::array::from_fn(|bit| state >> bit & 1 == 1);
        states.iter().try_for_each(|&state| write_multiple(port.each_mut(), levels(state))).map_err(|_| NoAck)
    })
}

pub(super) fn set_red_and_green(i2c: &mut impl I2c, address: u8, lit: [bool; 2]) -> Result<(), NoAck> {
    let open = Cell::new(false);
    with_pins!(i2c, address, &open, |p| {
        let (Ok(mut red), Ok(mut green)) = (p.gpa6.into_output(), p.gpa7.into_output()) else {
            return Err(NoAck);
        };
        open.set(true);
        write_multiple([&mut red, &mut green], lit.map(|lit| !lit)).map_err(|_| NoAck)
    })
}

/// A bit for each key that is down.
pub(super) fn keys(i2c: &mut impl I2c, address: u8) -> Result<u8, NoAck> {
    let open = Cell::new(true);
    with_pins!(i2c, address, &open, |p| {
        let levels = read_multiple([&p.gpa0, &p.gpa1, &p.gpa2, &p.gpa3, &p.gpa4]).map_err(|_| NoAck)?;
        Ok(levels.iter().rev().fold(0, |keys, &high| keys << 1 | u8::from(!high)))
    })
}
