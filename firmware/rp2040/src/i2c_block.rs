//! What both I2C blocks need. They are driven by their registers, because embassy-rp's controller can wait for
//! ever, and its target mishandles long replies and writes that fill its buffer.

use embassy_rp::pac::{self, IO_BANK0, PADS_BANK0, RESETS, i2c::I2c};

use crate::clock::CYCLE_NS;

/// SDA stays this long after SCL falls, as the I2C specification asks.
const SDA_HOLD_NS: u32 = 300;

/// Who has a pin.
#[derive(Clone, Copy)]
pub enum Function {
    I2c = 3,
    Sio = 5,
}

/// Gives `pin` to `function`. The weak pull-up only keeps an unused bus idle; a real one needs resistors.
pub fn connect(pin: usize, function: Function) {
    PADS_BANK0.gpio(pin).write(|w| {
        w.set_ie(true);
        w.set_schmitt(true);
        w.set_pue(true);
        w.set_drive(pac::pads::vals::Drive::_4M_A);
    });
    IO_BANK0.gpio(pin).ctrl().write(|w| w.set_funcsel(function as u8));
}

/// Resets `block`, which makes it let go of the bus, and leaves it disabled with no interrupt unmasked.
pub fn reset(block: I2c) {
    let mut bit = pac::resets::regs::Peripherals(0);
    if block == pac::I2C0 {
        bit.set_i2c0(true)
    } else {
        bit.set_i2c1(true)
    }
    RESETS.reset().modify(|w| w.0 |= bit.0);
    RESETS.reset().modify(|w| w.0 &= !bit.0);
    while RESETS.reset_done().read().0 & bit.0 == 0 {}
    mask_interrupts(block);
    block.ic_sda_hold().write(|w| w.set_ic_sda_tx_hold(SDA_HOLD_NS.div_ceil(CYCLE_NS) as u16));
}

pub fn mask_interrupts(block: I2c) {
    block.ic_intr_mask().write_value(pac::i2c::regs::IcIntrMask(0));
}
