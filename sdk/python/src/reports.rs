//! What a bridge reports. Each struct becomes a dict, whose keys are the fields of its class in `_reports.py`.

use lcdbridge::{Display, Key, Shown};
use pyo3::IntoPyObject;

use crate::text::spell_cell;

pub fn as_seconds(milliseconds: impl Into<u64>) -> f64 {
    milliseconds.into() as f64 / 1e3
}

#[derive(IntoPyObject)]
pub struct UsbBridge {
    serial: Option<String>,
    bus: u8,
    address: u8,
    accessible: bool,
}

impl From<lcdbridge::transport::UsbBridge> for UsbBridge {
    fn from(bridge: lcdbridge::transport::UsbBridge) -> Self {
        Self {
            serial: bridge.serial,
            bus: bridge.bus,
            address: bridge.address,
            accessible: bridge.accessible,
        }
    }
}

#[derive(IntoPyObject)]
pub struct Status {
    firmware: String,
    protocol: u8,
    serial: String,
    lcd: &'static str,
    storage: &'static str,
    unsaved: bool,
    reset: &'static str,
    panic: String,
    passes: u32,
    repairs: u32,
    bad_frames: u32,
    overruns: u32,
}

impl Status {
    pub fn new(status: &lcdbridge::Status, display: &Display) -> Self {
        let [major, minor, patch] = display.hello().firmware;
        Self {
            firmware: format!("{major}.{minor}.{patch}"),
            protocol: display.hello().protocol,
            serial: status.serial.to_string(),
            lcd: status.lcd.name(),
            storage: status.storage.name(),
            unsaved: status.unsaved && status.storage != lcdbridge::Storage::Absent,
            reset: status.reset.name(),
            panic: status.panic.to_string(),
            passes: status.passes,
            repairs: status.repairs,
            bad_frames: status.bad_frames,
            overruns: status.overruns,
        }
    }
}

#[derive(IntoPyObject)]
pub struct Keys {
    held: Vec<&'static str>,
    events: Vec<KeyEvent>,
}

#[derive(IntoPyObject)]
struct KeyEvent {
    key: &'static str,
    pressed: bool,
}

impl From<lcdbridge::Keys> for Keys {
    fn from(keys: lcdbridge::Keys) -> Self {
        let held = Key::ALL.iter().filter(|&&key| keys.is_held(key));
        let events =
            keys.events.iter().map(|event| KeyEvent { key: event.key.name(), pressed: event.pressed });
        Self { held: held.map(|key| key.name()).collect(), events: events.collect() }
    }
}

#[derive(IntoPyObject)]
pub struct Modes {
    visible: bool,
    cursor: Option<(u8, u8)>,
    cursor_style: &'static str,
}

impl From<lcdbridge::Modes> for Modes {
    fn from(modes: lcdbridge::Modes) -> Self {
        Self {
            visible: modes.display,
            cursor: modes.cursor.map(|at| (at.row, at.column)),
            cursor_style: modes.cursor_style.name(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Contents {
    rows: Vec<String>,
    substitutions: Vec<Substitution>,
}

#[derive(IntoPyObject)]
struct Substitution {
    at: (u8, u8),
    wanted: String,
    shown: Option<char>,
}

impl From<lcdbridge::Contents> for Contents {
    fn from(contents: lcdbridge::Contents) -> Self {
        let spell_row = |row: &lcdbridge::Row| row.iter().map(|&(cell, _)| spell_cell(cell)).collect();
        let substitutions = contents.substitutions().map(|found| Substitution {
            at: (found.at.row, found.at.column),
            wanted: spell_cell(found.cell),
            shown: if let Shown::Replaced(other) = found.shown { Some(other) } else { None },
        });
        Self { rows: contents.rows().iter().map(spell_row).collect(), substitutions: substitutions.collect() }
    }
}

#[derive(IntoPyObject)]
pub struct PageInfo {
    name: String,
    priority: u8,
    expire: Option<f64>,
    expires_in: Option<f64>,
    state: &'static str,
}

impl From<&lcdbridge::PageInfo> for PageInfo {
    fn from(page: &lcdbridge::PageInfo) -> Self {
        let expires = page.expire_ms > 0;
        Self {
            name: page.name.to_string(),
            priority: page.priority,
            expire: expires.then(|| as_seconds(page.expire_ms)),
            expires_in: expires.then(|| as_seconds(page.left_ms)),
            state: page.state.name(),
        }
    }
}
