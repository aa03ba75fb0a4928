//! The MCP23017 and the plate around it. Interrupts are not modelled: the plate leaves them unconnected.

use crate::keys::{Buttons, chatter};
use crate::{Lcd, Light, Pins};

// Registers, each with a byte for port A and one for port B.
const IODIR: usize = 0;
const IPOL: usize = 1;
const IOCON: usize = 5;
const GPPU: usize = 6;
const GPIO: usize = 9;
const OLAT: usize = 10;
const REGISTERS: usize = 11;

const IOCON_BANK: u8 = 0x80;
const IOCON_SEQOP: u8 = 0x20;

// The plate. Pins 0 to 7 are port A, 8 to 15 port B.
const RS: u8 = 15;
const RW: u8 = 14;
const E: u8 = 13;
const DB4_TO_DB7: [u8; 4] = [12, 11, 10, 9];
const RED_GREEN_BLUE: [u8; 3] = [6, 7, 8];
/// The keys are on the first pins of port A, in the order of their codes.
const KEY_PINS: usize = 5;

#[derive(Debug, Clone, Default)]
pub(super) struct Mcp23017 {
    registers: [[u8; 2]; REGISTERS],
    pointer: u8,
    expects_pointer: bool,
    pub buttons: Buttons,
}

impl Mcp23017 {
    pub fn reset(&mut self, time_ns: u64, lcd: &mut Lcd) {
        *self = Self { buttons: self.buttons, ..Self::default() };
        self.registers[IODIR] = [0xff; 2];
        self.drive(time_ns, lcd);
    }

    pub fn start(&mut self) {
        self.expects_pointer = true;
    }

    pub fn write(&mut self, time_ns: u64, byte: u8, lcd: &mut Lcd) {
        if std::mem::take(&mut self.expects_pointer) {
            self.pointer = byte;
            return;
        }
        match self.next_register() {
            Some((IOCON, _)) => self.registers[IOCON] = [byte & 0xfe; 2],
            Some((GPIO, port)) => self.registers[OLAT][port] = byte,
            Some((register, port)) => self.registers[register][port] = byte,
            None => {}
        }
        self.drive(time_ns, lcd);
    }

    pub fn read(&mut self, time_ns: u64, lcd: &mut Lcd) -> u8 {
        match self.next_register() {
            Some((GPIO, port)) => self.levels(time_ns, lcd).to_le_bytes()[port],
            Some((register, port)) => self.registers[register][port],
            None => 0,
        }
    }

    /// The register and port that the pointer names. Moves the pointer on.
    fn next_register(&mut self) -> Option<(usize, usize)> {
        let pointer = self.pointer;
        let iocon = self.registers[IOCON][0];
        let banked = iocon & IOCON_BANK != 0;
        let is_sequential = iocon & IOCON_SEQOP == 0;
        self.pointer = match pointer {
            // In byte mode the pointer stays on one register. Without banks it alternates between the two ports.
            _ if !is_sequential => {
                if banked {
                    pointer
                } else {
                    pointer ^ 1
                }
            }
            // In sequential mode it counts up, from the end of one bank to the next, and from the last register to 0.
            0x0a if banked => 0x10,
            0x1a.. if banked => 0,
            0x15.. if !banked => 0,
            _ => pointer + 1,
        };
        let (register, port) =
            if banked { (pointer & 0x0f, pointer >> 4) } else { (pointer >> 1, pointer & 1) };
        (usize::from(register) < REGISTERS && port < 2).then_some((register.into(), port.into()))
    }

    fn both_ports(&self, register: usize) -> u16 {
        u16::from_le_bytes(self.registers[register])
    }

    fn drive(&self, time_ns: u64, lcd: &mut Lcd) {
        let inputs = self.both_ports(IODIR);
        let latch = self.both_ports(OLAT);
        let is_high = |bits: u16, pin: u8| bits >> pin & 1 == 1;
        let on_data_lines = |bits: u16| {
            DB4_TO_DB7.iter().rev().fold(0, |nibble, &pin| nibble << 1 | u8::from(is_high(bits, pin))) << 4
        };
        // The controller pulls RS and R/W up, but not E.
        let pulled_up = latch | inputs;
        let pins = Pins {
            rs: is_high(pulled_up, RS),
            rw: is_high(pulled_up, RW),
            e: is_high(latch & !inputs, E),
            data: on_data_lines(latch),
            outputs: on_data_lines(!inputs),
            ..Pins::default()
        };
        lcd.drive(time_ns, pins);
        // The LEDs are lit by a low level.
        let colour = RED_GREEN_BLUE.map(|pin| if is_high(pulled_up, pin) { 0 } else { 255 });
        let backlight = if colour == [0; 3] { 0 } else { 100 };
        lcd.set_light(Light { backlight, colour: Some(colour), contrast: None });
    }

    /// What the GPIO registers read. An input without its pull-up floats, and reads at random.
    fn levels(&self, time_ns: u64, lcd: &mut Lcd) -> u16 {
        let mut outside = !u16::from(self.buttons.closed(time_ns));
        for pin in 0..KEY_PINS {
            let floats_low = self.both_ports(GPPU) >> pin & 1 == 0 && chatter(time_ns, pin);
            outside &= !(u16::from(floats_low) << pin);
        }
        let data = lcd.sample(time_ns) >> 4;
        for (line, pin) in DB4_TO_DB7.into_iter().enumerate() {
            outside &= !(u16::from(data >> line & 1 == 0) << pin);
        }
        let inputs = self.both_ports(IODIR);
        (outside ^ self.both_ports(IPOL)) & inputs | self.both_ports(OLAT) & !inputs
    }
}
