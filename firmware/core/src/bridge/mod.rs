//! All of the bridge that needs no particular chip. Its ports change the screen, and [`Bridge::poll`] makes the glass
//! follow.

mod batch;
mod commands;
mod jobs;
mod pages;
mod port;

use jobs::Jobs;
pub use jobs::{Job, SaveFailed};
use lcdbridge_protocol::{
    LcdBus, Reason, Refusal, Setting, Settings,
    reply::{LcdState, ResetCause, Storage},
};
pub use port::Port;

use crate::{
    Clock, Handover, PageMemory, Pages, Record,
    bus::{BacklightPower, Bus},
    keys::Keypad,
    lcd::Lcd,
    screen::Screen,
};

/// What the board knows at boot.
#[derive(Clone, Debug)]
pub struct Boot {
    /// A value that no recent boot has had.
    pub id: [u8; 4],
    /// The serial number, or nothing.
    pub serial: heapless::String<32>,
    /// Why it started.
    pub reset: ResetCause,
    /// The panic message, if that was why.
    pub panic: heapless::String<128>,
    /// What was in flash. Where there is none, there are no [`Job`]s: saving and rebooting are refused.
    pub storage: Storage,
}

impl Default for Boot {
    fn default() -> Self {
        Self {
            id: [0; 4],
            serial: heapless::String::new(),
            reset: ResetCause::PowerOn,
            panic: heapless::String::new(),
            storage: Storage::Absent,
        }
    }
}

/// A bridge.
///
/// Its owner gives it the bytes of each port as they come, and in between calls [`poll`](Self::poll), then
/// [`answer`](Self::answer) for each port, then [`take_job`](Self::take_job). Backlight and contrast on the
/// parallel bus, and the I2C address, are the owner's to apply from [`settings`](Self::settings).
///
/// `P` is where it keeps the pages besides `main`, and the alerts.
#[derive(Debug)]
pub struct Bridge<B, C, P = Pages> {
    bus: B,
    pub(crate) clock: C,
    pub(crate) boot: Boot,
    /// The page `main`.
    pub(crate) screen: Screen,
    /// The revision that `main` has for as long as nobody has drawn over the start-up screen.
    pub(crate) startup_revision: u32,
    memory: P,
    lcd: Lcd,
    pub(crate) keypad: Keypad,
    /// The settings in force.
    live: Record,
    jobs: Jobs,
    bad_frames: u32,
    pub(crate) overruns: u32,
}

impl<B: Bus, C: Clock> Bridge<B, C> {
    /// A bridge whose LCD may have been powered on just now. `bus` must offer what `record` asks for.
    pub fn new(bus: B, clock: C, record: Record, boot: Boot) -> Self {
        Self::with_memory(bus, clock, record, boot, Pages::new())
    }
}

impl<B: Bus, C: Clock, P: PageMemory> Bridge<B, C, P> {
    /// As [`Bridge::new`], with the pages kept in `memory`.
    pub fn with_memory(mut bus: B, mut clock: C, record: Record, boot: Boot, memory: P) -> Self {
        bus.configure(&record.settings);
        let mut screen = Screen::new(record.settings.module.geometry());
        record.draw(&mut screen);
        Self {
            lcd: Lcd::new(&record.settings, clock.now_ns()),
            bus,
            clock,
            boot,
            startup_revision: screen.revision(),
            screen,
            memory,
            keypad: Keypad::default(),
            jobs: Jobs::new(record.clone()),
            live: record,
            bad_frames: 0,
            overruns: 0,
        }
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        &self.live.settings
    }

    /// The page `main`.
    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    /// The clock.
    pub fn clock(&mut self) -> &mut C {
        &mut self.clock
    }

    /// Gives the bridge the keys on the board's own pins: a bit for each closed contact, by its key's code. The
    /// bridge debounces them. A board with such keys calls this before each [`poll`](Self::poll), and polls at
    /// least every 25 ms.
    pub fn set_header_keys(&mut self, closed: u8) {
        self.keypad.header = Some(closed);
    }

