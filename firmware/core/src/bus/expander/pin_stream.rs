//! An LCD on the pins of a port expander: its transfers become a stream of pin states.

use embedded_hal::{delay::DelayNs, i2c::I2c};
use lcdbridge_protocol::PinMap;

use super::{BURST, Backlight, Driver, OpenError};
use crate::bus::{
    NoAck, Pause, Pulses, Register,
    start_up::{self, StartStep},
};

/// For a wait of more I2C bytes than this, the bus is left free instead of being filled.
const MAX_PAD_BYTES: u32 = 14;

/// The eight pins of an expander that the LCD is on. A state is a byte with a bit for each of them.
pub(super) trait Port {
    /// The I2C bytes that it takes to set one state.
    const BYTES_PER_STATE: u32 = 1;
    /// The states that [`send`](Self::send) takes at once.
    const STATES_PER_BURST: usize = BURST;

    /// Which pin carries each signal.
    fn pins(&self) -> PinMap;

    /// Checks that the chip is of this kind, and brings it from any state to the state `rest`, in which E is low.
    fn open(&self, i2c: &mut impl I2c, rest: u8) -> Result<(), OpenError>;

    /// Sets the pins to each state in turn.
    fn send(&self, i2c: &mut impl I2c, states: &[u8]) -> Result<(), NoAck>;

    /// Whether the backlight's pin among these eight is to be on.
    fn is_lit(backlight: Backlight) -> bool {
        backlight.level > 0
    }

    /// Sets the LEDs that are on other pins than these eight.
    fn set_other_leds(&self, _i2c: &mut impl I2c, _backlight: Backlight) -> Result<(), NoAck> {
        Ok(())
    }

    /// A bit for each key that is down, if there are keys and they answer.
    fn keys(&self, _i2c: &mut impl I2c) -> Option<u8> {
        None
    }
}

#[derive(Debug)]
pub(super) struct PinStream<P> {
    port: P,
    backlight: Backlight,
    /// The backlight that the chip was last sent. It is `None` until the chip has been opened, and so identified.
    sent_backlight: Option<Backlight>,
    /// The last state queued or sent, without the backlight.
    state: u8,
    /// How often to repeat that state before the next write.
    padding: u32,
    queue: heapless::Vec<u8, BURST>,
}

impl<P: Port> PinStream<P> {
    pub fn new(port: P) -> Self {
        let queue = heapless::Vec::new();
        Self { port, backlight: Backlight::DARK, sent_backlight: None, state: 0, padding: 0, queue }
    }

    /// The backlight's bit of a state.
    fn backlight_bit(&self) -> u8 {
        let pins = self.port.pins();
        u8::from(P::is_lit(self.backlight) != pins.backlight_active_low) << pins.backlight
    }

    fn push(&mut self, i2c: &mut impl I2c, state: u8) -> Result<(), NoAck> {
        if self.queue.len() == P::STATES_PER_BURST {
            self.send_queue(i2c)?;
        }
        self.state = state;
        self.queue.push(state | self.backlight_bit()).map_err(|_| NoAck)
    }

    fn send_queue(&mut self, i2c: &mut impl I2c) -> Result<(), NoAck> {
        let states = core::mem::take(&mut self.queue);
        if states.is_empty() { Ok(()) } else { self.port.send(i2c, &states) }
    }

    /// Queues one E pulse, with the high four bits of `levels` on DB7 to DB4.
    fn pulse(&mut self, i2c: &mut impl I2c, rs: u8, levels: u8) -> Result<(), NoAck> {
        let pins = self.port.pins();
        let state = (4..8).zip(pins.data).fold(rs, |state, (line, pin)| state | (levels >> line & 1) << pin);
        // Data may come with E's rise, as it counts at the fall; it then stays for the hold time.
        self.push(i2c, state | 1 << pins.e)?;
        self.push(i2c, state)
    }
}

impl<I: I2c, P: Port> Driver<I> for PinStream<P> {
    fn start_up(&self) -> &'static [StartStep] {
        start_up::BY_NIBBLES
    }

    fn set_backlight(&mut self, backlight: Backlight) {
        self.backlight = backlight;
    }

    fn open(&mut self, i2c: &mut I, _delay: &mut dyn DelayNs) -> Result<(), OpenError> {
        self.sent_backlight = None;
        // The end of an update may still be queued, with E high on the pins.
        self.send_queue(i2c)?;
        self.padding = 0;
        self.state = 0;
        self.port.open(i2c, self.backlight_bit())?;
        self.port.set_other_leds(i2c, self.backlight)?;
        self.sent_backlight = Some(self.backlight);
        Ok(())
    }

    fn write(&mut self, i2c: &mut I, to: Register, pulses: Pulses, byte: u8) -> Result<(), NoAck> {
        let rs_pin = 1 << self.port.pins().rs;
        let rs = if to.data { rs_pin } else { 0 };
        // RS needs a state of its own before E rises.
        let lead_in = core::mem::take(&mut self.padding).max(u32::from(self.state & rs_pin != rs));
        for _ in 0..lead_in {
            self.push(i2c, self.state & !rs_pin | rs)?;
        }
        self.pulse(i2c, rs, byte)?;
        if pulses == Pulses::Two {
            self.pulse(i2c, rs, byte << 4)?;
        }
        Ok(())
    }

    fn pad(&mut self, i2c: &mut I, bytes: u32) -> Result<Pause, NoAck> {
        if bytes > MAX_PAD_BYTES {
            return self.send_queue(i2c).map(|()| Pause::LeftToCaller);
        }
        // The next write's E falls only with its second state, so two states of the pause come free.
        self.padding = bytes.div_ceil(P::BYTES_PER_STATE).saturating_sub(2);
        Ok(Pause::InStream)
    }

    fn commit(&mut self, i2c: &mut I) -> Result<(), NoAck> {
        if self.sent_backlight.is_some_and(|sent| sent.leds() != self.backlight.leds()) {
            self.sent_backlight = Some(self.backlight);
            self.push(i2c, self.state)?;
            self.port.set_other_leds(i2c, self.backlight)?;
        }
        self.send_queue(i2c)
    }

    fn keys(&mut self, i2c: &mut I) -> Option<u8> {
        self.port.keys(i2c)
    }
}
