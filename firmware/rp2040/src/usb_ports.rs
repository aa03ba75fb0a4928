//! The two byte streams on USB: frames on the vendor interface, and Matrix Orbital on the serial port.

use core::cell::{Cell, RefCell};

use embassy_executor::Spawner;
use embassy_futures::join::join;
use embassy_futures::select::{Either, select};
use embassy_futures::yield_now;
use embassy_sync::blocking_mutex::raw::NoopRawMutex;
use embassy_sync::pipe::Pipe;
use embassy_usb::class::cdc_acm::CdcAcmClass;
use embassy_usb::driver::{Endpoint, EndpointIn, EndpointOut};
use lcdbridge_core::{MatrixOrbital, Port};
use lcdbridge_protocol::MAX_FRAME;
use static_cell::StaticCell;

use crate::usb::{Driver, Endpoints, IN_PACKET_BYTES, OUT_PACKET_BYTES, Vendor};
use crate::{Bridge, Shared};

/// Bytes on their way to the host.
struct Outbox<const N: usize>(Pipe<NoopRawMutex, N>);

impl<const N: usize> Outbox<N> {
    /// Adds bytes and never waits: if the host does not read, older bytes are dropped. A frame starts with a delimiter,
    /// so one that was cut short by this does not spoil the next.
    fn push(&self, mut bytes: &[u8]) {
        if self.0.free_capacity() < bytes.len() {
            self.0.clear();
        }
        while let Ok(count @ 1..) = self.0.try_write(bytes) {
            bytes = &bytes[count..];
        }
    }

    /// Sends the bytes to the host as they come, a packet at a time.
    async fn forward(&self, mut send: impl AsyncFnMut(&[u8])) -> ! {
        let mut packet = [0; IN_PACKET_BYTES];
        loop {
            let mut length = self.0.read(&mut packet).await;
            // A read stops where the ring wraps.
            length += self.0.try_read(&mut packet[length..]).unwrap_or(0);
            send(&packet[..length]).await;
            // The host's read ends only with a short packet.
            if length == IN_PACKET_BYTES && self.0.is_empty() {
                send(&[]).await;
            }
        }
    }
}

pub struct UsbPorts {
    native: RefCell<Port>,
    replies: Outbox<{ 2 * MAX_FRAME }>,
    orbital: RefCell<MatrixOrbital>,
    answers: Outbox<128>,
    serial: Cell<Serial>,
}

/// Whether a program has the serial port.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Serial {
    Open,
    Closed,
}

impl UsbPorts {
    /// Sends what has become due without a request: the reply to a flush, and keys.
    pub fn answer(&self, bridge: &mut Bridge) {
        bridge.answer(&mut self.native.borrow_mut(), |reply| self.replies.push(reply));
        // With no one on the serial port, the keys are left for a master on I2C.
        if self.serial.get() == Serial::Open {
            self.orbital.borrow_mut().answer(bridge, |keys| self.answers.push(keys));
        }
    }

    /// Takes note that the serial port was opened or closed. What one client left half written or unread is dropped, so
    /// that it does not reach the next.
    fn set_serial(&self, serial: Serial) {
        if self.serial.replace(serial) != serial {
            self.orbital.borrow_mut().hang_up();
            self.answers.0.clear();
        }
    }
}

pub fn start(spawner: Spawner, shared: &'static Shared, endpoints: Endpoints) -> &'static UsbPorts {
    static PORTS: StaticCell<UsbPorts> = StaticCell::new();
    let ports = PORTS.init_with(|| UsbPorts {
        native: RefCell::default(),
        replies: Outbox(Pipe::new()),
        orbital: RefCell::default(),
        answers: Outbox(Pipe::new()),
        serial: Cell::new(Serial::Closed),
    });
    spawner.spawn(vendor(shared, ports, endpoints.vendor).expect("spawned once"));
    spawner.spawn(serial(shared, ports, endpoints.serial).expect("spawned once"));
    ports
}

/// Both directions are one task, so that a reply leaves before the next step of painting.
#[embassy_executor::task]
async fn vendor(shared: &'static Shared, ports: &'static UsbPorts, endpoints: Vendor) {
    let Vendor { mut requests, mut replies } = endpoints;
    let receive = async {
        let mut packet = [0; OUT_PACKET_BYTES];
        loop {
            requests.wait_enabled().await;
            if let Ok(length) = requests.read(&mut packet).await {
                let mut bridge = shared.bridge.borrow_mut();
                let mut port = ports.native.borrow_mut();
                bridge.receive(&mut port, &packet[..length], |reply| ports.replies.push(reply));
                shared.changed.signal(());
            }
            // In a flood the next packet is always there already.
            yield_now().await;
        }
    };
    join(receive, ports.replies.forward(async |packet| _ = replies.write(packet).await)).await;
}

#[embassy_executor::task]
async fn serial(shared: &'static Shared, ports: &'static UsbPorts, class: CdcAcmClass<'static, Driver>) {
    let (mut sender, mut receiver, control) = class.split_with_control();
    let receive = async {
        let mut packet = [0; OUT_PACKET_BYTES];
        loop {
            receiver.wait_connection().await;
            let event = select(receiver.read_packet(&mut packet), control.control_changed()).await;
            // A host raises DTR when a program opens the port, and drops it when the last one closes it. A bus
            // reset drops it too. A packet that is seen together with either change was sent while it was up.
            if control.dtr() {
                ports.set_serial(Serial::Open);
            }
            if let Either::First(Ok(length)) = event {
                let mut bridge = shared.bridge.borrow_mut();
                let mut port = ports.orbital.borrow_mut();
                port.receive(&mut bridge, &packet[..length], |answer| ports.answers.push(answer));
                shared.changed.signal(());
            }
            if !control.dtr() {
                ports.set_serial(Serial::Closed);
            }
            yield_now().await;
        }
    };
    join(receive, ports.answers.forward(async |packet| _ = sender.write_packet(packet).await)).await;
}
