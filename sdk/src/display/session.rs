//! What a client keeps from one request to the next: IDs, the latest reply, the greeting, its page and its batch.

use lcdbridge_protocol::{
    Command, MAX_PAGE_NAME, PANELS_SINCE, PageName, Piece, Reason, Refusal, Scope,
    frame::{self, Decoder, Encoder, NO_ID},
    reply::{Hello, Written},
};
use serde::Deserialize;

use super::{batch::Batch, replies::Checkpoint};
use crate::Error;

/// What has come in since a request was last sent, apart from its reply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Line {
    Clean,
    /// A damaged frame, or the bridge's word that it got one.
    Noisy,
}

/// The client's side of a conversation.
pub(super) struct Session {
    /// Holds the latest reply, once an exchange has succeeded.
    decoder: Decoder,
    id: u8,
    pub timeout_ms: u32,
    pub hello: Hello,
    /// The boot value in the latest reply.
    pub boot: [u8; 4],
    /// The highest protocol version that a greeting is taken to say.
    highest_protocol: u8,
    /// The page that requests are for. It is empty for `main`.
    pub page: heapless::String<MAX_PAGE_NAME>,
    pub batch: Option<Batch>,
    /// While replies are skipped, the last point at which nothing had been lost.
    pub skipping_since: Option<Checkpoint>,
}

impl Session {
    pub fn new() -> Self {
        Self {
            decoder: Decoder::new(),
            id: NO_ID,
            timeout_ms: 5_000,
            hello: Hello::default(),
            boot: [0; 4],
            highest_protocol: u8::MAX,
            page: heapless::String::new(),
            batch: None,
            skipping_since: None,
        }
    }

    /// The latest reply.
    pub fn reply<'a, R: Deserialize<'a>>(&'a self) -> Result<R, Error> {
        self.payload().and_then(frame::decode_payload).ok_or(Error::BadReply)
    }

    /// How the latest text fitted.
    pub fn written(&self) -> Result<Written, Error> {
        self.batch.as_ref().map_or_else(|| self.reply(), |batch| Ok(batch.written()))
    }

    pub fn page(&self) -> &str {
        if self.page.is_empty() { "main" } else { &self.page }
    }

    pub fn select_page(&mut self, name: &str) -> Result<(), Refusal> {
        let page = PageName::from(name);
        page.check()?;
        if page.is_main() {
            self.page.clear();
            return Ok(());
        }
        self.require(PANELS_SINCE)?;
        self.page = name.try_into().unwrap_or_default();
        Ok(())
    }

    /// Takes the latest reply as the answer to a greeting.
    pub fn take_hello(&mut self) -> Result<(), Error> {
        let is_usable = |hello: &Hello| hello.geometry.columns > 0 && hello.geometry.rows > 0;
        self.hello = self.payload().and_then(Hello::from_bytes).filter(is_usable).ok_or(Error::BadReply)?;
        self.limit_protocol(self.highest_protocol);
        Ok(())
    }

    pub fn limit_protocol(&mut self, version: u8) {
        self.highest_protocol = version;
        self.hello.protocol = self.hello.protocol.min(version);
    }

    /// The bytes of the latest reply.
    pub fn payload(&self) -> Option<&[u8]> {
        self.decoder.frame()?.reply()?.1.ok()
    }

    /// A greeting that no earlier client is likely to have sent.
    #[inline(always)]
    pub fn greeting(&self) -> Command<'static> {
        #[cfg(feature = "std")]
        let nonce = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ()) as u32;
        // Without `std` there is no source of chance, and none is needed: an I2C port keeps only its latest reply, and
        // an answer to an earlier greeting says the same.
        #[cfg(not(feature = "std"))]
        let nonce = self.hello.nonce.wrapping_add(1);
        Command::Hello { nonce }
    }

    /// Refuses a feature that protocol version `since` added, if the bridge is older.
    pub fn require(&self, since: u8) -> Result<(), Refusal> {
        // Before the greeting the version is 0.
        if since <= self.hello.protocol.max(1) {
            return Ok(());
        }
        Err(Refusal::new(Reason::OldFirmware, self.hello.protocol.into(), since.into()))
    }

    /// Frames `command` in `buffer`, with the next ID.
    #[inline(always)]
    pub fn begin<'b>(&mut self, command: &Command<'_>, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        self.require(command.since())?;
        let mut encoder = self.start_frame(buffer);
        if command.is_batchable() {
            self.put_piece_number(&mut encoder);
        }
        if command.scope() != Scope::Bridge {
            self.put_page(&mut encoder);
        }
        encoder.put(command);
        Ok(encoder.finish()?)
    }

    #[inline(never)]
    fn start_frame<'b>(&mut self, buffer: &'b mut [u8]) -> Encoder<'b> {
        self.id = self.id.checked_add(1).unwrap_or(NO_ID + 1);
        let mut encoder = Encoder::new(buffer);
        encoder.put(&self.id);
        encoder
    }

    /// Makes the rest of the frame the next piece of the batch, if one is being streamed.
    #[inline(never)]
    fn put_piece_number(&mut self, encoder: &mut Encoder<'_>) {
        if let Some(Batch::Streamed { next_piece }) = &mut self.batch {
            encoder.put(&Command::Stage(*next_piece, Piece::default()));
            *next_piece = next_piece.saturating_add(1);
        }
    }

    #[inline(never)]
    fn put_page(&self, encoder: &mut Encoder<'_>) {
        if let Some(prefix) = PageName::from(self.page()).prefix() {
            encoder.put(&prefix);
        }
    }

    /// Looks through `bytes` for the reply, which has `nonce` if it answers a greeting. Notes any damaged frame in
    /// `line`.
    pub fn take(&mut self, nonce: Option<u32>, bytes: &[u8], line: &mut Line) -> Option<Result<(), Error>> {
        for &byte in bytes {
            let Some(frame) = self.decoder.push(byte) else { continue };
            let Some((id, (boot, payload))) = frame.ok().and_then(|frame| Some((frame.id(), frame.reply()?)))
            else {
                *line = Line::Noisy;
                continue;
            };
            if matches!(payload, Err(refusal) if refusal.reason == Reason::Corrupt) {
                *line = Line::Noisy;
            }
            // A killed client's reply can have this ID, but not this nonce.
            let is_stale = nonce.is_some()
                && payload.ok().and_then(<[u8]>::first_chunk).map(|&bytes| u32::from_le_bytes(bytes))
                    != nonce;
            if id == self.id && !is_stale {
                self.boot = boot;
                return Some(payload.map(drop).map_err(Error::Refused));
            }
        }
        None
    }
}
