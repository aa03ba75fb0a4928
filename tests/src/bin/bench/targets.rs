//! The targets, each beside what was measured.

use std::time::Duration;

use lcdbridge::Wiring;
use lcdbridge_sim::I2cSpeed;

use crate::image::{self, Path};
use crate::others::Other;
use crate::workload::{Figures, Workload};
use crate::{Contender, Results, ms, scale};

const FULL: Workload = Workload::Full(16, 2);
const WIRINGS: [Wiring; 4] = [Wiring::EightBitRw, Wiring::FourBitRw, Wiring::EightBit, Wiring::FourBit];

/// Prints the table, and returns whether every target is met.
pub fn report(results: &Results) -> bool {
    println!("\n### Targets\n\n| Work | Target | Measured | |\n|---|---|---|---|");
    let mut all_met = true;
    let mut row = |work: &str, target: &str, measured: String, met: bool| {
        println!("| {work} | {target} | {measured} | {} |", if met { "met" } else { "MISSED" });
        all_met &= met;
    };
    let image = |path, workload| results.of(Contender::Image(path), workload);
    let usb = |wiring, workload| image(Path::Usb(wiring), workload);
    let worst = |figure: &dyn Fn(Wiring) -> f64| WIRINGS.map(figure).into_iter().fold(0.0, f64::max);

    // The controller's limit is a time on its bus, so painting is held to it. The whole is shown beside that.
    let times = |figures: &Figures| [figures.painting.expect("it painted"), figures.to_glass];
    for wiring in WIRINGS {
        let khz = image::oscillator_khz(Path::Usb(wiring));
        let percent = |time| 100.0 * FULL.limit(khz.into()).div_duration_f64(time);
        let [painting, whole] = times(usb(wiring, FULL)).map(percent);
        let target = format!("at least 90% of the limit at {khz} kHz");
        let measured = format!("{painting:.1}% ({whole:.1}% from the call)");
        row(&format!("full 16x2, {wiring}"), &target, measured, painting >= 90.0);
    }

    let time = |wiring, rows, which: usize| times(usb(wiring, Workload::Full(40, rows)))[which];
    let [painting, whole] =
        [0, 1].map(|which| worst(&|w| time(w, 4, which).div_duration_f64(time(w, 2, which))));
    let measured = format!("{painting:.2} times ({whole:.2} from the call)");
    row("full 40x4", "at most 1.15 times a 40x2", measured, painting <= 1.15);

    for (work, workload, most) in
        [("one changed digit", Workload::Digit, 2), ("no change", Workload::Unchanged, 0)]
    {
        let transfers = worst(&|wiring| usb(wiring, workload).transfers as f64);
        row(work, &format!("at most {most} LCD transfers"), transfers.to_string(), transfers <= most.into());
    }

    let bytes = image(Path::I2c, FULL).bytes.unwrap_or(u64::MAX);
    row("full 16x2 from an I2C master", "at most 44 bytes written", bytes.to_string(), bytes <= 44);

    let most = Duration::from_millis(14);
    let alone = results.of(Contender::Other(Other::Sdk(I2cSpeed::Standard)), FULL).to_glass;
    row("full 16x2, PCF8574, SDK alone", "at most 14 ms", format!("{} ms", ms(alone)), alone <= most);
    let [painting, whole] = times(image(Path::Pcf8574, FULL));
    let measured = format!("{} ms ({} from the call)", ms(painting), ms(whole));
    row("full 16x2, PCF8574 on the bridge", "at most 14 ms", measured, painting <= most);

    let full = usb(Wiring::EightBitRw, FULL);
    let packets = full.bytes.unwrap_or(u64::MAX).div_ceil(64);
    let measured = format!("{packets}; reply after {} ms", ms(full.blocked));
    let met = packets == 1 && full.blocked < FULL.limit(270) / 4;
    row("full 16x2 over USB", "one OUT packet; no wait for the LCD", measured, met);

    let repaints = |wiring, time: Duration| time.div_duration_f64(usb(wiring, FULL).to_glass);
    let flood = |wiring| usb(wiring, Workload::Flood);
    let lag = worst(&|wiring| repaints(wiring, flood(wiring).to_glass - flood(wiring).blocked));
    row("a flood's last screen", "on the glass within 2 repaints", format!("{lag:.2}"), lag <= 2.0);
    let still = worst(&|wiring| repaints(wiring, flood(wiring).longest_still));
    row("rows in a flood", "none stands still for 2 repaints", format!("{still:.2}"), still < 2.0);

    let ours = |contender| matches!(contender, Contender::Image(_) | Contender::Other(Other::Sdk(_)));
    let violations: u64 = results.0.iter().filter(|run| ours(run.0)).map(|run| run.2.violations).sum();
    row("all of lcdbridge's runs", "no violation", violations.to_string(), violations == 0);

    let ratio = scale::tenfold_script_ratio();
    row("a script 10 times as long", "at most 11 times the time", format!("{ratio:.1} times"), ratio <= 11.0);
    let [short, long] = [60, 1800].map(|seconds| scale::idle(seconds).peak_kib);
    // Two runs of one script differ by up to a few hundred KiB.
    let met = long < short + 512;
    row("1 and 30 virtual minutes", "the same peak memory", format!("{short} and {long} KiB"), met);
    all_met
}
