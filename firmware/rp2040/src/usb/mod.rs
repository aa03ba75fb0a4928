//! The USB device: a vendor interface for frames, and a CDC-ACM serial port.

mod driver;

use core::cell::Cell;

use embassy_futures::join::join;
use embassy_rp::Peri;
use embassy_rp::peripherals::USB;
use embassy_usb::class::cdc_acm::{CdcAcmClass, State};
use embassy_usb::types::StringIndex;
use embassy_usb::{Builder, Config, Handler, UsbDevice, msos};
use lcdbridge_protocol::usb::{NAME, PID, VID};
use static_cell::{ConstStaticCell, StaticCell};

pub use self::driver::Driver;
use self::driver::{Activity, Endpoint};
use crate::Shared;
use crate::executor::Executor;
use crate::light::Host;

pub const OUT_PACKET_BYTES: usize = 64;
/// Erratum RP2040-E15: a longer bulk IN packet at the end of a USB frame can hang the controller.
pub const IN_PACKET_BYTES: usize = 32;

const VENDOR_CLASS: u8 = 0xff;
/// The request by which Windows fetches the MS OS 2.0 descriptors.
const MS_OS_REQUEST: u8 = 1;
/// Windows programs find the WinUSB interface by this.
const INTERFACE_GUID: &str = "{6F1D7C52-3B0A-4E87-9D64-A1C58E20B7F3}";

pub struct Endpoints {
    pub vendor: Vendor,
    pub serial: CdcAcmClass<'static, Driver>,
}

pub struct Vendor {
    pub requests: Endpoint,
    pub replies: Endpoint,
}

/// Endpoint 0 and the bus events. They have an executor of their own; see [`Stack::poll_enumeration`].
pub struct Stack {
    executor: Executor,
    enumeration: Cell<Enumeration>,
    activity: Cell<Activity>,
}

/// How far the host has come with the device since the last bus reset.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enumeration {
    NoAddress,
    Addressed,
    Configured,
}

impl Stack {
    pub fn take() -> &'static Self {
        static STACK: StaticCell<Stack> = StaticCell::new();
        STACK.init(Self {
            executor: Executor::new(),
            enumeration: Cell::new(Enumeration::NoAddress),
            activity: Cell::new(Activity::Awake),
        })
    }

    pub fn poll(&'static self) {
        self.executor.poll();
    }

    /// Serves enumeration from within code that blocks for milliseconds, since a host wants a new address in force
    /// within two.
    ///
    /// Once the device is configured, requests wait for the main loop. That way the closing of the serial port is seen
    /// after the data that came before it.
    pub fn poll_enumeration(&'static self) {
        if self.enumeration.get() != Enumeration::Configured || driver::is_reset_waiting() {
            self.poll();
        }
    }

    /// Attaches to the bus, and keeps `shared.host` up to date from then on.
    pub fn attach(
        &'static self,
        shared: &'static Shared,
        usb: Peri<'static, USB>,
        serial_number: &'static str,
    ) -> Endpoints {
        static BUFFERS: ConstStaticCell<[[u8; 192]; 4]> = ConstStaticCell::new([[0; _]; _]);
        static SERIAL_STATE: StaticCell<State> = StaticCell::new();
        static EVENTS: StaticCell<Events> = StaticCell::new();

        // The default ID is for private testing only: see `lcdbridge_protocol::usb` before shipping boards.
        let mut config = Config::new(VID, PID);
        config.manufacturer = Some(NAME);
        config.product = Some(NAME);
        config.serial_number = Some(serial_number);
        config.max_power = 500;
        let [configuration, bos, ms_os, control] = BUFFERS.take();
        let mut builder = Builder::new(Driver::new(usb), config, configuration, bos, ms_os, control);
        builder.msos_descriptor(msos::windows_version::WIN8_1, MS_OS_REQUEST);

        let name = builder.string();
        let mut function = builder.function(VENDOR_CLASS, 0, 0);
        function.msos_feature(msos::CompatibleIdFeatureDescriptor::new("WINUSB", ""));
        function.msos_feature(msos::RegistryPropertyFeatureDescriptor::new(
            "DeviceInterfaceGUIDs",
            msos::PropertyData::RegMultiSz(&[INTERFACE_GUID]),
        ));
        let mut interface = function.interface();
        let mut setting = interface.alt_setting(VENDOR_CLASS, 0, 0, Some(name));
        let requests = setting.endpoint_bulk_out(None, OUT_PACKET_BYTES as u16);
        let replies = setting.endpoint_bulk_in(None, IN_PACKET_BYTES as u16);
        drop(function);

        // Embassy's class says protocol 0, no AT commands, and has one packet size for both directions.
        let serial = CdcAcmClass::new(&mut builder, SERIAL_STATE.init(State::new()), IN_PACKET_BYTES as u16);
        builder.handler(EVENTS.init(Events { name, shared, stack: self }));
        self.executor.spawner().spawn(run(builder.build(), self, shared).expect("spawned once"));
        Endpoints { vendor: Vendor { requests, replies }, serial }
    }

    /// Tells the backlight what the host allows now.
    fn report(&self, shared: &Shared) {
        let host = match (self.enumeration.get(), self.activity.get()) {
            (Enumeration::Configured, Activity::Awake) => Host::Granting,
            (Enumeration::Addressed, Activity::Awake) => Host::Restricting,
            // A charger can cause a reset and a suspend too. Only a host gives an address, and then sends frames.
            _ if shared.host.get() == Host::Unseen => Host::Unseen,
            _ => Host::Restricting,
        };
        shared.host.set(host);
        shared.changed.signal(());
    }
}

#[embassy_executor::task]
async fn run(mut device: UsbDevice<'static, Driver>, stack: &'static Stack, shared: &'static Shared) {
    let follow_activity = async {
        loop {
            stack.activity.set(driver::next_activity().await);
            stack.report(shared);
        }
    };
    join(device.run(), follow_activity).await;
}

struct Events {
    name: StringIndex,
    shared: &'static Shared,
    stack: &'static Stack,
}

impl Events {
    fn reach(&self, enumeration: Enumeration) {
        self.stack.enumeration.set(enumeration);
        self.stack.report(self.shared);
    }
}

impl Handler for Events {
    fn reset(&mut self) {
        self.reach(Enumeration::NoAddress);
    }

    fn addressed(&mut self, _address: u8) {
        self.reach(Enumeration::Addressed);
    }

    fn configured(&mut self, configured: bool) {
        self.reach(if configured { Enumeration::Configured } else { Enumeration::Addressed });
    }

    fn get_string(&mut self, index: StringIndex, _language: u16) -> Option<&str> {
        (index == self.name).then_some(NAME)
    }
}
