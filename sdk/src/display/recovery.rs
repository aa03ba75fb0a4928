//! Letting go of a bridge, finding it again, and restoring what it lost meanwhile.

use std::time::Duration;

use lcdbridge_protocol::{Command, PageName, Piece, Request};

use super::{
    Display,
    batch::{Batch, Gathered},
    mirror::Mirror,
    session::Session,
};
use crate::{Error, Reason, Refusal, Setting, transport::Transport};

const LOOK_AGAIN: Duration = Duration::from_millis(100);
/// The most bytes of a batch that go in one frame.
const PIECE: usize = 720;

/// What it takes to restore a bridge.
pub(super) struct Recovery {
    mirror: Mirror,
    link: Link,
    /// The boot value at which the bridge last had all that the mirror has.
    boot: Option<[u8; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Link {
    Held,
    Released,
    /// It broke during a command, which may or may not have been applied.
    Lost,
}

/// Sharing a bridge, and getting it back.
impl<T: Transport> Display<T> {
    /// Lets other programs have the bridge until this one's next call, which waits a moment for its turn.
    ///
    /// A program that runs for long should call this before it sleeps.
    pub fn release(&mut self) {
        if self.recovery.link == Link::Held && self.transport.close() {
            self.recovery.link = Link::Released;
        }
    }

    /// Waits up to `timeout` for a bridge that was unplugged or is rebooting, and restores what this client drew.
    ///
    /// Any other call does the same, but looks only once.
    pub fn reconnect(&mut self, timeout: Duration) -> Result<(), Error> {
        let mut left = timeout;
        loop {
            match self.ping() {
                // A new device node is root's for a moment, until udev has seen it.
                Err(Error::Disconnected | Error::NoPermission(_) | Error::NoAck(_)) if !left.is_zero() => {
                    self.transport.sleep(left.min(LOOK_AGAIN));
                    left = left.saturating_sub(LOOK_AGAIN);
                }
                outcome => return outcome,
            }
        }
    }

    pub(super) fn assemble(transport: T) -> Self {
        let recovery = Recovery { mirror: Mirror::new(), link: Link::Held, boot: None };
        Self { transport, session: Session::new(), recovery: Box::new(recovery) }
    }

    pub(super) fn new_batch() -> Batch {
        Batch::Gathered(Gathered::default())
    }

    #[cfg(feature = "sim")]
    pub(crate) fn set_stopwatch(&mut self, stopwatch: super::Stopwatch) {
        self.recovery.mirror.stopwatch = stopwatch;
    }

    /// Makes sure that the bridge is there, and restores it if it has restarted.
    fn ping(&mut self) -> Result<(), Error> {
        match self.request(&Command::ReadModes) {
            Err(Error::Refused(Refusal { reason: Reason::NoPage, .. })) => Ok(()),
            outcome => outcome,
        }
    }

    /// Adds `command` to the batch, or else exchanges it, after restoring a bridge that has restarted.
    pub(super) fn request(&mut self, command: &Command<'_>) -> Result<(), Error> {
        if let Some(Batch::Gathered(batch)) = &mut self.session.batch
            && command.is_batchable()
        {
            let page =
                if self.session.page.is_empty() { PageName::MAIN } else { self.session.page.as_str().into() };
            return Ok(batch.add(&Request { page, command: command.clone() }, self.session.hello.geometry)?);
        }
        if let Command::Reboot(_) = command {
            // A bridge that was there just now and goes before its reply is read has done as it was asked.
            self.ping()?;
            return match self.attempt(command) {
                Err(Error::Disconnected) => Ok(()),
                outcome => outcome,
            };
        }
        // If the reply to a command reveals a reboot, the bridge is restored and the command is sent again. That would
        // apply a command twice whose effect the restoring does not undo, so for those the bridge is asked first.
        if self.recovery.mirror.would_outlast_replay(self.session.page(), command) {
            self.session.require(command.since())?;
            self.ping()?;
        }
        let mut outcome = self.attempt(command);
        // The mirror is still the state before the command, so restoring and resending applies it exactly once.
        if matches!(outcome, Err(Error::Disconnected)) || self.has_rebooted() {
            outcome = self.attempt(command);
        }
        self.recovery.boot.get_or_insert(self.session.boot);
        if outcome.is_ok() {
            self.recovery.mirror.note(self.session.page(), command, self.session.hello.geometry);
        }
        outcome
    }

    fn has_rebooted(&self) -> bool {
        self.recovery.boot.is_some_and(|boot| boot != self.session.boot)
    }

    /// Tries once to get the bridge back if need be, and to exchange `command`.
    fn attempt(&mut self, command: &Command<'_>) -> Result<(), Error> {
        let outcome = self.resume().and_then(|()| self.exchange_in_pieces(command));
        if let Err(Error::Disconnected) = outcome {
            self.transport.close();
            self.recovery.link = Link::Lost;
        }
        outcome
    }

    /// Exchanges a command, in several frames if it commits a long batch.
    fn exchange_in_pieces(&mut self, command: &Command<'_>) -> Result<(), Error> {
        let Command::Commit(_, Piece(mut rest)) = *command else { return self.exchange_any(command) };
        let mut number = 0;
        while let Some(piece) = rest.split_off(..PIECE) {
            self.exchange_any(&Command::Stage(number, Piece(piece)))?;
            number += 1;
        }
        self.exchange_any(&Command::Commit(number, Piece(rest)))
    }

    /// The one copy of `exchange`, which is otherwise inlined.
    #[inline(never)]
    fn exchange_any(&mut self, command: &Command<'_>) -> Result<(), Error> {
        self.exchange(command)
    }

    /// Exchanges a command of the mirror's, which is for `page` whichever page is selected.
    fn resend(&mut self, page: &str, command: &Command<'_>) -> Result<(), Error> {
        let selected = self.session.page.clone();
        let outcome =
            self.session.select_page(page).map_err(Error::from).and_then(|()| self.exchange_any(command));
        self.session.page = selected;
        match outcome {
            // Another program may have set a size that the reboot undid, or have taken the room for a page. What
            // still fits is restored.
            Err(Error::Refused(_)) => Ok(()),
            outcome => outcome,
        }
    }

    /// Takes hold of the bridge if it was released or lost, and restores it if it may have lost something.
    fn resume(&mut self) -> Result<(), Error> {
        if self.recovery.link != Link::Held {
            self.transport.open().map_err(|error| match error {
                Error::NotFound(_) => Error::Disconnected,
                other => other,
            })?;
            self.greet()?;
        }
        if self.recovery.link == Link::Lost || self.has_rebooted() {
            self.restore()?;
        }
        self.recovery.link = Link::Held;
        Ok(())
    }

    /// Sends the bridge all that the mirror has.
    fn restore(&mut self) -> Result<(), Error> {
        let boot = self.session.boot;
        let has_rebooted = self.has_rebooted();
        let mirror = self.recovery.mirror.clone();
        // The firmware may have been replaced by an older one. And a client on the I2C port is heard again only
        // because the restart undid its change of mode.
        let is_restorable = |setting: &Setting<'_>| {
            let ends_the_link = self.transport.is_i2c_port() && matches!(setting, Setting::I2cMode(_));
            self.require(setting.since()).is_ok() && !ends_the_link
        };
        let changes = mirror.settings.to_list().into_iter().filter(is_restorable);
        let (startup, others): (Vec<Setting<'_>>, Vec<Setting<'_>>) =
            changes.partition(|setting| matches!(setting, Setting::Startup(_)));
        self.exchange_any(&Command::Configure(others.into_iter().collect()))?;
        self.greet()?;
        mirror.replay_pages(|page, command| self.resend(page, command))?;
        if has_rebooted {
            mirror.replay_alerts(|page, command| self.resend(page, command))?;
        }
        // The start-up screen comes last, as it takes its glyphs from the screen.
        self.exchange_any(&Command::Configure(startup.into_iter().collect()))?;
        self.recovery.boot = Some(boot);
        Ok(())
    }
}
