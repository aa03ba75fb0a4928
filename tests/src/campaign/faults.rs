//! Seeded faults, one at a time, each judged against a twin that has had the same commands and no fault.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use lcdbridge::sim::{self, Fault, Glass, I2cSpeed, Link, LinkFault, Setup, Simulator};
use lcdbridge::{Display, Geometry, LcdBus, Module, Setting, Wiring};
use lcdbridge_sim::Registers;

use super::scene::{Edit, Palette};

/// How many faults strike one simulated display, one after the other. A trial's number is its seed.
pub const FAULTS_PER_TRIAL: u64 = 25;

/// The path to the LCD, which decides how a fault is repaired and how soon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Path {
    ReadBack,
    WriteOnly,
    Pcf8574,
    Mcp23017,
    Mcp23008,
    Aip31068,
}

/// Each backpack, as a link with no bridge and as a path.
pub const BACKPACKS: [(Link, Path); 4] = [
    (Link::Pcf8574, Path::Pcf8574),
    (Link::Mcp23017, Path::Mcp23017),
    (Link::Mcp23008, Path::Mcp23008),
    (Link::Aip31068, Path::Aip31068),
];

impl Path {
    /// The promised recovery time, with the default repair interval.
    pub fn promise(self) -> Duration {
        Duration::from_millis(match self {
            Self::ReadBack | Self::WriteOnly => 1_000,
            Self::Pcf8574 | Self::Mcp23008 => 7_500,
            Self::Aip31068 => 3_500,
            Self::Mcp23017 => 21_000,
        })
    }
}

/// What became of some faults.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// How many struck.
    pub faults: u64,
    /// How many of them left the glass or the modes wrong for a while.
    pub harmful: u64,
    /// How many were gone in the promised time, with the next update shown right.
    pub repaired: u64,
    /// The longest recovery among those.
    pub worst: Duration,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.faults += other.faults;
        self.harmful += other.harmful;
        self.repaired += other.repaired;
        self.worst = self.worst.max(other.worst);
    }
}

/// The outcome of some trials. It prints as Markdown tables.
#[derive(Debug, Default)]
pub struct Report {
    /// By path and kind of fault.
    pub tallies: BTreeMap<(Path, &'static str), Tally>,
    /// A line for each trial that failed.
    pub failures: Vec<String>,
}

impl Report {
    /// Runs the trials with these numbers.
    pub fn of(trials: Range<u64>) -> Self {
        let mut report = Self::default();
        for seed in trials {
            let mut trial = Trial::new(seed);
            let outcome = (0..FAULTS_PER_TRIAL).try_for_each(|_| trial.round(&mut report));
            report.failures.extend(outcome.err().map(|why| format!("trial {seed} ({}): {why}", trial.name)));
        }
        report
    }

