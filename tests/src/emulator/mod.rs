//! The shipped UF2 on an emulated Pico, with the simulator's LCD on its pins.
//!
//! Node runs the chip (tests/emulator) and stands still between calls, so time is virtual and runs repeat
//! exactly. Anything that the emulator cannot do panics.

mod boot_loader;
mod carrier;
mod control;
mod flash;
mod i2c;
mod node;
mod rig;
mod usb;

use std::time::Duration;

use lcdbridge_protocol::{Module, Wiring};
use lcdbridge_sim::{Expander, Fault, Glass, Lcd, Light};

use self::carrier::Carrier;
pub use self::carrier::Jam;
pub use self::control::{ControlTransfer, setup_packet};
pub use self::flash::{SETTINGS, uf2};
pub use self::i2c::I2cLog;
use self::node::{Node, Words, word};
pub use self::rig::{Rig, Usb};
pub use self::usb::{SERIAL_IN, SERIAL_OUT, UsbError, VENDOR_IN, VENDOR_OUT};

/// The hardware to emulate.
#[derive(Clone, Debug)]
pub struct Setup {
    /// The LCD.
    pub module: Module,
    /// How it is wired to the pins.
    pub wiring: Wiring,
    /// A backpack on the second I2C block, which the LCD is on instead.
    pub expander: Option<Expander>,
    /// The flash chip's unique ID, which makes the serial number.
    pub flash_id: [u8; 8],
    /// Whether the USB socket has power. If not, the board is supplied through the Pico's VSYS pin.
    pub vbus: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            module: Module::Pc1602WrfFso,
            wiring: Wiring::FourBit,
            expander: None,
            flash_id: [0xe6, 0x60, 0x58, 0x38, 0x83, 0x2a, 0x5b, 0x21],
            vbus: true,
        }
    }
}

/// What can be seen of the board from outside the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    /// The boot ROM is offering its drive; see [`Emulator::install`].
    pub in_boot_loader: bool,
    /// The flash chip is programming or erasing.
    pub flash_busy: bool,
    /// Flash pages programmed.
    pub flash_programs: u32,
    /// Flash sectors erased.
    pub flash_erases: u32,
    /// The deepest that the stack has been, in bytes.
    pub peak_stack_bytes: u32,
}

/// A PWM output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pwm {
    /// The share of the time for which it is high.
    pub duty: f64,
    /// Its frequency, or 0 if it is a steady level.
    pub hz: f64,
}

/// A way to derail the running image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crash {
    /// It waits for ever, with only its interrupt handlers running.
    Hang,
    /// It runs into an undefined instruction.
    BadInstruction,
    /// It gets an interrupt that it never asked for.
    StrayInterrupt,
}

/// A board, its LCD, a USB host and an I2C master.
pub struct Emulator {
    node: Node,
    line: String,
    carrier: Carrier,
    host: usb::Host,
    master: i2c::Master,
    now_ns: u64,
    resets: u32,
    boots: u32,
    attached: bool,
}

impl Emulator {
    /// A board with the image and no saved settings, at the moment that power comes.
    pub fn new(setup: Setup) -> Self {
        Self::with_lcd(setup, |lcd| lcd)
    }

    /// The same, with an LCD that `adjust` has given an oscillator or a trace.
    pub fn with_lcd(setup: Setup, adjust: impl FnOnce(Lcd) -> Lcd) -> Self {
        let mut emulator = Self::power_on(setup, adjust);
        emulator.write_uf2(&uf2());
        emulator
    }

    /// A board as it leaves the factory, with nothing in its flash, at the moment that power comes.
    pub fn blank(setup: Setup) -> Self {
        Self::power_on(setup, |lcd| lcd)
    }

    fn power_on(setup: Setup, adjust: impl FnOnce(Lcd) -> Lcd) -> Self {
        let lcd = Lcd::new(setup.module);
        let lcd = adjust(if setup.expander.is_none() { lcd.with_wiring(setup.wiring) } else { lcd });
        let mut emulator = Self {
            node: Node::start(),
            line: String::new(),
            carrier: Carrier::new(lcd, &setup),
            host: usb::Host::default(),
            master: i2c::Master { khz: 100, log: I2cLog::default() },
            now_ns: 0,
            resets: 0,
            boots: 0,
            attached: false,
        };
        emulator.finish(|_| ());
        emulator.command(format!("flash-id {}", word(&setup.flash_id)), |_| ());
        emulator.command("power-on".into(), |_| ());
        emulator
    }

