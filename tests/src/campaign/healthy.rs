//! What self-repair costs a display that has no fault.

use std::time::Duration;

use lcdbridge::sim::{self, Link, Setup, Simulator};
use lcdbridge::{Cell, CursorStyle, Direction, Display, TextBuf};
use lcdbridge_sim::{Counters, Mismatch};

/// What stands on the glass. Each writes to every cell that shows when there is no shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scene {
    /// Letters and eight glyphs.
    Still,
    /// Letters and an underline cursor.
    Cursor,
    /// Letters, eight glyphs and the cursor.
    CursorAndGlyphs,
    /// Letters and eight glyphs, shifted as far from home as can be. On 16 columns that moves them all off the glass,
    /// so any that shows during a pass counts as a disturbance.
    Shifted,
}

impl Scene {
    /// Every scene.
    pub const ALL: [Self; 4] = [Self::Still, Self::Cursor, Self::CursorAndGlyphs, Self::Shifted];

    fn open(self, setup: Setup, link: Link) -> (Display, Simulator) {
        let (mut lcd, sim) = sim::open(setup, link).unwrap();
        let glyphs = if self == Self::Cursor { 0 } else { 8 };
        (0..glyphs).for_each(|number| lcd.set_glyph(number, [number + 1; 8]).unwrap());
        let mut row = TextBuf::new();
        for (column, letter) in (0..lcd.columns()).zip(('a'..='z').cycle()) {
            row.push(if column < glyphs { Cell::Glyph(column) } else { Cell::Char(letter) }).unwrap();
        }
        for number in 0..lcd.rows() {
            lcd.write_at((number, 0), &row).unwrap();
        }
        lcd.move_to((0, 3)).unwrap();
        match self {
            Self::Still => {}
            Self::Shifted => lcd.shift(Direction::Left, 20).unwrap(),
            _ => lcd.set_cursor(CursorStyle::Underline).unwrap(),
        }
        lcd.flush().unwrap();
        (lcd, sim)
    }
}

/// Ten repair intervals of an untouched display.
#[derive(Clone, Copy, Debug)]
pub struct Idle {
    /// How the glass differed from the wanted one.
    pub mismatch: Mismatch,
    /// The traffic on the module's pins.
    pub counters: Counters,
    /// How long a backpack's I2C bus was taken.
    pub i2c_ns: u64,
}

impl Idle {
    /// Measures it.
    pub fn measure(setup: Setup, link: Link, scene: Scene) -> Self {
        let (mut lcd, sim) = scene.open(setup, link);
        let interval = Duration::from_millis(lcd.settings().unwrap().effective_repair_ms().into());
        sim.run_for(interval / 2);
        let glass = sim.glass();
        let bench = sim.bench();
        let counters = bench.lcd(|lcd| lcd.counters());
        let i2c_ns = bench.traffic().bus_ns;
        bench.lcd(|lcd| lcd.watch(glass));
        sim.run_for(10 * interval);
        assert!(sim.violations().is_empty(), "{}", sim.violations());
        let i2c_ns = bench.traffic().bus_ns - i2c_ns;
        bench.lcd(|lcd| Self { mismatch: lcd.mismatch(), counters: lcd.counters() - counters, i2c_ns })
    }

    /// `duration_ns` as a percentage of the time measured.
    pub fn percent(&self, duration_ns: u64) -> f64 {
        100.0 * duration_ns as f64 / self.mismatch.watched_ns as f64
    }
}

/// The longest that a changed cell takes from the host's call to the glass, when the call comes at any point of
/// a repair pass on the parallel bus, alone or just after another.
pub fn worst_update_delay(setup: Setup, scene: Scene) -> Duration {
    const STEP: Duration = Duration::from_micros(50);
    let (mut lcd, sim) = scene.open(setup, Link::Usb);
    let pulses = || sim.bench().lcd(|lcd| lcd.counters().pulses);
    let first_cell = || sim.bench().lcd(|lcd| lcd.registers()[0].ddram(0));
    let mut digits = (b'0'..=b'9').cycle();
    let mut worst = Duration::ZERO;
    for offset in (0..60).map(|step| Duration::from_micros(300) * step) {
        sim.glass();
        let at_rest = pulses();
        while pulses() == at_rest {
            sim.run_for(5 * STEP);
        }
        sim.run_for(offset);
        for digit in digits.by_ref().take(2) {
            let start = sim.elapsed();
            lcd.write_at((0, 0), char::from(digit).to_string()).unwrap();
            while first_cell() != Some(digit) {
                assert!(sim.elapsed() - start < Duration::from_secs(1), "the update never came");
                sim.run_for(STEP);
            }
            worst = worst.max(sim.elapsed() - start);
        }
    }
    worst
}
