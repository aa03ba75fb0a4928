//! Lets I2C masters that are not written in Rust reach simulated chips.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use embedded_hal::i2c::I2c;
use lcdbridge_sim::{Bench, I2cSpeed, VirtualBridge};

/// What is wired to a master.
pub trait I2cBus {
    /// Writes one message. `false` if no chip acknowledged the address.
    fn write(&mut self, address: u8, bytes: &[u8]) -> bool;

    /// Reads one message. `false` if no chip acknowledged the address.
    fn read(&mut self, address: u8, bytes: &mut [u8]) -> bool;

    /// Lets virtual time pass with the bus idle.
    fn idle(&mut self, duration: Duration);
}

/// The bridge's I2C port.
impl I2cBus for VirtualBridge {
    fn write(&mut self, address: u8, bytes: &[u8]) -> bool {
        self.i2c().write(address, bytes).is_ok()
    }

    fn read(&mut self, address: u8, bytes: &mut [u8]) -> bool {
        self.i2c().read(address, bytes).is_ok()
    }

    fn idle(&mut self, duration: Duration) {
        self.run_for(duration);
    }
}

/// The I2C port of the emulated image.
#[cfg(feature = "rigs")]
impl I2cBus for crate::emulator::Emulator {
    fn write(&mut self, address: u8, bytes: &[u8]) -> bool {
        self.i2c_write(address, bytes).is_ok()
    }

    fn read(&mut self, address: u8, bytes: &mut [u8]) -> bool {
        self.i2c_read(address, bytes.len()).map(|read| bytes.copy_from_slice(&read)).is_ok()
    }

    fn idle(&mut self, duration: Duration) {
        self.run(duration);
    }
}

/// A bare backpack, on the fastest bus that the SDK allows for.
impl I2cBus for Bench {
    fn write(&mut self, address: u8, bytes: &[u8]) -> bool {
        self.i2c(I2cSpeed::Fast).write(address, bytes).is_ok()
    }

    fn read(&mut self, address: u8, bytes: &mut [u8]) -> bool {
        self.i2c(I2cSpeed::Fast).read(address, bytes).is_ok()
    }

    fn idle(&mut self, duration: Duration) {
        self.wait_ns(duration.as_nanos() as u64);
    }
}

/// Runs a program of `tests/masters` as the master of `bus`, and returns the rest of its output.
///
/// The program prints `write ADDRESS BYTE…`, `read ADDRESS COUNT` and `wait MICROSECONDS`, in decimal. After
/// the first two it reads a byte, 1 for an acknowledge, and then any bytes that it asked for.
///
/// # Panics
/// If the program fails.
pub fn run_master(program: &mut Command, bus: &mut impl I2cBus) -> Vec<String> {
    let spawned = program.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("cannot start {program:?}: {error}"));
    let mut answers = child.stdin.take().expect("piped");
    let mut output = Vec::new();
    for line in BufReader::new(child.stdout.take().expect("piped")).lines().map(Result::unwrap) {
        let (verb, numbers) = line.split_once(' ').unwrap_or_default();
        let bytes = || numbers.split(' ').map(|number| number.parse().unwrap()).collect::<Vec<u8>>();
        match verb {
            "write" => {
                let bytes = bytes();
                answers.write_all(&[bus.write(bytes[0], &bytes[1..]).into()]).unwrap();
            }
            "read" => {
                let [address, count] = bytes()[..] else { panic!("malformed: {line}") };
                let mut data = vec![0; count.into()];
                let answer = if bus.read(address, &mut data) { [vec![1], data].concat() } else { vec![0] };
                answers.write_all(&answer).unwrap();
            }
            "wait" => bus.idle(Duration::from_micros(numbers.parse().unwrap())),
            _ => output.push(line),
        }
    }
    assert!(child.wait().unwrap().success(), "{program:?} failed after printing {output:?}");
    output
}
