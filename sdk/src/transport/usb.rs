//! A bridge on USB, through libusb.

use std::{
    fmt, io, thread,
    time::{Duration, Instant},
};

use lcdbridge_protocol::usb::{NAME, PID, VID};
use rusb::{Context, DeviceHandle, Direction, TransferType, UsbContext};

use super::{Transport, wait_for_turn};
use crate::Error;

const VENDOR_CLASS: u8 = 0xff;
/// A bridge takes no packets while it erases flash, which can last 400 ms.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// A bridge that is plugged in, whether or not this user may open it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UsbBridge {
    /// Its serial number, unless only opening it would tell and that failed.
    pub serial: Option<String>,
    /// The number of its bus.
    pub bus: u8,
    /// Its address on that bus.
    pub address: u8,
    /// Whether this user may open it.
    pub accessible: bool,
    device: rusb::Device<Context>,
}

impl fmt::Display for UsbBridge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let serial = self.serial.as_ref().map(|serial| format!("usb:{serial} ")).unwrap_or_default();
        write!(f, "{serial}(bus {:03} device {:03})", self.bus, self.address)
    }
}

/// The bridges on USB, by serial number.
pub fn usb_bridges() -> Result<Vec<UsbBridge>, Error> {
    // libusb does not start on a machine with no USB at all, such as a container.
    let Ok(context) = Context::new() else { return Ok(Vec::new()) };
    let mut bridges: Vec<UsbBridge> =
        context.devices().map_err(failure)?.iter().filter_map(identify).collect();
    bridges.sort_by(|a, b| a.serial.cmp(&b.serial));
    Ok(bridges)
}

fn identify(device: rusb::Device<Context>) -> Option<UsbBridge> {
    let descriptor =
        device.device_descriptor().ok().filter(|d| (d.vendor_id(), d.product_id()) == (VID, PID))?;
    Endpoints::find(&device)?;
    let handle = device.open();
    let opened = handle.as_ref().ok();
    let product =
        kernel_string(&device, "product").or_else(|| opened?.read_product_string_ascii(&descriptor).ok());
    let serial = kernel_string(&device, "serial")
        .or_else(|| opened?.read_serial_number_string_ascii(&descriptor).ok());
    // Other people's devices share the ID. One that cannot be asked its name may still be ours.
    product.is_none_or(|product| product == NAME).then(|| UsbBridge {
        serial: serial.map(|serial| serial.replace(char::is_control, "?")),
        bus: device.bus_number(),
        address: device.address(),
        accessible: !matches!(handle, Err(rusb::Error::Access)),
        device,
    })
}

/// Linux tells anyone a device's strings, with no permission and no traffic.
fn kernel_string(device: &rusb::Device<Context>, name: &str) -> Option<String> {
    let ports: Vec<String> = device.port_numbers().ok()?.iter().map(u8::to_string).collect();
    let path = format!("/sys/bus/usb/devices/{}-{}/{name}", device.bus_number(), ports.join("."));
    Some(std::fs::read_to_string(path).ok()?.trim_end().to_owned())
}

#[derive(Clone, Copy, Debug)]
struct Endpoints {
    interface: u8,
    to_bridge: u8,
    from_bridge: u8,
}

impl Endpoints {
    fn find(device: &rusb::Device<Context>) -> Option<Self> {
        let configuration = device.config_descriptor(0).ok()?;
        let mut settings = configuration.interfaces().flat_map(|interface| interface.descriptors());
        let vendor = settings.find(|setting| setting.class_code() == VENDOR_CLASS)?;
        let bulk = |direction: Direction| {
            let mut endpoints = vendor.endpoint_descriptors();
            endpoints
                .find(|e| e.transfer_type() == TransferType::Bulk && e.direction() == direction)
                .map(|e| e.address())
        };
        let interface = vendor.interface_number();
        Some(Self { interface, to_bridge: bulk(Direction::Out)?, from_bridge: bulk(Direction::In)? })
    }
}

#[derive(Debug)]
pub(crate) struct Usb {
    /// Which bridge. Once one has been opened, only that one will do.
    serial: Option<String>,
    claim: Option<(DeviceHandle<Context>, Endpoints)>,
    /// The bridge last opened, which saves a search when taking turns.
    last: Option<UsbBridge>,
}

