//! The names of the settings, and their values as words.

use std::{fmt::Display, str::FromStr};

use clap::ValueEnum;
use lcdbridge::{Device, LcdBus, Setting, Settings};
use serde_json::{Value, json};

use crate::{console::printable, input::backslash, values};

/// What leaves the choice to the bridge.
const AUTO: &str = "auto";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Name {
    Module,
    Rom,
    Wiring,
    Oscillator,
    Bus,
    I2cAddress,
    I2cMode,
    SerialText,
    Repair,
    Backlight,
    Contrast,
    Colour,
    Startup,
}

pub const HELP: &str = r"Settings:
  module       a part number or a size, as for --module; a new size clears the screen
  rom          a00, a02, 0b, 0t, or auto for the module's
  wiring       4bit, 8bit, 4bit-rw or 8bit-rw
  oscillator   the slowest controller to allow for without a busy flag, 50 to 350 (kHz)
  bus          parallel, pcf8574[:ADDR[:PINS]] or mcp23017[:ADDR]
  i2c-address  the bridge's own, 0x08 to 0x77, or auto
  i2c-mode     native, matrix-orbital or pcf8574
  serial-text  raw (ROM codes) or utf8
  repair       the time between repair passes, 100ms to 65s, off or auto
  backlight    0 to 100, on or off
  contrast     0 to 100
  colour       white, red, green, blue, yellow, cyan or magenta
  startup      the screen at power-on, with its glyphs as they are now";

impl Name {
    pub fn word(self) -> String {
        values::name_of::<Self, Self>(self)
    }

    /// The setting that `word` stands for. The start-up screen is the caller's, as it borrows its text.
    pub fn parse(self, word: &str) -> Result<Setting<'static>, String> {
        let unless_auto = Some(word).filter(|word| !word.eq_ignore_ascii_case(AUTO));
        let or_auto = |remedy: String| format!("{remedy}, or {AUTO}");
        Ok(match self {
            Self::Module => Setting::Module(named(word)?),
            Self::Rom => Setting::Rom(unless_auto.map(named).transpose().map_err(or_auto)?),
            Self::Wiring => Setting::Wiring(named(word)?),
            Self::Oscillator => {
                Setting::OscillatorKhz(word.parse().or(Err("use a number of kHz from 50 to 350"))?)
            }
            Self::Bus => Setting::Bus(parse_bus(word)?),
            Self::I2cAddress => Setting::I2cAddress(
                unless_auto
                    .map(values::hex_byte)
                    .transpose()
                    .or(Err("use hex from 0x08 to 0x77, or auto"))?,
            ),
            Self::I2cMode => Setting::I2cMode(named(word)?),
            Self::SerialText => Setting::SerialText(named(word)?),
            Self::Repair => Setting::RepairMs(unless_auto.map(parse_interval_ms).transpose()?),
            Self::Backlight => Setting::Backlight(values::backlight(word)?),
            Self::Contrast => Setting::Contrast(values::level(word)?),
            Self::Colour => Setting::Colour(named(word)?),
            Self::Startup => Setting::Startup("".into()),
        })
    }

    /// The value as `config set` takes it, and what `auto` comes to.
    pub fn get(self, settings: &Settings) -> (Value, Option<String>) {
        let plain = |value: &dyn Display| (json!(value.to_string()), None);
        let unless_auto =
            |is_set: bool, value: String| if is_set { plain(&value) } else { (json!(AUTO), Some(value)) };
        match self {
            Self::Module => plain(&settings.module),
            Self::Rom => unless_auto(settings.rom.is_some(), settings.effective_rom().to_string()),
            Self::Wiring => plain(&settings.wiring),
            Self::Oscillator => (json!(settings.oscillator_khz), None),
            Self::Bus => plain(&spell_bus(settings.bus)),
            Self::I2cAddress => unless_auto(
                settings.i2c_address.is_some(),
                format!("{:#04x}", settings.effective_i2c_address()),
            ),
            Self::I2cMode => plain(&settings.i2c_mode),
            Self::SerialText => plain(&settings.serial_text),
            Self::Repair => match settings.effective_repair_ms() {
                0 => plain(&"off"),
                ms => unless_auto(settings.repair_ms.is_some(), format!("{ms}ms")),
            },
            Self::Backlight => (json!(settings.backlight), None),
            Self::Contrast => (json!(settings.contrast), None),
            Self::Colour => plain(&settings.colour),
            Self::Startup => plain(&printable(&backslash::spell(settings.startup.as_text()))),
        }
    }
}

fn named<T: FromStr<Err: Display>>(word: &str) -> Result<T, String> {
    word.parse().map_err(|error: T::Err| error.to_string())
}

fn parse_interval_ms(word: &str) -> Result<u16, &'static str> {
    if word.eq_ignore_ascii_case("off") || word == "0" {
        return Ok(0);
    }
    let ms = values::duration(word).ok().and_then(|time| time.as_micros().div_ceil(1_000).try_into().ok());
    ms.ok_or("use a time from 100ms to 65s, off or auto")
}

/// An expander is written as it is for `--device`, less the host's bus.
fn parse_bus(word: &str) -> Result<LcdBus, String> {
    let word = word.to_ascii_lowercase();
    let (chip, rest) = word.split_at(word.find(':').unwrap_or(word.len()));
    match (chip, rest.matches(':').count()) {
        ("parallel", 0) => return Ok(LcdBus::Parallel),
        ("pcf8574", ..=2) | ("mcp23017", ..=1) => {
            if let Device::Backpack { chip, .. } = named(&format!("{chip}:0{rest}"))? {
                return Ok(chip);
            }
        }
        _ => {}
    }
    Err("use parallel, pcf8574[:ADDR[:PINS]] or mcp23017[:ADDR]".into())
}

pub fn spell_bus(bus: LcdBus) -> String {
    match bus {
        LcdBus::Parallel => "parallel".into(),
        LcdBus::Pcf8574 { address, pins } => format!("pcf8574:{address:#04x}:{pins}"),
        LcdBus::Mcp23017 { address } => format!("mcp23017:{address:#04x}"),
        _ => "unknown".into(),
    }
}
