//! The flash chip: its unique ID, and the sectors that hold the settings.

use core::fmt::Write;
use core::ops::Range;

use embassy_embedded_hal::adapter::BlockingAsync;
use embassy_rp::Peri;
use embassy_rp::flash::{Blocking, Flash};
use embassy_rp::peripherals::FLASH;
use heapless::String;
use static_cell::StaticCell;

const FLASH_BYTES: usize = 2 * 1024 * 1024;
/// The last four sectors, which memory.x keeps from the image.
const SETTINGS: Range<u32> = FLASH_BYTES as u32 - 16 * 1024..FLASH_BYTES as u32;

/// Its futures never wait: while the chip programs or erases, the CPU is stopped with interrupts off.
pub type Store = lcdbridge_core::Store<BlockingAsync<Flash<'static, FLASH, Blocking, FLASH_BYTES>>>;

/// The settings' store, and the board's serial number.
pub fn open(flash: Peri<'static, FLASH>) -> (Store, &'static str) {
    static SERIAL_NUMBER: StaticCell<String<16>> = StaticCell::new();

    let mut flash = Flash::new_blocking(flash);
    let mut id = [0; 8];
    assert!(flash.blocking_unique_id(&mut id).is_ok(), "this is core 0");
    let serial_number = SERIAL_NUMBER.init(String::new());
    for byte in id {
        _ = write!(serial_number, "{byte:02X}");
    }
    (Store::new(BlockingAsync::new(flash), SETTINGS), serial_number)
}
