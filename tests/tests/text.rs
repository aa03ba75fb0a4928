//! Text beyond the ROM: whole screens that can be read, and that stand still. All is judged from the glass.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use lcdbridge::sim::{self, Link, Setup, Simulator};
use lcdbridge::{BarDirection, Cell, Display, Rom, Shown, TextBuf};
use lcdbridge_sim::rom::legend;
use lcdbridge_tests::legibility::{self, Verdict};

const STEP: Duration = Duration::from_millis(100);
const PANGRAM: [&str; 4] =
    ["Съешь же ещё этих", "мягких французских", "булок, да выпей же", "чаю, щедрый Жорж"];

/// A simulated display.
struct Panel {
    lcd: Display,
    sim: Simulator,
    rom: Rom,
}

impl Panel {
    fn new(size: &str, rom: Rom) -> Self {
        let (lcd, sim) = sim::open(Setup::new(size.parse().unwrap()).with_rom(rom), Link::Usb).unwrap();
        Self { lcd, sim, rom }
    }

    fn showing(size: &str, rows: &[&str]) -> Self {
        let mut panel = Self::new(size, Rom::A00);
        panel.print(rows);
        panel
    }

    /// Prints `rows`, and tells how the worst of their words shows on the glass.
    fn print(&mut self, rows: &[&str]) -> Verdict {
        self.lcd.print(rows.join("\n")).unwrap();
        legibility::worst(&self.sim.glass(), self.rom, rows)
    }

    fn write_row(&mut self, row: u8, text: &str) {
        self.lcd.write_at((row, 0), format!("{text:0$}", self.lcd.columns().into())).unwrap();
        self.sim.glass();
    }

    /// How the worst word of what `read` returns shows on the glass. There must be a word.
    fn worst(&mut self) -> Verdict {
        let glass = self.sim.glass();
        let words = legibility::verdicts(&glass, self.rom, &self.lcd.read().unwrap().lines());
        words.into_iter().map(|(_, verdict)| verdict).max().expect("the bridge has lost its text")
    }

    fn dots(&self, row: usize) -> Vec<Vec<u8>> {
        let glass = self.sim.glass();
        (0..glass.size().1).map(|column| glass.dots(row, column).to_vec()).collect()
    }

    /// Defines `count` glyphs, and shows them from the start of `row`.
    fn show_glyphs(&mut self, row: u8, count: u8) {
        let mut text = TextBuf::new();
        for number in 0..count {
            self.lcd.set_glyph(number, [number + 1; 8]).unwrap();
            text.push(Cell::Glyph(number)).unwrap();
        }
        self.lcd.write_at((row, 0), &text).unwrap();
    }
}

#[test]
fn text_stays_as_written_while_the_slots_allow() {
    for &rom in Rom::ALL {
        for rows in
            [["Привет, мир", ""], ["Καλημέρα", "5 €"], ["Hẹn giờ tưới", "Đã bật"], ["Zażółć gęślą", ""]]
        {
            let mut panel = Panel::new("16x2", rom);
            assert_eq!(panel.print(&rows), Verdict::AsWritten, "{rom}: {:?}", panel.sim.glass());
        }
    }
}

#[test]
fn text_goes_to_capitals_before_a_word_is_given_up() {
    let screens = [
        ["Включить чайник", "Подача воды"],
        ["Свежая выпечка", "Пицца и чай"],
        ["Σύνδεση δικτύου", "Παρακαλώ ψάξτε"],
    ];
    for &rom in Rom::ALL {
        for rows in screens {
            let mut panel = Panel::new("16x2", rom);
            assert!(panel.print(&rows) <= Verdict::InCapitals, "{rom}: {:?}", panel.sim.glass());
            let read = panel.lcd.read().unwrap().lines();
            assert_eq!(read.iter().map(|line| line.trim_end()).collect::<Vec<_>>(), rows);
        }
    }
}

