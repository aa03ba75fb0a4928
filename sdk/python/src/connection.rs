//! An open device, and the calls that concern all of it rather than one page.

use std::{sync::Arc, time::Duration};

use lcdbridge::{Device, Display, RebootInto};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    arguments::{LONGEST_SECONDS, Value, seconds, string},
    errors::{bad_input, exception},
    page::Page,
    reports,
    settings::{self, Changes},
    simulator::Simulator,
    worker::Worker,
};

/// How long one call looks for a bridge that is away.
const LOOK: Duration = Duration::from_millis(100);

fn parse_device(name: &Value) -> PyResult<Device> {
    string("device", name)?.parse().map_err(bad_input)
}

/// Whether `name` is that of the simulator in this process.
#[pyfunction]
pub fn is_simulator(name: &Value) -> PyResult<bool> {
    Ok(parse_device(name)? == Device::Sim)
}

#[pyfunction]
pub fn usb_bridges(py: Python<'_>) -> PyResult<Vec<reports::UsbBridge>> {
    let bridges = py.detach(lcdbridge::transport::usb_bridges);
    Ok(bridges.map_err(|error| exception(error, &Device::default()))?.into_iter().map(Into::into).collect())
}

#[pyclass(frozen, module = "lcdbridge._native")]
pub struct Connection(Arc<Worker>);

#[pymethods]
impl Connection {
    /// Opens the device `name`, and changes those of its settings that differ from `settings`.
    #[staticmethod]
    fn open(py: Python<'_>, name: &Value, settings: &Bound<PyDict>) -> PyResult<Self> {
        let device = parse_device(name)?;
        let changes = Changes::new(settings)?;
        let target = device.clone();
        let open = move || {
            let mut display = target.open()?;
            changes.apply_if_new(&mut display)?;
            Ok(display)
        };
        Ok(Self(Worker::start(py, device, open)?.into()))
    }

    #[staticmethod]
    fn open_simulator(py: Python<'_>, simulator: &Simulator) -> PyResult<Self> {
        let simulator = simulator.0.clone();
        Ok(Self(Worker::start(py, Device::Sim, move || simulator.display())?.into()))
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.0.close(py)
    }

    fn is_closed(&self) -> bool {
        self.0.is_closed()
    }

    fn needs_flush(&self) -> bool {
        self.0.needs_flush()
    }

    fn device(&self) -> String {
        self.0.device.to_string()
    }

    fn columns(&self) -> u8 {
        self.0.size().columns
    }

    fn rows(&self) -> u8 {
        self.0.size().rows
    }

    fn capabilities(&self, py: Python<'_>) -> PyResult<Vec<&'static str>> {
        let offered = self.0.call(py, |lcd| Ok(lcd.hello().capabilities))?;
        Ok(offered.names().collect())
    }

    fn set_timeout(&self, timeout: &Value) -> PyResult<()> {
        let timeout = seconds("timeout", timeout, 0.001..=LONGEST_SECONDS)?;
        self.0.post(move |lcd| lcd.set_timeout(timeout))
    }

    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        self.0.settle(py, Display::flush)
    }

    /// Looks for a bridge that is away, for a moment.
    fn reconnect(&self, py: Python<'_>) -> PyResult<()> {
        self.0.call(py, |lcd| lcd.reconnect(LOOK))
    }

    fn page(&self, name: &Value, priority: &Value, expire: &Value) -> PyResult<Page> {
        Page::new(Arc::clone(&self.0), name, priority, expire)
    }

    fn pages(&self, py: Python<'_>) -> PyResult<Vec<reports::PageInfo>> {
        Ok(self.0.call(py, Display::pages)?.pages.iter().map(Into::into).collect())
    }

    fn dismiss_alerts(&self, py: Python<'_>) -> PyResult<()> {
        self.0.draw(py, Display::dismiss_alerts)
    }

    fn begin(&self, py: Python<'_>) -> PyResult<()> {
        self.0.call(py, Display::begin)
    }

    /// Returns how many characters were cut.
    fn commit(&self, py: Python<'_>) -> PyResult<u16> {
        Ok(self.0.draw(py, Display::commit)?.cut)
    }

    /// Drops the batch. It neither waits nor fails, since an exception is on its way whenever it is called.
    fn cancel(&self) {
        let _ = self.0.post(Display::cancel);
    }

    fn keys(&self, py: Python<'_>) -> PyResult<reports::Keys> {
        Ok(self.0.call(py, Display::keys)?.into())
    }

    fn status(&self, py: Python<'_>) -> PyResult<reports::Status> {
        self.0.call(py, |lcd| Ok(reports::Status::new(&lcd.status()?, lcd)))
    }

    fn settings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        settings::to_python(py, &self.0.call(py, Display::settings)?)
    }

    fn configure(&self, py: Python<'_>, settings: &Bound<PyDict>) -> PyResult<()> {
        let changes = Changes::new(settings)?;
        self.0.call(py, move |lcd| changes.apply(lcd))
    }

    fn factory_settings(&self, py: Python<'_>) -> PyResult<()> {
        self.0.settle(py, Display::factory_settings)
    }

    fn save(&self, py: Python<'_>) -> PyResult<()> {
        self.0.call(py, Display::save)
    }

    fn repair(&self, py: Python<'_>) -> PyResult<()> {
        self.0.settle(py, Display::repair)
    }

    fn reboot(&self, py: Python<'_>) -> PyResult<()> {
        self.0.settle(py, |lcd| lcd.reboot(RebootInto::Firmware))
    }
}
