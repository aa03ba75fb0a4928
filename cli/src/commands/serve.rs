//! `serve`: keeps a plain backpack running, as a bridge would.

use std::path::{Path, PathBuf};

use clap::Args;
use lcdbridge::{Device, LcdBus};

use crate::{
    args::Options,
    failure::{Failure, Result},
};

/// Keep a backpack with no bridge running, for other programs to share
///
/// Programs that name the same device find the server by themselves. Scrolling, pages, alerts, keys and self-repair
/// then go on after each of them has ended. Only users who may open the I2C bus can connect. SIGINT or SIGTERM ends it.
#[derive(Args)]
#[command(after_help = "\
Example:
  lcdbridge --device pcf8574:1 --module 20x4 serve &
  lcdbridge --device pcf8574:1 marquee --row 0 'This goes on after the command has ended'")]
pub struct Serve {
    /// Link PATH to a serial port that speaks Matrix Orbital, for LCDproc and lcd4linux
    #[arg(long, value_name = "PATH")]
    pty: Option<PathBuf>,
}

impl Serve {
    pub fn run(self, options: &Options) -> Result {
        let device = options.device()?;
        let Device::Backpack { bus, chip } = &device else {
            return Err(Failure::input(format!(
                "{device} needs no server; `serve` is for a plain backpack, such as --device pcf8574:1.\n  \
                 `lcdbridge sim --socket PATH` keeps a simulator running."
            )));
        };
        options.simulator.refuse(&device)?;
        self.serve(options, &device, bus, *chip)
    }

    #[cfg(target_os = "linux")]
    fn serve(self, options: &Options, device: &Device, bus: &Path, chip: LcdBus) -> Result {
        use crate::{console, interrupt, session};

        let stop = interrupt::catch();
        let mut server = lcdbridge::transport::BackpackServer::bind(bus, chip, self.pty.as_deref())
            .map_err(|error| Failure::opening(device, error))?;
        server.configure(&session::differences(options, server.settings()))?;
        console::note(format_args!("serving {device}"));
        server.run(stop, |fault| match fault {
            Some(refusal) => console::warning(format_args!("{refusal}\n  The server goes on trying.")),
            None => console::note("the backpack answers again"),
        })?;
        options.output().finish(Ok(()))
    }

    #[cfg(not(target_os = "linux"))]
    fn serve(self, _: &Options, _: &Device, _: &Path, _: LcdBus) -> Result {
        Err(Failure::new(crate::failure::Cause::Unsupported, "plain backpacks need Linux's /dev/i2c-N"))
    }
}
