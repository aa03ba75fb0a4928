//! The simulated display, and what its glass shows.

use std::time::Duration;

use lcdbridge::{
    CursorStyle, Device,
    sim::{self, Fault, Link, Setup},
};
use pyo3::prelude::*;

use crate::{
    arguments::{LONGEST_SECONDS, Value, optional, parsed, seconds, string, whole_within},
    errors::{device_failed, exception},
};

/// How much virtual time passes between two looks for signals.
const SLICE: Duration = Duration::from_millis(200);

#[pyclass(frozen, module = "lcdbridge._native")]
pub struct Simulator(pub sim::Simulator);

#[pymethods]
impl Simulator {
    #[new]
    fn new(module: &Value, link: &Value, rom: &Value, wiring: &Value) -> PyResult<Self> {
        let link: Link = parsed("link", link)?;
        let mut setup =
            optional(module, |module| parsed("module", module))?.map_or_else(Setup::default, Setup::new);
        if let Some(rom) = optional(rom, |rom| parsed("rom", rom))? {
            setup = setup.with_rom(rom);
        }
        if let Some(wiring) = optional(wiring, |wiring| parsed("wiring", wiring))? {
            setup = setup.with_wiring(wiring);
        }
        sim::Simulator::new(setup, link).map(Self).map_err(|error| exception(error, &Device::Sim))
    }

    fn glass(&self, py: Python<'_>) -> Glass {
        Glass(py.detach(|| self.0.glass()))
    }

    fn run_for(&self, py: Python<'_>, time: &Value) -> PyResult<()> {
        let mut left = seconds("the time", time, 0.0..=LONGEST_SECONDS)?;
        while !left.is_zero() {
            py.detach(|| self.0.run_for(left.min(SLICE)));
            py.check_signals()?;
            left = left.saturating_sub(SLICE);
        }
        Ok(())
    }

    fn elapsed(&self) -> f64 {
        self.0.elapsed().as_secs_f64()
    }

    fn violations(&self) -> Vec<String> {
        self.0.violations().first().iter().map(ToString::to_string).collect()
    }

    fn inject(&self, fault: &Value) -> PyResult<()> {
        self.0.inject(parsed::<Fault>("a fault", fault)?);
        Ok(())
    }

    #[pyo3(signature = (key, *, pressed))]
    #[expect(clippy::fn_params_excessive_bools, reason = "in Python it is a keyword-only argument")]
    fn set_key(&self, key: &Value, pressed: bool) -> PyResult<()> {
        self.0.set_key(parsed("the key", key)?, pressed);
        Ok(())
    }
}

#[pyclass(frozen, module = "lcdbridge._native")]
pub struct Glass(pub sim::Glass);

#[pymethods]
impl Glass {
    fn rows(&self) -> Vec<String> {
        self.0.rows()
    }

    fn text(&self) -> String {
        self.0.text()
    }

    fn drawing(&self) -> String {
        self.0.to_string()
    }

    fn shows(&self, text: &Value) -> PyResult<bool> {
        Ok(self.0.shows(&string("text", text)?))
    }

    fn looks_like(&self, other: &Self) -> bool {
        self.0.looks_like(&other.0)
    }

    fn dots(&self, row: &Value, column: &Value) -> PyResult<Vec<u8>> {
        let (rows, columns) = self.0.size();
        let row = whole_within("the row", row, 0..=rows - 1)?;
        let column = whole_within("the column", column, 0..=columns - 1)?;
        Ok(self.0.dots(row, column).to_vec())
    }

    fn cursor(&self) -> Option<(usize, usize)> {
        self.0.cursors().first().map(|cursor| (cursor.row, cursor.column))
    }

    fn cursor_style(&self) -> &'static str {
        let style =
            self.0.cursors().first().map(|cursor| CursorStyle::from_parts(cursor.underline, cursor.block));
        style.unwrap_or(CursorStyle::Off).name()
    }

    fn backlight(&self) -> u8 {
        self.0.light().backlight
    }

    fn colour(&self) -> Option<[u8; 3]> {
        self.0.light().colour
    }

    fn png(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut file = Vec::new();
        py.detach(|| self.0.write_png(&mut file)).map_err(device_failed)?;
        Ok(file)
    }
}
