//! Finding the bridges on USB, and taking hold of one.

use std::fmt;

use lcdbridge_protocol::usb::{NAME, PID, VID};
use rusb::{Context, DeviceHandle, Direction, TransferType, UsbContext};

use super::{
    choice::{Candidate, Sharing},
    failure,
};
use crate::Error;

const VENDOR_CLASS: u8 = 0xff;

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
    /// Whether another program is known to hold it. Only Windows tells.
    pub in_use: bool,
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
    device.device_descriptor().ok().filter(|found| found.vendor_id() == VID && found.product_id() == PID)?;
    Endpoints::find(&device)?;
    let handle = device.open();
    let names = Names::read(&device, handle.as_ref().ok())?;
    let denial = handle.err();
    let in_use = denial.is_some_and(|error| Sharing::HERE.means_in_use(error));
    Some(UsbBridge {
        serial: names.serial,
        bus: device.bus_number(),
        address: device.address(),
        accessible: in_use || denial != Some(rusb::Error::Access),
        in_use,
        device,
    })
}

/// What a device that may be a bridge calls itself.
struct Names {
    serial: Option<String>,
}

impl Names {
    /// Gives `None` for someone else's device with our ID. One that cannot be asked its name may still be ours.
    fn read(device: &rusb::Device<Context>, handle: Option<&DeviceHandle<Context>>) -> Option<Self> {
        let descriptor = device.device_descriptor().ok()?;
        let product =
            kernel_string(device, "product").or_else(|| handle?.read_product_string_ascii(&descriptor).ok());
        let serial = kernel_string(device, "serial")
            .or_else(|| handle?.read_serial_number_string_ascii(&descriptor).ok());
        let serial = serial.map(|serial| serial.replace(char::is_control, "?"));
        product.is_none_or(|product| product == NAME).then_some(Self { serial })
    }
}

/// Linux tells anyone a device's strings, with no permission and no traffic.
fn kernel_string(device: &rusb::Device<Context>, name: &str) -> Option<String> {
    let ports: Vec<String> = device.port_numbers().ok()?.iter().map(u8::to_string).collect();
    let path = format!("/sys/bus/usb/devices/{}-{}/{name}", device.bus_number(), ports.join("."));
    Some(std::fs::read_to_string(path).ok()?.trim_end().to_owned())
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Endpoints {
    interface: u8,
    pub to_bridge: u8,
    pub from_bridge: u8,
}

impl Endpoints {
    fn find(device: &rusb::Device<Context>) -> Option<Self> {
        let configuration = device.config_descriptor(0).ok()?;
        let mut settings = configuration.interfaces().flat_map(|interface| interface.descriptors());
        let vendor = settings.find(|setting| setting.class_code() == VENDOR_CLASS)?;
        let bulk = |direction: Direction| {
            let mut endpoints = vendor.endpoint_descriptors();
            let found = endpoints.find(|endpoint| {
                endpoint.transfer_type() == TransferType::Bulk && endpoint.direction() == direction
            });
            found.map(|endpoint| endpoint.address())
        };
        let interface = vendor.interface_number();
        Some(Self { interface, to_bridge: bulk(Direction::Out)?, from_bridge: bulk(Direction::In)? })
    }
}

/// This program's hold on a bridge's vendor interface.
#[derive(Debug)]
pub(super) struct Claim {
    pub handle: DeviceHandle<Context>,
    pub endpoints: Endpoints,
}

impl Candidate for UsbBridge {
    type Claim = Claim;

    fn serial(&self) -> Option<&str> {
        self.serial.as_deref()
    }

    fn claim(&self) -> Result<(Claim, Option<String>), Error> {
        let sort = |error: rusb::Error| match error {
            _ if Sharing::HERE.means_in_use(error) => Error::InUse(format!("bridge {self}")),
            rusb::Error::Access => Error::NoPermission(format!("bridge {self}")),
            other => failure(other),
        };
        let endpoints = Endpoints::find(&self.device).ok_or(Error::Disconnected)?;
        let handle = self.device.open().map_err(sort)?;
        handle.claim_interface(endpoints.interface).map_err(sort)?;
        // One that was busy when it was listed may be another bridge, or none at all.
        let serial = match &self.serial {
            Some(serial) => Some(serial.clone()),
            None => {
                Names::read(&self.device, Some(&handle)).ok_or(Error::NotFound("USB bridge".into()))?.serial
            }
        };
        Ok((Claim { handle, endpoints }, serial))
    }
}
