//! What no bus can tell: the contrast, the size and the ROM. Patterns show them, and the user reads the glass.

use lcdbridge::{
    Capabilities, Cell, CursorStyle, Entry, LcdBus, Module, Rom, Setting, Settings, TextBuf, Wiring,
};

use super::{Examination, SLOW_KHZ, interview::Choice, report::Verdict};
use crate::{
    commands::{config::screen_text, settings::Name},
    failure::{Cause, Failure, Result},
};

/// A pattern for all of DDRAM, with a letter wherever some size of glass has a right-hand corner.
const RULER: [&str; 4] = [
    "-------A-------B---C---D---------------E",
    "-------F-------G---H---J-------K-------L",
    "----------------------------------------",
    "---------------------------------------M",
];

/// The letters in the top right and bottom right corners of each size.
const CORNERS: [(&str, &str); 11] = [
    ("aa", "8x1"),
    ("bb", "16x1-linear"),
    ("ff", "16x1"),
    ("af", "8x2"),
    ("bg", "16x2"),
    ("ch", "20x2"),
    ("dj", "24x2"),
    ("el", "40x2"),
    ("bk", "16x4"),
    ("cl", "20x4"),
    ("em", "40x4"),
];

/// A code that looks quite different in each ROM.
const TELLTALE: u8 = 0xc7;
const ROMS: [Choice<Rom>; 4] = [
    Choice::new("a00", "ﾇ, a Japanese sign like a 7 with a stroke through it", Rom::A00),
    Choice::new("a02", "Ç, a C with a tail", Rom::A02),
    Choice::new("0b", "→, an arrow", Rom::B0),
    Choice::new("0t", "я, a small R facing left", Rom::T0),
];

#[derive(Clone, Copy)]
enum Look {
    Clear,
    Faint,
    Dark,
    Blocks,
    Garbled,
}

const LOOKS: [Choice<Look>; 5] = [
    Choice::new("clear", "dashes and a few capital letters", Look::Clear),
    Choice::new("faint", "nothing, or too faint to read", Look::Faint),
    Choice::new("dark", "dark boxes behind the text, or in every cell", Look::Dark),
    Choice::new("blocks", "solid blocks in one half of the cells, and nothing in the others", Look::Blocks),
    Choice::new("garbled", "other characters", Look::Garbled),
];

/// Whether the controller takes text as fast as the settings send it.
#[derive(Clone, Copy)]
enum Pace {
    KeepsUp,
    TooSlow,
}

/// The settings that are put back afterwards.
const CHANGED_BY_PATTERNS: [Name; 5] =
    [Name::Module, Name::Wiring, Name::OscillatorKhz, Name::Backlight, Name::Contrast];

/// After this many rounds the contrast is not what is wrong.
const CONTRAST_ROUNDS: usize = 8;

