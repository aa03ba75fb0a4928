//! Keeping the glass in step with standard input.

use std::time::{Duration, Instant};

use crate::{
    failure::{Cause, Result},
    input::{encoding::Encoding, feed::Feed},
    interrupt,
    session::{Session, TICK},
};

/// The pause after each update, in which input piles up and other programs have the device.
const PAUSE: Duration = Duration::from_millis(40);
/// With no input, the bridge is looked at this often, so that a replugged one gets its screen back.
const CHECK: Duration = Duration::from_secs(1);

/// A widget that shows the latest of its input.
pub trait Follower {
    /// Takes in a piece of the input.
    fn take(&mut self, piece: &str) -> Result;

    /// Takes note that the input has ended.
    fn end(&mut self) -> Result {
        self.take("\n")
    }

    /// Shows the latest state, if there is one yet.
    fn show(&mut self, session: &mut Session) -> Result;
}

/// Runs until the input ends, or a signal comes.
pub fn follow(session: &mut Session, encoding: Option<Encoding>, follower: &mut impl Follower) -> Result {
    if session.is_rehearsal() {
        return Ok(());
    }
    interrupt::catch();
    let mut feed = Feed::start(encoding);
    let (mut stale, mut failing) = (false, false);
    let mut last_use = Instant::now();
    session.lcd.release();
    while !(feed.has_ended() || interrupt::happened()) {
        let piece = feed.read(TICK)?;
        stale |= !piece.is_empty();
        follower.take(&piece)?;
        if last_use.elapsed() < if stale && !failing { PAUSE } else { CHECK } {
            continue;
        }
        if session.simulator.is_some() {
            session.sleep(last_use.elapsed());
        }
        let outcome =
            if stale { follower.show(session) } else { session.lcd.modes().map(drop).map_err(Into::into) };
        session.lcd.release();
        last_use = Instant::now();
        match outcome {
            Ok(()) => (stale, failing) = (false, false),
            Err(failure) if !matches!(failure.cause, Cause::Unavailable | Cause::NoGlass) => {
                return Err(failure);
            }
            Err(failure) if !std::mem::replace(&mut failing, true) => {
                session
                    .warn(format_args!("{failure}\n  This command goes on, and tries again every second."));
            }
            Err(_) => {}
        }
        session.show_progress()?;
    }
    if feed.has_ended() {
        follower.end()?;
    }
    follower.show(session)
}
