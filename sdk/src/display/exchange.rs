//! One request and its reply: IDs, retries and the time-out.

use core::time::Duration;

use lcdbridge_protocol::{
    Command, MAX_FRAME, Reason,
    frame::{self, Decoder, NO_ID},
    reply::Hello,
};
use serde::Deserialize;

use super::{AsyncDisplay, Display};
use crate::{
    Error,
    transport::{AsyncTransport, Transport},
};

/// A request is sent again after this much silence.
const RETRY_MS: u32 = 250;
/// Or after this much, once something has come that is not the reply: the link is alive, but damaged a frame.
const NOISY_RETRY_MS: u32 = 10;
/// A device that babbles must not hold a call for ever, so each piece of its noise counts as this much time.
const NOISE_MS: u32 = 1;

/// The client's side of a conversation.
pub(super) struct Session {
    /// Holds the latest reply, once an exchange has succeeded.
    decoder: Decoder,
    id: u8,
    pub timeout_ms: u32,
    pub hello: Hello,
    /// The boot value in the latest reply.
    pub boot: [u8; 4],
}

impl Session {
    pub fn new() -> Self {
        Self { decoder: Decoder::new(), id: NO_ID, timeout_ms: 5_000, hello: Hello::default(), boot: [0; 4] }
    }

    /// The latest reply.
    pub fn reply<'a, R: Deserialize<'a>>(&'a self) -> Result<R, Error> {
        self.payload().and_then(frame::decode_payload).ok_or(Error::BadReply)
    }

    /// Takes the latest reply as the answer to a greeting.
    pub fn take_hello(&mut self) -> Result<(), Error> {
        let is_usable = |hello: &Hello| hello.geometry.columns > 0 && hello.geometry.rows > 0;
        self.hello = self.payload().and_then(Hello::from_bytes).filter(is_usable).ok_or(Error::BadReply)?;
        Ok(())
    }

    fn payload(&self) -> Option<&[u8]> {
        self.decoder.frame()?.reply()?.1.ok()
    }

    /// A greeting that no earlier client is likely to have sent.
    pub fn greeting(&self) -> Command<'static> {
        #[cfg(feature = "std")]
        let nonce = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ()) as u32;
        // An I2C port keeps only its latest reply. If that answers a greeting, any greeting, it is as good as new.
        #[cfg(not(feature = "std"))]
        let nonce = self.hello.nonce.wrapping_add(1);
        Command::Hello { nonce }
    }

    fn begin<'b>(&mut self, command: &Command<'_>, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        self.id = self.id.checked_add(1).unwrap_or(NO_ID + 1);
        Ok(frame::encode_request(self.id, command, buffer)?)
    }

    /// Looks through `bytes` for the reply to `command`. Sets `noisy` on a damaged frame.
    fn take(&mut self, command: &Command<'_>, bytes: &[u8], noisy: &mut bool) -> Option<Result<(), Error>> {
        for &byte in bytes {
            let Some(frame) = self.decoder.push(byte) else { continue };
            let Some((id, (boot, payload))) = frame.ok().and_then(|frame| Some((frame.id(), frame.reply()?)))
            else {
                *noisy = true;
                continue;
            };
            *noisy |= matches!(payload, Err(refusal) if refusal.reason == Reason::Corrupt);
            // A killed client's reply can have this ID, but not this nonce.
            let is_stale = matches!(*command, Command::Hello { nonce }
                if payload.ok().and_then(<[u8]>::first_chunk).map(|&bytes| u32::from_le_bytes(bytes)) != Some(nonce));
            if id == self.id && !is_stale {
                self.boot = boot;
                return Some(payload.map(drop).map_err(Error::Refused));
            }
        }
        None
    }
}

macro_rules! exchange {
    ($Display:ident, $Transport:ident $(, $async:ident, $await:ident)?) => {
        impl<T: $Transport> $Display<T> {
            /// Sends `command` until it is answered. The bridge knows a retry by its ID, and applies it once.
            pub(super) $($async)? fn exchange(&mut self, command: &Command<'_>) -> Result<(), Error> {
                let (mut buffer, mut piece) = ([0; MAX_FRAME], [0; 64]);
                let request = self.session.begin(command, &mut buffer)?;
                let mut left_ms = self.session.timeout_ms.max(1);
                let (mut resend, mut noisy) = (true, false);
                while left_ms > 0 {
                    if resend {
                        noisy = false;
                        self.transport.send(request)$(.$await)??;
                    }
                    let wait_ms = if noisy { NOISY_RETRY_MS } else { RETRY_MS }.min(left_ms);
                    let wait = Duration::new(0, wait_ms * 1_000_000);
                    let length = self.transport.receive(&mut piece, wait)$(.$await)??;
                    let piece = piece.get(..length).unwrap_or_default();
                    if let Some(outcome) = self.session.take(command, piece, &mut noisy) {
                        return outcome;
                    }
                    resend = length == 0;
                    left_ms -= if resend { wait_ms } else { NOISE_MS };
                }
                Err(Error::Timeout)
            }

            pub(super) $($async)? fn greet(&mut self) -> Result<(), Error> {
                self.exchange(&self.session.greeting())$(.$await)??;
                self.session.take_hello()
            }
        }
    };
}

exchange!(Display, Transport);
exchange!(AsyncDisplay, AsyncTransport, async, await);