impl Examination<'_> {
    /// Shows the patterns, and then puts the settings and the screen back.
    pub(super) fn show_patterns(&mut self, settings: &Settings) -> Result {
        let lcd = &mut self.session.lcd;
        let modes = lcd.modes()?;
        let text = match screen_text(lcd) {
            Err(Failure { cause: Cause::NoGlass, .. }) => TextBuf::new(),
            text => text?,
        };
        let outcome = self.identify(settings);

        let mut original = settings.to_list();
        original.retain(|setting| CHANGED_BY_PATTERNS.contains(&setting.name()));
        let lcd = &mut self.session.lcd;
        lcd.configure(&original)?;
        lcd.print(&text)?;
        lcd.set_entry(modes.entry)?;
        modes.cursor.map_or(Ok(()), |at| lcd.move_to(at))?;
        lcd.set_cursor(modes.cursor_style)?;
        lcd.set_display(modes.display)?;
        outcome
    }

    fn identify(&mut self, settings: &Settings) -> Result {
        // The largest size reaches every cell of any other. Its second controller may not be there to be read.
        let largest = size(if settings.bus == LcdBus::Parallel { "40x4" } else { "40x2" })?;
        let unread = if settings.wiring.is_eight_bit() { Wiring::EightBit } else { Wiring::FourBit };
        let slow_khz = self.measured_khz.unwrap_or(SLOW_KHZ).min(SLOW_KHZ).min(settings.oscillator_khz);
        let lcd = &mut self.session.lcd;
        lcd.configure(&[
            Setting::Module(largest),
            Setting::Wiring(unread),
            Setting::OscillatorKhz(super::allowance_khz(slow_khz)),
            Setting::Backlight(if settings.backlight == 0 { 100 } else { settings.backlight }),
        ])?;
        lcd.set_display(true)?;
        lcd.set_cursor(CursorStyle::Off)?;
        lcd.set_entry(Entry::default())?;
        lcd.print(RULER[..lcd.rows().into()].join("\n"))?;

        if self.find_contrast(settings)?.is_none() {
            return Ok(());
        }
        let Some(module) = self.find_size(settings)? else { return Ok(()) };
        if self.find_rom(module)?.is_some() && self.measured_khz.is_none() {
            self.try_full_speed(settings)?;
        }
        Ok(())
    }

    /// The contrast at which the pattern can be read, if there is one.
    fn find_contrast(&mut self, settings: &Settings) -> Result<Option<u8>> {
        const NO_START: &str =
            "The LCD has power and is not being started. Check E, RS, and that R/W is low.";
        const WRONG_BITS: &str = "The LCD gets wrong bits. Check the order of DB4 to DB7, and each joint.";
        const NO_CONTRAST: &str =
            "No contrast gives a clear picture. Check the supply, ground and VO (pin 3).";
        let can_set = self.session.has(Capabilities::LEVELS);
        let mut level = settings.contrast;
        let mut low = 0;
        let mut high = 100;
        let mut wiring_problem = None;
        for _ in 0..CONTRAST_ROUNDS {
            let question = if can_set {
                format!(
                    "At contrast {level}, what does the glass show? If it has a potentiometer, turn that."
                )
            } else {
                "Turn the backpack's potentiometer for the best picture. What does the glass show?".into()
            };
            match self.interview.choose(self.session, &question, &LOOKS)? {
                None => return Ok(None),
                Some(Look::Clear) if can_set => {
                    self.report.prescribe(Name::Contrast, level);
                    return self.find("contrast", Verdict::Ok, &level.to_string()).map(|()| Some(level));
                }
                Some(Look::Clear) => return Ok(Some(level)),
                Some(Look::Faint) => low = level,
                Some(Look::Dark) => high = level,
                Some(Look::Blocks) => wiring_problem = Some(NO_START),
                Some(Look::Garbled) => wiring_problem = Some(WRONG_BITS),
            }
            if wiring_problem.is_some() {
                break;
            }
            level = u8::midpoint(low, high);
            self.session.lcd.set_contrast(level)?;
        }
        let other_wiring = match settings.bus {
            _ if wiring_problem.is_none() => "",
            LcdBus::Pcf8574 { .. } => "\nThe backpack may have other pins: try pcf8574:…:mjkdz or :lcdproc.",
            LcdBus::Parallel if settings.wiring.is_eight_bit() => "\nIf DB0 to DB3 are not wired, use 4bit.",
            _ => "",
        };
        let problem = wiring_problem.unwrap_or(NO_CONTRAST);
        self.report.withdraw_prescription();
        self.find("glass", Verdict::Problem, &format!("{problem}{other_wiring}")).map(|()| None)
    }

    fn find_size(&mut self, settings: &Settings) -> Result<Option<Module>> {
        let question = "Type the letter in the top right corner, then the one in the bottom right corner, such as BG.\n\
                        If there is one row, type its last letter.";
        let found = self.interview.ask(self.session, question, |answer| {
            let letters = answer.replace(' ', "");
            let fits = |(corners, name): &&(&str, &str)| {
                [&letters, &letters.repeat(2)].iter().any(|typed| typed == corners) || answer == *name
            };
            CORNERS.iter().find(fits).map(|(_, name)| *name)
        })?;
        let Some(name) = found else { return Ok(None) };
        // A part number says more than its size.
        let module = Some(size(name)?)
            .filter(|new| new.geometry() != settings.module.geometry())
            .unwrap_or(settings.module);
        let split = if module.geometry().split { ", split into two halves" } else { "" };
        self.find("size", Verdict::Ok, &format!("{name}{split}"))?;
        self.report.prescribe(Name::Module, module);
        self.session.lcd.configure(&[Setting::Module(module)])?;
        Ok(Some(module))
    }

    fn find_rom(&mut self, module: Module) -> Result<Option<Rom>> {
        let mut text = TextBuf::new();
        text.push_str("ROM (")?.push(Cell::Code(TELLTALE))?.push_str(")")?;
        self.session.lcd.print(&text)?;
        let rom = self.interview.choose(self.session, "Which sign is between the brackets?", &ROMS)?;
        if let Some(rom) = rom {
            self.find("rom", Verdict::Ok, &rom.to_string())?;
            self.report
                .prescribe(Name::Rom, if rom == module.rom() { "auto".into() } else { rom.to_string() });
        }
        Ok(rom)
    }

    /// The patterns so far were written slowly. A slow controller that cannot be timed drops characters now.
    fn try_full_speed(&mut self, settings: &Settings) -> Result {
        let lcd = &mut self.session.lcd;
        lcd.configure(&[Setting::OscillatorKhz(settings.oscillator_khz)])?;
        lcd.print("12345678")?;
        let choices = [Choice::new("yes", "", Pace::KeepsUp), Choice::new("no", "", Pace::TooSlow)];
        let khz = settings.oscillator_khz;
        match self.interview.choose(self.session, "Does it show 12345678, and nothing else?", &choices)? {
            Some(Pace::KeepsUp) => {
                self.find("speed", Verdict::Ok, &format!("the LCD keeps up with timing for {khz} kHz"))
            }
            Some(Pace::TooSlow) => {
                self.report.prescribe(Name::OscillatorKhz, super::allowance_khz(SLOW_KHZ.min(khz)));
                self.find(
                    "speed",
                    Verdict::Problem,
                    &format!("The LCD's oscillator is slower than {khz} kHz."),
                )
            }
            None => Ok(()),
        }
    }
}

fn size(name: &str) -> Result<Module> {
    name.parse().map_err(Failure::other)
}
