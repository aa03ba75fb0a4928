//! The names of the settings, and their values as words.

use std::{fmt::Display, str::FromStr};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lcdbridge::{LcdBus, Setting, Settings};
pub use lcdbridge_protocol::SettingName as Name;
use serde_json::{Value, json};

use crate::{console::printable, input::backslash, values};

/// The value that leaves the choice to the bridge.
const AUTO: &str = "auto";

/// How the command line names, reads and prints one setting.
pub struct Words {
    /// What the user calls the setting.
    pub word: &'static str,
    group: Group,
    help: &'static str,
    /// The setting that a value stands for, or the remedy.
    pub parse: fn(&str) -> Result<Setting<'static>, String>,
    pub spell: fn(&Settings) -> Spelling,
}

/// Settings are listed group by group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Hardware,
    Light,
    Screen,
}

/// A setting's value, for printing.
pub struct Spelling {
    /// As `config set` takes it.
    pub value: Value,
    /// What the bridge has chosen, if the value is `auto`.
    pub in_force: Option<String>,
}

impl Spelling {
    pub fn text(value: impl Display) -> Self {
        Self { value: json!(value.to_string()), in_force: None }
    }

    fn number(value: impl Into<u32>) -> Self {
        Self { value: json!(value.into()), in_force: None }
    }

    /// A setting whose `choice` may be left to the bridge.
    fn optional<T>(choice: Option<T>, in_force: impl Display) -> Self {
        match choice {
            Some(_) => Self::text(in_force),
            None => Self { value: json!(AUTO), in_force: Some(in_force.to_string()) },
        }
    }
}

pub fn words(name: Name) -> Words {
    match name {
        Name::Module => Words {
            word: "module",
            group: Group::Hardware,
            help: "a part number or a size, as for --module; a new size clears the screen",
            parse: |word| named(word).map(Setting::Module),
            spell: |settings| Spelling::text(settings.module),
        },
        Name::Backlight => Words {
            word: "backlight",
            group: Group::Light,
            help: "0 to 100, on or off",
            parse: |word| Ok(Setting::Backlight(values::backlight(word)?)),
            spell: |settings| Spelling::number(settings.backlight),
        },
        Name::Contrast => Words {
            word: "contrast",
            group: Group::Light,
            help: "0 to 100",
            parse: |word| Ok(Setting::Contrast(values::level(word)?)),
            spell: |settings| Spelling::number(settings.contrast),
        },
        Name::Colour => Words {
            word: "colour",
            group: Group::Light,
            help: "white, red, green, blue, yellow, cyan or magenta",
            parse: |word| named(word).map(Setting::Colour),
            spell: |settings| Spelling::text(settings.colour),
        },
        Name::Rom => Words {
            word: "rom",
            group: Group::Hardware,
            help: "a00, a02, 0b, 0t, or auto for the module's",
            parse: |word| {
                unless_auto(word, named).map(Setting::Rom).map_err(|remedy| format!("{remedy}, or {AUTO}"))
            },
            spell: |settings| Spelling::optional(settings.rom, settings.effective_rom()),
        },
        Name::Wiring => Words {
            word: "wiring",
            group: Group::Hardware,
            help: "4bit, 8bit, 4bit-rw or 8bit-rw",
            parse: |word| named(word).map(Setting::Wiring),
            spell: |settings| Spelling::text(settings.wiring),
        },
        Name::OscillatorKhz => Words {
            word: "oscillator",
            group: Group::Hardware,
            help: "the slowest controller to allow for without a busy flag, 50 to 350 (kHz)",
            parse: |word| {
                Ok(Setting::OscillatorKhz(word.parse().or(Err("use a number of kHz from 50 to 350"))?))
            },
            spell: |settings| Spelling::number(settings.oscillator_khz),
        },
        Name::Bus => Words {
            word: "bus",
            group: Group::Hardware,
            help: "parallel, pcf8574[:ADDR[:PINS]], mcp23017[:ADDR], mcp23008[:ADDR] or aip31068",
            parse: |word| {
                LcdBus::parse(&word.to_ascii_lowercase())
                    .map(Setting::Bus)
                    .map_err(|remedy| remedy.to_string())
            },
            spell: |settings| Spelling::text(settings.bus.to_string()),
        },
        Name::I2cAddress => Words {
            word: "i2c-address",
            group: Group::Hardware,
            help: "the bridge's own, 0x08 to 0x77, or auto",
            parse: |word| {
                let address = unless_auto(word, values::hex_byte);
                Ok(Setting::I2cAddress(address.or(Err("use hex from 0x08 to 0x77, or auto"))?))
            },
            spell: |settings| {
                Spelling::optional(settings.i2c_address, format!("{:#04x}", settings.effective_i2c_address()))
            },
        },
        Name::I2cMode => Words {
            word: "i2c-mode",
            group: Group::Hardware,
            help: "native, matrix-orbital or pcf8574",
            parse: |word| named(word).map(Setting::I2cMode),
            spell: |settings| Spelling::text(settings.i2c_mode),
        },
        Name::SerialText => Words {
            word: "serial-text",
            group: Group::Hardware,
            help: "raw (ROM codes) or utf8",
            parse: |word| named(word).map(Setting::SerialText),
            spell: |settings| Spelling::text(settings.serial_text),
        },
        Name::RepairMs => Words {
            word: "repair",
            group: Group::Hardware,
            help: "the time between repair passes, 100ms to 65s, off or auto",
            parse: |word| Ok(Setting::RepairMs(unless_auto(word, parse_interval_ms)?)),
            spell: |settings| match settings.effective_repair_ms() {
                0 => Spelling::text("off"),
                ms => Spelling::optional(settings.repair_ms, format!("{ms}ms")),
            },
        },
        Name::RotateMs => Words {
            word: "rotate",
            group: Group::Screen,
            help: "how long each page shows when several take turns, 100ms to 24h, or off",
            parse: |word| {
                Ok(Setting::RotateMs(interval_ms(word).ok_or("use a time from 100ms to 24h, or off")?))
            },
            spell: |settings| match settings.rotate_ms {
                0 => Spelling::text("off"),
                ms if ms % 1_000 == 0 => Spelling::text(format!("{}s", ms / 1_000)),
                ms => Spelling::text(format!("{ms}ms")),
            },
        },
        Name::Startup => Words {
            word: "startup",
            group: Group::Screen,
            help: "the screen at power-on, with its glyphs as they are now",
            // The caller fills in the text, which a setting only borrows.
            parse: |_| Ok(Setting::Startup("".into())),
            spell: |settings| Spelling::text(printable(&backslash::spell(settings.startup.as_text()))),
        },
    }
}

