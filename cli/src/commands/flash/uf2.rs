//! Checks a whole UF2 file before it is copied. The RP2040's boot loader would skip a bad block, and leave half a
//! firmware.
//!
//! The format is in the RP2040 datasheet, 2.8.4.2, and the second stage's checksum in 2.8.1.3.1.

use std::ops::Range;

use crc::{CRC_32_MPEG_2, Crc};

const BLOCK_BYTES: usize = 512;
const PAGE_BYTES: usize = 256;
const SECTOR_BYTES: u32 = 4096;
const HEADER_BYTES: usize = 32;
const MAGIC: [u32; 3] = [0x0a32_4655, 0x9e5d_5157, 0x0ab1_6f30];
const NOT_FOR_FLASH: u32 = 0x1;
const HAS_FAMILY: u32 = 0x2000;
const RP2040: u32 = 0xe48b_ff56;
/// The Pico's 2 MiB, less the last 16 KiB: those hold the settings.
const FIRMWARE: Range<u32> = 0x1000_0000..0x101f_c000;

/// A file that fills all of flash.
pub const MAX_BYTES: usize = 4 << 20;

/// Checks the whole file, and returns the bytes that it puts in flash.
pub fn check(file: &[u8]) -> Result<Vec<u8>, String> {
    if !file.starts_with(&MAGIC[0].to_le_bytes()) {
        let what = if file.starts_with(b"\x7fELF") { "an ELF file" } else { "no UF2 file" };
        return Err(format!("it is {what}; use lcdbridge.uf2"));
    }
    let (blocks, []) = file.as_chunks::<BLOCK_BYTES>() else {
        return Err(format!(
            "its {} bytes are no whole number of {BLOCK_BYTES}-byte blocks; fetch it again",
            file.len()
        ));
    };
    let mut contents = Vec::new();
    let mut lowest = FIRMWARE.start;
    for (index, block) in blocks.iter().enumerate() {
        let address = check_block(block, index, blocks.len(), lowest)?;
        lowest = address + PAGE_BYTES as u32;
        contents.extend_from_slice(&block[HEADER_BYTES..][..PAGE_BYTES]);
    }
    let (boot2, checksum) = contents[..PAGE_BYTES].split_at(PAGE_BYTES - 4);
    if Crc::<u32>::new(&CRC_32_MPEG_2).checksum(boot2).to_le_bytes() != checksum {
        return Err("the checksum of its second-stage boot loader is wrong, so it would not start".into());
    }
    Ok(contents)
}

/// Checks block number `index` of `blocks`, whose address must be `lowest` or more. Returns that address.
fn check_block(block: &[u8; BLOCK_BYTES], index: usize, blocks: usize, lowest: u32) -> Result<u32, String> {
    let word = |number: usize| u32::from_le_bytes(block.as_chunks().0[number]);
    let [flags, address, size, number, count, family] = [2, 3, 4, 5, 6, 7].map(word);
    let problem = if [word(0), word(1), word(BLOCK_BYTES / 4 - 1)] != MAGIC {
        "has a damaged magic number; fetch the file again".into()
    } else if flags & HAS_FAMILY == 0 || family != RP2040 {
        format!("is for chip family {family:#010x}, and the RP2040 is {RP2040:#010x}")
    } else if count as usize != blocks {
        format!("says that there are {count} blocks, and there are {blocks}; fetch the file again")
    } else if number as usize != index {
        format!("has the number {number}; the blocks are out of order")
    } else if size as usize != PAGE_BYTES || flags & NOT_FOR_FLASH != 0 {
        format!("is not a flash page of {PAGE_BYTES} bytes")
    } else if (FIRMWARE.end..0x1100_0000).contains(&address) {
        format!("at {address:#010x} would overwrite the settings, which start at {:#010x}", FIRMWARE.end)
    } else if !FIRMWARE.contains(&address) || !address.is_multiple_of(PAGE_BYTES as u32) {
        format!("has the address {address:#010x}, which is no page of flash")
    } else if address < lowest || (index == 0 && address != lowest) {
        format!("has the address {address:#010x}, where {lowest:#010x} was due")
    } else if address != lowest
        && !(lowest.is_multiple_of(SECTOR_BYTES) && address.is_multiple_of(SECTOR_BYTES))
    {
        // The boot loader keeps track of what it has erased by block number, as if each sector had all its pages.
        format!(
            "leaves a hole inside a sector, from {lowest:#010x} to {address:#010x}, so the boot loader would lose \
             pages (erratum RP2040-E14); pad the image to whole sectors of {SECTOR_BYTES} bytes"
        )
    } else {
        return Ok(address);
    };
    Err(format!("block {index} {problem}"))
}
