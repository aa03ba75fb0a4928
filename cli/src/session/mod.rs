//! One use of a display: opening it, running a command on it, taking turns with other programs, and ending.
//!
//! A command that could be refused halfway is first *rehearsed*: it runs on a *stand-in*, a simulated display of the
//! same kind. Only if that accepts all of it does it run on the real one.

mod panels;

use std::{
    fmt, thread,
    time::{Duration, Instant},
};

use lcdbridge::{
    Capabilities, Device, Display, Error, RebootInto, Setting, Settings, Wiring,
    sim::{self, Link, Setup, Simulator},
};
use panels::Panels;

use crate::{
    args::Options,
    backpacks, console,
    failure::{Cause, Failure, Result},
    interrupt,
    output::{Format, Output},
    simulation::Simulation,
};

/// A busy command lets go of the device after each `TURN`, and stays off it for `BETWEEN_TURNS`. Other programs wait
/// two seconds for it.
const TURN: Duration = Duration::from_millis(200);
const BETWEEN_TURNS: Duration = Duration::from_millis(10);
/// How soon a wait notices a signal.
pub const TICK: Duration = Duration::from_millis(50);

/// A command whose input has been read, and that needs only a display.
pub struct Action {
    run: Box<dyn Fn(&mut Session) -> Result>,
    /// Whether it can be refused halfway, and so is tried on a stand-in first.
    rehearse: bool,
    /// What to do when the device is absent or taken. If this succeeds, opening it is tried again.
    when_absent: Box<dyn Fn(Failure) -> Result>,
}

impl Action {
    /// A command that the bridge takes whole or not at all.
    pub fn new(run: impl Fn(&mut Session) -> Result + 'static) -> Self {
        Self { run: Box::new(run), rehearse: false, when_absent: Box::new(Err) }
    }

    /// An action that changes the screen, and so ends when the glass shows it.
    pub fn change(change: impl Fn(&mut Display) -> Result<(), Error> + 'static) -> Self {
        Self::new(move |session| {
            change(&mut session.lcd)?;
            session.flush()
        })
    }

    /// Has it tried on a stand-in first.
    pub fn rehearsed(self) -> Self {
        Self { rehearse: true, ..self }
    }

    /// Makes it call `wait` between attempts to open a device that is not there yet.
    pub fn waiting(self, wait: impl Fn(Failure) -> Result + 'static) -> Self {
        Self { when_absent: Box::new(wait), ..self }
    }

    /// Makes it act on `page`, if that is given, and else on the page of the session or of its batch.
    pub fn on_page(self, page: Option<String>) -> Self {
        self.wrapped(move |session, run| session.on_page(page.as_deref(), run))
    }

    /// Marks it as one that draws, so that the user is told if its page cannot be seen.
    pub fn drawing(self) -> Self {
        self.wrapped(|session, run| run(session).and_then(|()| session.note_if_covered()))
    }

    /// Makes it fail inside a batch. `name` is what the user calls it.
    pub fn outside_batch(self, name: &'static str) -> Self {
        self.wrapped(move |session, run| session.refuse_in_batch(name).and_then(|()| run(session)))
    }

    fn wrapped(
        self,
        wrapper: impl Fn(&mut Session, &dyn Fn(&mut Session) -> Result) -> Result + 'static,
    ) -> Self {
        let inner = self.run;
        Self { run: Box::new(move |session| wrapper(session, &inner)), ..self }
    }

    pub fn run(&self, session: &mut Session) -> Result {
        (self.run)(session)
    }
}

/// An open display, and where a command's results go.
pub struct Session {
    pub lcd: Display,
    pub output: Output,
    pub device: Device,
    /// The simulator in this process, if that is the device.
    pub simulator: Option<Simulator>,
    /// Where in a script the command is, for warnings.
    pub place: Option<String>,
    /// Whether more commands are waiting, so that this one need not wait for the glass.
    pub is_hurried: bool,
    panels: Panels,
    link: Link,
    turn_start: Instant,
}

/// Opens the device, and runs `action` on it.
pub fn perform(options: &Options, action: &Action) -> Result {
    loop {
        match Session::open(options) {
            Ok((session, simulation)) => return session.perform(options, simulation, action),
            Err(failure) if failure.cause == Cause::Unavailable => (action.when_absent)(failure)?,
            Err(failure) => return Err(failure),
        }
    }
}

