//! On a plain backpack each program runs the firmware anew, and takes the glass over from the one before it.

use lcdbridge::sim::{I2cSpeed, Setup};
use lcdbridge::{LcdBus, PinMap, Settings};
use lcdbridge_core::bus::Expander;
use lcdbridge_core::{Boot, Bridge, Handover, MainOnly, Port};
use lcdbridge_protocol::frame::encode_request;
use lcdbridge_protocol::text::Text;
use lcdbridge_protocol::{Command, MAX_FRAME};
use lcdbridge_sim::Bench;

use crate::HEART;

/// `Я€`, and glyph 9.
const LAST_SCREEN: Text<'_> = Text::from_bytes(b"\xd0\xaf\xe2\x82\xac\xff\x09");

struct Backpack {
    bench: Bench,
    settings: Settings,
}

impl Backpack {
    /// A backpack that shows [`LAST_SCREEN`], and what its program left for the next.
    ///
    /// An earlier screen has put the letters in other slots than a new program would choose.
    fn painted() -> (Self, Handover) {
        let chip = LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON };
        let (bench, settings) = Setup::default().with_bus(chip).build().unwrap();
        let backpack = Self { bench, settings };
        let handover = backpack.run(None, &["ЖДЯ".into(), LAST_SCREEN]);
        (backpack, handover)
    }

    /// Runs a program that prints each of `screens` in turn.
    fn run(&self, handover: Option<&Handover>, screens: &[Text<'_>]) -> Handover {
        let bus = Expander::new(self.bench.i2c(I2cSpeed::Fast), 400);
        let settings = self.settings.clone().into();
        let mut bridge = Bridge::with_memory(bus, self.bench.clone(), settings, Boot::default(), MainOnly);
        if let Some(handover) = handover {
            bridge.take_over(handover);
        }
        for &screen in screens {
            for command in [Command::Glyph(9, HEART.into()), Command::Print(screen)] {
                let mut buffer = [0; MAX_FRAME];
                bridge.receive(
                    &mut Port::new(),
                    encode_request(0, &command, &mut buffer).unwrap(),
                    |_reply| (),
                );
            }
            for _ in 0..10_000 {
                if bridge.is_at_rest() {
                    break;
                }
                bridge.poll();
                self.bench.wait_ns(100_000);
            }
        }
        assert!(self.bench.violations().is_empty(), "{}", self.bench.violations());
        bridge.handover()
    }
}

#[test]
fn the_same_screen_is_taken_over_with_no_visible_change() {
    let (backpack, handover) = Backpack::painted();
    let glass = backpack.bench.glass();
    assert!(glass.shows("Я€♥"), "{glass:?}");
    backpack.bench.lcd(|lcd| lcd.watch(glass.clone()));
    backpack.run(Some(&handover), &[LAST_SCREEN]);
    let (mismatch, counters) = backpack.bench.lcd(|lcd| (lcd.mismatch(), lcd.counters()));
    assert_eq!((mismatch.wrong_cell_ns, mismatch.display_off_ns, counters.clears), (0, 0, 1));
    assert_eq!(backpack.bench.glass(), glass);
}

#[test]
fn the_old_screen_never_shows_the_dots_of_the_new_one() {
    let (backpack, handover) = Backpack::painted();
    backpack.run(Some(&handover), &["БГИЙЛФЦЧ".into()]);
    assert!(backpack.bench.glass().shows("БГИЙЛФЦЧ"), "{:?}", backpack.bench.glass());
    assert_eq!(backpack.bench.lcd(|lcd| lcd.counters().slot_overwrites), 0);
}

#[test]
fn a_handover_that_is_empty_or_out_of_date_does_no_lasting_harm() {
    let (backpack, stale) = Backpack::painted();
    for handover in [stale, Handover::default()] {
        backpack.run(None, &["БГИЙЛФЦЧ by another program".into()]);
        backpack.run(Some(&handover), &[LAST_SCREEN]);
        assert!(backpack.bench.glass().shows("Я€♥"), "{:?}", backpack.bench.glass());
    }
}
