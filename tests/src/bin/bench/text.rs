//! The section `text`: how many real messages can be read from the glass, in each language and on each ROM.

use std::ops::RangeInclusive;

use lcdbridge::sim::{self, Link, Setup};
use lcdbridge::{Geometry, Module, Rom, Setting, Wiring};
use lcdbridge_tests::legibility::{Verdict, slots_for_cyrillic, verdicts};

use crate::messages;
use crate::targets::Targets;

const SLOTS: usize = 8;

/// A glass, and how many of its rows a message must take.
struct Fill {
    name: &'static str,
    columns: u8,
    rows: RangeInclusive<usize>,
}

/// The targets are for messages that take more than half of the glass. The last column is the hardest of those.
const FILLS: [Fill; 3] = [
    Fill { name: "16x2", columns: 16, rows: 2..=2 },
    Fill { name: "20x4", columns: 20, rows: 3..=4 },
    Fill { name: "20x4, all four rows", columns: 20, rows: 4..=4 },
];

struct Language {
    code: &'static str,
    name: &'static str,
    /// The percentage of messages that must show by shape on a00, for the first of the [`FILLS`].
    targets: &'static [f64],
}

const CYRILLIC: &[f64] = &[98.0, 80.0];
const LATIN: &[f64] = &[100.0, 99.0];

const LANGUAGES: [Language; 13] = {
    const fn language(code: &'static str, name: &'static str, targets: &'static [f64]) -> Language {
        Language { code, name, targets }
    }
    [
        language("ru", "Russian", CYRILLIC),
        language("uk", "Ukrainian", CYRILLIC),
        language("bg", "Bulgarian", CYRILLIC),
        language("el", "Greek", &[98.0, 98.0]),
        language("vi", "Vietnamese", &[95.0]),
        language("de", "German", LATIN),
        language("fr", "French", LATIN),
        language("es", "Spanish", LATIN),
        language("pt", "Portuguese", LATIN),
        language("pl", "Polish", LATIN),
        language("cs", "Czech", LATIN),
        language("hu", "Hungarian", LATIN),
        language("tr", "Turkish", LATIN),
    ]
};

#[derive(Default)]
struct Tally {
    screens: usize,
    /// Screens on which every letter has its own shape or its capital's.
    screens_by_shape: usize,
    words: usize,
    words_by_shape: usize,
    mixed_words: usize,
    /// Screens that have a word by sound, though eight slots could have held all their Cyrillic letters.
    needless_losses: usize,
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole as f64
}

pub fn run(targets: &mut Targets) {
    println!(
        "\n### Text\n\nThe percentage of messages that show every letter by shape, and in brackets of words.\n"
    );
    let roms: Vec<String> = Rom::ALL.iter().map(Rom::to_string).collect();
    println!("| Language | Glass | Messages | {} |\n|---|---|--:|--:|--:|--:|--:|", roms.join(" | "));
    let mut words = 0;
    let mut mixed_words = 0;
    let mut needless_losses = 0;
    for language in &LANGUAGES {
        let all = messages::all(language.code);
        for (index, fill) in FILLS.iter().enumerate() {
            let screens = messages::wrapped(&all, fill.columns.into(), fill.rows.clone());
            assert!(screens.len() >= 100, "too few messages in {} for {}", language.name, fill.name);
            print!("| {} | {} | {} |", language.name, fill.name, screens.len());
            for &rom in Rom::ALL {
                let tally = show_all(&screens, fill, rom);
                let by_shape = percent(tally.screens_by_shape, tally.screens);
                print!(" {by_shape:.1} ({:.1}) |", percent(tally.words_by_shape, tally.words));
                words += tally.words;
                mixed_words += tally.mixed_words;
                if language.targets == CYRILLIC && rom == Rom::A00 {
                    needless_losses += tally.needless_losses;
                }
                if let Some(&least) = language.targets.get(index).filter(|_| rom == Rom::A00) {
                    let work = format!("{}, {}, a00", language.name, fill.name);
                    targets.check(
                        &work,
                        &format!("{least}% by shape"),
                        format!("{by_shape:.1}%"),
                        by_shape >= least,
                    );
                }
            }
            println!();
        }
    }
    let measured = format!("{mixed_words} of {words}");
    targets.check("every language and ROM", "no word mixes shape and sound", measured, mixed_words == 0);
    let target = "no message is given up that eight slots could hold";
    targets.check("Cyrillic, a00", target, needless_losses.to_string(), needless_losses == 0);
}

/// Prints one message after the other on the same display, so that each meets the slots that the last has left.
fn show_all(screens: &[Vec<String>], fill: &Fill, rom: Rom) -> Tally {
    let size = Geometry::new(fill.columns, *fill.rows.end() as u8).expect("a size");
    let setup = Setup::new(Module::Size(size)).with_rom(rom).with_wiring(Wiring::EightBit);
    let (mut lcd, sim) = sim::open(setup.with_setting(Setting::RepairMs(Some(0))), Link::Usb).unwrap();
    let mut tally = Tally::default();
    for rows in screens {
        lcd.print(rows.join("\n")).unwrap();
        let words = verdicts(&sim.glass(), rom, rows);
        let by_shape = words.iter().filter(|(_, verdict)| *verdict <= Verdict::InCapitals).count();
        tally.screens += 1;
        tally.screens_by_shape += usize::from(by_shape == words.len());
        tally.needless_losses +=
            usize::from(by_shape < words.len() && slots_for_cyrillic(rom, rows) <= SLOTS);
        tally.words += words.len();
        tally.words_by_shape += by_shape;
        tally.mixed_words += words.iter().filter(|(_, verdict)| *verdict == Verdict::Mixed).count();
    }
    tally
}
