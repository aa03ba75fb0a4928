//! NOR flash in memory, whose power can fail at any point.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use embedded_storage_async::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

const SECTOR: usize = 4096;
const SECTORS: usize = 4;
/// Typical times of the Pico's W25Q16JV.
const ERASE_NS: u64 = 45_000_000;
const PAGE_NS: u64 = 400_000;
const PAGE: usize = 256;
/// An erase can be cut at this many points.
const ERASE_STEPS: usize = 16;

struct Chip {
    bytes: Vec<u8>,
    steps: u64,
    erases: [u64; SECTORS],
    /// The step during which power fails.
    cut_at: Option<u64>,
    /// Power has failed, so every operation fails until the board has been told.
    power_failed: bool,
    busy_ns: u64,
}

impl Chip {
    /// Counts one step of work. If power fails during it, the error is a source of random values for the bits that the
    /// step was changing.
    fn step(&mut self) -> Result<(), fastrand::Rng> {
        self.power_failed = self.cut_at.take_if(|&mut step| step == self.steps).is_some();
        self.steps += 1;
        if self.power_failed { Err(fastrand::Rng::with_seed(self.steps)) } else { Ok(()) }
    }

    fn range(&self, offset: u32, length: usize) -> Result<Range<usize>, NorFlashErrorKind> {
        match offset as usize..offset as usize + length {
            _ if self.power_failed => Err(NorFlashErrorKind::Other),
            range if range.end > self.bytes.len() => Err(NorFlashErrorKind::OutOfBounds),
            range => Ok(range),
        }
    }
}

/// What has happened to the flash since the board last asked.
pub(super) struct Outcome {
    /// How long the flash has worked.
    pub busy_ns: u64,
    pub power_failed: bool,
}

/// The four sectors of a [`VirtualBridge`](crate::VirtualBridge)'s flash that hold its settings.
#[derive(Clone)]
pub struct Flash(Arc<Mutex<Chip>>);

impl Flash {
    pub(super) const RANGE: Range<u32> = 0..(SECTORS * SECTOR) as u32;

    pub(super) fn blank() -> Self {
        let bytes = vec![0xff; SECTORS * SECTOR];
        let chip =
            Chip { bytes, steps: 0, erases: [0; SECTORS], cut_at: None, power_failed: false, busy_ns: 0 };
        Self(Arc::new(Mutex::new(chip)))
    }

    /// Every byte of the four sectors.
    pub fn contents(&self) -> Vec<u8> {
        self.chip().bytes.clone()
    }

    /// Overwrites its start with as much of `bytes` as fits. The bridge looks at it when it next boots.
    pub fn set_contents(&self, bytes: &[u8]) {
        self.chip().bytes.iter_mut().zip(bytes).for_each(|(own, &new)| *own = new);
    }

    /// The work done so far: a step for each byte programmed, and sixteen for each sector erased.
    pub fn steps(&self) -> u64 {
        self.chip().steps
    }

    /// How often each sector has been erased.
    pub fn erases(&self) -> Vec<u64> {
        self.chip().erases.to_vec()
    }

    /// Lets `steps` more steps finish, and unplugs the bridge in the middle of the next.
    pub fn cut_power_after(&self, steps: u64) {
        let mut chip = self.chip();
        chip.cut_at = Some(chip.steps + steps);
    }

    /// Reports what has happened since the last call.
    pub(super) fn take_outcome(&self) -> Outcome {
        let mut chip = self.chip();
        Outcome {
            busy_ns: std::mem::take(&mut chip.busy_ns),
            power_failed: std::mem::take(&mut chip.power_failed),
        }
    }

    fn chip(&self) -> MutexGuard<'_, Chip> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The firmware's side of a [`Flash`].
pub(super) struct Driver(pub Flash);

impl ErrorType for Driver {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Driver {
    const READ_SIZE: usize = 1;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        let chip = self.0.chip();
        bytes.copy_from_slice(&chip.bytes[chip.range(offset, bytes.len())?]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        SECTORS * SECTOR
    }
}

impl NorFlash for Driver {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SECTOR;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        let mut chip = self.0.chip();
        let range = chip.range(from, to.saturating_sub(from) as usize)?;
        if !range.start.is_multiple_of(SECTOR) || !range.end.is_multiple_of(SECTOR) {
            return Err(NorFlashErrorKind::NotAligned);
        }
        for start in range.step_by(SECTOR) {
            chip.erases[start / SECTOR] += 1;
            chip.busy_ns += ERASE_NS;
            for progress in 0..ERASE_STEPS {
                if let Err(mut noise) = chip.step() {
                    // All cells of a sector drift up together, so a cut erase leaves bits raised all over it.
                    for byte in &mut chip.bytes[start..start + SECTOR] {
                        if noise.usize(..1 << ERASE_STEPS) < 2 << progress {
                            *byte |= noise.u8(..);
                        }
                    }
                    return Err(NorFlashErrorKind::Other);
                }
            }
            chip.bytes[start..start + SECTOR].fill(0xff);
        }
        Ok(())
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        let mut chip = self.0.chip();
        chip.busy_ns += bytes.len().div_ceil(PAGE) as u64 * PAGE_NS;
        for (at, &byte) in chip.range(offset, bytes.len())?.zip(bytes) {
            if let Err(mut noise) = chip.step() {
                chip.bytes[at] &= byte | noise.u8(..);
                return Err(NorFlashErrorKind::Other);
            }
            chip.bytes[at] &= byte;
        }
        Ok(())
    }
}
