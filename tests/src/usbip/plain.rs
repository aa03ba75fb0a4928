//! A device that can be enumerated, and no more.

use std::time::Duration;

use super::Device;

const GET_DESCRIPTOR: u8 = 6;
const SET_ADDRESS: u8 = 5;
const SET_CONFIGURATION: u8 = 9;
/// One configuration, with one vendor interface and no endpoints.
const CONFIGURATION: [u8; 18] = [9, 2, 18, 0, 1, 1, 0, 0x80, 50, 9, 4, 0, 0, 0, 0xff, 0, 0, 0];
const US_ENGLISH: [u8; 4] = [4, 3, 0x09, 0x04];

/// A vendor-class device with only endpoint 0.
pub struct PlainDevice {
    /// Its vendor ID.
    pub vendor_id: u16,
    /// Its product ID.
    pub product_id: u16,
    /// Its product string.
    pub product: &'static str,
}

impl PlainDevice {
    fn descriptor(&self, kind: u8, index: u8) -> Option<Vec<u8>> {
        Some(match (kind, index) {
            (1, 0) => {
                let ids = [self.vendor_id.to_le_bytes(), self.product_id.to_le_bytes()].concat();
                [&[18, 1, 0x10, 0x01, 0xff, 0, 0, 64], &ids[..], &[0, 1, 0, 1, 0, 1]].concat()
            }
            (2, 0) => CONFIGURATION.into(),
            (3, 0) => US_ENGLISH.into(),
            (3, 1) => {
                let text: Vec<u8> = self.product.encode_utf16().flat_map(u16::to_le_bytes).collect();
                [vec![text.len() as u8 + 2, 3], text].concat()
            }
            _ => return None,
        })
    }
}

impl Device for PlainDevice {
    fn control(&mut self, setup: [u8; 8], _data: &[u8]) -> Option<Vec<u8>> {
        match setup {
            [0x80, GET_DESCRIPTOR, index, kind, _, _, low, high] => {
                let mut descriptor = self.descriptor(kind, index)?;
                descriptor.truncate(u16::from_le_bytes([low, high]).into());
                Some(descriptor)
            }
            [0x00, SET_ADDRESS | SET_CONFIGURATION, ..] => Some(Vec::new()),
            _ => None,
        }
    }

    fn run_for(&mut self, _duration: Duration) {}
}