    fn table<K: Ord + fmt::Display>(
        &self,
        f: &mut fmt::Formatter<'_>,
        title: &str,
        key: impl Fn(Path, &'static str) -> K,
    ) -> fmt::Result {
        let mut rows = BTreeMap::<K, Tally>::new();
        self.tallies
            .iter()
            .for_each(|(&(path, kind), &tally)| rows.entry(key(path, kind)).or_default().add(tally));
        writeln!(f, "| {title} | Faults | Did harm | Repaired | Worst recovery |\n|---|--:|--:|--:|--:|")?;
        for (key, Tally { faults, harmful, repaired, worst }) in rows {
            writeln!(f, "| {key} | {faults} | {harmful} | {repaired} | {:.3} s |", worst.as_secs_f64())?;
        }
        writeln!(f)
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ReadBack => "parallel, read-back",
            Self::WriteOnly => "parallel, write-only",
            Self::Pcf8574 => "PCF8574",
            Self::Mcp23017 => "MCP23017",
            Self::Mcp23008 => "MCP23008",
            Self::Aip31068 => "AiP31068",
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table(f, "Bus", |path, _| path)?;
        self.table(f, "Fault", |_, kind| kind)?;
        self.failures.iter().take(20).try_for_each(|failure| writeln!(f, "{failure}"))?;
        writeln!(f, "{} trials failed", self.failures.len())
    }
}

/// One simulated display that is given faults, and its twin, which gets the same commands and no fault.
struct Trial {
    rng: Rng,
    name: String,
    path: Path,
    two_controllers: bool,
    lcd: Display,
    sim: Simulator,
    twin_lcd: Display,
    twin: Simulator,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn lasts_until_mended(fault: &Fault) -> bool {
    matches!(
        fault,
        Fault::Absent
            | Fault::StuckLow { .. }
            | Fault::StuckHigh { .. }
            | Fault::Open { .. }
            | Fault::Short { .. }
            | Fault::StuckBusy
    )
}

/// Whether two controllers are in the same modes, which the glass need not show.
fn have_same_modes(found: &Registers, wanted: &Registers) -> bool {
    let shift =
        |registers: &Registers| if registers.two_lines { registers.shift % 40 } else { registers.shift };
    shift(found) == shift(wanted)
        && found.increment == wanted.increment
        && found.shift_on_write == wanted.shift_on_write
        && found.two_lines == wanted.two_lines
        && found.tall_font == wanted.tall_font
        && found.display_on == wanted.display_on
        && found.underline == wanted.underline
        && found.blink == wanted.blink
}

impl Trial {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let size = Module::Size(pick(&mut rng, Geometry::ALL));
        let module = if rng.bool() { pick(&mut rng, Module::PARTS) } else { size };
        let two_controllers = module.geometry().cells() > 80;
        let wiring = pick(&mut rng, Wiring::ALL);
        let speed = pick(&mut rng, &[I2cSpeed::Standard, I2cSpeed::Fast]);
        let host = pick(&mut rng, &[Link::Usb, Link::I2c]);
        let (backpack, backpack_path) = pick(&mut rng, &BACKPACKS);
        let (path, bus, link) = match backpack.backpack().filter(|_| !two_controllers && rng.u8(..3) == 0) {
            Some(bus) => (backpack_path, bus, pick(&mut rng, &[host, backpack])),
            None => {
                (if wiring.can_read() { Path::ReadBack } else { Path::WriteOnly }, LcdBus::Parallel, host)
            }
        };
        let khz = rng.u32(if path == Path::ReadBack { 140 } else { 190 }..=350);
        // The twin's time runs at another pace, so pages must not take turns by the clock.
        let unhurried = || Setup::new(module).with_setting(Setting::RotateMs(0));
        let setup = unhurried().with_wiring(wiring).with_bus(bus).with_i2c_speed(speed);
        let (lcd, sim) = sim::open(setup.with_oscillator_khz(khz.try_into().unwrap()), link).unwrap();
        let (twin_lcd, twin) =
            sim::open(unhurried().with_setting(Setting::RepairMs(Some(0))), Link::Usb).unwrap();
        let name = format!("{module}, {path}, {wiring}, {link}, {khz} kHz");
        Self { rng, name, path, two_controllers, lcd, sim, twin_lcd, twin }
    }

    fn link_fault(&mut self, bytes: u32) -> Fault {
        let after = self.rng.u32(..bytes);
        let corrupt = LinkFault::Corrupt { after, mask: self.rng.u8(1..) };
        let faults =
            [LinkFault::Drop { after }, LinkFault::Repeat { after }, LinkFault::Cut { after }, corrupt];
        pick(&mut self.rng, &faults).into()
    }

    /// A random fault of the module, and the name of its kind in the report.
    fn lcd_fault(&mut self) -> (Fault, &'static str) {
        let rng = &mut self.rng;
        let line = rng.u8(..8);
        let mask = rng.u8(1..);
        // Each instruction is as likely as any other, however many codes it has.
        let instruction = (rng.u8(..) | 0x80) >> rng.u8(..8);
        let address = rng.u8(..40) | if rng.bool() { 0x40 } else { 0 };
        match rng.u8(..20) {
            0..3 => (Fault::StrayPulse, "stray pulse"),
            3..6 => (Fault::LostPulse, "lost pulse"),
            6..10 => (Fault::Instruction(instruction), "stray instruction"),
            10 => (Fault::FlipDdram { address, mask }, "DDRAM bits"),
            11 => (Fault::FlipCgram { address: rng.u8(..64), mask }, "CGRAM bits"),
            12 => (Fault::PowerLoss, "power loss"),
            13 => (Fault::Brownout { seed: rng.u64(..) }, "brownout"),
            14 => (Fault::Absent, "unplugged LCD"),
            15 => (Fault::StuckLow { line }, "stuck line"),
            16 => (Fault::StuckHigh { line }, "stuck line"),
            17 => (Fault::Open { line }, "open line"),
            18 => (Fault::Short { lines: [line, (line + rng.u8(1..8)) % 8] }, "shorted lines"),
            _ => (Fault::StuckBusy, "stuck busy flag"),
        }
    }

    /// Sends one random command to both displays.
    fn edit(&mut self) -> Result<(), String> {
        let edit = Edit::random_on_panel(&mut self.rng, &self.lcd, Palette::ROOMY);
        edit.apply(&mut self.twin_lcd).unwrap();
        edit.apply(&mut self.lcd).map_err(|error| format!("{edit:?} failed: {error}"))
    }

    /// Lets a random part of the promised recovery time pass.
    fn idle(&mut self) {
        self.sim.run_for(self.path.promise().mul_f64(self.rng.f64()));
    }

    /// Keeps up repair passes, and perhaps updates, until the fault is no longer `pending`.
    fn provoke(&mut self, pending: impl Fn(&Simulator) -> bool) -> Result<(), String> {
        let by_updates = self.rng.bool();
        while pending(&self.sim) {
            if by_updates {
                self.edit()?;
            }
            self.sim.run_for(self.path.promise() / 200);
        }
        Ok(())
    }

