//! Who gets the slots when there are too few, by the rules of docs/text.md.

use lcdbridge::sim::{Link, Simulator};
use lcdbridge::{BarDirection, Cell, Direction, Display, Field, Overflow, Rom, Setting, Shown, TextBuf};
use lcdbridge_tests::legibility::Verdict::{AsWritten, BySound, InCapitals, Mixed};
use lcdbridge_tests::legibility::{self, Verdict};

use crate::{MILLISECOND, open, setup};

/// As written it takes all eight slots of ROM a00, and in capitals it leaves some.
const EIGHT_SLOTS: &str = "Привет, дружочки";
const STEP: std::time::Duration = MILLISECOND.saturating_mul(100);

/// A 20x4 with ROM a00.
struct Panel {
    lcd: Display,
    sim: Simulator,
}

impl Panel {
    /// Glyphs in the last row take all the slots but `free`.
    fn with_free_slots(free: u8) -> Self {
        let (mut lcd, sim) = open(setup("20x4"), Link::Usb);
        let mut glyphs = TextBuf::new();
        for number in 0..8 - free {
            lcd.set_glyph(number, [number + 1; 8]).unwrap();
            glyphs.push(Cell::Glyph(number)).unwrap();
        }
        lcd.write_at((3, 0), &glyphs).unwrap();
        sim.glass();
        Self { lcd, sim }
    }

    /// Replaces a row, and returns how each of its words shows.
    fn write(&mut self, row: u8, text: &str) -> Vec<Verdict> {
        self.lcd.field((row, 0), Field::REST, text).unwrap();
        self.words(row)
    }

    fn words(&mut self, row: u8) -> Vec<Verdict> {
        let glass = self.sim.glass();
        let mut rows = vec![String::new(); row.into()];
        rows.push(self.lcd.read().unwrap().lines().swap_remove(row.into()));
        legibility::verdicts(&glass, Rom::A00, &rows).into_iter().map(|(_, verdict)| verdict).collect()
    }

    fn text(&self, row: usize) -> String {
        self.sim.glass().rows()[row].trim_end().into()
    }
}

#[test]
fn the_word_with_the_rarest_letters_is_the_first_to_be_spelt_by_sound() {
    let verdicts = |text| Panel::with_free_slots(2).write(0, text);
    assert_eq!(verdicts("ЖЮК ДОЛ ЛАД"), [BySound, AsWritten, AsWritten]);
    assert_eq!(verdicts("ДОЛ ЛАД ЖЮК"), [AsWritten, AsWritten, BySound]);
    assert_eq!(verdicts("ЖЮК ДОЛ ЛАД ДОЛ ЛАД"), [BySound, AsWritten, AsWritten, AsWritten, AsWritten]);
}

#[test]
fn standing_text_never_goes_to_latin_letters_for_other_text() {
    for newcomer in ["ДОЛ ЛАД", "ДОЛ ЛАД ДОЛ ЛАД"] {
        let mut panel = Panel::with_free_slots(2);
        panel.write(1, "ЖЮК");
        assert!(panel.write(0, newcomer).iter().all(|&word| word == BySound));
        assert_eq!(panel.words(1), [AsWritten]);
        panel.lcd.marquee(0, STEP, newcomer).unwrap();
        assert_eq!(panel.words(1), [AsWritten]);
    }
}

#[test]
fn new_text_takes_slots_from_text_that_scrolls() {
    let mut panel = Panel::with_free_slots(2);
    panel.lcd.marquee(0, STEP, "ДОЛ ЛАД ДОЛ ЛАД").unwrap();
    assert_eq!(panel.words(0), [AsWritten; 4]);
    assert_eq!(panel.write(1, "ЖЮК"), [AsWritten]);
    assert_eq!(panel.words(0), [BySound; 4]);
}

#[test]
fn a_scrolling_word_keeps_its_own_letters_as_other_words_come_in() {
    let mut panel = Panel::with_free_slots(2);
    panel.lcd.marquee(0, STEP, "1234567890 12345 ЖЮК ДОЛ ЛАД ДОЛ").unwrap();
    for _ in 0..15 {
        assert_eq!(panel.words(0)[0], AsWritten, "{:?}", panel.sim.glass());
        panel.sim.run_for(STEP);
    }
}

