//! `doctor`: from a blank or garbled screen to a working one.

mod backpack;
mod interview;
mod patterns;
mod report;

use clap::Args;
use interview::Interview;
use lcdbridge::{Capabilities, Device, LcdBus, Probe, ResetCause, Settings, Status, Storage};
use lcdbridge_protocol::VERSION;
use report::{Report, Verdict};

use super::{
    flash::volume,
    info::{describe_reset, firmware, settled_status},
    settings::Name,
};
use crate::{
    args::Options,
    console::{counted, printable},
    failure::{Cause, Failure, Result},
    interrupt,
    session::{Action, Session},
};

/// The oscillator that the patterns allow for. It is below that of the slowest clones that have been reported.
const SLOW_KHZ: u16 = 110;

/// Find out why the screen is blank or garbled, and which settings suit it
///
/// It checks access, versions, the I2C bus and, if the wiring can read, each data line and the oscillator. Then it
/// shows patterns and asks what the glass shows, to find the contrast, the size and the ROM. It ends with the
/// `config` command to run, and leaves the settings and the text as they were. The exit status is 1 if it found a
/// problem.
#[derive(Args)]
#[command(after_help = "\
Examples:
  lcdbridge doctor
  lcdbridge --wiring 4bit-rw doctor --no-questions
  lcdbridge doctor --answers faint,clear,BG,a00,yes")]
pub struct Doctor {
    /// Answer the questions with these, in order [default: a line each from standard input]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    answers: Vec<String>,
    /// Show no patterns
    #[arg(long, conflicts_with = "answers")]
    no_questions: bool,
}

/// Where the answers to the questions come from.
#[derive(Clone, Copy)]
enum Answers {
    StandardInput,
    /// The list of `--answers`, which may be empty.
    List,
}

impl Doctor {
    pub fn run(self, options: &Options) -> Result {
        let asks = self.answers.is_empty() && !self.no_questions;
        let action = self.prepare(if asks { Answers::StandardInput } else { Answers::List });
        match Session::open(options) {
            Ok((session, simulation)) => session.perform(options, simulation, &action),
            Err(failure) if failure.cause == Cause::Input => Err(failure),
            Err(failure) => {
                let mut report = Report::default();
                let mut output = options.output();
                let mut finding = failure.to_string();
                if matches!(options.device()?, Device::Usb { .. })
                    && (volume::is_attached() || !volume::mounted().is_empty())
                {
                    finding += "\nA board is in its boot loader: run `lcdbridge flash lcdbridge.uf2`.";
                }
                let outcome = report.add(&mut output, "access", Verdict::Problem, &finding);
                let outcome = outcome.and(report.conclude(&mut output, "", ""));
                output.finish(outcome)
            }
        }
    }

    /// In a script it asks nobody.
    pub fn prepare_for_script(self) -> Action {
        self.prepare(Answers::List)
    }

    fn prepare(self, answers: Answers) -> Action {
        Action::new(move |session| {
            if session.is_rehearsal() {
                return Ok(());
            }
            interrupt::catch();
            let interview = match answers {
                Answers::StandardInput => Interview::on_stdin(),
                Answers::List => Interview::with_answers(&self.answers),
            };
            Examination { session, interview, report: Report::default(), measured_khz: None }.run()
        })
    }
}

/// One run of the doctor on a display that could be opened.
struct Examination<'a> {
    session: &'a mut Session,
    interview: Interview,
    report: Report,
    measured_khz: Option<u16>,
}

