//! Compares three accounts of the wiring: the schematic, the firmware's pins and the emulator's circuit.
//!
//! Signals are followed through the parts to the connectors' pins, so a net's name proves nothing.

#[path = "../../../tests/src/emulator/carrier/gpio.rs"]
pub mod emulator;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::{Context, Result, ensure};

use super::netlist::{Netlist, Part, is_rail};
use crate::shell::root;

const FIRMWARE_PINS: &str = "firmware/rp2040/src/pins.rs";
const WRITE_BUFFER: &str = "U1";
const READ_BUFFER: &str = "U2";
const CONTROL_BUFFER: &str = "U3";
/// The module's pin for DB0. DB1 to DB7 follow it.
const LCD_DB0: u32 = 7;

struct Signal {
    /// Its name in the firmware.
    name: String,
    /// Its GPIO in the emulator.
    gpio: u32,
    /// The connectors' pins that it must reach, and no others, such as `J1.4`.
    ends: BTreeSet<String>,
}

fn signals() -> Vec<Signal> {
    use emulator::*;
    let signal = |name: &str, gpio, ends: &[&str]| Signal {
        name: name.to_owned(),
        gpio,
        ends: ends.iter().map(ToString::to_string).collect(),
    };
    let mut signals = vec![
        signal("rs", RS, &["J1.4"]),
        signal("rw", RW, &["J1.5"]),
        signal("e", E, &["J1.6"]),
        signal("e2", E2, &["J2.3"]),
        signal("dir", DIR, &[]),
        signal("backlight", BACKLIGHT, &["J1.16", "J2.1"]),
        signal("contrast", CONTRAST, &["J1.3"]),
        signal("target_sda", TARGET_SDA, &["J3.4", "J4.3"]),
        signal("target_scl", TARGET_SCL, &["J3.5", "J4.4"]),
        signal("expander_sda", EXPANDER_SDA, &["J5.3"]),
        signal("expander_scl", EXPANDER_SCL, &["J5.4"]),
        signal("key_select", KEY_SELECT, &["J6.1"]),
        signal("key_right", KEY_RIGHT, &["J6.2"]),
        signal("key_down", KEY_DOWN, &["J6.3"]),
        signal("key_up", KEY_UP, &["J6.4"]),
        signal("key_left", KEY_LEFT, &["J6.5"]),
    ];
    signals.extend(
        (0..8).map(|bit| signal(&format!("db{bit}"), DB0 + bit, &[&format!("J1.{}", LCD_DB0 + bit)])),
    );
    signals
}

pub fn check(netlist: &Netlist) -> Result<()> {
    let signals = signals();
    let mut firmware = firmware_pins()?;
    // This one is wired inside the Pico.
    firmware.remove("vbus_sense");
    for Signal { name, gpio, ends } in &signals {
        let used = firmware.remove(name).with_context(|| format!("{FIRMWARE_PINS} has no `{name}`"))?;
        ensure!(used == *gpio, "`{name}` is GPIO{used} in the firmware, and GPIO{gpio} in the emulator");
        let net = netlist.gpio(*gpio).with_context(|| format!("the schematic lacks `{name}`"))?;
        let reached = connectors_reached(netlist, net);
        ensure!(
            reached == *ends,
            "`{name}` is GPIO{gpio}, which must lead to {ends:?} and leads to {reached:?}"
        );
    }
    ensure!(firmware.is_empty(), "the firmware uses pins that the board lacks: {firmware:?}");
    for (gpio, net) in &netlist.gpios {
        ensure!(
            signals.iter().any(|signal| signal.gpio == *gpio),
            "the firmware ignores GPIO{gpio}, on {net}"
        );
    }
    check_buffers(netlist)?;
    check_reset(netlist)?;
    println!("{} signals agree in the schematic, the firmware and the emulator", signals.len());
    Ok(())
}

/// The GPIO of each line such as `rs: PIN_16,`.
fn firmware_pins() -> Result<BTreeMap<String, u32>> {
    let source = fs::read_to_string(root().join(FIRMWARE_PINS)).context(FIRMWARE_PINS)?;
    let assignment = |line: &str| {
        let (name, gpio) = line.trim().strip_suffix(',')?.split_once(": PIN_")?;
        Some((name.to_owned(), gpio.parse().ok()?))
    };
    Ok(source.lines().filter_map(assignment).collect())
}

