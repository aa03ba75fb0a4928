//! A USB/IP server: does a host controller's work between the guest's kernel and a simulated device.
//!
//! It cuts transfers into packets, leaves them waiting while the device answers NAK, and ends an IN
//! transfer only on a short packet or a full buffer, so framing mistakes show as they would on a cable.

mod emulator;
mod i2c_adapter;
mod plain;
mod wire;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

pub use self::i2c_adapter::I2cAdapter;
pub use self::plain::PlainDevice;
use self::wire::{Command, Status, Transfer};
use crate::emulator::UsbError;

const SET_ADDRESS: [u8; 8] = [0x00, 5, 1, 0, 0, 0, 0, 0];
const GET_CONFIGURATION_DESCRIPTOR: [u8; 8] = [0x80, 6, 0, 2, 0, 0, 0, 4];
const ENDPOINT_DESCRIPTOR: u8 = 5;
/// The time that a device gets after each round of packets.
const ROUND: Duration = Duration::from_micros(250);

/// A full-speed USB device, at the level of packets.
pub trait Device {
    /// A number that changes each time that the device joins the bus, or `None` while its pull-up is off.
    fn attachment(&self) -> Option<u32> {
        Some(0)
    }

    /// Resets the bus.
    fn reset(&mut self) {}

    /// Does a whole control transfer, and returns its IN data. `None` is a STALL.
    fn control(&mut self, setup: [u8; 8], data: &[u8]) -> Option<Vec<u8>>;

    /// Offers a packet to an OUT endpoint.
    fn write_packet(&mut self, _endpoint: u8, _packet: &[u8]) -> Result<(), UsbError> {
        Err(UsbError::Nak)
    }

    /// Asks an IN endpoint, by its address, for a packet.
    fn read_packet(&mut self, _endpoint: u8) -> Result<Vec<u8>, UsbError> {
        Err(UsbError::Nak)
    }

    /// Lets virtual time pass.
    fn run_for(&mut self, duration: Duration);
}

/// A packet that crossed the bus on an endpoint other than 0.
#[derive(Debug)]
pub struct Packet {
    /// The endpoint's address: bit 7 is set for IN.
    pub endpoint: u8,
    /// The payload.
    pub bytes: Vec<u8>,
    /// Whether it has the endpoint's greatest size, and so does not end a transfer.
    pub is_full: bool,
}

enum Flow {
    Running,
    PauseAfter(Box<dyn Fn(&Packet) -> bool>),
    Paused,
}

/// Serves one device.
pub struct Server {
    device: Rc<RefCell<dyn Device>>,
    packet_sizes: HashMap<u8, usize>,
    input: Vec<u8>,
    output: Vec<u8>,
    waiting: Vec<Transfer>,
    flow: Flow,
    packets: Vec<Packet>,
}

impl Server {
    /// Resets the device and gives it an address: vhci-hcd keeps both steps to itself.
    pub fn new(device: Rc<RefCell<dyn Device>>) -> Self {
        let descriptors = {
            let mut device = device.borrow_mut();
            device.reset();
            device.control(SET_ADDRESS, &[]).expect("the device refused an address");
            device.control(GET_CONFIGURATION_DESCRIPTOR, &[]).expect("the device has no configuration")
        };
        Self {
            device,
            packet_sizes: packet_sizes(&descriptors),
            input: Vec::new(),
            output: Vec::new(),
            waiting: Vec::new(),
            flow: Flow::Running,
            packets: Vec::new(),
        }
    }

    /// Answers NAK on every endpoint but 0 from now on.
    pub fn pause(&mut self) {
        self.flow = Flow::Paused;
    }

    /// Pauses as soon as a packet that satisfies `trigger` has crossed.
    pub fn pause_after(&mut self, trigger: impl Fn(&Packet) -> bool + 'static) {
        self.flow = Flow::PauseAfter(Box::new(trigger));
    }

    /// Whether packets are held up.
    pub fn is_paused(&self) -> bool {
        matches!(self.flow, Flow::Paused)
    }

    /// Lets packets cross again.
    pub fn resume(&mut self) {
        self.flow = Flow::Running;
    }

    /// The packets that crossed since the last call.
    pub fn take_packets(&mut self) -> Vec<Packet> {
        std::mem::take(&mut self.packets)
    }

