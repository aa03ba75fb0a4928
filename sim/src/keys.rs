//! Five push buttons whose contacts bounce.

use lcdbridge_protocol::reply::KeyEvent;

const BOUNCE_NS: u64 = 5_000_000;
/// How long a bouncing contact stays open or closed.
const CHATTER_NS: u64 = 170_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Contact {
    pressed: bool,
    settles_at_ns: u64,
}

/// The keys on a bridge's header, or on an MCP23017 plate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Buttons([Contact; 5]);

impl Buttons {
    /// Presses or releases a key. Its contact bounces for 5 ms.
    pub fn set(&mut self, time_ns: u64, KeyEvent { key, pressed }: KeyEvent) {
        if let Some(contact) = self.0.get_mut(usize::from(u8::from(key)))
            && contact.pressed != pressed
        {
            *contact = Contact { pressed, settles_at_ns: time_ns + BOUNCE_NS };
        }
    }

    /// A bit for each contact that is closed at that moment, by its key's code.
    pub fn closed(&self, time_ns: u64) -> u8 {
        let is_closed = |(code, contact): (usize, &Contact)| {
            if time_ns < contact.settles_at_ns { chatter(time_ns, code) } else { contact.pressed }
        };
        self.0.iter().enumerate().map(is_closed).rev().fold(0, |bits, closed| bits << 1 | u8::from(closed))
    }

    /// When the last contact stops bouncing.
    pub(crate) fn settle_at_ns(&self) -> u64 {
        self.0.iter().map(|contact| contact.settles_at_ns).fold(0, u64::max)
    }
}

/// The level of a line that bounces or floats. It depends on nothing but the time and the line, so runs repeat.
pub(crate) fn chatter(time_ns: u64, line: usize) -> bool {
    fastrand::Rng::with_seed(time_ns / CHATTER_NS + line as u64).bool()
}
