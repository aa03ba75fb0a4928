//! Keeps the [`Record`] in NOR flash.
//!
//! sequential-storage appends each record with a CRC, and erases a sector only when the log comes round to it.
//! So a power cut at any point leaves the old record or the new one, and wear is spread over the range.

use core::ops::Range;

use embedded_storage_async::nor_flash::NorFlash;
use lcdbridge_protocol::reply::Storage;
use sequential_storage::{
    Error,
    cache::{Cache, Uncached},
    map::{MapConfig, MapStorage},
};

use crate::{Record, SaveFailed};

const KEY: u8 = 0;
/// A record, its key, and padding to any flash word.
const ITEM_SIZE: usize = Record::MAX_SIZE + 32;

/// The settings' part of a flash.
pub struct Store<F: NorFlash> {
    map: MapStorage<u8, F, Cache<Uncached, Uncached, Uncached, u8>>,
    /// Whether the range holds something, none of which could be read.
    corrupt: bool,
}

impl<F: NorFlash> Store<F> {
    /// Uses `range` of `flash`.
    ///
    /// # Panics
    /// Unless the range is two or more whole sectors.
    pub fn new(flash: F, range: Range<u32>) -> Self {
        Self { map: MapStorage::new(flash, MapConfig::new(range), Cache::new_uncached()), corrupt: false }
    }

    /// The saved record, or else the factory's, and which it is.
    pub async fn load(&mut self) -> (Record, Storage) {
        let mut item = [0; ITEM_SIZE];
        let found: Result<Option<&[u8]>, _> = self.map.fetch_item(&mut item, &KEY).await;
        if let Some(record) = found.ok().flatten().and_then(Record::decode) {
            return (record, Storage::Saved);
        }
        self.corrupt = !self.is_blank().await;
        (Record::default(), if self.corrupt { Storage::Corrupt } else { Storage::Blank })
    }

    /// Saves `record`, and checks that it reads back.
    pub async fn save(&mut self, record: &Record) -> Result<(), SaveFailed> {
        let mut bytes = [0; Record::MAX_SIZE];
        let mut item = [0; ITEM_SIZE];
        let bytes = record.encode(&mut bytes).ok_or(SaveFailed)?;
        if core::mem::take(&mut self.corrupt) {
            self.map.erase_all().await.map_err(|_| SaveFailed)?;
        }
        // Damage to the free part of the log spoils the first try; the second lands beyond it.
        for _ in 0..2 {
            let stored = self.map.store_item(&mut item, &KEY, &bytes).await;
            self.corrupt = matches!(stored, Err(Error::Corrupted { .. } | Error::FullStorage));
            stored.map_err(|_| SaveFailed)?;
            let found: Result<Option<&[u8]>, _> = self.map.fetch_item(&mut item, &KEY).await;
            if matches!(found, Ok(Some(found)) if found == bytes) {
                return Ok(());
            }
        }
        Err(SaveFailed)
    }

    async fn is_blank(&mut self) -> bool {
        // A new board does this at every boot, so the loop is kept quick.
        let mut chunk = [0; 256];
        for offset in self.map.flash_range().step_by(chunk.len()) {
            let read = self.map.flash().read(offset, &mut chunk).await;
            if read.is_err() || chunk.as_chunks().0.iter().any(|&word| u64::from_ne_bytes(word) != u64::MAX) {
                return false;
            }
        }
        true
    }
}
