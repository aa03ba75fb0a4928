//! What the Pico's pins are wired to: the board in hardware/.

mod buffers;
mod gpio;

use lcdbridge_protocol::reply::KeyEvent;
use lcdbridge_sim::{Buttons, Expander, Lcd};

use self::buffers::{Buffers, Outputs};
pub use self::gpio::{BACKLIGHT, CONTRAST};
use self::gpio::{
    DB0, EXPANDER_SCL, EXPANDER_SDA, KEY_DOWN, KEY_LEFT, KEY_RIGHT, KEY_SELECT, KEY_UP, TARGET_SCL,
    TARGET_SDA,
};
use super::node::Words;
use super::{Emulator, Setup};

/// This one is wired inside the Pico.
const VBUS_SENSE: u32 = 24;
/// The keys' GPIOs, in the order of their codes.
const KEYS: [u32; 5] = [KEY_SELECT, KEY_RIGHT, KEY_DOWN, KEY_UP, KEY_LEFT];

/// A fault of the expander's bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jam {
    /// A wire is shorted to ground.
    Short,
    /// A chip was cut off while it sent a 0, and holds SDA until it gets this many more clocks.
    HeldSda(u8),
}

/// The board around the Pico, with the module, its backpack and the keys.
pub struct Carrier {
    pub lcd: Lcd,
    /// The module's backpack. If there is one, the module is not on the parallel pins.
    pub expander: Option<Expander>,
    pub jam: Option<Jam>,
    pub vbus: bool,
    /// When E first rose, since this was last taken.
    pub first_pulse_ns: Option<u64>,
    buffers: Buffers,
    keys: Buttons,
    scl_low: bool,
}

impl Carrier {
    pub fn new(mut lcd: Lcd, setup: &Setup) -> Self {
        let mut expander = setup.expander.clone();
        if let Some(expander) = &mut expander {
            expander.power_on(0, &mut lcd);
        }
        Self {
            lcd,
            expander,
            jam: None,
            vbus: setup.vbus,
            first_pulse_ns: None,
            buffers: Buffers::new(),
            keys: Buttons::default(),
            scl_low: false,
        }
    }

    /// Acts on a line from pins.js or i2c.js, and gives the answer if the line wants one.
    pub fn serve(&mut self, request: &str, words: &mut Words) -> Option<u32> {
        let time_ns = words.number();
        let pulses = self.lcd.counters().pulses;
        let Self { lcd, expander, .. } = self;
        let answer = match request {
            "pins" => {
                self.drive(time_ns, Outputs { driven: words.number(), high: words.number() });
                None
            }
            "sample" => Some(self.sample(time_ns) | self.key_levels(time_ns, words.number())),
            "bus-free" => Some(self.jam.is_none().into()),
            "bus-start" => Some(expander.as_mut().is_some_and(|chip| chip.start(words.number(), lcd)).into()),
            "bus-write" => {
                Some(expander.as_mut().map(|chip| chip.write(time_ns, words.number(), lcd)).is_some().into())
            }
            "bus-read" => Some(expander.as_mut().map_or(0xff, |chip| chip.read(time_ns, lcd)).into()),
            _ => panic!("the emulator sent `{request}`"),
        };
        if self.lcd.counters().pulses != pulses {
            self.first_pulse_ns.get_or_insert(time_ns);
        }
        answer
    }

    fn drive(&mut self, time_ns: u64, pico: Outputs) {
        let scl_low = pico.drives_low(EXPANDER_SCL);
        if let Some(Jam::HeldSda(clocks)) = self.jam
            && scl_low
            && !self.scl_low
        {
            self.jam = (clocks > 1).then(|| Jam::HeldSda(clocks - 1));
        }
        self.scl_low = scl_low;

        if self.expander.is_none() {
            self.buffers.drive(time_ns, pico, &mut self.lcd);
        }
    }

    /// The board has no pull-ups for the keys, so a pin is high only if the chip pulls it up and its key is open.
    fn key_levels(&self, time_ns: u64, pulled_up: u32) -> u32 {
        let closed = self.keys.closed(time_ns);
        let open = KEYS.iter().enumerate().filter(|&(code, _)| closed >> code & 1 == 0);
        open.fold(0, |levels, (_, gpio)| levels | 1 << gpio) & pulled_up
    }

    fn sample(&mut self, time_ns: u64) -> u32 {
        let data = if self.expander.is_none() { self.buffers.sample(time_ns, &mut self.lcd) } else { 0xff };
        u32::from(data) << DB0
            | u32::from(self.vbus) << VBUS_SENSE
            | u32::from(self.jam.is_none()) << EXPANDER_SDA
            | u32::from(!self.scl_low) << EXPANDER_SCL
            | 1 << TARGET_SDA
            | 1 << TARGET_SCL
    }
}

impl Emulator {
    /// Presses or releases a key on the board's header. Its contact bounces for 5 ms.
    pub fn set_key(&mut self, event: KeyEvent) {
        self.carrier.keys.set(self.now_ns, event);
    }
}