/// Every setting, in the order in which they are listed.
pub fn names() -> [Name; Name::COUNT] {
    let mut names = Name::ALL;
    names.sort_by_key(|&name| words(name).group);
    names
}

/// The list of settings in `--help`.
pub fn help() -> String {
    let lines = names().map(words).map(|words| format!("\n  {:<12} {}", words.word, words.help));
    format!("Settings:{}", lines.concat())
}

fn possible_value(name: Name) -> PossibleValue {
    PossibleValue::new(words(name).word).aliases((name == Name::Colour).then_some("color"))
}

/// The setting that the user calls `word`.
pub fn find(word: &str) -> Option<Name> {
    let word = word.to_ascii_lowercase();
    Name::ALL.into_iter().find(|&name| possible_value(name).get_name_and_aliases().any(|own| own == word))
}

/// Lets clap read, list and complete the name of a setting.
pub fn name_parser() -> impl TypedValueParser<Value = Name> {
    PossibleValuesParser::new(names().map(possible_value))
        .try_map(|word| find(&word).ok_or("it is no setting"))
}

fn unless_auto<T, E>(word: &str, parse: fn(&str) -> Result<T, E>) -> Result<Option<T>, E> {
    if word.eq_ignore_ascii_case(AUTO) { Ok(None) } else { parse(word).map(Some) }
}

fn named<T: FromStr<Err: Display>>(word: &str) -> Result<T, String> {
    word.parse().map_err(|error: T::Err| error.to_string())
}

/// A time in whole milliseconds, or 0 for `off`.
fn interval_ms(word: &str) -> Option<u32> {
    if word.eq_ignore_ascii_case("off") || word == "0" {
        return Some(0);
    }
    values::duration(word).ok()?.as_micros().div_ceil(1_000).try_into().ok()
}

fn parse_interval_ms(word: &str) -> Result<u16, &'static str> {
    interval_ms(word).and_then(|ms| ms.try_into().ok()).ok_or("use a time from 100ms to 65s, off or auto")
}