    fn last_fault(&self) -> Duration {
        Duration::from_nanos(self.sim.bench().lcd(|lcd| lcd.last_fault_ns()))
    }

    /// Makes one fault strike. Returns its kind, and the time from which recovery counts.
    fn strike(&mut self) -> Result<(&'static str, Duration), String> {
        if let Some(bridge) = self.sim.bridge().filter(|_| self.rng.u8(..12) == 0).cloned() {
            let struck = bridge.traffic().faults;
            bridge.inject(self.link_fault(60));
            while bridge.traffic().faults == struck {
                self.edit()?;
            }
            return Ok(("host link", self.sim.elapsed()));
        }
        if self.path >= Path::Pcf8574 && self.rng.u8(..3) == 0 {
            let struck = self.sim.bench().traffic().faults;
            let fault = self.link_fault(300);
            self.sim.bench().inject(fault);
            self.provoke(|sim| sim.bench().traffic().faults == struck)?;
            return Ok(("backpack link", self.last_fault()));
        }

        let (mut fault, kind) = self.lcd_fault();
        let lasts = lasts_until_mended(&fault);
        if self.rng.bool() && fault != Fault::Absent {
            fault = fault.after_pulses(self.rng.u32(..300));
        }
        if self.two_controllers && self.rng.bool() {
            fault = Fault::SecondController(Box::new(fault));
        }
        self.sim.inject(fault);
        self.provoke(|sim| sim.bench().lcd(|lcd| lcd.has_fault_pending()))?;
        if lasts {
            self.idle();
            self.edit()?;
            self.idle();
            self.sim.inject(Fault::Mend);
        }
        Ok((kind, self.last_fault()))
    }

    /// Whether the glass, and the modes that it does not show, are right once the firmware is at rest.
    fn is_right(&self, wanted: &Glass) -> bool {
        let glass = self.sim.glass();
        let [found, twins] = [&self.sim, &self.twin].map(|sim| sim.bench().lcd(|lcd| lcd.registers()));
        let modes_match = found.iter().zip(&twins).all(|(found, twin)| have_same_modes(found, twin));
        let lit = glass.light().backlight == 100 && glass.light().colour.is_none_or(|leds| leds == [255; 3]);
        glass.looks_like(wanted) && modes_match && lit
    }

    fn difference(&self) -> String {
        let [found, wanted] =
            [&self.sim, &self.twin].map(|sim| sim.bench().lcd(|lcd| (lcd.glass(), lcd.registers())));
        format!("{found:x?}\ninstead of {wanted:x?}")
    }

    /// Watches for the promised time. Returns when the display was first right for good, if it was ever wrong.
    fn recovery(&mut self, since: Duration) -> Result<Option<Duration>, String> {
        let wanted = self.twin.glass();
        let mut seen = None;
        let mut right = true;
        let mut recovery = None;
        loop {
            let activity = |sim: &Simulator| sim.bench().lcd(|lcd| (lcd.revision(), lcd.counters().pulses));
            if seen != Some(activity(&self.sim)) {
                let was_right = std::mem::replace(&mut right, self.is_right(&wanted));
                seen = Some(activity(&self.sim));
                if right && !was_right {
                    // It has been right at least since the controller finished its last transfer.
                    let ready = Duration::from_nanos(self.sim.bench().lcd(|lcd| lcd.ready_at_ns()));
                    recovery = Some(ready.saturating_sub(since));
                }
            }
            let left = (since + self.path.promise()).saturating_sub(self.sim.elapsed());
            if left.is_zero() {
                break;
            }
            self.sim.run_for(left.min(self.path.promise() / 100));
        }
        match recovery {
            _ if !right => Err(format!("still {}", self.difference())),
            Some(late) if late > self.path.promise() => Err(format!("repaired only after {late:?}")),
            _ => Ok(recovery),
        }
    }

    /// Makes one fault strike, and checks that the display recovers from it.
    fn round(&mut self, report: &mut Report) -> Result<(), String> {
        self.idle();
        let (kind, since) = self.strike()?;
        let tally = report.tallies.entry((self.path, kind)).or_default();
        tally.faults += 1;
        let recovery = self.recovery(since).map_err(|why| format!("{kind}: {why}"))?;

        // An interface that is out of step shows nothing wrong until it is used.
        (0..2).try_for_each(|_| self.edit())?;
        if !self.is_right(&self.twin.glass()) {
            return Err(format!("{kind}: the next update gave {}", self.difference()));
        }
        if !self.sim.violations().is_empty() {
            return Err(format!("{kind}: {}", self.sim.violations()));
        }
        tally.add(Tally {
            faults: 0,
            harmful: recovery.is_some().into(),
            repaired: 1,
            worst: recovery.unwrap_or_default(),
        });
        Ok(())
    }
}
