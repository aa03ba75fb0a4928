//! A slow, plain driver that tests can make misbehave.
#![allow(dead_code, reason = "each test file uses a part")]

use lcdbridge_sim::{Lcd, Pins, Rule};

pub const POWER_ON_NS: u64 = 50_000_000;

/// The register that RS selects. A read of `Instruction` gives the busy flag and the address counter.
#[derive(Clone, Copy, PartialEq)]
pub enum Register {
    Instruction,
    Data,
}

pub enum Pulse {
    Write(Register, u8),
    Read(Register),
}

impl Pulse {
    pub const PERIOD_NS: u64 = 3000;
    pub const FALL_TO_RISE_NS: u64 = 2000;
}

pub struct Driver {
    pub lcd: Lcd,
    pub now_ns: u64,
    pub four_bit: bool,
    pub second: bool,
}

impl Driver {
    pub fn new(lcd: Lcd) -> Self {
        Self { lcd, now_ns: 0, four_bit: false, second: false }
    }

    pub fn start(lcd: Lcd, function_set: u8) -> Self {
        let mut driver = Self { now_ns: POWER_ON_NS, ..Self::new(lcd) };
        driver.resync(function_set);
        driver.instructions(&[0x0c, 0x01]);
        driver
    }

    pub fn four_bit(module: &str) -> Self {
        Self::start(Lcd::new(module.parse().unwrap()), 0x28)
    }

    pub fn eight_bit(module: &str) -> Self {
        Self::start(Lcd::new(module.parse().unwrap()), 0x38)
    }

    pub fn resync(&mut self, function_set: u8) {
        self.four_bit = function_set & 0x10 == 0;
        for data in [0x30, 0x30, 0x30, function_set] {
            self.pulse(Pulse::Write(Register::Instruction, data));
            self.now_ns += 4_100_000;
        }
        self.instructions(&[function_set]);
    }

    /// Holds each state of the pins for its time.
    pub fn play(&mut self, steps: &[(Pins, u64)]) {
        for &(pins, duration_ns) in steps {
            self.lcd.drive(self.now_ns, pins);
            self.now_ns += duration_ns;
        }
    }

    pub fn pulse(&mut self, pulse: Pulse) -> u8 {
        let pins = match pulse {
            Pulse::Write(register, data) => {
                Pins { rs: register == Register::Data, data, outputs: 0xff, ..Pins::default() }
            }
            Pulse::Read(register) => Pins { rs: register == Register::Data, rw: true, ..Pins::default() },
        };
        self.play(&[(pins, 1000), (Pins { e: !self.second, e2: self.second, ..pins }, 1000)]);
        let levels = self.lcd.sample(self.now_ns);
        self.play(&[(pins, 1000)]);
        levels
    }

    /// Writes a byte and does not wait.
    pub fn send(&mut self, register: Register, data: u8) {
        self.pulse(Pulse::Write(register, data));
        if self.four_bit {
            self.pulse(Pulse::Write(register, data << 4));
        }
    }

    /// Reads a byte and does not wait.
    pub fn receive(&mut self, register: Register) -> u8 {
        let first = self.pulse(Pulse::Read(register));
        if self.four_bit { first & 0xf0 | self.pulse(Pulse::Read(register)) >> 4 } else { first }
    }

    pub fn instructions(&mut self, instructions: &[u8]) {
        self.send_slowly(Register::Instruction, instructions);
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.send_slowly(Register::Data, bytes);
    }

    fn send_slowly(&mut self, register: Register, bytes: &[u8]) {
        for &byte in bytes {
            self.send(register, byte);
            self.now_ns += 5_000_000;
        }
    }

    pub fn read(&mut self) -> u8 {
        let byte = self.receive(Register::Data);
        self.now_ns += 100_000;
        byte
    }

    pub fn text(&self) -> String {
        self.lcd.glass().text()
    }

    pub fn rules(&self) -> Vec<Rule> {
        self.lcd.violations().first().iter().map(|violation| violation.rule).collect()
    }
}
