//! Properties of the renderer, for any text and edits on any ROM and size.

use std::collections::{BTreeSet, HashSet};
use std::time::Duration;

use fastrand::Rng;
use lcdbridge::sim::{Glass, Link, Setup};
use lcdbridge::{Cell, Display, Geometry, Module, Rom, Setting, Shown, Wiring};
use lcdbridge_sim::rom::{dots, legend};
use lcdbridge_tests::campaign::scene::{Edit, Palette};

use crate::{MILLISECOND, assert_lawful, full_screen, open, setup};

const CROWDED: Palette = Palette {
    characters: "  \\~{äöüÄßé°€µΩ→ąćęłńśźżőЖДЯбωξｱガ█▍▁x\u{304}\u{308}\u{200b}\u{a0}🦀漢\n\r\t\x07",
    glyphs: 12,
};

fn random_setup(rng: &mut Rng) -> (impl Fn() -> Setup + use<>, Rom) {
    let module = Module::Size(Geometry::ALL[rng.usize(..Geometry::ALL.len())]);
    let rom = Rom::ALL[rng.usize(..4)];
    let wiring = Wiring::ALL[rng.usize(..4)];
    (move || Setup::new(module).with_rom(rom).with_wiring(wiring), rom)
}

/// Checks each cell against what the bridge says of it. Returns the cells that it says are replaced.
fn assert_faithful(lcd: &mut Display, glass: &Glass, rom: Rom) -> BTreeSet<(usize, usize)> {
    let mut replaced = BTreeSet::new();
    for row in 0..glass.size().0 {
        for (column, (cell, shown)) in lcd.read_row(row as u8).unwrap().into_iter().enumerate() {
            let code = glass.codes(row)[column];
            let dots = glass.dots(row, column);
            let is_true = match (cell, shown) {
                (_, Shown::Replaced(c)) | (Cell::Char(c), _) => legend::reads_as(rom, code, dots, c),
                (Cell::Marked(base, mark), _) => legend::reads_as_pair(rom, code, base, mark),
                (Cell::Glyph(number), _) => code < 0x10 && dots == lcd.glyph(number).unwrap().0,
                _ => cell == Cell::Code(code),
            };
            assert!(is_true, "{cell:?} as {shown:?} at {row},{column} of {glass:?}");
            if matches!(shown, Shown::Replaced(_)) {
                replaced.insert((row, column));
            }
        }
    }
    replaced
}

/// On a screen with no history, a character or a glyph is replaced only if the eight slots cannot hold them all.
fn assert_thrifty(lcd: &mut Display, rom: Rom) {
    let rows = lcd.read().unwrap().rows().to_vec();
    // Each controller has eight slots of its own.
    let rows_each = if (lcd.columns(), lcd.rows()) == (40, 4) { 2 } else { 4 };
    for controller in rows.chunks(rows_each) {
        let mut wanted = HashSet::new();
        let mut lost = Vec::new();
        for &(cell, shown) in controller.iter().flatten() {
            let in_rom = |c| (0x10..=0xff).any(|code| legend::reads_as(rom, code, &dots(rom, code), c));
            let cell = match cell {
                Cell::Char(c) | Cell::Marked(c, _) if legend::specimen(c).is_some() && !in_rom(c) => {
                    Cell::Char(c)
                }
                Cell::Glyph(_) => cell,
                _ => continue,
            };
            wanted.insert(cell);
            if matches!(shown, Shown::Replaced(other) if cell != Cell::Char(other)) {
                lost.push(cell);
            }
        }
        let is_glyph = |cell: &&Cell| matches!(cell, Cell::Glyph(_));
        assert!(lost.is_empty() || wanted.len() > 8, "slots are free, and {lost:?} go without");
        let glyphs = wanted.iter().filter(is_glyph).count();
        assert!(glyphs > 8 || !lost.iter().any(|cell| is_glyph(&cell)), "text took a glyph's slot: {lost:?}");
    }
}

