//! Batches, as the LCD and the ports see them.

use std::time::Duration;

use lcdbridge::sim::{Link, LinkFault, Setup, Simulator};
use lcdbridge::{BarDirection, Display, Error, Field, MAX_BATCH, Overflow, Reason, Refusal, Setting};
use lcdbridge_protocol::{Command, Piece, Position};

use super::wire::{Wire, encoded};
use super::{quiet, transfers};
use crate::{HEART, MILLISECOND, SECOND, assert_lawful, open};

fn panel(lcd: &mut Display) -> Result<(), Error> {
    lcd.print("Now:\nVol")?;
    lcd.set_glyph(0, HEART)?;
    lcd.field((0, 5), Field::REST.overflow(Overflow::Scroll), "A title that is too long")?;
    lcd.bar((1, 4), BarDirection::Right, 8, 62, 100)
}

fn figures(outcome: Result<Vec<u8>, Refusal>) -> (Reason, u32, u32) {
    let refusal = outcome.unwrap_err();
    (refusal.reason, refusal.value, refusal.limit)
}

/// Opens a display that shows "kept", and a second port of its bridge.
fn kept() -> (Display, Simulator, Wire) {
    let (mut lcd, sim) = open(quiet(), Link::Usb);
    lcd.print("kept").unwrap();
    let wire = Wire::open(&sim);
    (lcd, sim, wire)
}

#[test]
fn a_batch_that_redraws_the_same_picture_sends_nothing_to_the_lcd() {
    for &link in Link::ALL {
        let (mut lcd, sim) = open(quiet(), link);
        lcd.batch(panel).unwrap();
        // Into the title's first step, which no resend may undo.
        sim.run_for(SECOND + MILLISECOND * 10);
        assert!(sim.glass().text().starts_with("Now:  title"), "{link}: {:?}", sim.glass());
        assert_eq!(transfers(&sim, || lcd.batch(panel).unwrap()), 0, "{link}");
        assert_ne!(transfers(&sim, || panel(&mut lcd).unwrap()), 0, "{link}");
    }
}

#[test]
fn the_glass_shows_nothing_of_a_batch_before_its_commit_and_other_clients_go_on() {
    let (mut lcd, sim, mut wire) = kept();
    let pieces = wire.stage(&encoded("main", Command::Print("batch".into())), 3);
    sim.run_for(SECOND);
    assert_eq!(sim.glass().text(), "kept");
    lcd.batch(|lcd| lcd.write(" one")).unwrap();
    wire.send("main", Command::Write(" two".into())).unwrap();
    assert_eq!(sim.glass().text(), "kept one two");
    wire.send("main", Command::Commit(pieces, Piece::default())).unwrap();
    assert_eq!(sim.glass().text(), "batch");
}

#[test]
fn a_dead_clients_pieces_never_apply() {
    let (_lcd, sim, mut wire) = kept();
    let lost = encoded("main", Command::Print("lost".into()));
    let pieces = wire.stage(&lost, 3);
    wire.send("main", Command::Hello { nonce: 1 }).unwrap();
    assert_eq!(
        figures(wire.send("main", Command::Commit(pieces, Piece::default()))),
        (Reason::BatchPiece, 2, 0)
    );
    wire.stage(&lost, 3);
    wire.commit(&encoded("main", Command::Write("!".into())), 2).unwrap();
    assert_eq!(sim.glass().text(), "kept!");
}

#[test]
fn a_batch_that_is_refused_changes_nothing() {
    let (_lcd, sim, mut wire) = kept();
    let start = [
        encoded("main", Command::Print("lost".into())),
        encoded("new", Command::Print("lost".into())),
        encoded("main", Command::Configure([Setting::Backlight(3)].into())),
        encoded("main", Command::Alert { duration_ms: 9_000, text: "lost".into() }),
    ]
    .concat();
    let module = Setting::Module("20x4".parse().unwrap());
    for (last, refusal) in [
        (Command::MoveTo(Position::new(0, 16)), (Reason::Column, 16, 15)),
        (Command::Configure([Setting::Contrast(101)].into()), (Reason::Level, 101, 100)),
        (Command::Configure([module].into()), (Reason::NotInBatch, 5, 0)),
        (Command::Commit(0, Piece::default()), (Reason::NotInBatch, 5, 0)),
        (Command::RawRead, (Reason::NotInBatch, 5, 0)),
    ] {
        assert_eq!(figures(wire.commit(&[start.clone(), encoded("new", last)].concat(), 20)), refusal);
    }
    let clears = |count: usize| encoded("main", Command::Clear).repeat(count);
    assert_eq!(figures(wire.commit(&clears(MAX_BATCH + 900), 700)), (Reason::BatchSize, 4_996, 4_096));

    wire.send("main", Command::Stage(0, Piece(&start))).unwrap();
    assert_eq!(figures(wire.send("main", Command::Stage(2, Piece(&clears(1))))), (Reason::BatchPiece, 2, 1));
    assert_eq!(figures(wire.send("main", Command::Commit(3, Piece::default()))), (Reason::BatchPiece, 3, 1));

    let list = wire.pages();
    assert_eq!((sim.glass().text(), sim.glass().light().backlight), ("kept".into(), 100));
    assert_eq!((list.pages.len(), list.alerts), (1, 0));
    wire.commit(&clears(MAX_BATCH), 700).unwrap();
    assert_eq!(sim.glass().text(), "");
}

#[test]
fn a_call_that_is_refused_spoils_its_batch() {
    let (mut lcd, sim, _) = kept();
    lcd.begin().unwrap();
    lcd.print("lost").unwrap();
    assert!(lcd.write_at((2, 0), "x").is_err());
    assert!(matches!(lcd.commit(), Err(Error::Refused(Refusal { reason: Reason::Row, .. }))));
    assert!(lcd.batch(|lcd| lcd.print("lost").and(Err::<(), _>(Error::Timeout))).is_err());
    lcd.write("!").unwrap();
    assert_eq!(sim.glass().text(), "kept!");
}

#[test]
fn a_batch_of_several_frames_applies_once_whatever_happens_to_a_byte() {
    let filler = " ".repeat(500);
    for link in [Link::Usb, Link::I2c] {
        for after in (0..1_200).step_by(37) {
            let corrupt = LinkFault::Corrupt { after, mask: 0x10 };
            for fault in
                [LinkFault::Drop { after }, LinkFault::Repeat { after }, LinkFault::Cut { after }, corrupt]
            {
                let (mut lcd, sim) = open(Setup::default(), link);
                sim.inject(fault.into());
                lcd.batch(|lcd| {
                    (0..2).try_for_each(|_| lcd.write_field(Field::new(1), &filler).map(drop))?;
                    lcd.write("x")?;
                    lcd.alert(Duration::from_millis(1), "")
                })
                .unwrap();
                // The batch has over 1,000 bytes. A later fault may strike a reply, or the next request.
                assert!(after >= 1_000 || sim.bridge().unwrap().traffic().faults == 1, "{link}, {fault:?}");
                assert!(lcd.pages().unwrap().alerts <= 1);
                sim.run_for(MILLISECOND * 5);
                assert_eq!(sim.glass().text(), "  x", "{link}, {fault:?}");
                assert_lawful(&sim, link);
            }
        }
    }
}
