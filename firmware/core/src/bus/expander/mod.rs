//! An LCD on an I2C bus: behind a port expander, or with a controller that has an I2C port of its own.
//!
//! All of them are used write-only. A busy-flag read over I2C takes longer than the wait that it would save, and
//! some boards tie R/W to ground. So the pace of the I2C bus is the LCD's timing.
//!
//! Each kind of backpack is one file here, with a variant of [`Chip`]. A port expander implements
//! [`pin_stream::Port`], and anything else implements [`Driver`] itself.

mod aip31068;
mod mcp23008;
mod mcp23017;
mod pcf8574;
mod pin_stream;
mod rgb;

use embedded_hal::{
    delay::DelayNs,
    i2c::{Error, ErrorKind, I2c},
};
use lcdbridge_protocol::{Colour, LcdBus, Reason, Refusal, Settings, reply::Scan};

use self::{
    aip31068::Aip31068, mcp23008::Mcp23008, mcp23017::Mcp23017, pcf8574::Pcf8574, pin_stream::PinStream,
};
use super::{BacklightPower, Bus, NoAck, Pause, Pulses, Register, start_up::StartStep};

/// The most bytes in one transaction, after the address. Many masters allow no more.
const BURST: usize = 32;

/// The backlight as it should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Backlight {
    /// 0 to 100.
    level: u8,
    colour: Colour,
}

impl Backlight {
    const DARK: Self = Self { level: 0, colour: Colour::White };

    /// Whether the red, green and blue LEDs are lit, for a backpack that can only switch them.
    fn leds(self) -> [bool; 3] {
        self.colour.leds().map(|lit| lit && self.level > 0)
    }
}

/// Why a backpack could not be opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum OpenError {
    NoAck,
    /// A chip acknowledges, but it is of another kind. It has been sent nothing that could harm it.
    WrongChip,
}

impl From<NoAck> for OpenError {
    fn from(_: NoAck) -> Self {
        Self::NoAck
    }
}

/// Drives one kind of backpack. The methods are those of [`Bus`], with the I2C bus lent to them.
trait Driver<I> {
    fn start_up(&self) -> &'static [StartStep];
    /// Takes note of the backlight. The next commit sends it.
    fn set_backlight(&mut self, backlight: Backlight);
    fn open(&mut self, i2c: &mut I, delay: &mut dyn DelayNs) -> Result<(), OpenError>;
    fn write(&mut self, i2c: &mut I, to: Register, pulses: Pulses, byte: u8) -> Result<(), NoAck>;
    /// As [`Bus::pad`], with the wait given as the number of I2C bytes that take at least as long.
    fn pad(&mut self, i2c: &mut I, bytes: u32) -> Result<Pause, NoAck>;
    fn commit(&mut self, i2c: &mut I) -> Result<(), NoAck>;
    fn keys(&mut self, _i2c: &mut I) -> Option<u8> {
        None
    }
}

/// The driver for each kind of backpack.
#[derive(Debug)]
enum Chip {
    Pcf8574(PinStream<Pcf8574>),
    Mcp23017(PinStream<Mcp23017>),
    Mcp23008(PinStream<Mcp23008>),
    Aip31068(Aip31068),
}

impl Chip {
    fn new(bus: LcdBus) -> Option<Self> {
        Some(match bus {
            LcdBus::Pcf8574 { address, pins } => Self::Pcf8574(PinStream::new(Pcf8574 { address, pins })),
            LcdBus::Mcp23017 { address } => Self::Mcp23017(PinStream::new(Mcp23017 { address })),
            LcdBus::Mcp23008 { address } => Self::Mcp23008(PinStream::new(Mcp23008 { address })),
            LcdBus::Aip31068 => Self::Aip31068(Aip31068::new()),
            _ => return None,
        })
    }

    fn driver<I: I2c>(&mut self) -> &mut dyn Driver<I> {
        match self {
            Self::Pcf8574(driver) => driver,
            Self::Mcp23017(driver) => driver,
            Self::Mcp23008(driver) => driver,
            Self::Aip31068(driver) => driver,
        }
    }
}

/// Whichever I2C backpack the settings name.
#[derive(Debug)]
pub struct Expander<I> {
    i2c: I,
    /// The least time that a byte and its acknowledge take.
    byte_ns: u32,
    /// The setting that `chip` was made for.
    setting: LcdBus,
    chip: Option<Chip>,
    start_up: &'static [StartStep],
    backlight_power: BacklightPower,
    /// How the last attempt to open the backpack ended.
    opened: Result<(), OpenError>,
}

impl<I: I2c> Expander<I> {
    /// A backpack on `i2c`, which runs no faster than `clock_khz`.
    pub fn new(i2c: I, clock_khz: u16) -> Self {
        Self {
            i2c,
            byte_ns: 9_000_000 / u32::from(clock_khz.max(1)),
            setting: LcdBus::Parallel,
            chip: None,
            start_up: &[],
            backlight_power: BacklightPower::Available,
            opened: Ok(()),
        }
    }

