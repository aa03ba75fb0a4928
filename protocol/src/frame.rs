//! Frames: a zero, COBS(postcard(header, message) + CRC-16), and a zero.
//!
//! The CRC goes low byte first: in the other order, a frame with a zero appended would pass the check too.
//! The leading zero is optional. It ends whatever a killed client or a glitch left half sent.

use cobs::{EncoderState, PushResult};
use postcard::ser_flavors::Flavor;
use serde::{Deserialize, Serialize};

use crate::{
    Command, MAX_FRAME, PageName, Reason, Refusal, crc,
    request::{Follows, take_command, take_page},
};

/// The request ID of a client that never retries, and of the reply to a frame too damaged to have one.
pub const NO_ID: u8 = 0;

/// What starts every reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReplyHeader {
    /// The ID of the request.
    pub id: u8,
    /// Changes at every boot, so that any reply tells a client that the screen was lost.
    pub boot: [u8; 4],
}

/// Frames `command` in `buffer`.
pub fn encode_request<'b>(id: u8, command: &Command<'_>, buffer: &'b mut [u8]) -> Result<&'b [u8], Refusal> {
    encode(&(id, command), buffer)
}

/// Frames a reply in `buffer`.
pub fn encode_reply<'b, T: Serialize>(
    header: ReplyHeader,
    result: &Result<T, Refusal>,
    buffer: &'b mut [u8],
) -> Result<&'b [u8], Refusal> {
    encode(&(header, result), buffer)
}

fn encode<'b>(message: &impl Serialize, buffer: &'b mut [u8]) -> Result<&'b [u8], Refusal> {
    let mut encoder = Encoder::new(buffer);
    encoder.put(message);
    encoder.finish()
}

/// Makes a frame of values that come one at a time.
pub struct Encoder<'b>(postcard::Serializer<Writer<'b>>);

impl<'b> Encoder<'b> {
    /// An empty frame in `buffer`.
    pub fn new(buffer: &'b mut [u8]) -> Self {
        let output = Writer { buffer, length: 2, cobs: EncoderState::default(), crc: crc::START };
        Self(postcard::Serializer { output })
    }

    /// Appends a value of this crate.
    #[inline(always)]
    pub fn put(&mut self, value: &impl Serialize) {
        // Only a list of unknown length could fail, and the protocol has none.
        let _ = value.serialize(&mut self.0);
    }

    /// Ends the frame, and gives its bytes if the buffer had room for them.
    #[inline(never)]
    pub fn finish(self) -> Result<&'b [u8], Refusal> {
        self.0.output.finalize().map_err(|_| Reason::Malformed)?
    }
}

/// Frames what postcard gives it. It counts on past the end of the buffer, so that a refusal can give the length.
///
/// postcard's own COBS and CRC flavours do the same job, but each field then has a copy of them and an error path. That
/// adds 3 KiB to a small I2C master, on which the whole SDK may take only 6.
struct Writer<'b> {
    buffer: &'b mut [u8],
    /// The length of the frame so far. It starts with the delimiter and a place for the first COBS code.
    length: usize,
    cobs: EncoderState,
    crc: u16,
}

impl Writer<'_> {
    #[inline(never)]
    fn push(&mut self, byte: u8) {
        self.crc = crc::update(self.crc, byte);
        let (code, bytes) = match self.cobs.push(byte) {
            PushResult::AddSingle(_) => (None, 1),
            PushResult::ModifyFromStartAndSkip(code) => (Some(code), 1),
            PushResult::ModifyFromStartAndPushAndSkip((at, code, _)) => (Some((at, code)), 2),
        };
        // A zero lands where the next code will go.
        self.set(self.length, byte);
        self.length += bytes;
        if let Some((at, code)) = code {
            self.set(at + 1, code);
        }
    }

    fn set(&mut self, index: usize, byte: u8) {
        if let Some(slot) = self.buffer.get_mut(index) {
            *slot = byte;
        }
    }
}

impl<'b> Flavor for Writer<'b> {
    type Output = Result<&'b [u8], Refusal>;

    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.push(byte);
        Ok(())
    }

    fn finalize(mut self) -> postcard::Result<Self::Output> {
        self.crc.to_le_bytes().into_iter().for_each(|byte| self.push(byte));
        let (at, code) = core::mem::take(&mut self.cobs).finalize();
        self.set(0, 0);
        self.set(at + 1, code);
        self.set(self.length, 0);
        let frame = &*self.buffer;
        let length = self.length + 1;
        Ok(frame.get(..length).ok_or(Refusal::new(Reason::FrameSize, length as u32, frame.len() as u32)))
    }
}

/// The undecoded payload of a reply, or the refusal in its place.
pub type Payload<'a> = Result<&'a [u8], Refusal>;

/// A frame that passed its CRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    id: u8,
    message: &'a [u8],
    crc: u16,
}

impl<'a> Frame<'a> {
    /// The request's ID.
    pub fn id(&self) -> u8 {
        self.id
    }

    /// The CRC, which tells a retry from another request with the same ID.
    pub fn crc(&self) -> u16 {
        self.crc
    }