#[test]
fn words_go_to_capitals_together_even_if_the_rom_has_none_of_their_letters() {
    assert_eq!(Panel::with_free_slots(3).write(0, "шли шил ШИЛ"), [InCapitals, InCapitals, AsWritten]);
}

#[test]
fn a_word_with_a_letter_that_the_font_lacks_stays_all_by_sound_when_the_display_shifts() {
    let mut panel = Panel::with_free_slots(8);
    panel.write(0, " Қазақ");
    panel.lcd.shift(Direction::Left, 1).unwrap();
    assert_eq!(panel.text(0), "Kazak");
}

#[test]
fn a_latin_word_is_tried_in_capitals_before_it_loses_its_accents() {
    let mut panel = Panel::with_free_slots(1);
    panel.write(0, "ÉTÉ café île");
    assert_eq!(panel.text(0), "ÉTÉ CAFÉ ile");
}

#[test]
fn a_bar_comes_before_a_word_and_a_word_before_a_sign() {
    let mut panel = Panel::with_free_slots(1);
    assert_eq!(panel.write(0, "€ ЖАР"), [AsWritten]);
    assert!(panel.text(0).starts_with("E "));
    panel.lcd.bar((1, 0), BarDirection::Right, 1, 2, 5).unwrap();
    assert_eq!([panel.text(0), panel.text(1)], ["E ZAR", "▍"]);
}

#[test]
fn signs_get_the_slots_that_a_word_could_not_use() {
    let mut panel = Panel::with_free_slots(2);
    panel.write(0, "ЖЮЛ € ▶");
    assert_eq!(panel.text(0), "ZUL € ▶");
}

#[test]
fn a_lone_greek_letter_is_a_word_among_greek_words_and_elsewhere_a_symbol() {
    let mut panel = Panel::with_free_slots(2);
    assert_eq!(panel.write(0, "η ζωή δεν"), [InCapitals; 3]);

    let mut panel = Panel::with_free_slots(3);
    panel.write(0, "λ = 5 nm, длина");
    assert_eq!(panel.text(0), "l = 5 nm, ДЛИHA");
}

#[test]
fn a_unit_that_has_no_slot_keeps_the_letters_that_the_rom_has() {
    let mut panel = Panel::with_free_slots(0);
    panel.write(0, "5 μÅ");
    assert_eq!(panel.sim.glass().codes(0)[..4], *b"5 \xe4A");
}

#[test]
fn a_letter_loses_only_the_accent_that_the_font_lacks() {
    let mut panel = Panel::with_free_slots(8);
    panel.write(0, "ἀρχή");
    assert!(panel.sim.glass().shows("αρχή"), "{:?}", panel.sim.glass());
}

#[test]
fn read_says_what_became_of_a_letter_with_a_mark() {
    let mut panel = Panel::with_free_slots(0);
    panel.write(0, "x\u{304} q\u{304} Ж\u{301}");
    let row = panel.lcd.read_row(0).unwrap();
    assert_eq!([row[0].1, row[2].1, row[4].1], [Shown::Rom, Shown::Replaced('q'), Shown::Replaced('Z')]);
    assert_eq!(panel.sim.glass().codes(0)[..5], *b"\xf8 q Z");
}

#[test]
fn an_ascii_letter_that_joins_two_words_makes_them_one() {
    let mut panel = Panel::with_free_slots(1);
    assert_eq!(panel.write(0, "ЖАР ДОЛ"), [AsWritten, BySound]);
    panel.lcd.write_at((0, 3), "O").unwrap();
    assert_eq!(panel.words(0), [BySound]);
}

#[test]
fn a_word_stands_still_while_a_field_scrolls_against_it() {
    let mut panel = Panel::with_free_slots(1);
    panel.write(0, "ЖАР");
    panel.lcd.field((0, 3), Field::new(4).overflow(Overflow::Scroll), "ДОЛГИЙ").unwrap();
    for _ in 0..30 {
        assert!(panel.text(0).starts_with("ЖAP"), "{:?}", panel.sim.glass());
        panel.sim.run_for(STEP);
    }
}

