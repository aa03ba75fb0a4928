//! Naming a display, and opening it.

use std::{env, fmt, io, path::PathBuf, str::FromStr};

use lcdbridge_protocol::{ParseBusError, i2c::ADDRESS, parse_i2c_address};

use crate::{Display, Error, LcdBus, Setting, Settings, transport::Transport};

/// Opens the display that the `LCDBRIDGE_DEVICE` variable names, or else the only bridge on USB.
pub fn open() -> Result<Display, Error> {
    let name = env::var_os("LCDBRIDGE_DEVICE").filter(|name| !name.is_empty());
    let device = name.map_or(Ok(Device::default()), |name| name.to_string_lossy().parse::<Device>());
    let invalid = |error| io::Error::new(io::ErrorKind::InvalidInput, format!("LCDBRIDGE_DEVICE: {error}"));
    device.map_err(invalid).map_err(Error::Io)?.open()
}

/// Where a display is. It parses from, and prints as, the names that the command line takes.
///
/// `BUS` is a number, for `/dev/i2c-N`, or a path. `ADDR` is hex, with or without `0x`.
///
/// ```
/// use lcdbridge::Device;
///
/// let device: Device = "i2c:1".parse()?;
/// assert_eq!(device, Device::I2c { bus: "/dev/i2c-1".into(), address: 0x28 });
/// # Ok::<(), lcdbridge::ParseDeviceError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// `usb` or `usb:SERIAL`: a bridge on USB.
    Usb {
        /// Which one, if there may be several.
        serial: Option<String>,
    },
    /// `i2c:BUS[:ADDR]`: a bridge on a Linux I2C bus, by default at 0x28.
    I2c {
        /// The device node.
        bus: PathBuf,
        /// The bridge's address.
        address: u8,
    },
    /// `pcf8574:BUS[:ADDR[:PINS]]`, `mcp23017:BUS[:ADDR]`, `mcp23008:BUS[:ADDR]` or `aip31068:BUS`: a backpack on a
    /// Linux I2C bus. A PCF8574 is at 0x27 by default, and the two MCP chips are at 0x20.
    Backpack {
        /// The device node.
        bus: PathBuf,
        /// The expander.
        chip: LcdBus,
    },
    /// `sim`: a simulated display in this process, which nobody else sees.
    Sim,
    /// `sim:SOCKET`: a running simulator or emulator.
    Socket(PathBuf),
}

impl Default for Device {
    fn default() -> Self {
        Self::Usb { serial: None }
    }
}

impl Device {
    /// Opens it. If another program has it, this waits two seconds for its turn.
    pub fn open(&self) -> Result<Display, Error> {
        Display::new(self.connect()?)
    }

    fn connect(&self) -> Result<Box<dyn Transport + Send>, Error> {
        match self {
            #[cfg(feature = "usb")]
            Self::Usb { serial } => Ok(Box::new(crate::transport::usb::Usb::connect(serial.clone())?)),
            #[cfg(all(feature = "linux", target_os = "linux"))]
            Self::I2c { bus, address } => {
                Ok(Box::new(crate::transport::linux::LinuxBridge::connect(bus.clone(), *address)?))
            }
            #[cfg(all(feature = "linux", target_os = "linux"))]
            Self::Backpack { bus, chip } if let Some(address) = chip.address() => {
                crate::transport::linux::connect_backpack(bus, address, *chip)
            }
            #[cfg(feature = "sim")]
            Self::Sim => crate::sim::Simulator::new(Default::default(), Default::default())?.transport(),
            #[cfg(unix)]
            Self::Socket(path) => Ok(Box::new(crate::transport::socket::Socket::connect(path.clone())?)),
            _ => {
                let message =
                    format!("{self} cannot be opened on this system, or with this build's features");
                Err(Error::Io(io::Error::new(io::ErrorKind::Unsupported, message)))
            }
        }
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usb { serial: None } => write!(f, "usb"),
            Self::Usb { serial: Some(serial) } => write!(f, "usb:{serial}"),
            Self::I2c { bus, address } => write!(f, "i2c:{}:{address:#04x}", bus.display()),
            Self::Backpack { bus, chip } => {
                // The host's bus goes between the chip's name and the rest of its spelling.
                let name = chip.name();
                let spelling = chip.to_string();
                write!(f, "{name}:{}{}", bus.display(), &spelling[name.len()..])
            }
            Self::Sim => write!(f, "sim"),
            Self::Socket(path) => write!(f, "sim:{}", path.display()),
        }
    }
}