    /// Reads the frame as a request, and gives its command.
    pub fn command(&self) -> Result<Command<'a>, Refusal> {
        let (_, mut rest) = take_page(self.message)?;
        take_command(&mut rest, Follows::Nothing)
    }

    /// The page that the [`command`](Self::command) is for.
    #[inline]
    pub fn page(&self) -> PageName<'a> {
        take_page(self.message).map_or(PageName::MAIN, |(page, _)| page)
    }

    /// Reads the frame as a reply: the boot value, and the payload or the refusal.
    pub fn reply(&self) -> Option<([u8; 4], Payload<'a>)> {
        match self.message.split_first_chunk()? {
            (&boot, [0, payload @ ..]) => Some((boot, Ok(payload))),
            (&boot, [1, refusal @ ..]) => Some((boot, Err(decode_payload(refusal)?))),
            _ => None,
        }
    }
}

/// Reads the payload of a reply as the type that its command names.
pub fn decode_payload<'a, T: Deserialize<'a>>(payload: &'a [u8]) -> Option<T> {
    postcard::from_bytes(payload).ok()
}

/// Gathers frames from a byte stream that may be split anywhere. Garbage spoils only the frame that it lands in.
#[derive(Clone, Debug)]
pub struct Decoder {
    buffer: [u8; MAX_FRAME - 2],
    /// Bytes since the last zero, counting those that did not fit.
    received: usize,
    /// The end of the last good frame, which stays in `buffer` until the next byte.
    decoded: usize,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Decoder {
    /// A decoder between frames.
    pub const fn new() -> Self {
        Self { buffer: [0; MAX_FRAME - 2], received: 0, decoded: 0 }
    }

    /// Takes one byte. At the end of a frame, gives it or says what is wrong with it.
    #[inline]
    pub fn push(&mut self, byte: u8) -> Option<Result<Frame<'_>, Refusal>> {
        if byte == 0 {
            return (self.received > 0).then(|| self.finish());
        }
        if let Some(slot) = self.buffer.get_mut(self.received) {
            *slot = byte;
        }
        self.received = self.received.saturating_add(1);
        None
    }

    /// Takes the bytes before the next delimiter, faster than [`push`](Self::push) does, and returns the others.
    #[inline(never)]
    pub fn fill<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let room = self.buffer.get_mut(self.received..).unwrap_or_default();
        let mut count = 0;
        for (slot, &byte) in room.iter_mut().zip(bytes) {
            if byte == 0 {
                break;
            }
            *slot = byte;
            count += 1;
        }
        self.received += count;
        &bytes[count..]
    }

    /// The frame that the last byte completed.
    #[inline(never)]
    pub fn frame(&self) -> Option<Frame<'_>> {
        match *self.buffer.get(1..self.decoded).filter(|_| self.received == 0)? {
            [id, ref message @ .., low, high] => {
                Some(Frame { id, message, crc: u16::from_le_bytes([low, high]) })
            }
            _ => None,
        }
    }

    fn finish(&mut self) -> Result<Frame<'_>, Refusal> {
        let received = core::mem::take(&mut self.received);
        self.decoded = 0;
        Refusal::unless_within(Reason::FrameSize, received.saturating_add(2), MAX_FRAME)?;
        let decoded = unstuff(&mut self.buffer[..received]).ok_or(Reason::Corrupt)?;
        if let Some((body, crc)) = decoded.split_last_chunk()
            && crc::checksum(body).to_le_bytes() == *crc
        {
            self.decoded = 1 + decoded.len();
        }
        self.frame().ok_or(Reason::Corrupt.into())
    }
}

/// Undoes COBS in place. The result starts at the second byte of `frame`.
///
/// Each code byte but the first stands where a zero belongs, so the other bytes need not move. The `cobs` crate, which
/// the test compares with, moves every one. That would take a seventh of the time that the bridge has for a short
/// update.
fn unstuff(frame: &mut [u8]) -> Option<&[u8]> {
    /// The code of a block of the greatest length. No zero follows such a block.
    const FULL: u8 = 0xff;
    let mut end = frame.len();
    let mut code = *frame.first()?;
    let mut next = usize::from(code);
    while next < end {
        let next_code = core::mem::take(frame.get_mut(next)?);
        if code == FULL {
            end -= 1;
            for at in next..end {
                *frame.get_mut(at)? = *frame.get(at + 1)?;
            }
            next -= 1;
        }
        code = next_code;
        next += usize::from(code);
    }
    frame.get(1..end).filter(|_| next == end)
}

#[test]
fn unstuffing_agrees_with_the_cobs_crate() {
    for (length, zero_every) in (0..700).flat_map(|length| [1, 2, 7, 254, 255, 256, 999].map(|n| (length, n)))
    {
        let message: [u8; 700] =
            core::array::from_fn(|at| u8::from((at + 1) % zero_every != 0) * (at as u8 | 1));
        let mut frame = [0; MAX_FRAME];
        let encoded = cobs::encode(&message[..length], &mut frame);
        // Cut short, a frame is either refused by both or read alike.
        for end in [encoded, encoded.saturating_sub(1)].into_iter().filter(|&end| end > 0) {
            let mut theirs = frame;
            let expected = cobs::decode_in_place(&mut theirs[..end]).ok().map(|length| &theirs[..length]);
            let mut ours = frame;
            assert_eq!(unstuff(&mut ours[..end]), expected, "{length} bytes, cut at {end}");
        }
    }
}