impl Session {
    pub fn open(options: &Options) -> Result<(Self, Option<Simulation>)> {
        let device = options.device()?;
        let page = options.page()?;
        let (simulation, link) = match &device {
            Device::Sim => {
                (Some(Simulation::for_program(options)?), options.simulator.link.unwrap_or_default())
            }
            Device::I2c { .. } => (None, Link::I2c),
            Device::Backpack { chip, .. } => (None, chip.name().parse().map_err(Failure::other)?),
            _ => (None, Link::Usb),
        };
        if simulation.is_none() {
            options.simulator.refuse(&device)?;
        }
        let simulator = simulation.as_ref().map(|simulation| simulation.simulator.clone());
        let lcd = simulator.as_ref().map_or_else(|| device.open(), Simulator::display);
        let mut lcd = lcd.map_err(|error| Failure::opening(&device, error))?;
        lcd.select_page(&page)?;
        if link.backpack().is_some() && options.wiring.is_some_and(|wiring| wiring != Wiring::FourBit) {
            console::note("--wiring has no effect on an expander, which is always 4bit");
        }
        let output = options.output();
        let turn_start = Instant::now();
        Ok((
            Self {
                lcd,
                output,
                device,
                simulator,
                place: None,
                is_hurried: false,
                panels: Panels::default(),
                link,
                turn_start,
            },
            simulation,
        ))
    }

    pub fn perform(mut self, options: &Options, simulation: Option<Simulation>, action: &Action) -> Result {
        let mut outcome = self.prepare(options, action).and_then(|()| action.run(&mut self));
        if let Some(simulation) = simulation {
            outcome = simulation.finish(&mut self.output, outcome);
        }
        self.output.finish(outcome)
    }

    /// Applies `--module`, `--rom` and `--wiring`, unless `action` would then be refused.
    fn prepare(&mut self, options: &Options, action: &Action) -> Result {
        let overrides = options.module.is_some() || options.rom.is_some() || options.wiring.is_some();
        if !action.rehearse && (!overrides || self.simulator.is_some()) {
            return Ok(());
        }
        let mut settings = self.lcd.settings()?;
        let changes = differences(options, &settings);
        settings.apply(&changes)?;
        if action.rehearse || !changes.is_empty() {
            self.rehearse(&settings, action)?;
        }
        if !changes.is_empty() {
            self.lcd.configure(&changes)?;
        }
        Ok(())
    }

    /// Runs one more action on a display that is open already. It changes nothing if it is refused.
    pub fn perform_next(&mut self, action: &Action) -> Result {
        // In a batch, a refusal drops all that went before it anyway.
        if action.rehearse && !self.lcd.is_in_batch() {
            let settings = self.lcd.settings()?;
            self.rehearse(&settings, action)?;
        }
        action.run(self)
    }

    /// Runs `action` on a simulated display of the same kind, so that the real firmware judges it.
    fn rehearse(&mut self, settings: &Settings, action: &Action) -> Result {
        let setup = Setup::new(settings.module).with_wiring(settings.wiring).with_bus(settings.bus);
        // Self-repair would only slow down the time that passes there.
        let setup = setup.with_setting(Setting::RepairMs(Some(0)));
        let (mut lcd, simulator) = sim::open(setup, self.link)?;
        lcd.limit_protocol(self.lcd.hello().protocol);
        self.copy_pages_to(&mut lcd)?;
        self.lcd.release();
        let mut rehearsal = Self {
            lcd,
            output: Output::new(Format::Silent),
            device: self.device.clone(),
            simulator: Some(simulator),
            place: None,
            panels: Panels::default(),
            ..*self
        };
        let outcome = action.run(&mut rehearsal);
        rehearsal.judge(outcome)
    }

    pub fn is_rehearsal(&self) -> bool {
        self.output.format() == Format::Silent
    }

    /// In a rehearsal, overlooks the failures that are the stand-in's own.
    pub fn judge(&self, outcome: Result) -> Result {
        let counts = |failure: &Failure| matches!(failure.cause, Cause::Input | Cause::Unsupported);
        outcome
            .or_else(|failure| if self.is_rehearsal() && !counts(&failure) { Ok(()) } else { Err(failure) })
    }

    /// How the display is reached.
    pub fn link(&self) -> Link {
        self.link
    }

    pub fn has(&self, capability: Capabilities) -> bool {
        self.lcd.hello().capabilities.contains(capability)
    }

    /// Waits until the glass shows the screen. In a batch there is nothing to wait for yet.
    pub fn flush(&mut self) -> Result {
        if self.is_rehearsal() || self.is_hurried || self.lcd.is_in_batch() {
            return Ok(());
        }
        match self.lcd.flush() {
            Err(Error::Refused(refusal)) if refusal.is_missing_lcd() => match self.other_backpacks() {
                Some(others) => Err(Failure::new(Cause::NoGlass, format!("{refusal}\n  {others}"))),
                None => Err(refusal.into()),
            },
            outcome => Ok(outcome?),
        }
    }