#[test]
fn near_shapes_are_used_only_for_lack_of_slots() {
    assert!(
        Panel::showing("16x2", &["Запуск системы", "Нет данных"])
            .sim
            .glass()
            .shows("ЗАПУСК СИСТЕМЫ\nНЕТ ДАННЫХ")
    );
    let crowded = Panel::showing("16x2", &["Включить чайник", "Подача воды"]);
    assert!(crowded.sim.glass().shows("ВКЛЮЧИТb ЧАЙНИК\nПОДАЧА ВОДЫ"), "{:?}", crowded.sim.glass());
}

#[test]
fn a_word_that_cannot_be_had_by_shape_is_all_by_sound() {
    let mut panel = Panel::showing("20x4", &PANGRAM);
    assert_eq!(panel.worst(), Verdict::BySound, "{:?}", panel.sim.glass());
    let words = legibility::verdicts(&panel.sim.glass(), Rom::A00, &PANGRAM);
    assert!(words.iter().filter(|word| word.1 == Verdict::InCapitals).count() >= 6, "{words:?}");

    // The font has no `қ`, even where the ROM has all the other letters.
    let mut panel = Panel::new("16x2", Rom::T0);
    panel.print(&["Қазақ тілі"]);
    assert!(panel.sim.glass().shows("Kazak тілі"), "{:?}", panel.sim.glass());
}

#[test]
fn read_says_how_each_cell_shows() {
    let mut panel = Panel::showing("16x2", &["Включить чайник", "Подача воды"]);
    let shown: Vec<Shown> = panel.lcd.read_row(1).unwrap().iter().map(|cell| cell.1).collect();
    assert_eq!(shown[..3], [Shown::Cgram, Shown::Replaced('О'), Shown::Replaced('Д')]);
    assert_eq!(panel.lcd.read_row(0).unwrap()[7].1, Shown::Replaced('b'));
    assert_eq!(panel.lcd.read_row(0).unwrap()[0], (Cell::Char('В'), Shown::Lookalike));
}

#[test]
fn the_users_glyphs_come_before_words() {
    let mut panel = Panel::showing("16x2", &["Подача воды"]);
    panel.show_glyphs(1, 8);
    assert_eq!(panel.sim.glass().rows()[0].trim_end(), "Podaca vody");
    assert_eq!(panel.dots(1)[..8], (1..=8).map(|row| vec![row; 8]).collect::<Vec<_>>());
    panel.write_row(1, "");
    assert_eq!(panel.worst(), Verdict::AsWritten);
}

#[test]
fn a_unit_never_goes_to_capitals() {
    let mut panel = Panel::new("20x4", Rom::T0);
    panel.print(&["Καλημέρα κόσμε", "ψυγείο", "10 μF"]);
    let glass = panel.sim.glass();
    let reads_as = |c| legend::reads_as(Rom::T0, glass.codes(2)[3], glass.dots(2, 3), c);
    assert!(reads_as('μ') || reads_as('u'), "{glass:?}");
}

#[test]
fn a_row_stands_still_above_a_marquee() {
    for title in ["Подача воды", "Привет, дружочки", "Включить чайник"]
    {
        let mut panel = Panel::showing("16x2", &[title]);
        panel.lcd.marquee(1, STEP, "Да, но фальшивый экземпляр! В чащах юга жил бы цитрус").unwrap();
        let standing = panel.dots(0);
        let mut frames = BTreeSet::new();
        for _ in 0..120 {
            panel.sim.run_for(STEP);
            assert_eq!(panel.dots(0), standing, "{:?}", panel.sim.glass());
            assert!(panel.worst() < Verdict::Mixed, "{:?}", panel.sim.glass());
            frames.insert(panel.dots(1));
        }
        assert!(frames.len() > 50, "the marquee moved");
    }
}

