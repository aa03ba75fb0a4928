//! `cargo xtask firmware`: the RP2040 image, as UF2 and ELF.

use std::fs;
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use object::elf::PT_LOAD;
use object::read::elf::{ElfFile32, ProgramHeader};
use object::{LittleEndian as LE, Object, ObjectSection};

use crate::arm::{TARGET, Toolchain};
use crate::shell::{Run, root};

/// The crate that is the image.
pub const PACKAGE: &str = "lcdbridge-rp2040";

const FLASH_START: u32 = 0x1000_0000;
const RAM: Range<u64> = 0x2000_0000..0x2004_2000;
const FLASH_LIMIT_BYTES: usize = 256 * 1024;
/// This much RAM must stay free with the stack at its deepest. memory.x puts it at the far end of the stack's room,
/// and the test `conformance::the_deepest_stack` checks that the stack stays out of it.
const FREE_RAM_BYTES: usize = 16 * 1024;
const RAM_LIMIT_BYTES: usize = 264 * 1024 - FREE_RAM_BYTES;

pub fn run() -> Result<()> {
    Toolchain::find()?.cargo("build").args(["--package", PACKAGE, "--profile", "firmware"]).run()?;
    let built = root().join("target").join(TARGET).join("firmware").join(PACKAGE);
    let bytes = fs::read(&built).with_context(|| built.display().to_string())?;
    let elf = ElfFile32::<LE>::parse(&*bytes)?;

    let flash = flash_contents(&elf)?;
    let ram_bytes = ram_bytes(&elf) - FREE_RAM_BYTES;
    println!("flash: {} of {FLASH_LIMIT_BYTES} bytes", flash.len());
    println!(
        "RAM:   {ram_bytes} of {RAM_LIMIT_BYTES} bytes, with the code and the deepest stack that is allowed"
    );
    ensure!(flash.len() <= FLASH_LIMIT_BYTES, "the image is over its flash budget");
    ensure!(ram_bytes <= RAM_LIMIT_BYTES, "the image is over its RAM budget");

    let folder = root().join("target/firmware");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("lcdbridge.elf"), &bytes)?;
    fs::write(folder.join("lcdbridge.uf2"), uf2(&flash))?;
    println!("wrote target/firmware/lcdbridge.uf2 and lcdbridge.elf");
    Ok(())
}

/// The loadable segments, each at its load address.
pub fn flash_contents(elf: &ElfFile32<LE>) -> Result<Vec<u8>> {
    let mut flash = Vec::new();
    for segment in elf.elf_program_headers().iter().filter(|segment| segment.p_type(LE) == PT_LOAD) {
        let data = segment.data(LE, elf.data()).ok().context("a segment lies outside the ELF file")?;
        if data.is_empty() {
            continue;
        }
        let address = segment.p_paddr(LE);
        ensure!(address >> 24 == FLASH_START >> 24, "the segment at {address:#x} is not in flash");
        let start = (address - FLASH_START) as usize;
        flash.resize(flash.len().max(start + data.len()), 0xff);
        flash[start..][..data.len()].copy_from_slice(data);
    }
    Ok(flash)
}

/// How much RAM is in use, up to the end of the last section there. The stack lies below the first.
fn ram_bytes(elf: &ElfFile32<LE>) -> usize {
    let ends = elf.sections().filter(|section| RAM.contains(&section.address()));
    ends.map(|section| section.address() + section.size() - RAM.start).max().unwrap_or(0) as usize
}

/// One 512-byte block for each flash page, as the boot loader wants them (RP2040 datasheet 2.8.4.2).
fn uf2(flash: &[u8]) -> Vec<u8> {
    const PAGE_BYTES: usize = 256;
    const MAGIC: [u32; 3] = [0x0a32_4655, 0x9e5d_5157, 0x0ab1_6f30];
    const HAS_FAMILY: u32 = 0x2000;
    const RP2040_FAMILY: u32 = 0xe48b_ff56;

    let count = flash.len().div_ceil(PAGE_BYTES) as u32;
    let mut file = Vec::new();
    for (number, page) in (0..).zip(flash.chunks(PAGE_BYTES)) {
        let size = PAGE_BYTES as u32;
        let header =
            [MAGIC[0], MAGIC[1], HAS_FAMILY, FLASH_START + number * size, size, number, count, RP2040_FAMILY];
        let start = file.len();
        file.extend(header.into_iter().flat_map(u32::to_le_bytes));
        file.extend(page);
        file.resize(start + 508, 0);
        file.extend(MAGIC[2].to_le_bytes());
    }
    file
}
