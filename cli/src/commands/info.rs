//! `info`.

use lcdbridge::{Hello, LcdState, ResetCause, Status, Storage};
use serde_json::json;

use crate::{
    console::printable,
    failure::{Cause, Failure, Result},
    output::table,
    session::Session,
};

pub fn info(session: &mut Session) -> Result {
    let status = settled_status(session)?;
    let settings = session.lcd.settings()?;
    let hello = *session.lcd.hello();
    let device = printable(&session.device.to_string());
    let serial = printable(&status.serial);
    let panic = printable(&status.panic);
    let capabilities: Vec<&str> = hello.capabilities.names().collect();
    let module = settings.module.to_string();
    let size = settings.module.geometry().to_string();
    let rom = settings.effective_rom().to_string();
    let wiring = settings.effective_wiring().to_string();
    let storage = describe_storage(status.storage);
    let reset = describe_reset(status.reset);

    let lines = table([
        ("device", device.clone()),
        ("serial", if serial.is_empty() { "none".into() } else { serial.clone() }),
        ("firmware", format!("{} (protocol {})", firmware(&hello), hello.protocol)),
        ("module", if module == size { size } else { format!("{module} ({size})") }),
        ("rom", rom.clone()),
        ("wiring", wiring.clone()),
        ("bus", settings.bus.to_string()),
        ("lcd", describe_lcd(status.lcd).into()),
        ("offers", if capabilities.is_empty() { "nothing extra".into() } else { capabilities.join(", ") }),
        ("settings", format!("{storage}{}", if is_unsaved(&status) { "; changed since" } else { "" })),
        ("last reset", if panic.is_empty() { reset.into() } else { format!("{reset}: {panic}") }),
        ("repairs", format!("{} in {}", status.repairs, passes(status.passes))),
        ("bad frames", status.bad_frames.to_string()),
        ("overruns", status.overruns.to_string()),
    ]);
    let object = json!({
        "device": device,
        "serial": serial,
        "firmware": firmware(&hello),
        "protocol": hello.protocol,
        "module": module,
        "columns": hello.geometry.columns,
        "rows": hello.geometry.rows,
        "rom": rom,
        "wiring": wiring,
        "bus": settings.bus.to_string(),
        "lcd": status.lcd.name(),
        "capabilities": capabilities,
        "storage": status.storage.name(),
        "unsaved": is_unsaved(&status),
        "reset": status.reset.name(),
        "panic": Some(panic).filter(|message| !message.is_empty()),
        "passes": status.passes,
        "repairs": status.repairs,
        "bad_frames": status.bad_frames,
        "overruns": status.overruns,
    });
    session.output.report(&lines, object)
}

/// The status, once the bridge has found out whether it has an LCD.
pub fn settled_status(session: &mut Session) -> Result<Status> {
    let status = session.lcd.status()?;
    if status.lcd != LcdState::Starting {
        return Ok(status);
    }
    match session.flush() {
        Ok(()) | Err(Failure { cause: Cause::NoGlass, .. }) => Ok(session.lcd.status()?),
        Err(failure) => Err(failure),
    }
}

pub fn firmware(hello: &Hello) -> String {
    let [major, minor, patch] = hello.firmware;
    format!("{major}.{minor}.{patch}")
}

fn is_unsaved(status: &Status) -> bool {
    status.unsaved && status.storage != Storage::Absent
}

fn passes(count: u32) -> String {
    format!("{count} {}", if count == 1 { "pass" } else { "passes" })
}

const UNKNOWN: &str = "unknown to this program; update it";

fn describe_lcd(state: LcdState) -> &'static str {
    match state {
        LcdState::Starting => "starting",
        LcdState::Answering => "answers",
        LcdState::Assumed => "assumed to be there, as the wiring is write-only",
        LcdState::Silent => "does not answer; `lcdbridge doctor` looks for the cause",
        LcdState::NoExpander => {
            "its backpack does not acknowledge, or is of another kind; try `lcdbridge doctor`"
        }
        _ => UNKNOWN,
    }
}

fn describe_storage(storage: Storage) -> &'static str {
    match storage {
        Storage::Blank => "factory settings, as flash is blank",
        Storage::Saved => "saved in flash",
        Storage::Corrupt => "factory settings, as flash is corrupt",
        Storage::Absent => "there is no flash to save them in",
        _ => UNKNOWN,
    }
}

pub fn describe_reset(cause: ResetCause) -> &'static str {
    match cause {
        ResetCause::PowerOn | ResetCause::Requested => cause.name(),
        ResetCause::Watchdog => "the watchdog",
        ResetCause::Panic => "a panic",
        _ => UNKNOWN,
    }
}
