//! `cargo xtask bench`: lcdbridge beside three other crates, on the same models and in virtual time.
//!
//! It prints the tables of docs/performance.md, and exits 1 if a target is missed.

mod image;
mod others;
mod scale;
mod targets;
mod workload;

use std::process::ExitCode;
use std::time::Duration;

use lcdbridge::Wiring;
use lcdbridge_sim::I2cSpeed;

use crate::image::Path;
use crate::others::Other;
use crate::workload::{Figures, Workload};

/// One way from an application to the glass.
#[derive(Clone, Copy, PartialEq)]
enum Contender {
    Image(Path),
    Other(Other),
}

const CONTENDERS: [(&str, Contender); 14] = {
    use Contender::{Image, Other as Crate};
    use I2cSpeed::{Fast, Standard};
    [
        ("lcdbridge, USB, 8bit-rw", Image(Path::Usb(Wiring::EightBitRw))),
        ("lcdbridge, USB, 4bit-rw", Image(Path::Usb(Wiring::FourBitRw))),
        ("lcdbridge, USB, 8bit, 190 kHz LCD", Image(Path::Usb(Wiring::EightBit))),
        ("lcdbridge, USB, 4bit, 190 kHz LCD", Image(Path::Usb(Wiring::FourBit))),
        ("hd44780-driver, 8 bits", Crate(Other::Hd44780Driver { eight_bit: true })),
        ("hd44780-driver, 4 bits", Crate(Other::Hd44780Driver { eight_bit: false })),
        ("lcdbridge, I2C 100 kHz, 4bit-rw", Image(Path::I2c)),
        ("lcdbridge, USB, PCF8574 100 kHz", Image(Path::Pcf8574)),
        ("lcdbridge SDK alone, PCF8574 100 kHz", Crate(Other::Sdk(Standard))),
        ("i2c-character-display, PCF8574 100 kHz", Crate(Other::CharacterDisplay(Standard))),
        ("lcd-lcm1602-i2c, PCF8574 100 kHz", Crate(Other::Lcm1602)),
        ("hd44780-driver, PCF8574 100 kHz", Crate(Other::Hd44780DriverI2c)),
        ("lcdbridge SDK alone, PCF8574 400 kHz", Crate(Other::Sdk(Fast))),
        ("i2c-character-display, PCF8574 400 kHz", Crate(Other::CharacterDisplay(Fast))),
    ]
};

/// Everything measured.
struct Results(Vec<(Contender, Workload, Figures)>);

impl Results {
    fn of(&self, contender: Contender, workload: Workload) -> &Figures {
        let found = self.0.iter().find(|(c, w, _)| (*c, *w) == (contender, workload));
        &found.expect("it was measured").2
    }
}

fn ms(duration: Duration) -> String {
    let ms = duration.as_secs_f64() * 1e3;
    format!("{ms:.*}", if ms < 10.0 { 3 } else { 1 })
}

fn main() -> ExitCode {
    let mut results = Results(Vec::new());
    for workload in Workload::ALL {
        let limits = [270, 190].map(|khz| ms(workload.limit(khz)));
        println!(
            "\n### {workload}\n\nTimes in ms. The limit is {}, or {} at 190 kHz.\n",
            limits[0], limits[1]
        );
        println!(
            "| | To the glass | Painting | Caller blocked | Bytes written | LCD transfers | Violations |"
        );
        println!("|---|--:|--:|--:|--:|--:|--:|");
        for (name, contender) in CONTENDERS {
            let figures = match contender {
                Contender::Image(path) => image::measure(path, workload),
                Contender::Other(other) => others::measure(other, workload),
            };
            let Some(figures) = figures else { continue };
            let Figures { to_glass, blocked, bytes, transfers, violations, .. } = figures;
            let painting = figures.painting.map_or("–".into(), ms);
            let bytes = bytes.map_or("–".into(), |bytes| bytes.to_string());
            println!(
                "| {name} | {} | {painting} | {} | {bytes} | {transfers} | {violations} |",
                ms(to_glass),
                ms(blocked)
            );
            results.0.push((contender, workload, figures));
        }
    }
    if targets::report(&results) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