#[test]
fn the_glass_equals_a_fresh_render_up_to_who_won_a_slot() {
    for seed in 0..120 {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let (setup, rom) = random_setup(&mut rng);
        let (mut lcd, sim) = open(setup(), Link::Usb);
        let mut edits = Vec::new();
        for _ in 0..rng.usize(1..30) {
            edits.push(Edit::random(&mut rng, &lcd, CROWDED));
            edits.last().unwrap().apply(&mut lcd).unwrap();
            sim.run_for(Duration::from_micros(rng.u64(..1_000_000) >> rng.u8(..14)));
        }
        // A bridge that gets it all while its LCD is still starting paints only the result.
        let (mut fresh_lcd, fresh_sim) = lcdbridge::sim::open(setup(), Link::Usb).unwrap();
        edits.iter().for_each(|edit| edit.apply(&mut fresh_lcd).unwrap());
        assert_eq!(fresh_sim.bench().lcd(|lcd| lcd.counters().pulses), 0);

        let glass = sim.glass();
        let fresh = fresh_sim.glass();
        assert_eq!((glass.is_on(), glass.cursors()), (fresh.is_on(), fresh.cursors()));
        if glass.is_on() {
            assert_thrifty(&mut fresh_lcd, rom);
            let losers =
                &assert_faithful(&mut lcd, &glass, rom) | &assert_faithful(&mut fresh_lcd, &fresh, rom);
            let cells =
                (0..glass.size().0).flat_map(|row| (0..glass.size().1).map(move |column| (row, column)));
            for (row, column) in cells.filter(|cell| !losers.contains(cell)) {
                assert_eq!(glass.dots(row, column), fresh.dots(row, column), "{glass:?}{fresh:?}");
            }
        }
        assert_lawful(&sim, seed);
    }
}

#[test]
fn a_slot_is_never_redefined_under_a_cell_that_shows_it() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let (mut lcd, sim) = open(random_setup(&mut rng).0(), Link::Usb);
        (0..CROWDED.glyphs).for_each(|number| lcd.set_glyph(number, [number + 1; 8]).unwrap());
        sim.glass();
        for _ in 0..30 {
            let text = CROWDED.text(&mut rng, 24);
            match rng.u8(..4) {
                0 => lcd.shift(lcdbridge::Direction::Left, rng.u8(1..20)).unwrap(),
                1 => _ = lcd.write_at((rng.u8(..lcd.rows()), 0), &text).unwrap(),
                _ => _ = lcd.print(&text).unwrap(),
            }
            // Only some are painted to their end.
            sim.run_for(MILLISECOND * rng.u32(..8));
        }
        sim.glass();
        let counters = sim.bench().lcd(|lcd| lcd.counters());
        assert!(counters.data_writes > 200);
        assert_eq!(counters.slot_overwrites, 0, "seed {seed}");
    }
}

#[test]
fn only_what_differs_is_sent() {
    for &link in Link::ALL {
        let (mut lcd, sim) = open(Setup::default().with_setting(Setting::RepairMs(Some(0))), link);
        let mut transfers = |text: &str| {
            let before = sim.bench().lcd(|lcd| lcd.counters());
            lcd.print(text).unwrap();
            assert!(sim.glass().shows(text));
            (sim.bench().lcd(|lcd| lcd.counters()) - before).transfers()
        };
        transfers("Ünits: 41\n€ 7");
        assert_eq!([transfers("Ünits: 42\n€ 7"), transfers("Ünits: 42\n€ 7")], [2, 0], "{link}");
    }
}

#[test]
fn a_flood_of_updates_starves_no_row_and_leaves_no_backlog() {
    for module in ["16x2", "20x4", "40x4"] {
        let (mut lcd, sim) = open(setup(module).with_setting(Setting::RepairMs(Some(0))), Link::Usb);
        let start = sim.elapsed();
        lcd.print(full_screen(&lcd, 1).concat()).unwrap();
        sim.glass();
        let repaint = sim.elapsed() - start;

        let mut last_rows = BTreeSet::new();
        let start = sim.elapsed();
        for offset in 0..300 {
            lcd.print(full_screen(&lcd, offset).concat()).unwrap();
            last_rows.extend(sim.bench().glass().rows().pop());
        }
        let flood = sim.elapsed() - start;
        let stop = sim.elapsed();
        assert!(flood > 8 * repaint, "{module}: the flood was too short to starve a row");
        assert!(flood < 300 * repaint * 3 / 4, "the writer waited for the glass");
        assert!(last_rows.len() as u32 >= (flood.div_duration_f32(repaint) as u32 / 2).min(30), "{module}");
        assert_eq!(sim.glass().rows(), full_screen(&lcd, 299));
        assert!(sim.elapsed() - stop <= 2 * repaint, "{module}");
    }
}
