//! One client's conversation in the native protocol: frames in, replies out, retries applied once.

use lcdbridge_protocol::{
    Command, MAX_BATCH, MAX_FRAME, Reason, Refusal,
    frame::{self, Decoder, NO_ID, ReplyHeader},
};

use super::{Bridge, batch::Staged, commands::Replier};
use crate::{Clock, PageMemory, bus::Bus};

/// Room for a reply that is empty or a refusal.
const SHORT_REPLY: usize = 32;

/// The state of one native port, with room for a batch of `BATCH` bytes.
#[derive(Debug)]
pub struct Port<const BATCH: usize = MAX_BATCH> {
    decoder: Decoder,
    /// The ID and CRC of the last request, whose reply is in `reply`.
    last: Option<(u8, u16)>,
    reply: [u8; MAX_FRAME],
    reply_length: usize,
    flush: Option<Flush>,
    batch: Staged<BATCH>,
    /// Whether the last request other than `Flush` was `Save`. Only then does `Flush` report a failed save.
    after_save: bool,
    /// Frames that were corrupt or refused; wraps.
    pub(crate) rejected: u8,
}

/// A `Flush` that has not been answered yet.
#[derive(Clone, Copy, Debug)]
struct Flush {
    id: u8,
    /// The revision of the screen that the glass must reach.
    revision: u32,
    /// How many starts of the LCD had failed before the request. Only a later failure proves that the LCD is still
    /// gone.
    failures: u32,
}

impl Default for Port {
    fn default() -> Self {
        Self::new()
    }
}

impl Port {
    /// A port that has heard nothing.
    pub const fn new() -> Self {
        Self::with_batch_size()
    }
}

impl<const BATCH: usize> Port<BATCH> {
    /// As [`Port::new`], with another limit on batches.
    pub const fn with_batch_size() -> Self {
        Self {
            decoder: Decoder::new(),
            last: None,
            reply: [0; MAX_FRAME],
            reply_length: 0,
            flush: None,
            batch: Staged::new(),
            after_save: false,
            rejected: 0,
        }
    }
}

impl<B: Bus, C: Clock, P: PageMemory> Bridge<B, C, P> {
    /// Takes any piece of a port's byte stream, and gives `send` each reply as a whole frame.
    ///
    /// `send` must not wait for a client that does not read: drop the oldest reply instead.
    pub fn receive<const BATCH: usize>(
        &mut self,
        port: &mut Port<BATCH>,
        mut bytes: &[u8],
        mut send: impl FnMut(&[u8]),
    ) {
        while let [byte, ref rest @ ..] = *port.decoder.fill(bytes) {
            bytes = rest;
            match port.decoder.push(byte) {
                None => {}
                Some(Ok(_)) => self.request(port, &mut send),
                Some(Err(refusal)) => {
                    self.bad_frames = self.bad_frames.wrapping_add(1);
                    self.send_short(port, NO_ID, Err(refusal), &mut send);
                }
            }
        }
    }

    /// Gives `send` the reply to the port's `Flush`, if that has become due.
    pub fn answer<const BATCH: usize>(&mut self, port: &mut Port<BATCH>, mut send: impl FnMut(&[u8])) {
        let Some(flush) = port.flush.filter(|_| !self.jobs.saving) else { return };
        let result = match self.lcd_fault() {
            _ if port.after_save && self.jobs.save_failed => Err(Reason::SaveFailed.into()),
            Some(fault) if self.lcd.counts.failures != flush.failures => Err(fault),
            None if self.lcd.shows(flush.revision) => Ok(()),
            _ => return,
        };
        port.flush = None;
        self.send_short(port, flush.id, result, &mut send);
    }

    /// Answers the frame that the port's decoder has just completed.
    fn request<const BATCH: usize>(&mut self, port: &mut Port<BATCH>, send: &mut impl FnMut(&[u8])) {
        let Some(frame) = port.decoder.frame() else { return };
        let id = frame.id();
        let command = frame.command();
        let previous = port.last.replace((id, frame.crc()));
        match command {
            Ok(Command::Flush) => {
                // A retry of a flush that still waits changes nothing.
                if previous != port.last || port.flush.is_none() || id == NO_ID {
                    let revision = self.front().revision();
                    let failures = self.lcd.counts.failures;
                    port.flush = Some(Flush { id, revision, failures });
                    self.lcd.retry_now();
                }
                drop(command);
                return self.answer(port, send);
            }
            // A greeting comes from a new client. The old one's flush and batch are dropped, and this is never a retry.
            Ok(Command::Hello { .. }) => {
                port.flush = None;
                port.batch.discard();
            }
            // A retry gets the same reply again, and is not applied.
            _ if id != NO_ID && previous == port.last => return send(&port.reply[..port.reply_length]),
            Err(refusal) if refusal.reason == Reason::Malformed => {
                self.bad_frames = self.bad_frames.wrapping_add(1)
            }
            _ => {}
        }
        port.after_save = matches!(command, Ok(Command::Save));
        let mut replier = Replier { header: ReplyHeader { id, boot: self.boot.id }, buffer: &mut port.reply };
        let outcome = match command {
            Ok(Command::Stage(number, piece)) => port.batch.add(number, piece).and_then(|_| replier.ok(())),
            Ok(Command::Commit(number, piece)) => {
                let written = port.batch.add(number, piece).and_then(|batch| self.commit(batch));
                port.batch.discard();
                written.and_then(|written| replier.ok(written))
            }
            Ok(ref command) => self.execute(frame.page(), command, &mut replier),
            Err(refusal) => Err(refusal),
        };
        port.reply_length = match outcome {
            Ok(length) => length,
            Err(refusal) => {
                port.rejected = port.rejected.wrapping_add(1);
                replier.refuse(refusal)
            }
        };
        send(&port.reply[..port.reply_length]);
    }

    /// Sends a reply without disturbing the one that is kept for a retry.
    fn send_short<const BATCH: usize>(
        &self,
        port: &mut Port<BATCH>,
        id: u8,
        result: Result<(), Refusal>,
        send: &mut impl FnMut(&[u8]),
    ) {
        port.rejected = port.rejected.wrapping_add(result.is_err().into());
        if let Ok(reply) =
            frame::encode_reply(ReplyHeader { id, boot: self.boot.id }, &result, &mut [0; SHORT_REPLY])
        {
            send(reply);
        }
    }
}
