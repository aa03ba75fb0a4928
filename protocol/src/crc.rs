//! CRC-16/IBM-3740.
//!
//! This polynomial lets a whole byte be taken in a few shifts. The `crc` crate, which the test compares with, needs
//! either ten times the cycles or a table of 512 bytes, and the SDK may add only 6 KiB to a small I2C master.

/// The CRC of no bytes.
pub(crate) const START: u16 = 0xffff;

pub(crate) fn update(crc: u16, byte: u8) -> u16 {
    let top = crc >> 8 ^ u16::from(byte);
    let top = top ^ top >> 4;
    crc << 8 ^ top << 12 ^ top << 5 ^ top
}

#[inline(never)]
pub(crate) fn checksum(bytes: &[u8]) -> u16 {
    bytes.iter().copied().fold(START, update)
}

#[test]
fn matches_the_catalogue() {
    let reference = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);
    assert_eq!(checksum(b"123456789"), 0x29b1);
    for pair in (0..=u16::MAX).map(u16::to_le_bytes) {
        assert_eq!(checksum(&pair), reference.checksum(&pair));
    }
}
