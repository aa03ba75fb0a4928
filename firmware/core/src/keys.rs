//! Debounces the keys, and keeps their events for each kind of client.

use lcdbridge_protocol::reply::{Key, KeyEvent, Keys};

use crate::clock::NS_PER_MS;

/// A change counts once two samples this far apart agree, which outlasts a tactile switch's bounce.
const SAMPLE_NS: u64 = 12 * NS_PER_MS;
const KEYS: u8 = 5;

#[derive(Debug, Default)]
pub(crate) struct Keypad {
    /// The closed contacts of the keys on the board's own pins, if it has such keys.
    pub header: Option<u8>,
    /// A bit for each key that is down, after debouncing.
    held: u8,
    last_sample: u8,
    due_ns: u64,
    events: heapless::Deque<KeyEvent, 16>,
    /// Presses, for Matrix Orbital clients.
    pub presses: heapless::Deque<Key, 10>,
}

impl Keypad {
    /// Whether the header alone agrees with the debounced keys, so that sampling it would change nothing.
    pub fn is_settled(&self) -> bool {
        self.header.unwrap_or(0) == self.held && self.last_sample == self.held
    }

    /// Samples the board's own keys and those of an MCP23017 plate if that is due, and returns when it next is.
    pub fn poll(&mut self, now_ns: u64, read_plate: impl FnOnce() -> Option<u8>) -> u64 {
        if now_ns >= self.due_ns {
            self.due_ns = now_ns + SAMPLE_NS;
            let sample = self.header.unwrap_or(0) | read_plate().unwrap_or(0);
            let changed = (sample ^ self.held) & !(sample ^ self.last_sample);
            self.last_sample = sample;
            self.held ^= changed;
            for bit in (0..KEYS).filter(|bit| changed >> bit & 1 == 1) {
                let event = KeyEvent { key: bit.into(), pressed: sample >> bit & 1 == 1 };
                keep_newest(&mut self.events, event);
                if event.pressed {
                    keep_newest(&mut self.presses, event.key);
                }
            }
        }
        self.due_ns
    }

    pub fn take(&mut self) -> Keys {
        let mut keys = Keys::default();
        keys.held = self.held;
        keys.events = core::mem::take(&mut self.events).into_iter().collect();
        keys
    }
}

/// Appends to a queue, dropping the oldest item if it is full.
pub(crate) fn keep_newest<T, const N: usize>(queue: &mut heapless::Deque<T, N>, item: T) {
    if queue.is_full() {
        queue.pop_front();
    }
    let _ = queue.push_back(item);
}
