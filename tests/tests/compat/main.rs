//! Other products' protocols, byte by byte: Matrix Orbital on both ports, and the I2C port as a backpack.

mod commands;
mod pcf8574;
mod streams;
mod terminal;

use std::time::Duration;

use lcdbridge_protocol::Setting;
use lcdbridge_sim::{Glass, Setup, VirtualBridge};

const HEART: [u8; 8] = [0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00];
/// Longer than a saved setting waits for further changes.
const SAVE_DELAY: Duration = Duration::from_secs(2);

/// A bridge that has started, and whose LCD sees no traffic but updates.
fn bridge(module: &str, settings: &[Setting<'static>]) -> VirtualBridge {
    let setup = Setup::new(module.parse().unwrap()).with_setting(Setting::RepairMs(Some(0)));
    let bridge = VirtualBridge::new(settings.iter().copied().fold(setup, Setup::with_setting)).unwrap();
    bridge.settle();
    bridge
}

#[track_caller]
fn glass(bridge: &VirtualBridge) -> Glass {
    bridge.settle();
    assert!(bridge.bench().violations().is_empty(), "{}", bridge.bench().violations());
    bridge.bench().glass()
}

/// The glass after these bytes on the serial port.
#[track_caller]
fn send(bridge: &VirtualBridge, bytes: &[u8]) -> Glass {
    bridge.write_serial(bytes);
    glass(bridge)
}

/// The text of a new display after these bytes on the serial port.
#[track_caller]
fn text_after(module: &str, bytes: &[u8]) -> String {
    send(&bridge(module, &[]), bytes).text()
}
