//! The SDK and the firmware on the in-process simulator, judged by the glass.

mod big_digits;
mod bursts;
mod cases;
mod crowded_text;
mod handover;
mod health;
mod keys;
mod limits;
mod links;
mod modules;
mod panels;
mod raw;
mod rendering;
mod repair;
mod restoring;
mod scrolling;
mod settings;
mod traffic;
mod versions;

use std::time::Duration;

use lcdbridge::sim::{self, Link, Setup, Simulator};
use lcdbridge::{Display, Geometry, Module};

const MILLISECOND: Duration = Duration::from_millis(1);
const SECOND: Duration = Duration::from_secs(1);
const HEART: [u8; 8] = [0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00];

fn setup(module: &str) -> Setup {
    Setup::new(module.parse().unwrap())
}

/// A display whose LCD has been started.
fn open(setup: Setup, link: Link) -> (Display, Simulator) {
    let (mut lcd, sim) = sim::open(setup, link).unwrap();
    lcd.flush().unwrap();
    (lcd, sim)
}

fn every_module() -> impl Iterator<Item = Module> {
    Module::PARTS.iter().copied().chain(Geometry::ALL.iter().copied().map(Module::Size))
}

/// Rows that fill the glass, with no two neighbours alike.
fn full_screen(lcd: &Display, offset: usize) -> Vec<String> {
    let mut letters = ('0'..='9').chain('A'..='Z').chain('a'..='y').cycle().skip(offset);
    (0..lcd.rows()).map(|_| letters.by_ref().take(lcd.columns().into()).collect()).collect()
}

#[track_caller]
fn assert_lawful(sim: &Simulator, case: impl std::fmt::Display) {
    assert!(sim.violations().is_empty(), "{case}: {}", sim.violations());
}
