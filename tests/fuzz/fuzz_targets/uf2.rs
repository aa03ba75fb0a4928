//! UF2 files: the input damages a good one, and what still passes leaves the settings' flash alone.
#![no_main]

use lcdbridge_cli::check_uf2;

/// One sector and one more page. Only after a whole sector may the address jump, and so reach the settings.
const BLOCKS: u32 = 17;
const SECTOR_BYTES: u32 = 4096;
const FIRMWARE: std::ops::Range<u32> = 0x1000_0000..0x101f_c000;

/// A file that is good if its last page, at `last_address`, is in the firmware's flash.
fn file_ending_at(last_address: u32) -> Vec<u8> {
    let mut page = [0; 256];
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2).checksum(&page[..252]);
    page[252..].copy_from_slice(&checksum.to_le_bytes());
    let block = |number: u32| {
        let address = if number == BLOCKS - 1 { last_address } else { FIRMWARE.start + 256 * number };
        let header = [0x0a32_4655, 0x9e5d_5157, 0x2000, address, 256, number, BLOCKS, 0xe48b_ff56];
        [header.map(u32::to_le_bytes).as_flattened(), &page, &[0; 220], &0x0ab1_6f30_u32.to_le_bytes()]
            .concat()
    };
    (0..BLOCKS).flat_map(block).collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = check_uf2(input);
    let [sector, damage @ ..] = input else { return };
    // The 256 sectors around the start of the settings.
    let last_address = FIRMWARE.end - 128 * SECTOR_BYTES + u32::from(*sector) * SECTOR_BYTES;
    let mut file = file_ending_at(last_address);
    let (edits, rest) = damage.as_chunks::<6>();
    for &[low, high, ref word @ ..] in edits {
        let words = file.as_chunks_mut::<4>().0;
        words[usize::from(u16::from_le_bytes([low, high])) % words.len()] = *word;
    }
    if let &[low, high] = rest {
        file.truncate(u16::from_le_bytes([low, high]).into());
    }
    let Ok(contents) = check_uf2(&file) else {
        return assert!(!damage.is_empty() || !FIRMWARE.contains(&last_address));
    };
    assert!(contents.chunks(256).eq(file.chunks(512).map(|block| &block[32..][..256])));
    for block in file.chunks(512) {
        let address = u32::from_le_bytes(block.as_chunks().0[3]);
        assert!(FIRMWARE.contains(&address) && FIRMWARE.contains(&(address + 255)));
    }
});
