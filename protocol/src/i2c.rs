//! What the I2C port adds to frames.
//!
//! A write transaction carries any piece of the frame stream. A read transaction gives a [`Status`], then the
//! unread bytes of the latest reply, then zeros.

use crate::crc;

/// The bridge's factory address.
pub const ADDRESS: u8 = 0x28;
/// The longest transaction that every master manages: Arduino's `Wire` has a buffer of this size.
pub const TRANSACTION: usize = 32;

/// The start of every read. It takes account of every byte that was written before it.
///
/// The counters wrap, and reading changes none of them, so a lost read hides nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// Whether reply bytes follow.
    pub reply: bool,
    /// Frames on this port that were corrupt or refused.
    pub rejected: u8,
    /// Times that bytes were dropped for want of room.
    pub overruns: u8,
}

impl Status {
    /// Its size on the wire.
    pub const SIZE: usize = 4;

    /// Flags, the two counters, and the low byte of their CRC.
    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        let flags = u8::from(self.reply);
        [flags, self.rejected, self.overruns, crc::checksum(&[flags, self.rejected, self.overruns]) as u8]
    }

    /// The status in `bytes`, unless they are damaged.
    pub fn from_bytes([flags, rejected, overruns, check]: [u8; Self::SIZE]) -> Option<Self> {
        let status = Self { reply: flags & 1 != 0, rejected, overruns };
        (crc::checksum(&[flags, rejected, overruns]) as u8 == check).then_some(status)
    }
}
