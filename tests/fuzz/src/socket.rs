//! The bridge's parallel bus, with or without the simulator's LCD on it.

use std::cell::RefCell;
use std::rc::Rc;

use lcdbridge_core::Clock;
use lcdbridge_core::bus::{Bus, NoAck, Pulses, Register};
use lcdbridge_protocol::{LcdBus, Module, Settings};
use lcdbridge_sim::{Glass, Lcd, Pins};

/// The parts of one pulse: before E rises, while it is high, and after it has fallen.
const SETUP_NS: u32 = 100;
const E_HIGH_NS: u32 = 500;
const RECOVERY_NS: u32 = 600;

/// A write-only bus. By default it is empty, which costs almost nothing to run. Clones are handles to the same socket.
#[derive(Clone, Default)]
pub struct Socket(Rc<RefCell<Option<Fitted>>>);

struct Fitted {
    module: Module,
    lcd: Lcd,
}

impl Socket {
    /// A socket with `module` in it, wired as the factory settings say. The module is taken out for good as soon as the
    /// bridge's settings describe other hardware.
    pub fn with(module: Module) -> Self {
        let lcd = Lcd::new(module).with_wiring(Settings::default().wiring);
        Self(Rc::new(RefCell::new(Some(Fitted { module, lcd }))))
    }

    /// The glass, if the module is still there. It panics if the bridge has broken a timing rule.
    pub fn glass(&self) -> Option<Glass> {
        let fitted = self.0.borrow();
        let lcd = &fitted.as_ref()?.lcd;
        assert_eq!(lcd.violations().first(), []);
        Some(lcd.glass())
    }
}

impl Bus for Socket {
    fn offers(&self, _: LcdBus) -> bool {
        true
    }

    fn configure(&mut self, settings: &Settings) {
        let factory = Settings::default();
        let has_factory_hookup = settings.bus == factory.bus
            && settings.wiring == factory.wiring
            && settings.oscillator_khz == factory.oscillator_khz;
        self.0.borrow_mut().take_if(|fitted| !has_factory_hookup || fitted.module != settings.module);
    }

    fn write(&mut self, clock: &mut impl Clock, to: Register, pulses: Pulses, byte: u8) -> Result<(), NoAck> {
        let Some(Fitted { lcd, .. }) = &mut *self.0.borrow_mut() else { return Ok(()) };
        let levels: &[u8] = match pulses {
            Pulses::One => &[byte],
            Pulses::Two => &[byte, byte << 4],
        };
        for &data in levels {
            let low = Pins { rs: to.data, data, outputs: 0xff, ..Pins::default() };
            let high = Pins { e: to.controller == 0, e2: to.controller == 1, ..low };
            for (pins, duration_ns) in [(low, SETUP_NS), (high, E_HIGH_NS), (low, RECOVERY_NS)] {
                lcd.drive(clock.now_ns(), pins);
                clock.delay_ns(duration_ns);
            }
        }
        Ok(())
    }
}
