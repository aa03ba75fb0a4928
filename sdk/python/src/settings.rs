//! Settings as Python's keyword arguments and dicts. `Settings` in `_reports.py` declares the same names.

use lcdbridge::{Display, Error, LcdBus, Setting, Settings};
use lcdbridge_protocol::SettingName as Name;
use pyo3::{
    IntoPyObjectExt,
    exceptions::PyTypeError,
    prelude::*,
    types::{PyBool, PyDict},
};

use crate::{
    arguments::{LONGEST_SECONDS, Value, invalid, optional, parsed, seconds, string, whole},
    errors::refused,
    reports::as_seconds,
    text::{WireText, spell},
};

/// Python's name for a setting. It is the SDK's, less `_ms`, because times are in seconds here.
fn keyword(name: Name) -> &'static str {
    name.field().trim_end_matches("_ms")
}

/// One setting with its value. The SDK's own type only borrows the start-up text.
enum Change {
    Plain(Setting<'static>),
    Startup(WireText),
}

impl Change {
    fn new(name: Name, value: &Value) -> PyResult<Self> {
        let what = keyword(name);
        Ok(Self::Plain(match name {
            Name::Module => Setting::Module(parsed(what, value)?),
            Name::Backlight if value.is_instance_of::<PyBool>() => {
                Setting::Backlight(if value.is_truthy()? { 100 } else { 0 })
            }
            Name::Backlight => Setting::Backlight(whole(what, value, 0..=100)?),
            Name::Contrast => Setting::Contrast(whole(what, value, 0..=100)?),
            Name::Colour => Setting::Colour(parsed(what, value)?),
            Name::Rom => Setting::Rom(optional(value, |value| parsed(what, value))?),
            Name::Wiring => Setting::Wiring(parsed(what, value)?),
            Name::OscillatorKhz => Setting::OscillatorKhz(whole(what, value, 50..=350)?),
            Name::Bus => Setting::Bus(parse_bus(what, value)?),
            Name::I2cAddress => {
                Setting::I2cAddress(optional(value, |value| whole(what, value, 0x08..=0x77))?)
            }
            Name::I2cMode => Setting::I2cMode(parsed(what, value)?),
            Name::SerialText => Setting::SerialText(parsed(what, value)?),
            Name::RepairMs => {
                Setting::RepairMs(optional(value, |value| Ok(milliseconds(what, value, 65.0)? as u16))?)
            }
            Name::RotateMs => Setting::RotateMs(milliseconds(what, value, LONGEST_SECONDS)? as u32),
            Name::Startup => return Ok(Self::Startup(WireText::new(what, value)?)),
        }))
    }

    fn setting(&self) -> Setting<'_> {
        match self {
            Self::Plain(setting) => *setting,
            Self::Startup(text) => Setting::Startup(text.text()),
        }
    }
}

/// An interval, rounded up so that a very short one is refused and not taken for 0, which means never.
fn milliseconds(what: &str, value: &Value, longest_seconds: f64) -> PyResult<u128> {
    Ok(seconds(what, value, 0.0..=longest_seconds)?.as_micros().div_ceil(1_000))
}

fn parse_bus(what: &str, value: &Value) -> PyResult<LcdBus> {
    LcdBus::parse(&string(what, value)?.to_ascii_lowercase()).map_err(|remedy| invalid(what, value, remedy))
}

/// Some settings, checked, and ready to go to the display's thread.
pub struct Changes(Vec<Change>);

impl Changes {
    pub fn new(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let mut changes = Vec::new();
        for (key, value) in keywords {
            let key: String = key.extract()?;
            let Some(name) = Name::ALL.into_iter().find(|&name| keyword(name) == key) else {
                let known = Name::ALL.map(keyword).join(", ");
                return Err(PyTypeError::new_err(format!("there is no setting {key:?}; use {known}")));
            };
            changes.push(Change::new(name, &value)?);
        }
        let changes = Self(changes);
        Settings::default().apply(&changes.list()).map_err(refused)?;
        Ok(changes)
    }

    fn list(&self) -> Vec<Setting<'_>> {
        self.0.iter().map(Change::setting).collect()
    }

    pub fn apply(&self, display: &mut Display) -> Result<(), Error> {
        display.configure(&self.list())
    }

    /// Leaves the display alone if it has these settings already, since a new wiring restarts the LCD.
    pub fn apply_if_new(&self, display: &mut Display) -> Result<(), Error> {
        if self.0.is_empty() {
            return Ok(());
        }
        let present = display.settings()?;
        let mut list = self.list();
        list.retain(|change| present.get(change.name()) != Some(*change));
        if list.is_empty() { Ok(()) } else { display.configure(&list) }
    }
}

pub fn to_python<'py>(py: Python<'py>, settings: &Settings) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for name in Name::ALL {
        let value = match name {
            Name::Module => settings.module.to_string().into_bound_py_any(py),
            Name::Backlight => settings.backlight.into_bound_py_any(py),
            Name::Contrast => settings.contrast.into_bound_py_any(py),
            Name::Colour => settings.colour.to_string().into_bound_py_any(py),
            Name::Rom => settings.rom.map(|rom| rom.to_string()).into_bound_py_any(py),
            Name::Wiring => settings.wiring.to_string().into_bound_py_any(py),
            Name::OscillatorKhz => settings.oscillator_khz.into_bound_py_any(py),
            Name::Bus => settings.bus.to_string().into_bound_py_any(py),
            Name::I2cAddress => settings.i2c_address.into_bound_py_any(py),
            Name::I2cMode => settings.i2c_mode.to_string().into_bound_py_any(py),
            Name::SerialText => settings.serial_text.to_string().into_bound_py_any(py),
            Name::RepairMs => settings.repair_ms.map(as_seconds).into_bound_py_any(py),
            Name::RotateMs => as_seconds(settings.rotate_ms).into_bound_py_any(py),
            Name::Startup => spell(settings.startup.as_text()).into_bound_py_any(py),
        };
        dict.set_item(keyword(name), value?)?;
    }
    Ok(dict)
}
