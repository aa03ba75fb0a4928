//! `sim`: a virtual bridge that keeps running.

use std::path::PathBuf;

use clap::Args;

use crate::{
    args::Options,
    failure::{Cause, Failure, Result},
};

/// Run a virtual bridge for other programs to use, drawn live
///
/// The global and simulator options describe its hardware; if `--link` names a backpack, that is
/// behind the bridge. SIGINT or SIGTERM ends it and completes its trace. With --json it prints an object for each
/// change of the glass.
#[derive(Args)]
#[command(after_help = "\
Example:
  lcdbridge --module 20x4 sim --socket /tmp/lcd --pty /tmp/lcd-serial &
  lcdbridge --device sim:/tmp/lcd print Hello")]
pub struct Sim {
    /// Where to listen; clients use --device sim:PATH
    #[arg(long, value_name = "PATH")]
    socket: PathBuf,
    /// Link PATH to the serial port, which speaks Matrix Orbital
    #[arg(long, value_name = "PATH")]
    pty: Option<PathBuf>,
}

impl Sim {
    #[cfg(unix)]
    pub fn run(self, options: &Options) -> Result {
        use crate::{console, interrupt, simulation};

        // Signals are caught before the socket appears, since whoever waits for the socket may send one at once.
        let stop = interrupt::catch();
        // A socket in use is refused before the trace is created, since that file may belong to the simulator that has
        // the socket.
        if std::os::unix::net::UnixStream::connect(&self.socket).is_ok() {
            return Err(Failure::other(format!(
                "{:?} is in use; stop its program, or choose another path",
                self.socket
            )));
        }
        let simulation = simulation::Simulation::for_server(options)?;
        let bridge =
            simulation.simulator.bridge().ok_or(Failure::new(Cause::Unsupported, "there is no bridge"))?;
        let mut server = lcdbridge_sim::Server::bind(bridge.clone(), &self.socket, self.pty.as_deref())
            .map_err(Failure::input)?;
        server.on_holding_up(|| {
            console::warning(
                "a client stayed connected while another came. A real bridge admits one program at a time, so the \
                 other would have found it in use. Call `release` before a program sleeps",
            );
        });
        console::note(format_args!("listening; use --device sim:{}", self.socket.display()));
        let mut output = options.output();
        let mut drawn = Ok(());
        let served = server.run(stop, |glass| {
            if drawn.is_ok() {
                let object = serde_json::json!({ "glass": simulation::describe(glass) });
                drawn = output.draw(glass).and(output.event("", &object));
            }
        });
        drop(server);
        let outcome = simulation.finish(&mut output, served.map_err(Failure::other).and(drawn));
        output.finish(outcome)
    }

    #[cfg(not(unix))]
    pub fn run(self, _: &Options) -> Result {
        Err(Failure::new(Cause::Unsupported, "this needs Unix sockets; `--device sim` works everywhere"))
    }
}