impl Examination<'_> {
    fn run(mut self) -> Result {
        let status = settled_status(self.session)?;
        let settings = self.session.lcd.settings()?;
        self.check_bridge(&status)?;
        self.check_i2c(&settings)?;
        if !self.report.has_problems() {
            self.check_lcd(&settings)?;
        }
        if !self.report.has_problems() {
            self.report.prescribe(Name::Module, settings.module);
            if settings.bus == LcdBus::Parallel {
                self.report.prescribe(Name::Wiring, settings.wiring);
            }
            self.check_visibility(&settings)?;
            let unasked = self.interview.is_hopeless()?;
            if !unasked {
                self.show_patterns(&settings)?;
            }
            if unasked || self.interview.broke_off() {
                let finding = "not all answered; they find the contrast, the size and the ROM";
                self.find("questions", Verdict::Note, finding)?;
            }
        }
        self.conclude_glass(&settings)?;
        let device = printable(&self.session.device.to_string());
        let program = match shlex::try_quote(&device) {
            Ok(device) if device != "usb" => format!("lcdbridge --device {device}"),
            _ => "lcdbridge".into(),
        };
        let suffix = if self.session.has(Capabilities::STORAGE) { " --save" } else { "" };
        self.report.conclude(&mut self.session.output, &program, suffix)
    }

    /// Lets the glass be repainted after the probe and the patterns. If that fails it is a problem, whatever they
    /// found.
    fn conclude_glass(&mut self, settings: &Settings) -> Result {
        match self.session.flush() {
            Err(Failure { cause: Cause::NoGlass, .. }) if self.report.has_problems() => Ok(()),
            Err(failure) if failure.cause == Cause::NoGlass => {
                if self.report.prescribes(Name::Module, settings.module) {
                    self.report.withdraw_prescription();
                }
                if has_two_controllers(settings) {
                    // The probe reaches only the first.
                    let finding = "The lower half of a 40x4 has a controller of its own, and that does not answer.\n\
                                   Check E2. If the module is smaller, set its size.";
                    self.find("e2", Verdict::Problem, finding)
                } else {
                    self.find("lcd", Verdict::Problem, &failure.to_string())
                }
            }
            outcome => outcome,
        }
    }

    /// Reports what one check has found.
    fn find(&mut self, check: &str, verdict: Verdict, finding: &str) -> Result {
        self.report.add(&mut self.session.output, check, verdict, finding)
    }

    fn check_bridge(&mut self, status: &Status) -> Result {
        let serial =
            if status.serial.is_empty() { String::new() } else { format!(", serial {:?}", status.serial) };
        self.find(
            "access",
            Verdict::Ok,
            &format!("{}{serial}", printable(&self.session.device.to_string())),
        )?;
        let hello = *self.session.lcd.hello();
        let versions = format!("{}, protocol {}", firmware(&hello), hello.protocol);
        if hello.protocol == VERSION {
            self.find("firmware", Verdict::Ok, &versions)?;
        } else {
            let remedy = if hello.protocol < VERSION { "`lcdbridge flash` updates it" } else { "update it" };
            self.find(
                "firmware",
                Verdict::Note,
                &format!("{versions}; this program speaks {VERSION}, so {remedy}"),
            )?;
        }
        if matches!(status.reset, ResetCause::Watchdog | ResetCause::Panic) {
            let cause = describe_reset(status.reset);
            let message = printable(&status.panic);
            self.find("restart", Verdict::Note, &format!("{cause} restarted the bridge\n{message}"))?;
        }
        if status.storage == Storage::Corrupt {
            self.find(
                "settings",
                Verdict::Note,
                "the saved settings are corrupt, so these are the factory's",
            )?;
        }
        Ok(())
    }

    fn check_lcd(&mut self, settings: &Settings) -> Result {
        if !self.session.has(Capabilities::READ_BACK) {
            let hint = "\nIf R/W is wired through a level shifter, try `lcdbridge --wiring 4bit-rw doctor`.";
            let hint = if settings.bus == LcdBus::Parallel { hint } else { "" };
            return self.find(
                "lcd",
                Verdict::Note,
                &format!("not tested, as the wiring is write-only{hint}"),
            );
        }
        let probe = self.session.lcd.probe()?;
        let unread = if settings.wiring.is_eight_bit() { "8bit" } else { "4bit" };
        if !probe.answers {
            return self.find(
                "lcd",
                Verdict::Problem,
                &format!(
                    "The LCD does not answer. Check its supply (pins 1 and 2), RS (4), R/W (5) and E (6).\n\
                 If R/W is tied to ground, run `lcdbridge config set wiring {unread}`."
                ),
            );
        }
        self.find("lcd", Verdict::Ok, "answers")?;
        self.check_lines(&probe)?;
        if probe.stuck_busy {
            self.report.prescribe(Name::Wiring, unread);
            self.find(
                "busy flag",
                Verdict::Problem,
                "The busy flag is stuck: it never clears. Do without it.",
            )?;
        }
        let Some(khz) = probe.oscillator_khz else { return Ok(()) };
        self.measured_khz = Some(khz);
        if khz < settings.oscillator_khz {
            self.report.prescribe(Name::OscillatorKhz, allowance_khz(khz));
            let finding = format!("{khz} kHz, slower than the {} kHz allowed for", settings.oscillator_khz);
            self.find("oscillator", Verdict::Note, &finding)?;
        } else {
            self.find("oscillator", Verdict::Ok, &format!("{khz} kHz"))?;
        }
        match self.session.flush() {
            // The size may be wrong, which the questions find out. `conclude_glass` reports this after them.
            Err(Failure { cause: Cause::NoGlass, .. }) if has_two_controllers(settings) => Ok(()),
            Err(Failure { cause: Cause::NoGlass, .. }) => self.find(
                "lcd",
                Verdict::Problem,
                "The lines work and the LCD does not start. Look for a loose joint.",
            ),
            outcome => outcome,
        }
    }

    fn check_lines(&mut self, probe: &Probe) -> Result {
        let faults = [
            (probe.stuck_low, "stuck low: shorted to ground, or open"),
            (probe.stuck_high, "stuck high: shorted to the supply, or open"),
            (probe.shorted, "shorted together"),
        ];
        let bad = probe.stuck_low | probe.stuck_high | probe.shorted;
        for (mask, fault) in faults.into_iter().filter(|&(mask, _)| mask != 0) {
            let lines = (0..8).filter(|line| mask >> line & 1 == 1);
            let names: Vec<String> = lines.map(|line| format!("DB{line} (pin {})", line + 7)).collect();
            let verb = if names.len() == 1 { "is" } else { "are" };
            self.find("data lines", Verdict::Problem, &format!("{} {verb} {fault}.", names.join(" and ")))?;
        }
        match bad {
            0 => self.find("data lines", Verdict::Ok, "each goes high and low by itself")?,
            // Only lines from DB0 to DB3 are bad, and 4-bit wiring does without those.
            1..0x10 => self.report.prescribe(Name::Wiring, "4bit-rw"),
            _ => {}
        }
        Ok(())
    }

    fn check_visibility(&mut self, settings: &Settings) -> Result {
        if settings.backlight == 0 {
            self.report.prescribe(Name::Backlight, "on");
            self.find("backlight", Verdict::Note, "off")?;
        }
        if !self.session.lcd.modes()?.display {
            self.find("display", Verdict::Note, "off; run `lcdbridge display on`")?;
        }
        let repairs = self.session.lcd.status()?.repairs;
        if repairs > 0 {
            let faults = counted(repairs as usize, "fault");
            self.find(
                "repairs",
                Verdict::Note,
                &format!("{faults} repaired since the start; check the supply and the wires"),
            )?;
        }
        Ok(())
    }
}

fn has_two_controllers(settings: &Settings) -> bool {
    settings.module.geometry().cells() > 80
}

/// The setting for a controller of this speed: a tenth less, for heat and age.
fn allowance_khz(khz: u16) -> u16 {
    (khz - khz / 10).div_euclid(5).saturating_mul(5).max(50)
}