    /// Whether a chip acknowledges `address`. Finding out changes none of its pins.
    fn answers(&mut self, address: u8) -> bool {
        let is_our_pcf8574 = matches!(self.setting, LcdBus::Pcf8574 { address: ours, .. } if ours == address);
        if address != aip31068::ADDRESS || is_our_pcf8574 {
            return self.i2c.read(address, &mut [0]).is_ok();
        }
        // A read can hang an AiP31068, so this address gets an empty write.
        match self.i2c.write(address, &[]).map_err(|error| error.kind()) {
            Ok(()) => true,
            Err(ErrorKind::NoAcknowledge(_)) => false,
            // Not every master can send an address alone. To an AiP31068, FF is a control byte with nothing after
            // it, and to a PCF8574A it is the state that its pins have from power-on.
            Err(_) => self.i2c.write(address, &[0xff]).is_ok(),
        }
    }
}

impl<I: I2c> Bus for Expander<I> {
    fn offers(&self, bus: LcdBus) -> bool {
        Chip::new(bus).is_some()
    }

    fn configure(&mut self, settings: &Settings) {
        if settings.bus != self.setting {
            self.setting = settings.bus;
            self.chip = Chip::new(settings.bus);
            self.opened = Ok(());
        }
        if let Some(driver) = self.chip.as_mut().map(Chip::driver::<I>) {
            let level = match self.backlight_power {
                BacklightPower::Available => settings.backlight,
                BacklightPower::Withheld => 0,
            };
            driver.set_backlight(Backlight { level, colour: settings.colour });
            self.start_up = driver.start_up();
        }
    }

    fn set_backlight_power(&mut self, power: BacklightPower) {
        self.backlight_power = power;
    }

    fn open(&mut self, delay: &mut impl DelayNs) -> Result<(), NoAck> {
        self.opened = driver(&mut self.chip)?.open(&mut self.i2c, delay);
        self.opened.map_err(|_| NoAck)
    }

    fn refusal(&self) -> Option<Refusal> {
        let reason = match self.opened {
            Err(OpenError::WrongChip) => Reason::WrongExpander,
            Err(OpenError::NoAck) | Ok(()) => Reason::NoExpander,
        };
        Some(Refusal::new(reason, self.setting.address()?.into(), 0))
    }

    fn start_up(&self) -> &'static [StartStep] {
        self.start_up
    }

    fn write(&mut self, _: &mut impl DelayNs, to: Register, pulses: Pulses, byte: u8) -> Result<(), NoAck> {
        driver(&mut self.chip)?.write(&mut self.i2c, to, pulses, byte)
    }

    fn pad(&mut self, ns: u32) -> Result<Pause, NoAck> {
        driver(&mut self.chip)?.pad(&mut self.i2c, ns.div_ceil(self.byte_ns))
    }

    fn commit(&mut self) -> Result<(), NoAck> {
        driver(&mut self.chip)?.commit(&mut self.i2c)
    }

    fn keys(&mut self) -> Option<u8> {
        self.chip.as_mut()?.driver().keys(&mut self.i2c)
    }

    fn scan(&mut self) -> Option<Scan> {
        Some((0x20..=0x27).chain(0x38..=0x3f).filter(|&address| self.answers(address)).collect())
    }
}

fn driver<I: I2c>(chip: &mut Option<Chip>) -> Result<&mut dyn Driver<I>, NoAck> {
    chip.as_mut().map(Chip::driver).ok_or(NoAck)
}

/// Writes `bytes` in one transaction.
fn send(i2c: &mut impl I2c, address: u8, bytes: &[u8]) -> Result<(), NoAck> {
    i2c.write(address, bytes).map_err(|_| NoAck)
}

/// Writes one byte in a transaction of its own, and then reads one.
///
/// Every expander can take that unharmed. A PCF8574 sets its pins to the byte and reads them back. An MCP23008 or
/// MCP23017 takes the byte as a register's address, changes nothing, and gives that register.
fn echo(i2c: &mut impl I2c, address: u8, byte: u8) -> Result<u8, NoAck> {
    let mut answer = [0];
    send(i2c, address, &[byte])?;
    i2c.read(address, &mut answer).map_err(|_| NoAck)?;
    Ok(answer[0])
}

/// Fails if the chip at `address` is a PCF8574, which would put every byte meant for a register on the LCD's pins.
///
/// The two bytes of the test leave E low on every named pin map.
fn refuse_pcf8574(i2c: &mut impl I2c, address: u8) -> Result<(), OpenError> {
    let echoes = echo(i2c, address, 0x00)? == 0x00 && echo(i2c, address, 0x01)? == 0x01;
    if echoes { Err(OpenError::WrongChip) } else { Ok(()) }
}