    /// What answers on the backpack's bus instead of the backpack, if anything does.
    fn other_backpacks(&mut self) -> Option<String> {
        let named =
            self.lcd.settings().ok().map(|settings| settings.bus).filter(|bus| bus.address().is_some())?;
        let found = self.lcd.scan().ok().filter(|found| !found.is_empty())?;
        Some(backpacks::describe(&found, named, &self.device).replace('\n', "\n  "))
    }

    pub fn warn(&mut self, message: impl fmt::Display) {
        self.output.keep_drawing();
        match &self.place {
            _ if self.is_rehearsal() => {}
            Some(place) => console::warning(format_args!("{place}: {message}")),
            None => console::warning(message),
        }
    }

    /// Lets time pass, and other programs have the device. A signal cuts it short.
    pub fn sleep(&mut self, duration: Duration) {
        if self.is_rehearsal() {
            if self.has_deadlines() {
                self.lcd.sleep(duration);
            }
            return;
        }
        interrupt::catch();
        if self.simulator.is_none() && duration >= BETWEEN_TURNS {
            self.lcd.release();
            self.turn_start = Instant::now();
        }
        let mut left = duration;
        while !left.is_zero() && !interrupt::happened() {
            self.lcd.sleep(left.min(TICK));
            left = left.saturating_sub(TICK);
        }
    }

    /// Gives other programs a turn, if this one has had the device for long.
    pub fn share(&mut self) {
        if self.simulator.is_none() && self.turn_start.elapsed() >= TURN {
            self.lcd.release();
            thread::sleep(BETWEEN_TURNS);
            self.turn_start = Instant::now();
        }
    }

    /// Draws the simulator's glass as it is now, if someone is watching.
    pub fn show_progress(&mut self) -> Result {
        match &self.simulator {
            Some(simulator) if self.output.is_watched() => self.output.draw(&simulator.glass()),
            _ => Ok(()),
        }
    }

    /// Restarts the bridge, and opens it afresh so that the SDK restores nothing.
    pub fn reboot(&mut self, patience: Duration) -> Result {
        let mut device = self.device.clone();
        pin_serial(&mut device, &mut self.lcd)?;
        let page = self.lcd.page().to_owned();
        self.lcd.reboot(RebootInto::Firmware)?;
        self.lcd.release();
        let open = || self.simulator.as_ref().map_or_else(|| device.open(), Simulator::display);
        self.lcd =
            await_bridge(&device, Some(self.lcd.boot_id()), patience, open, |step| self.lcd.sleep(step))?;
        Ok(self.lcd.select_page(&page)?)
    }
}

/// Makes `device` mean the very bridge that `lcd` is, whatever else is plugged in.
pub fn pin_serial(device: &mut Device, lcd: &mut Display) -> Result {
    if let Device::Usb { serial: serial @ None } = device {
        *serial = Some(lcd.status()?.serial.to_string()).filter(|serial| !serial.is_empty());
    }
    Ok(())
}

/// Waits for a bridge to come back from a restart, which gives it another boot value than `old_boot_id`.
pub fn await_bridge(
    device: &Device,
    old_boot_id: Option<u32>,
    patience: Duration,
    open: impl Fn() -> Result<Display, Error>,
    mut sleep: impl FnMut(Duration),
) -> Result<Display> {
    let start = Instant::now();
    loop {
        sleep(2 * TICK);
        match open() {
            Ok(lcd) if Some(lcd.boot_id()) != old_boot_id => return Ok(lcd),
            _ if start.elapsed() < patience => interrupt::check()?,
            Ok(_) => {
                return Err(Failure::other("the bridge did not restart; take its power away for a moment"));
            }
            Err(error) => return Err(Failure::opening(device, error).at("the bridge did not come back")),
        }
    }
}

/// The changes that the global options ask of `settings`.
pub fn differences(options: &Options, settings: &Settings) -> Vec<Setting<'static>> {
    let module = options.module.filter(|&module| module != settings.module);
    let rom_then = settings.rom.unwrap_or(module.unwrap_or(settings.module).rom());
    let rom_wanted = options.rom.or(options.module.map(|module| module.rom()));
    let rom = rom_wanted.filter(|&rom| rom != rom_then).map(|_| options.rom);
    let wiring = options.wiring.filter(|&wiring| wiring != settings.wiring);
    [module.map(Setting::Module), rom.map(Setting::Rom), wiring.map(Setting::Wiring)]
        .into_iter()
        .flatten()
        .collect()
}