#[test]
fn a_marquee_that_fits_keeps_its_case_from_end_to_end() {
    for (text, verdict) in [
        ("Привет, мир! Привет, мир!", Verdict::AsWritten),
        ("Нет воды, нет света, нет тепла и газа", Verdict::InCapitals),
    ] {
        let mut panel = Panel::new("16x2", Rom::A00);
        panel.lcd.marquee(0, STEP, text).unwrap();
        let mut frames = BTreeSet::new();
        for _ in 0..60 {
            assert_eq!(panel.worst(), verdict, "{:?}", panel.sim.glass());
            frames.insert(panel.dots(0));
            panel.sim.run_for(STEP);
        }
        assert!(frames.len() >= text.chars().count(), "the marquee did not reach its end");
    }
}

#[test]
fn a_text_that_has_stopped_scrolling_keeps_no_slots_from_one_that_goes_on() {
    let mut panel = Panel::new("16x2", Rom::A00);
    panel.lcd.marquee(0, STEP, "Привет, мир! Привет, мир!").unwrap();
    panel.lcd.marquee(1, STEP, "Да, но фальшивый экземпляр!").unwrap();
    assert!(panel.worst() >= Verdict::InCapitals, "{:?}", panel.sim.glass());
    panel.write_row(1, "");
    for _ in 0..30 {
        let before = panel.dots(0);
        panel.sim.run_for(STEP);
        assert_ne!(panel.dots(0), before, "the other text has stopped too");
        assert_eq!(panel.worst(), Verdict::AsWritten, "{:?}", panel.sim.glass());
    }
}

#[test]
fn a_marquee_on_one_half_of_a_40x4_takes_no_slots_from_the_other() {
    let mut panel = Panel::showing("40x4", &["Привет, дружочки"]);
    let standing = panel.dots(0);
    panel.lcd.marquee(3, STEP, format!("{:40}Нет воды, нет света, нет тепла и газа", "Нет")).unwrap();
    assert_eq!(panel.dots(0), standing);
    // The letters that do not fit as written are still off the glass.
    assert_eq!(panel.sim.glass().rows()[3].trim_end(), "HET");
}

#[test]
fn text_stands_still_beside_a_counter_and_a_bar() {
    // As written, this takes all eight slots.
    let mut panel = Panel::showing("20x4", &["Привет, дружочки"]);
    assert_eq!(panel.worst(), Verdict::AsWritten);
    panel.lcd.bar((2, 0), BarDirection::Right, 20, 1, 100).unwrap();
    let standing = panel.dots(0);
    for dots in 2..=100 {
        panel.lcd.bar((2, 0), BarDirection::Right, 20, dots, 100).unwrap();
        panel.write_row(1, &format!("{dots}% done"));
        assert_eq!(panel.dots(0), standing, "at {dots} dots");
    }
    panel.write_row(2, "");
    assert_eq!(panel.worst(), Verdict::AsWritten);
}

#[test]
fn a_row_gives_way_and_returns_but_does_not_flicker() {
    let mut panel = Panel::showing("16x2", &["Привет, дружочки"]);
    let mut looks = vec![panel.dots(0)];
    for _ in 0..10 {
        for text in ["Подача воды", ""] {
            panel.write_row(1, text);
            assert!(panel.worst() <= Verdict::InCapitals, "{:?}", panel.sim.glass());
            looks.push(panel.dots(0));
        }
    }
    let changes = looks.windows(2).filter(|pair| pair[0] != pair[1]).count();
    assert!((1..=3).contains(&changes), "{changes} changes");

    let mut panel = Panel::showing("16x2", &["Привет, дружочки", "Подача воды"]);
    assert_eq!(panel.worst(), Verdict::InCapitals);
    assert_eq!(panel.print(&["Привет, дружочки"]), Verdict::AsWritten);
}