    /// The virtual time since the start.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.now_ns)
    }

    /// Lets virtual time pass.
    pub fn run(&mut self, duration: Duration) {
        self.command(format!("run {}", duration.as_nanos()), |_| ());
    }

    /// Takes the power from the board and the LCD for 100 ms. A flash operation is left half done.
    pub fn power_cycle(&mut self) {
        self.command("power-off".into(), |_| ());
        self.run(Duration::from_millis(100));
        self.inject(Fault::Absent);
        self.inject(Fault::Mend);
        self.command("power-on".into(), |_| ());
    }

    /// How often the chip has come out of reset.
    pub fn resets(&self) -> u32 {
        self.resets
    }

    /// How often the boot ROM has started the image.
    pub fn boots(&self) -> u32 {
        self.boots
    }

    /// What can be seen of the board.
    pub fn state(&mut self) -> State {
        self.command("status".into(), |words| State {
            in_boot_loader: words.flag(),
            flash_busy: words.flag(),
            flash_programs: words.number(),
            flash_erases: words.number(),
            peak_stack_bytes: words.number(),
        })
    }

    /// The module, brought up to the present time.
    pub fn lcd(&mut self) -> &mut Lcd {
        self.carrier.lcd.advance_to(self.now_ns);
        &mut self.carrier.lcd
    }

    /// What the module shows, in the light that the pins give it.
    pub fn glass(&mut self) -> Glass {
        if self.carrier.expander.is_none() {
            let percent = |share: f64| (share.clamp(0.0, 1.0) * 100.0).round() as u8;
            let backlight = percent(self.backlight().duty);
            // A duty cycle of 0% is contrast 100, and one of 20% is contrast 0.
            let contrast = Some(percent(1.0 - self.contrast().duty / 0.2));
            self.carrier.lcd.set_light(Light { backlight, colour: None, contrast });
        }
        self.lcd().glass()
    }

    /// The pin at the gate of the backlight's MOSFET.
    pub fn backlight(&mut self) -> Pwm {
        self.pwm(carrier::BACKLIGHT)
    }

    /// The pin that is filtered to make VO.
    pub fn contrast(&mut self) -> Pwm {
        self.pwm(carrier::CONTRAST)
    }

    /// Makes a fault of the module happen now.
    pub fn inject(&mut self, fault: Fault) {
        match &mut self.carrier.expander {
            Some(expander) => expander.inject(self.now_ns, fault, &mut self.carrier.lcd),
            None => self.carrier.lcd.inject(self.now_ns, fault),
        }
    }

    /// The backpack, to press its keys.
    pub fn expander(&mut self) -> &mut Expander {
        self.carrier.expander.as_mut().expect("the setup has no expander")
    }

    /// When E first rose, since the last call.
    pub fn take_first_pulse(&mut self) -> Option<Duration> {
        self.carrier.first_pulse_ns.take().map(Duration::from_nanos)
    }

    /// Blocks or frees the expander's bus.
    pub fn jam_expander_bus(&mut self, jam: Option<Jam>) {
        self.carrier.jam = jam;
    }

    /// Takes the power from the USB socket, while the Pico's VSYS pin keeps the board alive.
    pub fn remove_vbus(&mut self) {
        self.carrier.vbus = false;
    }

    /// Derails the image, from outside.
    pub fn crash(&mut self, crash: Crash) {
        // `wfe`, and a branch back to it.
        const LOOP: u32 = 0xe7fd_bf20;
        const UNDEFINED: u16 = 0xde00;
        const RTC_IRQ: u8 = 25;
        let line = match crash {
            Crash::Hang => format!("execute {LOOP}"),
            Crash::BadInstruction => format!("execute {UNDEFINED}"),
            Crash::StrayInterrupt => format!("interrupt {RTC_IRQ}"),
        };
        self.command(line, |_| ());
    }

    fn pwm(&mut self, pin: u32) -> Pwm {
        self.command(format!("duty {pin}"), |words| Pwm { duty: words.number(), hz: words.number() })
    }

    fn command<T>(&mut self, line: String, results: impl FnOnce(&mut Words) -> T) -> T {
        self.node.send(line);
        self.finish(results)
    }

    /// Serves the pins until the command under way is done.
    fn finish<T>(&mut self, results: impl FnOnce(&mut Words) -> T) -> T {
        loop {
            self.node.receive(&mut self.line);
            let mut words = Words::new(&self.line);
            match words.word() {
                "done" => {
                    self.now_ns = words.number();
                    self.resets = words.number();
                    self.boots = words.number();
                    self.attached = words.flag();
                    return results(&mut words);
                }
                "failed" => panic!("the emulator {}", self.line),
                request => {
                    if let Some(answer) = self.carrier.serve(request, &mut words) {
                        self.node.send(answer.to_string());
                    }
                }
            }
        }
    }
}
