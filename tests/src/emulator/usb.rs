//! A USB host controller with the bridge on its only port.
//!
//! It keeps the device's address and the data toggles as a real one does. A packet that moves takes its
//! time at 12 Mbit/s; a refused one takes none, so let time pass with [`Emulator::run_until_usb`].

use std::time::Duration;

use super::node::word;
use super::{Emulator, setup_packet};

/// What Linux allows a control transfer.
const CONTROL_TIMEOUT: Duration = Duration::from_secs(5);
/// Token, handshake, checksums and gaps (USB 2.0, table 5-9).
const OVERHEAD_BYTES: usize = 13;

/// Why a packet did not move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UsbError {
    /// Not yet: the device has no data, or no room.
    Nak,
    /// The device refuses the request, or has halted the endpoint.
    Stall,
    /// No such device or endpoint, or a control transfer that timed out.
    NoAnswer,
}

#[derive(Default)]
pub(super) struct Host {
    pub address: u8,
    /// A bit for each endpoint whose next packet is DATA1.
    out_toggles: u16,
    in_toggles: u16,
    bytes_written: u64,
    /// How often the chip had been reset when the device was configured. A further reset undoes the configuration.
    configured_in: Option<u32>,
}

impl Emulator {
    /// Whether the device's pull-up is on. It goes off at every reset of the chip.
    pub fn usb_attached(&self) -> bool {
        self.attached
    }

    /// Whether the device has been configured, and has not left the bus since.
    pub fn usb_configured(&self) -> bool {
        self.attached && self.host.configured_in == Some(self.resets)
    }

    /// The bytes that the device has taken since it was configured.
    pub fn usb_bytes_written(&self) -> u64 {
        self.host.bytes_written
    }

    /// Like [`run`](Self::run), but returns as soon as the device arms or stalls an endpoint, attaches or
    /// detaches, or at once if it has done so since the last call.
    pub fn run_until_usb(&mut self, limit: Duration) {
        self.command(format!("run-until-usb {}", limit.as_nanos()), |_| ());
    }

    /// Lets time pass until the device's pull-up is on.
    pub fn await_attachment(&mut self) -> Result<(), UsbError> {
        self.retry(|emulator| if emulator.attached { Ok(()) } else { Err(UsbError::Nak) })
    }

    /// Waits for the device to attach, and resets the bus. It then answers at address 0.
    pub fn usb_reset(&mut self) -> Result<(), UsbError> {
        self.await_attachment()?;
        self.usb_begin_reset();
        self.run(Duration::from_millis(10));
        Ok(())
    }

    /// Starts a bus reset, and lets no time pass.
    pub fn usb_begin_reset(&mut self) {
        self.command("usb-reset".into(), |_| ());
        self.host = Host::default();
    }

    /// Resets the bus, gives the device an address and selects its configuration.
    pub fn usb_enumerate(&mut self) -> Result<(), UsbError> {
        self.usb_reset()?;
        self.usb_control(setup_packet(0, 5, 1, 0, 0), &[])?;
        self.usb_control(setup_packet(0, 9, 1, 0, 0), &[]).map(drop)
    }

    /// Stops the traffic on the bus, as a host that goes to sleep does.
    pub fn usb_suspend(&mut self) {
        self.command("usb-suspend".into(), |_| ());
    }

    /// Wakes a suspended bus.
    pub fn usb_resume(&mut self) {
        self.command("usb-resume".into(), |_| ());
    }

    /// Offers one packet to an OUT endpoint.
    pub fn usb_out(&mut self, endpoint: u8, packet: &[u8]) -> Result<(), UsbError> {
        let number = endpoint & 15;
        let toggle = self.host.out_toggles >> number & 1;
        let line = format!("usb-out {} {number} {toggle} {}", self.host.address, word(packet));
        self.command(line, |w| handshake(w.word()))?;
        self.host.out_toggles ^= 1 << number;
        self.host.bytes_written += packet.len() as u64;
        Ok(())
    }

    /// Asks an IN endpoint for one packet. The direction bit of `endpoint` is ignored.
    pub fn usb_in(&mut self, endpoint: u8) -> Result<Vec<u8>, UsbError> {
        let number = endpoint & 15;
        let line = format!("usb-in {} {number}", self.host.address);
        let (data1, packet) = self.command(line, |w| handshake(w.word()).map(|()| (w.flag(), w.bytes())))?;
        self.occupy_bus(packet.len());
        // The wrong toggle marks a repeat, which a host drops.
        if data1 != (self.host.in_toggles >> number & 1 == 1) {
            return Err(UsbError::Nak);
        }
        self.host.in_toggles ^= 1 << number;
        Ok(packet)
    }