#[test]
fn a_field_that_stops_scrolling_becomes_one_word_with_its_neighbour() {
    let mut panel = Panel::with_free_slots(1);
    panel.write(0, "ЖАР");
    // The same letters go on scrolling here, so nothing else changes when the field stops.
    panel.lcd.marquee(1, STEP, "ДОЛ").unwrap();
    panel.lcd.field((0, 3), Field::new(4).overflow(Overflow::Scroll), "ДОЛ 1234").unwrap();
    assert_eq!(panel.words(0), [Mixed]);
    panel.lcd.write_at((0, 6), "!").unwrap();
    assert_eq!(panel.words(0), [BySound]);
}

#[test]
fn standing_text_makes_room_when_a_marquee_starts_and_not_when_its_letters_come_in() {
    let mut panel = Panel::with_free_slots(8);
    assert_eq!(panel.write(0, EIGHT_SLOTS), [AsWritten; 2]);
    panel.lcd.marquee(1, STEP, "1234567890 1234567890 Подача воды").unwrap();
    for _ in 0..36 {
        assert_eq!(panel.words(0), [InCapitals; 2]);
        assert!(panel.words(1).iter().all(|&word| word <= InCapitals), "{:?}", panel.sim.glass());
        panel.sim.run_for(STEP);
    }
    panel.lcd.clear_row(1).unwrap();
    assert_eq!(panel.words(0), [AsWritten; 2]);
}

#[test]
fn standing_text_makes_no_room_for_a_marquee_whose_letters_the_rom_has() {
    let mut panel = Panel::with_free_slots(8);
    panel.write(0, EIGHT_SLOTS);
    panel.lcd.marquee(1, STEP, "schön grün, 5 €").unwrap();
    assert_eq!(panel.words(0), [AsWritten; 2]);
}

#[test]
fn a_marquee_is_in_capitals_before_the_letters_that_call_for_them_come_in() {
    let mut panel = Panel::with_free_slots(8);
    panel.lcd.marquee(0, STEP, "роса 1234567890 1234567890 Нет воды, нет света, нет тепла и газа").unwrap();
    assert_eq!(panel.words(0), [InCapitals]);
}

#[test]
fn a_row_that_is_rewritten_may_return_to_a_better_look_once_more() {
    let mut panel = Panel::with_free_slots(8);
    let blink = |panel: &mut Panel| {
        panel.write(1, "Подача воды");
        panel.write(1, "");
        panel.words(0)[0]
    };
    for row in [EIGHT_SLOTS, "Привет, кружочки и"] {
        panel.write(0, row);
        assert_eq!([blink(&mut panel), blink(&mut panel)], [AsWritten, InCapitals], "{row}");
    }
}

#[test]
fn naming_the_right_rom_redraws_the_text_as_if_it_were_new() {
    let text = "Включить чайник\nПодача воды 5° ä";
    for (&real, &named) in Rom::ALL.iter().flat_map(|real| Rom::ALL.iter().map(move |named| (real, named))) {
        let printed_with = |rom: Rom| {
            let (mut lcd, sim) =
                open(setup("16x2").with_rom(real).with_setting(Setting::Rom(Some(rom))), Link::Usb);
            lcd.print(text).unwrap();
            sim.glass();
            lcd.configure(&[Setting::Rom(Some(real))]).unwrap();
            sim.glass()
        };
        let (corrected, fresh) = (printed_with(named), printed_with(real));
        assert!(corrected.looks_like(&fresh), "from {named} to {real}: {corrected:?}{fresh:?}");
    }
}

#[test]
fn a_part_of_a_word_gets_its_shapes_back_when_an_ascii_letter_is_taken_out() {
    // The `O` in the middle is a Latin one, and each half needs two slots.
    let mut panel = Panel::with_free_slots(2);
    assert_eq!(panel.write(0, "ЖЮКOДОЛ"), [BySound]);
    panel.lcd.write_at((0, 3), "-").unwrap();
    assert_eq!(panel.words(0), [AsWritten, BySound]);
}