/// A name that is not a [`Device`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseDeviceError(String);

impl fmt::Display for ParseDeviceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseDeviceError {}

impl FromStr for Device {
    type Err = ParseDeviceError;

    fn from_str(name: &str) -> Result<Self, ParseDeviceError> {
        let (kind, rest) = name.split_once(':').unwrap_or((name, ""));
        let words: Vec<&str> = rest.split(':').collect();
        let explain = |error: ParseBusError<'_>| match error {
            ParseBusError::Form => ParseDeviceError(format!(
                "{name:?} is no device; use usb, usb:SERIAL, i2c:BUS[:ADDR], pcf8574:BUS[:ADDR[:PINS]], \
                 mcp23017:BUS[:ADDR], mcp23008:BUS[:ADDR], aip31068:BUS, sim or sim:SOCKET"
            )),
            error => ParseDeviceError(error.to_string()),
        };
        match (kind, &words[..]) {
            ("usb", _) if kind == name => Ok(Self::default()),
            ("sim", _) if kind == name => Ok(Self::Sim),
            ("usb", _) if !rest.is_empty() => Ok(Self::Usb { serial: Some(rest.into()) }),
            ("sim", _) if !rest.is_empty() => Ok(Self::Socket(rest.into())),
            ("i2c", [bus] | [bus, _]) => {
                let address =
                    words.get(1).map_or(Ok(ADDRESS), |word| parse_i2c_address(word)).map_err(explain)?;
                let checked = Settings::default().apply(&[Setting::I2cAddress(Some(address))]);
                checked.map_err(ParseBusError::Refused).map_err(explain)?;
                Ok(Self::I2c { bus: parse_node(bus)?, address })
            }
            _ => {
                let chip = LcdBus::parse_backpack(kind, words[1..].iter().copied()).map_err(explain)?;
                Ok(Self::Backpack { bus: parse_node(words[0])?, chip })
            }
        }
    }
}

/// The device node of the host's I2C bus.
fn parse_node(text: &str) -> Result<PathBuf, ParseDeviceError> {
    match text.parse::<u32>() {
        Ok(number) => Ok(format!("/dev/i2c-{number}").into()),
        Err(_) if text.contains('/') => Ok(text.into()),
        Err(_) => Err(ParseDeviceError(format!(
            "{text:?} is no I2C bus; use a number, or a path such as /dev/i2c-1"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_parse_and_print_in_full() {
        for (name, full) in [
            ("usb", "usb"),
            ("usb:E661", "usb:E661"),
            ("sim", "sim"),
            ("sim:/run/a:b", "sim:/run/a:b"),
            ("i2c:1", "i2c:/dev/i2c-1:0x28"),
            ("i2c:/dev/i2c-3:0X30", "i2c:/dev/i2c-3:0x30"),
            ("pcf8574:1", "pcf8574:/dev/i2c-1:0x27:common"),
            ("pcf8574:1:3f:65401237n", "pcf8574:/dev/i2c-1:0x3f:mjkdz"),
            ("mcp23017:0", "mcp23017:/dev/i2c-0:0x20"),
            ("mcp23008:1:21", "mcp23008:/dev/i2c-1:0x21"),
            ("aip31068:1:3e", "aip31068:/dev/i2c-1"),
        ] {
            let device: Device = name.parse().unwrap();
            assert_eq!(device.to_string(), full);
            assert_eq!(full.parse(), Ok(device));
        }
    }

    #[test]
    fn a_bad_name_is_refused_with_its_cause() {
        for (name, cause) in [
            ("serial", "is no device"),
            ("usb:", "is no device"),
            ("i2c", "is no I2C bus"),
            ("i2c:1:zz", "is no I2C address"),
            ("i2c:1:0x80", "0x08 to 0x77"),
            ("pcf8574:1:0x50", "mostly 0x27"),
            ("mcp23008:1:0x3f", "MCP23008 or MCP23017 at 0x20 to 0x27"),
            ("mcp23008:1:20:common", "is no device"),
            ("aip31068:1:0x27", "AiP31068 at 0x3e"),
            ("pcf8574:1:27:00000000", "is no pin map"),
        ] {
            let message = name.parse::<Device>().unwrap_err().to_string();
            assert!(message.contains(cause), "{name}: {message}");
        }
    }
}