#[test]
fn text_that_is_typed_letter_by_letter_ends_as_readable_as_if_printed() {
    let mut panel = Panel::new("16x2", Rom::A00);
    let mut typed = String::new();
    for letter in "Включить чайник\nПодача воды".chars() {
        panel.lcd.write(letter.to_string()).unwrap();
        typed.push(letter);
        let glass = panel.sim.glass();
        let rows: Vec<&str> = typed.lines().collect();
        assert!(legibility::worst(&glass, panel.rom, &rows) <= Verdict::InCapitals, "{glass:?}");
    }
}

#[test]
fn no_history_of_edits_leaves_a_mixed_word() {
    let words: Vec<&str> =
        "Съешь ещё этих мягких французских булок чаю Їжак ґанок Ξεσκεπάζω την ψυχοφθόρα βδελυγμία η \
                            Tưới nước được người Đường Größe Übung żółć příliš ok 42 € ▶ «да» об'єкт"
            .split_whitespace()
            .collect();
    let mut judged = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let size = ["16x1", "16x2", "20x4", "40x4"][rng.usize(..4)];
        let mut panel = Panel::new(size, Rom::ALL[rng.usize(..4)]);
        for _ in 0..25 {
            let row = rng.u8(..panel.lcd.rows());
            let columns = panel.lcd.columns();
            let text =
                (0..rng.usize(..9)).map(|_| words[rng.usize(..words.len())]).collect::<Vec<_>>().join(" ");
            match rng.u8(..8) {
                0 => panel.show_glyphs(row, rng.u8(1..8)),
                1 => panel.lcd.marquee(row, STEP, &text).unwrap(),
                2 => panel.lcd.bar((row, 0), BarDirection::Right, 5, rng.u32(..=25), 25).unwrap(),
                3 => {
                    _ = panel.lcd.write_at((row, rng.u8(..columns)), ["a", " ", "7"][rng.usize(..3)]).unwrap()
                }
                _ => panel.write_row(row, &text.chars().take(columns.into()).collect::<String>()),
            }
            panel.sim.run_for(STEP * rng.u32(..3));
            let glass = panel.sim.glass();
            let verdicts = legibility::verdicts(&glass, panel.rom, &panel.lcd.read().unwrap().lines());
            assert!(
                verdicts.iter().all(|word| word.1 != Verdict::Mixed),
                "seed {seed}: {verdicts:?} {glass:?}"
            );
            judged += verdicts.iter().filter(|word| !word.0.is_ascii()).count();
        }
    }
    assert!(judged > 3_000, "only {judged} words beyond ASCII were judged");
}

#[test]
fn a_covered_page_reads_as_it_will_show() {
    let mut panel = Panel::showing("16x2", &["Включить чайник", "Подача воды"]);
    let in_front = panel.lcd.read().unwrap();
    panel.lcd.select_page("cover").unwrap();
    assert_eq!(panel.print(&["Ξεσκεπάζω την", "ψυχοφθόρα"]), Verdict::InCapitals);
    panel.lcd.select_page("main").unwrap();
    assert_eq!(panel.lcd.read().unwrap(), in_front);
}

#[test]
fn a_cell_leaves_a_glyph_before_the_glyph_is_redefined() {
    let glyph = |text: &str| TextBuf::new().push_str(text).unwrap().push(Cell::Glyph(0)).unwrap().clone();
    let mut panel = Panel::new("16x2", Rom::A00);
    panel.show_glyphs(0, 1);
    panel.sim.glass();
    panel.lcd.begin().unwrap();
    panel.lcd.set_glyph(0, [0x1f; 8]).unwrap();
    panel.lcd.write_at((0, 0), glyph("x")).unwrap();
    panel.lcd.commit().unwrap();
    let glass = panel.sim.glass();
    assert_eq!((glass.codes(0)[0], glass.dots(0, 1)), (b'x', &[0x1f; 8][..]));
    assert_eq!(panel.sim.bench().lcd(|lcd| lcd.counters().slot_overwrites), 0);
}
