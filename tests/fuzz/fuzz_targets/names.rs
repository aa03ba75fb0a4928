//! Values that users type: each prints as something that parses to itself, and errors are safe for a terminal.
#![no_main]

use std::fmt::{Debug, Display};
use std::str::FromStr;

use lcdbridge::{Colour, Device, I2cMode, Module, PinMap, Rom, SerialText, Wiring};
use lcdbridge_sim::Fault;

fn check<T: FromStr<Err: Display> + Display + Debug + PartialEq>(text: &str) {
    match text.parse::<T>() {
        Ok(value) => assert_eq!(value.to_string().parse().ok(), Some(value)),
        Err(error) => assert_printable(error),
    }
}

fn assert_printable(error: impl Display) {
    assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n'), "{:?}", error.to_string());
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    check::<Colour>(text);
    check::<Device>(text);
    check::<I2cMode>(text);
    check::<Module>(text);
    check::<PinMap>(text);
    check::<Rom>(text);
    check::<SerialText>(text);
    check::<Wiring>(text);
    if let Err(error) = text.parse::<Fault>() {
        assert_printable(error);
    }
});
