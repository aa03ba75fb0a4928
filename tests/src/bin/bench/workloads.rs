//! The section `workloads`: lcdbridge beside three other crates, on the same models.

use std::time::Duration;

use lcdbridge::Wiring;
use lcdbridge_sim::I2cSpeed;

use crate::image::{self, History, Path};
use crate::ms;
use crate::others::{self, Other};
use crate::targets::Targets;
use crate::workload::{Figures, Workload};

const FULL: Workload = Workload::Full(16, 2);

/// One way from an application to the glass.
#[derive(Clone, Copy, PartialEq)]
enum Contender {
    Image(Path),
    Other(Other),
}

const CONTENDERS: [(&str, Contender); 14] = {
    use Contender::{Image, Other as Crate};
    use I2cSpeed::{Fast, Standard};
    use lcdbridge_tests::peers::DataLines;
    [
        ("lcdbridge, USB, 8bit-rw", Image(Path::Usb(Wiring::EightBitRw))),
        ("lcdbridge, USB, 4bit-rw", Image(Path::Usb(Wiring::FourBitRw))),
        ("lcdbridge, USB, 8bit, 190 kHz LCD", Image(Path::Usb(Wiring::EightBit))),
        ("lcdbridge, USB, 4bit, 190 kHz LCD", Image(Path::Usb(Wiring::FourBit))),
        ("hd44780-driver, 8 bits", Crate(Other::Hd44780Driver(DataLines::Eight))),
        ("hd44780-driver, 4 bits", Crate(Other::Hd44780Driver(DataLines::Four))),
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

/// One workload, as one contender did it.
struct Run {
    contender: Contender,
    workload: Workload,
    figures: Figures,
}

/// Everything measured.
struct Results(Vec<Run>);

impl Results {
    fn of(&self, contender: Contender, workload: Workload) -> &Figures {
        let found = self.0.iter().find(|run| run.contender == contender && run.workload == workload);
        &found.expect("it was measured").figures
    }
}

/// Prints a table for each workload, and holds the results to their targets.
pub fn run(targets: &mut Targets) {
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
                Contender::Image(path) => image::measure(path, workload, History::Running),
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
            results.0.push(Run { contender, workload, figures });
        }
    }
    check(&results, targets);
}

fn check(results: &Results, targets: &mut Targets) {
    let image = |path, workload| results.of(Contender::Image(path), workload);
    let usb = |wiring, workload| image(Path::Usb(wiring), workload);
    let worst = |figure: &dyn Fn(Wiring) -> f64| Wiring::ALL.iter().copied().map(figure).fold(0.0, f64::max);
    let painted = |figures: &Figures| figures.painting.expect("it painted");
    let worst_40x4_over_40x2 = |time: &dyn Fn(&Figures) -> Duration| {
        worst(&|wiring| {
            let [large, small] = [4, 2].map(|rows| time(usb(wiring, Workload::Full(40, rows))));
            large.div_duration_f64(small)
        })
    };
    let painting = worst_40x4_over_40x2(&painted);
    let whole = worst_40x4_over_40x2(&|figures| figures.to_glass);
    let measured = format!("{painting:.2} times ({whole:.2} from the call)");
    targets.check("full 40x4", "at most 1.15 times a 40x2", measured, painting <= 1.15);

    for (work, workload, most) in
        [("one changed digit", Workload::Digit, 2), ("no change", Workload::Unchanged, 0)]
    {
        let transfers = worst(&|wiring| usb(wiring, workload).transfers as f64);
        targets.check(
            work,
            &format!("at most {most} LCD transfers"),
            transfers.to_string(),
            transfers <= most.into(),
        );
    }

    let bytes = image(Path::I2c, FULL).bytes.unwrap_or(u64::MAX);
    targets.check("full 16x2 from an I2C master", "at most 44 bytes written", bytes.to_string(), bytes <= 44);

    let most = Duration::from_millis(14);
    let alone = results.of(Contender::Other(Other::Sdk(I2cSpeed::Standard)), FULL).to_glass;
    targets.check(
        "full 16x2, PCF8574, SDK alone",
        "at most 14 ms",
        format!("{} ms", ms(alone)),
        alone <= most,
    );
    let on_bridge = image(Path::Pcf8574, FULL);
    let painting = painted(on_bridge);
    let measured = format!("{} ms ({} from the call)", ms(painting), ms(on_bridge.to_glass));
    targets.check("full 16x2, PCF8574 on the bridge", "at most 14 ms", measured, painting <= most);

    let full = usb(Wiring::EightBitRw, FULL);
    let packets = full.bytes.unwrap_or(u64::MAX).div_ceil(64);
    let measured = format!("{packets}; reply after {} ms", ms(full.blocked));
    let met = packets == 1 && full.blocked < FULL.limit(270) / 4;
    targets.check("full 16x2 over USB", "one OUT packet; no wait for the LCD", measured, met);

    let repaints = |wiring, time: Duration| time.div_duration_f64(usb(wiring, FULL).to_glass);
    let flood = |wiring| usb(wiring, Workload::Flood);
    let lag = worst(&|wiring| repaints(wiring, flood(wiring).to_glass - flood(wiring).blocked));
    targets.check("a flood's last screen", "on the glass within 2 repaints", format!("{lag:.2}"), lag <= 2.0);
    let still = worst(&|wiring| repaints(wiring, flood(wiring).longest_still));
    targets.check("rows in a flood", "none stands still for 2 repaints", format!("{still:.2}"), still < 2.0);

    let ours = |contender| matches!(contender, Contender::Image(_) | Contender::Other(Other::Sdk(_)));
    let violations: u64 =
        results.0.iter().filter(|run| ours(run.contender)).map(|run| run.figures.violations).sum();
    targets.check("all of lcdbridge's runs", "no violation", violations.to_string(), violations == 0);
}