    /// Takes bytes from the kernel.
    pub(crate) fn receive(&mut self, bytes: &[u8]) {
        self.input.extend(bytes);
        while let Some(command) = wire::take_command(&mut self.input) {
            match command {
                Command::Submit(transfer) => self.waiting.push(transfer),
                Command::Unlink { sequence, victim } => {
                    let found = self.waiting.extract_if(.., |transfer| transfer.sequence == victim).count();
                    let status = if found > 0 { Status::Cancelled } else { Status::Done };
                    self.output.extend(wire::unlink_answer(sequence, status));
                }
            }
        }
    }

    pub(crate) fn has_work(&self) -> bool {
        !self.output.is_empty() || self.waiting.iter().any(|transfer| self.may_move(transfer))
    }

    /// Moves every packet that can move, and returns bytes for the kernel.
    pub(crate) fn serve(&mut self) -> Vec<u8> {
        loop {
            let moved_before = self.packets.len();
            self.round();
            if self.packets.len() == moved_before {
                return std::mem::take(&mut self.output);
            }
            self.device.borrow_mut().run_for(ROUND);
        }
    }

    fn may_move(&self, transfer: &Transfer) -> bool {
        is_control(transfer) || !self.is_paused()
    }

    /// Tries one packet of the oldest transfer on each endpoint.
    fn round(&mut self) {
        let mut tried = Vec::new();
        for mut transfer in std::mem::take(&mut self.waiting) {
            let status = if is_control(&transfer) {
                Some(self.control(&mut transfer))
            } else if self.is_paused() || tried.contains(&transfer.endpoint) {
                None
            } else {
                tried.push(transfer.endpoint);
                if transfer.is_in() { self.read(&mut transfer) } else { self.write(&mut transfer) }
            };
            match status {
                Some(status) => self.output.extend(transfer.answer(status)),
                None => self.waiting.push(transfer),
            }
        }
    }

    fn control(&mut self, transfer: &mut Transfer) -> Status {
        let Some(answer) = self.device.borrow_mut().control(transfer.setup, &transfer.data) else {
            return Status::Stalled;
        };
        transfer.sent = transfer.data.len();
        transfer.data = answer;
        assert!(transfer.data.len() <= transfer.length, "too long an answer to {:02x?}", transfer.setup);
        Status::Done
    }

    fn read(&mut self, transfer: &mut Transfer) -> Option<Status> {
        let bytes = match self.device.borrow_mut().read_packet(transfer.endpoint) {
            Ok(bytes) => bytes,
            Err(error) => return ending(error),
        };
        transfer.data.extend(&bytes);
        let is_full = self.record(transfer.endpoint, bytes);
        if transfer.data.len() > transfer.length {
            transfer.data.truncate(transfer.length);
            return Some(Status::Overflow);
        }
        (!is_full || transfer.data.len() == transfer.length).then_some(Status::Done)
    }

    fn write(&mut self, transfer: &mut Transfer) -> Option<Status> {
        let rest = &transfer.data[transfer.sent..];
        let bytes = rest[..rest.len().min(self.packet_sizes[&transfer.endpoint])].to_vec();
        if let Err(error) = self.device.borrow_mut().write_packet(transfer.endpoint, &bytes) {
            return ending(error);
        }
        transfer.sent += bytes.len();
        let is_full = self.record(transfer.endpoint, bytes);
        (transfer.sent == transfer.length && !(is_full && transfer.wants_zero_packet)).then_some(Status::Done)
    }

    /// Notes a packet, and returns whether it is full.
    fn record(&mut self, endpoint: u8, bytes: Vec<u8>) -> bool {
        let size = self.packet_sizes[&endpoint];
        assert!(bytes.len() <= size, "{} bytes on endpoint {endpoint:#x}, which takes {size}", bytes.len());
        let is_full = bytes.len() == size;
        let packet = Packet { endpoint, bytes, is_full };
        if matches!(&self.flow, Flow::PauseAfter(trigger) if trigger(&packet)) {
            self.pause();
        }
        self.packets.push(packet);
        is_full
    }
}

/// How a transfer ends whose packet did not move. `None` leaves it waiting.
fn ending(error: UsbError) -> Option<Status> {
    (error == UsbError::Stall).then_some(Status::Stalled)
}

fn is_control(transfer: &Transfer) -> bool {
    transfer.endpoint & 0x7f == 0
}

/// The greatest packet size of each endpoint of a configuration.
fn packet_sizes(mut descriptors: &[u8]) -> HashMap<u8, usize> {
    let mut sizes = HashMap::new();
    while let [length @ 2..=255, ..] = *descriptors {
        if let [_, ENDPOINT_DESCRIPTOR, address, _, low, high, ..] = *descriptors {
            sizes.insert(address, u16::from_le_bytes([low, high]).into());
        }
        descriptors = &descriptors[length.into()..];
    }
    sizes
}
