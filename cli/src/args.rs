//! The global options, and how text is told from an option.

use std::{ffi::OsString, num::NonZeroU32, path::PathBuf};

use clap::{Args, error::ErrorKind};
use lcdbridge::{
    Device, Module, Rom, Wiring,
    sim::{Fault, Link},
};

use crate::{
    failure::{Failure, Result},
    input::encoding::Encoding,
    output::{Format, Output},
    values,
};

const DEVICE_VARIABLE: &str = "LCDBRIDGE_DEVICE";
const PAGE_VARIABLE: &str = "LCDBRIDGE_PAGE";
/// A byte-order mark. Before a word it hides a leading dash from clap, and the decoder drops it again.
const SHIELD: &str = "\u{feff}";

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub struct Options {
    /// usb, usb:SERIAL, i2c:BUS[:ADDR], pcf8574:BUS[:ADDR[:PINS]], mcp23017:BUS[:ADDR], mcp23008:BUS[:ADDR],
    /// aip31068:BUS, sim or sim:SOCKET
    /// [default: $LCDBRIDGE_DEVICE, or usb]
    #[arg(long, global = true)]
    #[allow(rustdoc::broken_intra_doc_links, reason = "it is help text")]
    device: Option<Device>,
    /// The page to draw on or read; drawing on a page makes it [default: $LCDBRIDGE_PAGE, or main]
    #[arg(long, global = true, value_name = "NAME", value_parser = values::page_name)]
    page: Option<String>,
    /// A part number such as PC1602WRF-FSO, or a size: 16x2, 16x1 (split), 16x1-linear, 20x4, 40x4, ...
    #[arg(long, global = true)]
    pub module: Option<Module>,
    /// The character ROM: a00, a02, 0b or 0t [default: the module's]
    #[arg(long, global = true)]
    pub rom: Option<Rom>,
    /// 4bit or 8bit (write-only), 4bit-rw or 8bit-rw (busy flag and read-back)
    #[arg(long, global = true)]
    pub wiring: Option<Wiring>,
    /// The encoding of text that is not UTF-8, UTF-16 or Windows-1252: windows-1251, shift_jis, cp437, ...
    #[arg(long, global = true, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// Print results as JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    pub simulator: SimulatorOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Simulator options")]
pub struct SimulatorOptions {
    /// The path that is simulated: usb, i2c, pcf8574, mcp23017, mcp23008 or aip31068 [default: usb]
    #[arg(long, global = true)]
    pub link: Option<Link>,
    /// The simulated controller's clock; the firmware is not told [default: nominal]
    #[arg(long, global = true, value_name = "KHZ", value_parser = values::oscillator_khz)]
    pub oscillator: Option<NonZeroU32>,
    /// Record the module's pins from power-on
    #[arg(long, global = true, value_name = "FILE.vcd")]
    pub trace: Option<PathBuf>,
    /// Save a picture of the glass, dot by dot
    #[arg(long, global = true, value_name = "FILE.png")]
    pub screenshot: Option<PathBuf>,
    /// Start with a fault, such as 'open db5'; `help run` lists them
    #[arg(long, global = true)]
    pub fault: Vec<Fault>,
}

impl Options {
    pub fn device(&self) -> Result<Device> {
        // The variable is not read by clap's `env`, with which a bad value would fail even a command that has
        // `--device` after its verb.
        match (&self.device, std::env::var_os(DEVICE_VARIABLE).filter(|name| !name.is_empty())) {
            (Some(device), _) => Ok(device.clone()),
            (None, Some(name)) => {
                name.to_string_lossy().parse().map_err(|error| Failure::input(error).at(DEVICE_VARIABLE))
            }
            (None, None) => Ok(Device::default()),
        }
    }

    pub fn page(&self) -> Result<String> {
        match (&self.page, std::env::var_os(PAGE_VARIABLE).filter(|name| !name.is_empty())) {
            (Some(page), _) => Ok(page.clone()),
            (None, Some(name)) => {
                let page = name.to_str().ok_or("it is not UTF-8".into()).and_then(values::page_name);
                page.map_err(|remedy| Failure::input(remedy).at(PAGE_VARIABLE))
            }
            (None, None) => Ok("main".into()),
        }
    }

    pub fn output(&self) -> Output {
        Output::new(if self.json { Format::Json } else { Format::Text })
    }
}

impl SimulatorOptions {
    /// Refuses any of them, for a device that is not simulated in this process.
    pub fn refuse(&self, device: &Device) -> Result {
        let given = [
            ("--link", self.link.is_some()),
            ("--oscillator", self.oscillator.is_some()),
            ("--trace", self.trace.is_some()),
            ("--screenshot", self.screenshot.is_some()),
            ("--fault", !self.fault.is_empty()),
        ];
        let Some((option, _)) = given.iter().find(|(_, given)| *given) else { return Ok(()) };
        let device = device.to_string();
        Err(Failure::input(format!(
            "{option} is for the simulator, not {device:?}; use it with `--device sim` or `lcdbridge sim`"
        )))
    }
}

/// Parses `words`, taking those such as `-5 °C` and `--->` for text rather than for options.
///
/// clap's own setting for this would also take misspelt options, and all options after the text, for text. So such
/// words get a second try behind a [`SHIELD`].
pub fn with_dashed_text<T>(
    words: &[OsString],
    mut parse: impl FnMut(&[OsString]) -> Result<T, clap::Error>,
) -> Result<T, clap::Error> {
    let shield = |word: &OsString| {
        let text = word.to_string_lossy();
        let name = text.split('=').next().unwrap_or_default().trim_start_matches('-');
        let is_option = name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.contains(' ');
        let is_text = text.starts_with('-') && !is_option && text != "-" && text != "--";
        let mut shielded = OsString::from(if is_text { SHIELD } else { "" });
        shielded.push(word);
        shielded
    };
    match parse(words) {
        Err(error) if error.kind() == ErrorKind::UnknownArgument => {
            // An error about a shielded word would quote the shield, so the first error is the better one.
            let is_about_shielded_word =
                |error: &clap::Error| error.context().any(|(_, value)| value.to_string().contains(SHIELD));
            let shielded: Vec<OsString> = words.iter().map(shield).collect();
            parse(&shielded).map_err(|again| if is_about_shielded_word(&again) { error } else { again })
        }
        outcome => outcome,
    }
}
