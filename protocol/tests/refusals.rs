//! What a refusal says, and whom it blames.

use lcdbridge_protocol::{Reason, Refusal};

#[test]
fn a_bad_value_a_missing_lcd_and_other_trouble_are_told_apart() {
    for reason in [Reason::Row, Reason::TextSize, Reason::PageCount, Reason::WriteOnly] {
        let refusal = Refusal::from(reason);
        assert!(refusal.is_bad_input() && !refusal.is_missing_lcd(), "{reason:?}");
    }
    for reason in [Reason::NoLcd, Reason::NoExpander, Reason::WrongExpander] {
        let refusal = Refusal::from(reason);
        assert!(refusal.is_missing_lcd() && !refusal.is_bad_input(), "{reason:?}");
    }
    for reason in [Reason::Corrupt, Reason::SaveFailed, Reason::OldFirmware, Reason::Unknown(0xf0)] {
        let refusal = Refusal::from(reason);
        assert!(!refusal.is_bad_input() && !refusal.is_missing_lcd(), "{reason:?}");
    }
}

#[test]
fn the_remedy_suits_the_limit() {
    let cases = [
        (Refusal::new(Reason::Address, 0x50, 0x4f), "use 00 to 4f"),
        (Refusal::new(Reason::Address, 0x28, 0x67), "use 00 to 27 or 40 to 67"),
        (Refusal::new(Reason::PageCount, 9, 8), "remove one first"),
        (Refusal::new(Reason::PageCount, 1, 0), "use main"),
        (Refusal::new(Reason::AlertCount, 9, 8), "wait for one to end, or dismiss them"),
        (Refusal::new(Reason::AlertCount, 1, 0), "print instead"),
    ];
    for (refusal, remedy) in cases {
        assert!(refusal.to_string().ends_with(remedy), "{refusal}");
    }
}
