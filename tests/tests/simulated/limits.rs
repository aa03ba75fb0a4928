//! Drawing past a limit is refused with the value and the limit, and changes nothing.

use std::fmt::Debug;

use lcdbridge::sim::Link;
use lcdbridge::{Error, Reason};

use crate::{HEART, open, setup};

/// The reason, the value and the limit of a refusal.
#[track_caller]
pub fn figures<T: Debug>(outcome: Result<T, Error>) -> (Reason, u32, u32) {
    match outcome {
        Err(Error::Refused(refusal)) => (refusal.reason, refusal.value, refusal.limit),
        other => panic!("{other:?} is no refusal"),
    }
}

#[test]
fn the_last_glyph_is_number_31() {
    let (mut lcd, _sim) = open(setup("16x2"), Link::Usb);
    lcd.set_glyph(31, HEART).unwrap();
    assert_eq!(lcd.glyph(31).unwrap().0, HEART);
    assert_eq!(figures(lcd.set_glyph(32, HEART)), (Reason::GlyphNumber, 32, 31));
    assert_eq!(figures(lcd.glyph(32)), (Reason::GlyphNumber, 32, 31));
}

#[test]
fn big_text_must_fit_the_glass() {
    let (mut lcd, sim) = open(setup("20x4"), Link::Usb);
    lcd.print("untouched").unwrap();
    assert_eq!(figures(lcd.big((3, 0), 2, "1")), (Reason::Row, 4, 3));
    assert_eq!(figures(lcd.big((1, 0), 4, "1")), (Reason::Row, 4, 3));
    assert_eq!(figures(lcd.big((0, 0), 3, "1")), (Reason::BigRows, 3, 4));
    assert_eq!(figures(lcd.big((0, 1), 2, "12:34:56")), (Reason::NoRoom, 20, 19));
    assert_eq!(figures(lcd.big((0, 0), 2, "1A")), (Reason::BigCharacter, 'A'.into(), 0));
    assert_eq!(sim.glass().text(), "untouched");
}