    /// Keeps an expander's backlight dark while the supply cannot feed it. The setting stays as it is.
    pub fn set_backlight_power(&mut self, power: BacklightPower) {
        self.bus.set_backlight_power(power);
        self.bus.configure(&self.live.settings);
    }

    /// What the LCD holds once it [is at rest](Self::is_at_rest), for the next run of the firmware to take over.
    pub fn handover(&self) -> Handover {
        self.lcd.handover()
    }

    /// Carries on with an LCD that has long had its power and may be showing the screen already: it is painted over,
    /// not cleared. Call this after the settings are made, and before the first [`poll`](Self::poll).
    pub fn take_over(&mut self, handover: &Handover) {
        self.lcd.take_over(handover, self.clock.now_ns());
    }

    /// Does a short step of work: about half a millisecond on the parallel bus, a few on an expander.
    ///
    /// Returns the clock's time at which to call it again, which may have passed, or `u64::MAX`. Call it after
    /// any input too.
    pub fn poll(&mut self) -> u64 {
        let now_ns = self.clock.now_ns();
        if self.pages_due_ns() <= now_ns {
            self.catch_up();
        }
        // Only what is seen scrolls, so a long text carries on where it was when its page has its next turn.
        let scroll_ns = self.front_mut().tick(now_ns);
        let front = self.memory.pages().and_then(Pages::front).unwrap_or(&self.screen);
        let lcd_ns = self.lcd.poll(&mut self.bus, &mut self.clock, front);
        let keys_ns = self.poll_keys(now_ns);
        scroll_ns.min(self.pages_due_ns()).min(lcd_ns).min(keys_ns).min(self.jobs.due_ns())
    }

    /// Whether there is nothing left to paint: the glass shows the screen as it is now, or there is no LCD to show it.
    pub fn is_at_rest(&self) -> bool {
        self.lcd.shows(self.front().revision()) || self.lcd_fault().is_some()
    }

    /// Changes settings, all or none.
    pub(crate) fn configure(&mut self, changes: &[Setting<'_>]) -> Result<(), Refusal> {
        if changes.iter().any(|change| matches!(*change, Setting::Bus(bus) if !self.bus.offers(bus))) {
            return Err(Reason::Unsupported.into());
        }
        let rotate_ms = self.settings().rotate_ms;
        self.live.apply(changes, &self.screen)?;
        let settings = &self.live.settings;
        self.bus.configure(settings);
        self.lcd.configure(settings, self.clock.now_ns());
        let size = settings.module.geometry();
        let turns_changed = settings.rotate_ms != rotate_ms;
        self.retouch_main(|main| main.resize(size));
        if let Some(pages) = self.memory.pages_mut() {
            pages.resize(size);
        }
        if turns_changed {
            self.catch_up();
        }
        Ok(())
    }

    /// Changes the revision of `main` in a way that does not count as drawing over the start-up screen.
    fn retouch_main(&mut self, change: impl FnOnce(&mut Screen)) {
        let was_startup = self.screen.revision() == self.startup_revision;
        change(&mut self.screen);
        let revision = self.screen.revision();
        self.startup_revision = if was_startup { revision } else { revision.wrapping_sub(1) };
    }

    /// Samples the keys if that is due, and returns when it next is.
    fn poll_keys(&mut self, now_ns: u64) -> u64 {
        // The plate's keys have no pull-ups until its expander has been set up.
        if self.has_plate() && self.lcd.state() == LcdState::Assumed {
            self.keypad.poll(now_ns, || self.bus.keys())
        } else if self.keypad.is_settled() {
            u64::MAX
        } else {
            self.keypad.poll(now_ns, || None)
        }
    }

    /// Whether the LCD is on Adafruit's MCP23017 plate, which has keys.
    fn has_plate(&self) -> bool {
        matches!(self.settings().bus, LcdBus::Mcp23017 { .. })
    }

    /// Why there is no LCD to show the screen, if there is none.
    pub fn lcd_fault(&self) -> Option<Refusal> {
        match self.lcd.state() {
            LcdState::NoExpander => self.bus.refusal(),
            LcdState::Silent => Some(Reason::NoLcd.into()),
            _ => None,
        }
    }
}