    /// Sends `bytes` in packets of `packet_bytes`, each after its time on the wire and again after a NAK.
    pub fn usb_write(&mut self, endpoint: u8, packet_bytes: usize, bytes: &[u8]) -> Result<(), UsbError> {
        bytes.chunks(packet_bytes).try_for_each(|packet| {
            self.occupy_bus(packet.len());
            self.retry(|emulator| emulator.usb_out(endpoint, packet))
        })
    }

    /// Waits at most `limit` for one packet.
    pub fn usb_read(&mut self, endpoint: u8, limit: Duration) -> Result<Vec<u8>, UsbError> {
        self.retry_for(limit, |emulator| emulator.usb_in(endpoint))
    }

    /// Sends `token` again for as long as the device answers NAK, up to the time that a control transfer may take.
    pub(super) fn retry<T>(
        &mut self,
        token: impl FnMut(&mut Self) -> Result<T, UsbError>,
    ) -> Result<T, UsbError> {
        let result = self.retry_for(CONTROL_TIMEOUT, token);
        result.map_err(|error| if error == UsbError::Nak { UsbError::NoAnswer } else { error })
    }

    fn retry_for<T>(
        &mut self,
        limit: Duration,
        mut token: impl FnMut(&mut Self) -> Result<T, UsbError>,
    ) -> Result<T, UsbError> {
        let deadline = self.now() + limit;
        loop {
            match token(self) {
                Err(UsbError::Nak) if self.now() < deadline => self.run_until_usb(deadline - self.now()),
                result => return result,
            }
        }
    }

    /// Lets the time pass that a packet of this size takes on the wire.
    pub(super) fn occupy_bus(&mut self, payload_bytes: usize) {
        self.run(Duration::from_nanos((payload_bytes + OVERHEAD_BYTES) as u64 * 8000 / 12));
    }

    /// Does the host's part of the standard requests that have one (USB 2.0, 9.1.1.5, 9.2.6.3 and 9.4.5).
    pub(super) fn follow(&mut self, setup: [u8; 8]) {
        match setup {
            // SET_ADDRESS.
            [0, 5, address, ..] => {
                self.host.address = address;
                self.run(Duration::from_millis(2));
            }
            // SET_CONFIGURATION.
            [0, 9, ..] => {
                self.host =
                    Host { address: self.host.address, configured_in: Some(self.resets), ..Host::default() }
            }
            // SET_INTERFACE.
            [1, 11, _, _, interface, ..] => {
                for endpoint in INTERFACE_ENDPOINTS.get(usize::from(interface)).copied().unwrap_or_default() {
                    self.host.reset_toggle(*endpoint);
                }
            }
            // CLEAR_FEATURE(ENDPOINT_HALT).
            [2, 1, 0, 0, endpoint, ..] => self.host.reset_toggle(endpoint),
            _ => {}
        }
    }
}

/// The vendor interface's endpoint for frames to the bridge.
pub const VENDOR_OUT: u8 = 0x01;
/// The vendor interface's endpoint for replies.
pub const VENDOR_IN: u8 = 0x81;
/// The serial port's endpoint for bytes to the bridge.
pub const SERIAL_OUT: u8 = 0x02;
/// The serial port's endpoint for bytes from the bridge.
pub const SERIAL_IN: u8 = 0x83;
const INTERFACE_ENDPOINTS: [&[u8]; 3] = [&[VENDOR_OUT, VENDOR_IN], &[0x82], &[SERIAL_OUT, SERIAL_IN]];

impl Host {
    /// The data stage and the status stage of a control transfer both start with DATA1.
    pub fn begin_stage(&mut self) {
        self.in_toggles |= 1;
        self.out_toggles |= 1;
    }

    fn reset_toggle(&mut self, endpoint: u8) {
        let toggles = if endpoint & 0x80 == 0 { &mut self.out_toggles } else { &mut self.in_toggles };
        *toggles &= !(1 << (endpoint & 15));
    }
}

pub(super) fn handshake(word: &str) -> Result<(), UsbError> {
    match word {
        "ack" => Ok(()),
        "nak" => Err(UsbError::Nak),
        "stall" => Err(UsbError::Stall),
        _ => Err(UsbError::NoAnswer),
    }
}