impl Usb {
    pub fn connect(serial: Option<String>) -> Result<Self, Error> {
        let mut usb = Self { serial, claim: None, last: None };
        usb.open()?;
        Ok(usb)
    }

    fn choose(&self) -> Result<UsbBridge, Error> {
        let mut bridges = usb_bridges()?;
        if let Some(wanted) = &self.serial {
            let is_wanted =
                |b: &UsbBridge| b.serial.as_ref().is_some_and(|serial| serial.eq_ignore_ascii_case(wanted));
            let found = bridges
                .iter()
                .find(|b| is_wanted(b))
                .or(bridges.iter().find(|b| b.serial.is_none() && !b.accessible));
            return found
                .cloned()
                .ok_or_else(|| Error::NotFound(format!("USB bridge with serial number {wanted:?}")));
        }
        match bridges.len() {
            0 => Err(Error::NotFound("USB bridge".into())),
            1 => Ok(bridges.remove(0)),
            _ => Err(Error::Ambiguous(bridges.iter().map(UsbBridge::to_string).collect())),
        }
    }

    fn claim(&mut self, bridge: UsbBridge) -> Result<(), Error> {
        let endpoints = Endpoints::find(&bridge.device).ok_or(Error::Disconnected)?;
        let sort = |error: rusb::Error| match error {
            // WinUSB admits one program at a time, and calls the second's failure a denial.
            rusb::Error::Access if !cfg!(windows) => Error::NoPermission(format!("bridge {bridge}")),
            rusb::Error::Access | rusb::Error::Busy => Error::InUse(format!("bridge {bridge}")),
            other => failure(other),
        };
        let handle = wait_for_turn(|| {
            let handle = bridge.device.open().map_err(sort)?;
            handle.claim_interface(endpoints.interface).map_err(sort)?;
            Ok(handle)
        })?;
        self.claim = Some((handle, endpoints));
        self.serial = bridge.serial.clone().or(self.serial.take());
        self.last = Some(bridge);
        Ok(())
    }
}

fn failure(error: rusb::Error) -> Error {
    match error {
        // A transfer that is cut off by unplugging ends in any of these, depending on the host controller.
        rusb::Error::NoDevice | rusb::Error::Io | rusb::Error::Pipe => Error::Disconnected,
        rusb::Error::Timeout => Error::Timeout,
        other => Error::Io(io::Error::other(format!("USB failed: {other}"))),
    }
}

impl Transport for Usb {
    fn send(&mut self, mut frame: &[u8]) -> Result<(), Error> {
        let (handle, endpoints) = self.claim.as_ref().ok_or(Error::Disconnected)?;
        while !frame.is_empty() {
            frame =
                &frame[handle.write_bulk(endpoints.to_bridge, frame, WRITE_TIMEOUT).map_err(failure)?..];
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        let (handle, endpoints) = self.claim.as_ref().ok_or(Error::Disconnected)?;
        let start = Instant::now();
        loop {
            // libusb takes zero to mean for ever.
            let left = timeout.saturating_sub(start.elapsed()).max(Duration::from_millis(1));
            match handle.read_bulk(endpoints.from_bridge, buffer, left) {
                // The empty packet that ends a reply on a packet boundary.
                Ok(0) | Err(rusb::Error::Interrupted) if start.elapsed() < timeout => {}
                Err(rusb::Error::Timeout | rusb::Error::Interrupted) => return Ok(0),
                outcome => return outcome.map_err(failure),
            }
        }
    }

    fn sleep(&mut self, duration: Duration) {
        thread::sleep(duration);
    }

    fn close(&mut self) -> bool {
        self.claim.take().is_some()
    }

    fn open(&mut self) -> Result<(), Error> {
        if self.claim.is_some() {
            return Ok(());
        }
        match self.last.take().map(|bridge| self.claim(bridge)) {
            Some(outcome @ (Ok(()) | Err(Error::InUse(_)))) => outcome,
            _ => self.claim(self.choose()?),
        }
    }
}
