//! A batch that has been begun, and the closure that begins and commits one.

use lcdbridge_protocol::{Command, Piece};

use super::{AsyncDisplay, Display};
use crate::{
    Error, Refusal, Written,
    transport::{AsyncTransport, Transport},
};

/// A batch between `begin` and `commit`.
pub(super) enum Batch {
    /// Each call goes to the bridge as a piece of its own, which takes no memory here.
    Streamed { next_piece: u16 },
    /// The calls wait here, so the program may let go of the bridge meanwhile, and the bridge may reboot.
    #[cfg(feature = "std")]
    Gathered(Gathered),
}

impl Batch {
    pub const STREAMED: Self = Self::Streamed { next_piece: 0 };

    /// How the latest text fitted, as far as that is known before the commit.
    pub fn written(&self) -> Written {
        match self {
            Self::Streamed { .. } => Written::default(),
            #[cfg(feature = "std")]
            Self::Gathered(gathered) => gathered.written,
        }
    }

    /// The command that applies the batch. Its piece may be too long for one frame.
    pub fn commit(&self) -> Result<Command<'_>, Refusal> {
        match self {
            Self::Streamed { next_piece } => Ok(Command::Commit(*next_piece, Piece::default())),
            #[cfg(feature = "std")]
            Self::Gathered(Gathered { refusal: Some(refusal), .. }) => Err(*refusal),
            #[cfg(feature = "std")]
            Self::Gathered(Gathered { bytes, .. }) => Ok(Command::Commit(0, Piece(bytes))),
        }
    }
}

#[cfg(feature = "std")]
pub(super) use gathered::Gathered;

#[cfg(feature = "std")]
mod gathered {
    use lcdbridge_core::Screen;
    use lcdbridge_protocol::{Command, MAX_BATCH, MAX_FRAME, Request, Scope};

    use crate::{Geometry, Reason, Refusal, Written};

    #[derive(Default)]
    pub struct Gathered {
        pub(super) bytes: Vec<u8>,
        pub(super) written: Written,
        /// Why a call was refused, which spoils the whole batch.
        pub(super) refusal: Option<Refusal>,
    }

    impl Gathered {
        /// Adds a request, unless it is plain already that a bridge with a glass of `size` would refuse it.
        pub fn add(&mut self, request: &Request<'_>, size: Geometry) -> Result<(), Refusal> {
            let outcome = try_on_blank(&request.command, size).and_then(|written| {
                let mut buffer = [0; MAX_FRAME];
                let bytes = request.encode(&mut buffer)?;
                Refusal::unless_within(Reason::BatchSize, self.bytes.len() + bytes.len(), MAX_BATCH)?;
                self.bytes.extend_from_slice(bytes);
                self.written = written;
                Ok(())
            });
            self.refusal = self.refusal.or(outcome.err());
            outcome
        }
    }

    /// Tries `command` on a blank screen. What that refuses, any screen does. Raw instructions are not tried, since
    /// they depend on those before them.
    fn try_on_blank(command: &Command<'_>, size: Geometry) -> Result<Written, Refusal> {
        match *command {
            _ if !Geometry::ALL.contains(&size) => Ok(Written::default()),
            Command::RawInstruction(_) => Ok(Written::default()),
            Command::Alert { text, .. } => Screen::new(size).apply(&Command::Print(text)),
            _ if command.scope() == Scope::Drawing => Screen::new(size).apply(command),
            _ => Ok(Written::default()),
        }
    }
}

/// Cancels a display's batch when it is dropped, so that a panic or a dropped future leaves none open.
struct Guard<'a, D> {
    display: &'a mut D,
    cancel: fn(&mut D),
}

impl<D> Drop for Guard<'_, D> {
    fn drop(&mut self) {
        (self.cancel)(self.display);
    }
}

impl<T: Transport> Display<T> {
    /// Makes the calls in `draw` one batch, which is committed if `draw` succeeds and else cancelled.
    ///
    /// Inside another batch they become part of that one.
    ///
    /// ```
    /// # #[cfg(feature = "sim")] {
    /// use lcdbridge::BarDirection;
    ///
    /// let (mut lcd, sim) = lcdbridge::sim::open(Default::default(), Default::default())?;
    /// lcd.batch(|lcd| {
    ///     lcd.print("CPU")?;
    ///     lcd.bar((0, 4), BarDirection::Right, 12, 25, 100)
    /// })?;
    /// assert_eq!(sim.glass().rows()[0].trim_end(), "CPU ███");
    /// # }
    /// # Ok::<(), lcdbridge::Error>(())
    /// ```
    pub fn batch<R>(&mut self, draw: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<R, Error> {
        if self.is_in_batch() {
            return draw(self);
        }
        self.begin()?;
        let guard = Guard { display: self, cancel: Self::cancel };
        let drawn = draw(guard.display)?;
        guard.display.commit()?;
        Ok(drawn)
    }
}

impl<T: AsyncTransport> AsyncDisplay<T> {
    /// Makes the calls in `draw` one batch, which is committed if `draw` succeeds and else cancelled.
    ///
    /// Inside another batch they become part of that one.
    pub async fn batch<R>(
        &mut self,
        draw: impl AsyncFnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<R, Error> {
        if self.is_in_batch() {
            return draw(self).await;
        }
        self.begin()?;
        let guard = Guard { display: self, cancel: Self::cancel };
        let drawn = draw(guard.display).await?;
        guard.display.commit().await?;
        Ok(drawn)
    }
}
