//! One request and its reply: retries and the time-out.

use core::time::Duration;

use lcdbridge_protocol::{Command, MAX_FRAME};
use serde::de::DeserializeOwned;

use super::{Display, Transport, twin};
use crate::{Error, display::session::Line};

/// A request is sent again after this much silence.
const RETRY_MS: u32 = 250;
/// It is sent again after this much silence if a damaged frame has come, since the link is then alive and the reply is
/// probably lost.
const NOISY_RETRY_MS: u32 = 10;
/// A device that never stops sending must not hold a call for ever, so each piece that is not the reply counts as this
/// much time.
const NOISE_MS: u32 = 1;

#[twin]
impl<T: Transport> Display<T> {
    /// Sends `command` until it is answered. The bridge knows a retry by its ID, and applies it once.
    ///
    /// It is inlined so that the compiler knows which command it has, and keeps only the code that encodes that one.
    #[inline(always)]
    pub(in crate::display) async fn exchange(&mut self, command: &Command<'_>) -> Result<(), Error> {
        let mut buffer = [0; MAX_FRAME];
        let request = self.session.begin(command, &mut buffer)?;
        if command.is_batchable() && self.session.skipping_since.is_some() {
            return self.transport.send(request).await;
        }
        let nonce = if let Command::Hello { nonce } = *command { Some(nonce) } else { None };
        self.deliver(request, nonce).await
    }

    /// Sends the frame `request` until it is answered. The answer to a greeting must have its `nonce`.
    #[inline(never)]
    async fn deliver(&mut self, request: &[u8], nonce: Option<u32>) -> Result<(), Error> {
        let mut piece = [0; 64];
        let mut left_ms = self.session.timeout_ms.max(1);
        let deadline = self.transport.real_time().map(|now| now + Duration::from_millis(left_ms.into()));
        let mut resend = true;
        let mut line = Line::Clean;
        while left_ms > 0 {
            if resend {
                line = Line::Clean;
                self.transport.send(request).await?;
            }
            let wait_ms = if line == Line::Noisy { NOISY_RETRY_MS } else { RETRY_MS }.min(left_ms);
            let wait = Duration::new(0, wait_ms * 1_000_000);
            let length = self.transport.receive(&mut piece, wait).await?;
            let piece = piece.get(..length).unwrap_or_default();
            if let Some(outcome) = self.session.take(nonce, piece, &mut line) {
                return outcome;
            }
            resend = length == 0;
            left_ms -= if resend { wait_ms } else { NOISE_MS };
            // The count is of the time that the transport was asked to wait, and it may have taken far more.
            if let Some((deadline, now)) = deadline.zip(self.transport.real_time()) {
                left_ms = left_ms.min(deadline.saturating_sub(now).as_millis() as u32);
            }
        }
        Err(Error::Timeout)
    }

    pub(in crate::display) async fn greet(&mut self) -> Result<(), Error> {
        self.exchange(&self.session.greeting()).await?;
        self.session.take_hello()
    }

    /// Makes a request whose reply has a payload.
    #[inline(always)]
    pub(in crate::display) async fn ask<R: DeserializeOwned>(
        &mut self,
        command: &Command<'_>,
    ) -> Result<R, Error> {
        self.request(command).await?;
        self.session.reply()
    }
}