/// Checks that the buffers have the supplies and enables that the emulator gives them, and that the read path ends at
/// the right GPIOs.
fn check_buffers(netlist: &Netlist) -> Result<()> {
    // Each row is a part, one of its pins, and the net that this pin must be on.
    let mut expected = vec![
        ("J1", 1, "GND"),
        ("J1", 2, "+5V"),
        (WRITE_BUFFER, 1, netlist.gpio(emulator::WRITE_BUFFER_ENABLE)?),
        (WRITE_BUFFER, 19, "GND"),
        (WRITE_BUFFER, 20, "+5V"),
        // High on pin 1 sends the A side, pins 2 to 9, to the B side.
        (READ_BUFFER, 1, "+3V3"),
        (READ_BUFFER, 19, netlist.gpio(emulator::READ_BUFFER_ENABLE)?),
        (READ_BUFFER, 20, "+3V3"),
        (CONTROL_BUFFER, 14, "+5V"),
    ];
    expected.extend([1, 4, 10, 13].map(|enable| (CONTROL_BUFFER, enable, "GND")));
    for bit in 0..8 {
        expected.push((READ_BUFFER, 2 + bit, netlist.net("J1", LCD_DB0 + bit)?));
        expected.push((READ_BUFFER, 18 - bit, netlist.gpio(emulator::DB0 + bit)?));
    }
    for (part, pin, net) in expected {
        let found = netlist.net(part, pin)?;
        ensure!(found == net, "pin {pin} of {part} must be on {net}, and is on {found}");
    }
    Ok(())
}

/// Checks that resistors hold the lines as the emulator assumes, while the Pico does not drive them.
fn check_reset(netlist: &Netlist) -> Result<()> {
    use emulator::{E, E2, READ_BUFFER_ENABLE, WRITE_BUFFER_ENABLE};
    for (gpio, rail) in [(READ_BUFFER_ENABLE, "+3V3"), (WRITE_BUFFER_ENABLE, "GND"), (E, "GND"), (E2, "GND")]
    {
        let ends = BTreeSet::from([netlist.gpio(gpio)?, rail]);
        let pulls =
            |part: &Part| part.symbol == "R" && ends == part.nets.values().map(String::as_str).collect();
        ensure!(netlist.parts.values().any(pulls), "GPIO{gpio} needs a resistor to {rail}");
    }
    Ok(())
}

/// The connectors' pins that a signal on the net `start` gets to.
fn connectors_reached(netlist: &Netlist, start: &str) -> BTreeSet<String> {
    let mut nets = BTreeSet::new();
    let mut waiting = vec![start];
    while let Some(net) = waiting.pop() {
        if is_rail(net) || !nets.insert(net) {
            continue;
        }
        for part in netlist.parts.values() {
            let inputs = part.nets.iter().filter(|(_, on)| *on == net);
            let outputs = inputs.filter_map(|(&pin, _)| part.nets.get(&output_pin(part, pin)?));
            waiting.extend(outputs.map(String::as_str));
        }
    }
    let mut ends = BTreeSet::new();
    for (reference, part) in netlist.parts.iter().filter(|(_, part)| part.symbol.starts_with("Conn_")) {
        let pins = part.nets.iter().filter(|(_, net)| nets.contains(net.as_str()));
        ends.extend(pins.map(|(pin, _)| format!("{reference}.{pin}")));
    }
    ends
}

/// The pin at which a signal leaves `part` on its way from the Pico, if it came in at `input`.
fn output_pin(part: &Part, input: u32) -> Option<u32> {
    match (part.symbol.as_str(), input) {
        ("R", 1) | ("Jumper_3_Open", 1 | 3) => Some(2),
        ("R", 2) | ("MCP6001-OT", 3) => Some(1),
        ("74AHCT541", 2..=9) => Some(20 - input),
        ("74AHCT125", 2 | 5) => Some(input + 1),
        ("74AHCT125", 9 | 12) => Some(input - 1),
        // A level shifter passes from source to drain, and the backlight's switch from gate to drain.
        ("BSS138", 2) | ("AO3400A", 1) => Some(3),
        _ => None,
    }
}
