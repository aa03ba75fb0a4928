//! The settings' values that are a choice among a few names.

use serde::{Deserialize, Serialize};

/// The LEDs of an RGB backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Colour {
    White,
    Red,
    Green,
    Blue,
    Yellow,
    Cyan,
    Magenta,
}

named!(Colour {
    White = "white",
    Red = "red",
    Green = "green",
    Blue = "blue",
    Yellow = "yellow",
    Cyan = "cyan",
    Magenta = "magenta"
});

impl Colour {
    /// Whether the red, green and blue LEDs are lit.
    pub const fn leds(self) -> [bool; 3] {
        match self {
            Self::White => [true, true, true],
            Self::Red => [true, false, false],
            Self::Green => [false, true, false],
            Self::Blue => [false, false, true],
            Self::Yellow => [true, true, false],
            Self::Cyan => [false, true, true],
            Self::Magenta => [true, false, true],
        }
    }
}

/// What the bridge's I2C port speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum I2cMode {
    /// This protocol.
    Native,
    /// The Matrix Orbital byte stream, as on the serial port.
    MatrixOrbital,
    /// The pin states of the common PCF8574 backpack.
    Pcf8574,
}

named!(I2cMode { Native = "native", MatrixOrbital = "matrix-orbital", Pcf8574 = "pcf8574" });

/// How the bytes between Matrix Orbital commands are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SerialText {
    /// As ROM codes, which is what LCDproc and lcd4linux send.
    Raw,
    /// As UTF-8.
    Utf8,
}

named!(SerialText { Raw = "raw", Utf8 = "utf8" });
