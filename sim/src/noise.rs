//! Damage to the bytes on a link.

use crate::{LinkFault, Traffic};

/// The faults that wait on one link.
#[derive(Debug, Default)]
pub(crate) struct Noise {
    waiting: Vec<LinkFault>,
    /// While [`LinkFault::Noise`] lasts: the percentage of transfers that it damages, and its source of chance.
    lasting: Option<(u8, fastrand::Rng)>,
}

impl Noise {
    pub fn add(&mut self, fault: LinkFault) {
        match fault {
            LinkFault::Noise { percent, seed } => {
                self.lasting = Some((percent, fastrand::Rng::with_seed(seed)))
            }
            fault => self.waiting.push(fault),
        }
    }

    pub fn mend(&mut self) {
        self.lasting = None;
    }

    /// Turns the bytes of one transfer into those that arrive. Returns whether it was cut.
    pub fn pass(&mut self, bytes: &mut Vec<u8>, traffic: &mut Traffic) -> bool {
        let length = bytes.len() as u32;
        if let Some((percent, rng)) = &mut self.lasting
            && length > 0
            && rng.u8(..100) < *percent
        {
            let after = rng.u32(..length);
            self.waiting.push(match rng.u8(..4) {
                0 => LinkFault::Drop { after },
                1 => LinkFault::Repeat { after },
                2 => LinkFault::Cut { after },
                _ => LinkFault::Corrupt { after, mask: rng.u8(1..) },
            });
        }
        let mut cut = false;
        self.waiting.retain_mut(|fault| {
            let (LinkFault::Drop { after }
            | LinkFault::Repeat { after }
            | LinkFault::Cut { after }
            | LinkFault::Corrupt { after, .. }) = fault
            else {
                return false;
            };
            let at = *after as usize;
            if at >= bytes.len() {
                *after = after.saturating_sub(length);
                return true;
            }
            match *fault {
                LinkFault::Drop { .. } => _ = bytes.remove(at),
                LinkFault::Repeat { .. } => bytes.insert(at, bytes[at]),
                LinkFault::Corrupt { mask, .. } => bytes[at] ^= mask,
                _ => {
                    bytes.truncate(at);
                    cut = true;
                }
            }
            traffic.faults += 1;
            false
        });
        cut
    }
}
