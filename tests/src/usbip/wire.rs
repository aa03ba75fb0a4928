//! The USB/IP messages that vhci-hcd exchanges once it has a socket.
//!
//! Each is twelve big-endian words and then any data: Documentation/usb/usbip_protocol.rst in Linux.

const HEADER_BYTES: usize = 48;
const CMD_SUBMIT: u32 = 1;
const CMD_UNLINK: u32 = 2;
const RET_SUBMIT: u32 = 3;
const RET_UNLINK: u32 = 4;
const DIRECTION_IN: u32 = 1;
const URB_ZERO_PACKET: u32 = 0x40;

/// How a transfer ended, as a negative errno.
#[derive(Clone, Copy)]
pub enum Status {
    Done = 0,
    Stalled = -32,
    Overflow = -75,
    Cancelled = -104,
}

pub enum Command {
    Submit(Transfer),
    Unlink { sequence: u32, victim: u32 },
}

pub struct Transfer {
    pub sequence: u32,
    /// Bit 7 is set for IN.
    pub endpoint: u8,
    pub setup: [u8; 8],
    pub length: usize,
    pub wants_zero_packet: bool,
    /// All the bytes to send, or those received so far.
    pub data: Vec<u8>,
    pub sent: usize,
}

impl Transfer {
    pub fn is_in(&self) -> bool {
        self.endpoint & 0x80 != 0
    }

    pub fn answer(&self, status: Status) -> Vec<u8> {
        let (count, data) =
            if self.is_in() { (self.data.len(), &self.data[..]) } else { (self.sent, &[][..]) };
        [&header(RET_SUBMIT, self.sequence, status, count), data].concat()
    }
}

pub fn unlink_answer(sequence: u32, status: Status) -> Vec<u8> {
    header(RET_UNLINK, sequence, status, 0)
}

fn header(command: u32, sequence: u32, status: Status, count: usize) -> Vec<u8> {
    let words = [command, sequence, 0, 0, 0, status as i32 as u32, count as u32, 0, 0, 0, 0, 0];
    words.into_iter().flat_map(u32::to_be_bytes).collect()
}

/// Removes the first command from `bytes`, if all of it is there.
pub fn take_command(bytes: &mut Vec<u8>) -> Option<Command> {
    let header: [u8; HEADER_BYTES] = *bytes.first_chunk()?;
    let word = |index: usize| u32::from_be_bytes(header.as_chunks().0[index]);
    let sequence = word(1);
    let is_in = word(3) == DIRECTION_IN;
    let length = word(6) as usize;
    let end = HEADER_BYTES + if word(0) == CMD_SUBMIT && !is_in { length } else { 0 };
    let data = bytes.get(HEADER_BYTES..end)?.to_vec();
    bytes.drain(..end);
    Some(match word(0) {
        CMD_SUBMIT => Command::Submit(Transfer {
            sequence,
            endpoint: word(4) as u8 | u8::from(is_in) << 7,
            setup: *header.last_chunk().unwrap(),
            length,
            wants_zero_packet: word(5) & URB_ZERO_PACKET != 0,
            data,
            sent: 0,
        }),
        CMD_UNLINK => Command::Unlink { sequence, victim: word(5) },
        other => panic!("unknown USB/IP command {other}"),
    })
}
