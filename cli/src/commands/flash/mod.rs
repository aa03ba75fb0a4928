//! `flash`: new firmware, with no button press.

pub mod uf2;
pub mod volume;

use std::{
    path::{Path, PathBuf},
    thread,
    time::{Duration, Instant},
};

use clap::Args;
use lcdbridge::{Device, Error, RebootInto};
use lcdbridge_protocol::usb::NAME;
use serde_json::json;

use super::info::firmware;
use crate::{
    args::Options,
    console,
    failure::{Cause, Failure, Result},
    input::{self, Input},
    output::Output,
    session::{TICK, await_bridge, pin_serial},
};

const PATIENCE: Duration = Duration::from_secs(20);
/// How long a desktop gets to mount the drive by itself.
const AUTOMOUNT: Duration = Duration::from_secs(3);
const BOOTSEL: &str = "Hold the board's BOOTSEL button while you plug it in, and run this again.";

/// Install firmware; the saved settings survive
///
/// It checks the file, restarts the bridge into its boot loader, copies the file to the RPI-RP2 drive and waits
/// for the bridge to return. A new board is in the boot loader already, as is one plugged in with BOOTSEL held.
#[derive(Args)]
#[command(after_help = "Example:\n  lcdbridge flash lcdbridge.uf2")]
pub struct Flash {
    /// The firmware
    #[arg(value_name = "FILE.uf2")]
    file: PathBuf,
    /// Only check the file
    #[arg(long)]
    check: bool,
    /// Where the RPI-RP2 drive is or will be mounted, if it is not found
    #[arg(long, value_name = "FOLDER", conflicts_with = "check")]
    volume: Option<PathBuf>,
}

/// A UF2 file that has passed its check.
struct Image<'a> {
    uf2: &'a [u8],
    /// Whether it is lcdbridge's firmware, and so will answer once it runs.
    is_ours: bool,
}

impl Flash {
    pub fn run(self, options: &Options, input: &mut Input) -> Result {
        let name = input::name(&self.file);
        let refuse = |problem: String| Failure::input(format!("cannot install {name}: {problem}"));
        let file = input.bytes(&self.file, uf2::MAX_BYTES)?;
        if !file.is_whole() {
            return Err(refuse(format!("it is over {}, more than flash holds", input::size(uf2::MAX_BYTES))));
        }
        let contents = uf2::check(&file.contents).map_err(refuse)?;
        let is_ours = contents.windows(NAME.len()).any(|bytes| bytes == NAME.as_bytes());
        if !is_ours {
            console::warning(format_args!(
                "{name} is not lcdbridge's firmware; BOOTSEL is the way back from it"
            ));
        }
        let mut output = options.output();
        let outcome = if self.check {
            let line = format!("a valid RP2040 image of {} bytes\n", contents.len());
            output.report(&line, json!({ "bytes": contents.len() }))
        } else {
            self.install(options, &Image { uf2: &file.contents, is_ours }, &mut output)
        };
        output.finish(outcome)
    }

    fn install(&self, options: &Options, image: &Image<'_>, output: &mut Output) -> Result {
        let mut device = options.device()?;
        if device == Device::Sim || (self.volume.is_none() && !matches!(device, Device::Usb { .. })) {
            let message = "the file is valid, but firmware goes only to a bridge on USB; use --device usb";
            return Err(Failure::new(Cause::Unsupported, message));
        }
        options.simulator.refuse(&device)?;
        let (others, boot_id) = match device.open() {
            Ok(mut lcd) => {
                // A drive that is there before the restart is some other board's.
                let others = volume::mounted();
                pin_serial(&mut device, &mut lcd)?;
                console::note("restarting the bridge into its boot loader");
                lcd.reboot(RebootInto::BootLoader)?;
                (others, Some(lcd.boot_id()))
            }
            Err(Error::NotFound(_)) if self.is_board_waiting() => (Vec::new(), None),
            Err(error @ (Error::NotFound(_) | Error::Timeout | Error::BadReply)) => {
                return Err(Failure::other(format!(
                    "{error}, and no board is in its boot loader\n  {BOOTSEL}"
                )));
            }
            Err(error) => return Err(Failure::opening(&device, error)),
        };

        let drive = self.await_drive(&others)?;
        console::note(format_args!("copying to {drive:?}"));
        volume::copy_to(&drive, image.uf2)
            .map_err(|error| Failure::other(format!("cannot copy to {drive:?}: {error}\n  {BOOTSEL}")))?;
        if !image.is_ours {
            return output.report("copied\n", json!({ "firmware": null }));
        }
        let lcd = await_bridge(&device, boot_id, PATIENCE, || device.open(), thread::sleep)
            .map_err(|failure| failure.at("the firmware was copied"))?;
        let version = firmware(lcd.hello());
        output.report(&format!("installed firmware {version}\n"), json!({ "firmware": version }))
    }

    fn is_board_waiting(&self) -> bool {
        !self.drives().is_empty() || (self.volume.is_none() && volume::is_attached())
    }

    fn drives(&self) -> Vec<PathBuf> {
        match &self.volume {
            Some(folder) => {
                [folder].into_iter().filter(|folder| volume::is_boot_loader(folder)).cloned().collect()
            }
            None => volume::mounted(),
        }
    }

    fn await_drive(&self, others: &[PathBuf]) -> Result<PathBuf> {
        let start = Instant::now();
        let mut mount_requested = self.volume.is_some();
        loop {
            let mut drives = self.drives();
            drives.retain(|drive| !others.contains(drive));
            if drives.len() > 1 {
                let message =
                    format!("several boards are in their boot loaders: {drives:?}; choose with --volume");
                return Err(Failure::input(message));
            }
            if let Some(drive) = drives.pop() {
                return Ok(drive);
            }
            if start.elapsed() > PATIENCE {
                return Err(no_drive(self.volume.as_deref()));
            }
            if !mount_requested && start.elapsed() > AUTOMOUNT && volume::is_attached() {
                mount_requested = true;
                volume::request_mount();
            }
            thread::sleep(TICK);
        }
    }
}

fn no_drive(folder: Option<&Path>) -> Failure {
    let place = folder.map(|folder| format!(" at {folder:?}")).unwrap_or_default();
    let remedy = if volume::is_attached() {
        format!("Run `sudo mount -o uid=$(id -u) {} /mnt`, and then this again.", volume::LINUX_DISK)
    } else {
        "Mount it and run this again, with --volume if need be.".into()
    };
    Failure::other(format!(
        "no RPI-RP2 drive was mounted{place} in time\n  {remedy}\n  Plugging the board in again starts its old firmware."
    ))
}
