//! The section `planning`: how long the image takes to fit the hardest texts to a 40x4.
//!
//! Each case is a change of page, so no time goes to decoding text. It is timed from the call to the first pulse on E,
//! by which both controllers have their plans.

use std::time::Duration;

use lcdbridge::{Geometry, MAX_TEXT, Module, Setting, Wiring};
use lcdbridge_tests::emulator::{Rig, Setup};

use crate::ms;
use crate::targets::Targets;

const ALLOWED: Duration = Duration::from_millis(2);
const COLUMNS: usize = 40;

/// A text that is repeated to fill the glass.
struct Sample {
    name: &'static str,
    text: &'static str,
}

const SAMPLES: [Sample; 15] = {
    const fn sample(name: &'static str, text: &'static str) -> Sample {
        Sample { name, text }
    }
    [
        sample("Russian", "Съешь же ещё этих мягких французских булок да выпей чаю "),
        sample("Russian with no spaces", "СъешьжеещёэтихмягкихфранцузскихбулокЩ"),
        sample("Russian that fits the slots", "Нет связи. Нет сети. "),
        sample("words of one letter", "ж ф щ ю я б г д з и й л п ц ч ш ъ ы э "),
        sample("Vietnamese vowels", "ạảấ ầẩẫ ậắằ ẳẵặ ẹẻẽ ếềể ễệỉ ịọỏ ốồổ ỗộớ ờởỡ "),
        sample("Vietnamese vowels with no spaces", "ạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡ"),
        sample("polytonic Greek", "ἀρχῇ ἦν ὁ λόγος καὶ ὁ λόγος ἦν πρὸς τὸν θεόν "),
        sample("Kazakh letters and signs by turns", "қ€ң₽ғ★ү♥ә♪ұ✓һ✗ж↑"),
        sample("letters and signs by turns", "ж€ф₽щ★ю♥я♪б✓г✗д↑з↓и▲й▼л◆п○ц●ч☺ш⌂ъ‰ы№э™"),
        sample("polytonic letters and signs by turns", "ἀ€ἦ₽ὁ★ὶ♥ῇ♪ῷ✓ᾶ✗ἐ↑ἔ↓ὑ▲ὖ▼ἰ⇒ῶ⇐ἠ↵ὸ⇑"),
        sample("signs", "€₽₴₹₺₩₿℃℉‰№™≤≥≠≈↑↓↔↕▲▼◀▶●○□◆◇★✓✗♥♪♫☺☹"),
        sample("blocks", "▁▂▃▄▅▆▇▏▎▍▌▋▊▉▀░▒▓"),
        sample("hiragana", "いろはにほへとちりぬるをわかよたれそつねならむ"),
        sample("signs that the font lacks", "╔═╗║╚╝╠╣╦╩╬①②③⑤⑧⇔◐◑"),
        sample("kanji and emoji", "春夏秋冬東西南北😀🚀🌧🔥"),
    ]
};

/// What a row holds on the two pages.
#[derive(Clone, Copy, PartialEq)]
enum Row {
    New,
    /// The same on both. Its controller's text is then fitted twice: round this row, and afresh.
    Standing,
    /// The longest marquee that there can be.
    Scrolling,
}

/// The two rows of each controller.
struct Layout {
    name: &'static str,
    rows: [Row; 2],
}

const LAYOUTS: [Layout; 4] = [
    Layout { name: "All rows new", rows: [Row::New, Row::New] },
    Layout { name: "Two new, two standing", rows: [Row::New, Row::Standing] },
    Layout { name: "Four marquees", rows: [Row::Scrolling, Row::Scrolling] },
    Layout { name: "Two marquees, two standing", rows: [Row::Scrolling, Row::Standing] },
];

struct Page {
    name: &'static str,
    /// Starts each row that changes. It needs a slot, since the address of a cell that needs none would be sent before
    /// the plan is made.
    first_letter: char,
    /// How far into the sample those rows start.
    offset: usize,
}

const PAGES: [Page; 2] =
    [Page { name: "one", first_letter: 'ж', offset: 0 }, Page { name: "two", first_letter: 'ф', offset: 1 }];

pub fn run(targets: &mut Targets) {
    let names: Vec<&str> = LAYOUTS.iter().map(|layout| layout.name).collect();
    println!("\n### Planning a 40x4\n\nMilliseconds from the call to the first pulse.\n");
    println!("| Text | {} |\n|---|--:|--:|--:|--:|", names.join(" | "));
    let module = Module::Size(Geometry::new(COLUMNS as u8, 4).expect("a size"));
    let setup = Setup { module, wiring: Wiring::EightBitRw, ..Setup::default() };
    let rig = Rig::new(setup, &[Setting::RepairMs(Some(0)), Setting::RotateMs(0)]);
    let mut worst = Duration::ZERO;
    for sample in &SAMPLES {
        print!("| {} |", sample.name);
        for layout in &LAYOUTS {
            PAGES.iter().for_each(|page| fill(&rig, page, sample, layout));
            let time = time_page_changes(&rig);
            print!(" {} |", ms(time));
            worst = worst.max(time);
        }
        println!();
    }
    rig.assert_no_violation();
    targets.check("planning the worst 40x4", "under 2 ms", format!("{} ms", ms(worst)), worst < ALLOWED);
}

fn fill(rig: &Rig, page: &Page, sample: &Sample, layout: &Layout) {
    let mut lcd = rig.usb();
    lcd.select_page(page.name).unwrap();
    for (row, &kind) in (0..4).zip(layout.rows.iter().cycle()) {
        let endless = sample.text.chars().cycle().skip(7 * usize::from(row));
        let changing = [page.first_letter].into_iter().chain(endless.clone().skip(page.offset));
        match kind {
            Row::New => _ = lcd.write_at((row, 0), String::from_iter(changing.take(COLUMNS))).unwrap(),
            Row::Standing => _ = lcd.write_at((row, 0), String::from_iter(endless.take(COLUMNS))).unwrap(),
            Row::Scrolling => {
                let text = String::from_iter(changing.take(MAX_TEXT));
                let longest = &text[..text.floor_char_boundary(MAX_TEXT)];
                lcd.marquee(row, Duration::from_secs(60), longest).unwrap();
            }
        }
    }
}

/// The slower of the changes from each page to the other.
fn time_page_changes(rig: &Rig) -> Duration {
    let mut lcd = rig.usb();
    let [_setting_the_scene, there, back] = [0, 1, 0].map(|page| {
        lcd.select_page(PAGES[page].name).unwrap();
        lcd.flush().unwrap();
        rig.run_ms(1);
        rig.board().take_first_pulse();
        let called = rig.board().now();
        lcd.show_page().and_then(|()| lcd.flush()).unwrap();
        rig.board().take_first_pulse().map(|pulse| pulse - called)
    });
    there.expect("the pages differ").max(back.expect("the pages differ"))
}
