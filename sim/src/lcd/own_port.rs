//! A controller with a serial port of its own, which hands it whole bytes and uses none of the parallel pins.

use super::Lcd;
use super::controller::{Access, Register};

const FUNCTION_SET: std::ops::Range<u8> = 0x20..0x40;
const EIGHT_BIT: u8 = 0x10;

/// One byte for the controller.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Transfer {
    Instruction(u8),
    Data(u8),
}

impl Lcd {
    /// Executes `transfer` by the same rules as one that came over the pins: too early, it is a violation and is lost.
    pub(crate) fn take_from_own_port(&mut self, time_ns: u64, transfer: Transfer) {
        self.advance_to(time_ns);
        if !self.begin_pulse(0) {
            return;
        }
        // Such a port has no 4-bit mode, so the DL bit of a function set means nothing.
        self.controllers[0].registers.eight_bit = true;
        let (register, byte) = match transfer {
            Transfer::Instruction(code) if FUNCTION_SET.contains(&code) => {
                (Register::Instruction, code | EIGHT_BIT)
            }
            Transfer::Instruction(code) => (Register::Instruction, code),
            Transfer::Data(byte) => (Register::Data, byte),
        };
        self.end_pulse(0, Access::Write(register), byte);
        self.note_changes();
    }
}
