//! `read`, `keys`, `list`, and `cursor` with no option.

use std::time::Duration;

use clap::Args;
use lcdbridge::{
    Capabilities, Key, KeyEvent, Modes,
    transport::{UsbBridge, usb_bridges},
};
use serde_json::{Value, json};

use crate::{
    args::Options,
    console::{self, printable},
    failure::{Cause, Failure, Result, USB_ACCESS},
    interrupt,
    session::{Action, Session},
};

/// A key counts as down once it has been sampled twice, which this leaves time for.
const DEBOUNCE: Duration = Duration::from_millis(50);
/// How often `--follow` asks for events. The bridge keeps them meanwhile, so this only bounds their delay.
const KEY_POLL: Duration = Duration::from_millis(30);

pub fn read(session: &mut Session) -> Result {
    let rows: Vec<String> = session.lcd.read()?.lines().iter().map(|line| printable(line)).collect();
    let modes = session.lcd.modes()?;
    let object = json!({ "rows": rows, "cursor": describe_cursor(&modes), "display": modes.display });
    session.output.report(&(rows.join("\n") + "\n"), object)
}

pub fn cursor(session: &mut Session) -> Result {
    let modes = session.lcd.modes()?;
    let place = modes.cursor.map_or("outside".into(), |at| format!("{},{}", at.row, at.column));
    let line = format!("{place} {}\n", modes.cursor_style);
    session.output.report(&line, json!({ "cursor": describe_cursor(&modes) }))
}

fn describe_cursor(modes: &Modes) -> Value {
    let (row, column) = modes.cursor.map(|at| (at.row, at.column)).unzip();
    json!({ "row": row, "column": column, "style": modes.cursor_style.name() })
}

/// Print the key events since they were last read, and the keys that are down
#[derive(Args)]
#[command(after_help = "Example:\n  lcdbridge keys --follow")]
pub struct Keys {
    /// Keep printing events as they come; with --json, an object a line
    #[arg(long)]
    pub follow: bool,
}

impl Keys {
    pub fn prepare(self) -> Action {
        Action::new(move |session| {
            const NO_KEYS: &str =
                "this display has no keys; a bridge with current firmware has, and so has the MCP23017 plate";
            if session.has(Capabilities::KEYS) {
                // The plate's keys are read only once its expander has been set up.
                session.flush()?;
            } else if self.follow {
                return Err(Failure::new(Cause::Unsupported, NO_KEYS));
            } else {
                session.warn(NO_KEYS);
            }
            session.sleep(DEBOUNCE);
            if self.follow { follow_keys(session) } else { print_keys(session) }
        })
    }
}

fn print_keys(session: &mut Session) -> Result {
    let keys = session.lcd.keys()?;
    let down = (0..8).map(Key::from).filter(|&key| keys.is_held(key));
    let held: Vec<&str> = down.map(Key::name).collect();
    let (lines, events): (String, Vec<Value>) = keys.events.iter().map(describe_event).unzip();
    let summary = if held.is_empty() { "none".into() } else { held.join(" ") };
    session.output.report(&format!("{lines}held: {summary}\n"), json!({ "held": held, "events": events }))
}

fn follow_keys(session: &mut Session) -> Result {
    while !(session.is_rehearsal() || interrupt::happened() || session.output.is_closed()) {
        for (line, object) in session.lcd.keys()?.events.iter().map(describe_event) {
            session.output.event(&line, &object)?;
        }
        session.sleep(KEY_POLL);
        if session.simulator.is_some() {
            // Virtual time would otherwise race, to no purpose.
            std::thread::sleep(KEY_POLL);
        }
    }
    Ok(())
}

fn describe_event(event: &KeyEvent) -> (String, Value) {
    let key = event.key.name();
    let line = format!("{key} {}\n", if event.pressed { "pressed" } else { "released" });
    (line, json!({ "key": key, "pressed": event.pressed }))
}

pub fn list(options: &Options) -> Result {
    options.simulator.refuse(&lcdbridge::Device::default())?;
    let bridges = usb_bridges()?;
    let mut output = options.output();
    let mut lines = String::new();
    let mut objects: Vec<Value> = Vec::new();
    for bridge in &bridges {
        let state = match bridge {
            UsbBridge { in_use: true, .. } => " in use",
            UsbBridge { accessible: false, .. } => " no permission",
            _ => "",
        };
        lines += &format!("{}{state}\n", printable(&bridge.to_string()));
        let UsbBridge { serial, bus, address, accessible, in_use, .. } = bridge;
        objects.push(
            json!({ "serial": serial, "bus": bus, "address": address, "accessible": accessible, "in_use": in_use }),
        );
    }
    let outcome = output.report(&lines, json!({ "bridges": objects }));
    if bridges.is_empty() {
        console::note("no USB bridge found");
    } else if bridges.iter().any(|bridge| !bridge.accessible) {
        console::note(USB_ACCESS);
    }
    output.finish(outcome)
}
