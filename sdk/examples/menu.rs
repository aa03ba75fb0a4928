//! A menu on the five keys of a bridge or an MCP23017 plate: up and down choose, left and right change, select ends.
//!
//! `cargo run -p lcdbridge --example menu`

use std::time::Duration;

use lcdbridge::{Capabilities, Display, Error, Key};

struct Item {
    name: &'static str,
    choices: &'static [&'static str],
    chosen: usize,
}

struct Menu {
    items: Vec<Item>,
    current: usize,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut lcd = lcdbridge::open()?;
    if !lcd.hello().capabilities.contains(Capabilities::KEYS) {
        return Err(
            "this display has no keys; use a bridge with current firmware, or an MCP23017 plate".into()
        );
    }
    let mut menu = coffee();
    while menu.step(&mut lcd)? {}
    for item in &menu.items {
        println!("{}: {}", item.name, item.choices[item.chosen]);
    }
    lcd.print("Brewing…")?;
    Ok(lcd.flush()?)
}

fn coffee() -> Menu {
    let item = |name, choices| Item { name, choices, chosen: 0 };
    let items = vec![
        item("Drink", &["Espresso", "Café", "Crème"][..]),
        item("Water", &["90 °C", "93 °C", "96 °C"]),
        item("Cups", &["1", "2"]),
    ];
    Menu { items, current: 0 }
}

impl Menu {
    /// Takes the keys and draws. False once select has been pressed.
    fn step(&mut self, lcd: &mut Display) -> Result<bool, Error> {
        let around =
            |index: usize, by: isize, count: usize| (index as isize + by).rem_euclid(count as isize) as usize;
        for event in lcd.keys()?.events.iter().filter(|event| event.pressed) {
            let item = &mut self.items[self.current];
            match event.key {
                Key::Left => item.chosen = around(item.chosen, -1, item.choices.len()),
                Key::Right => item.chosen = around(item.chosen, 1, item.choices.len()),
                Key::Up => self.current = around(self.current, -1, self.items.len()),
                Key::Down => self.current = around(self.current, 1, self.items.len()),
                _ => return Ok(false),
            }
        }
        lcd.print(self.page(lcd.columns().into(), lcd.rows().into()))?;
        lcd.sleep(Duration::from_millis(50));
        Ok(true)
    }

    fn page(&self, columns: usize, rows: usize) -> String {
        let line = |(index, item): (usize, &Item)| {
            let mark = if index == self.current { '▶' } else { ' ' };
            let choice = item.choices[item.chosen];
            let gap = columns.saturating_sub(1 + lcdbridge::width(item.name) + lcdbridge::width(choice));
            format!("{mark}{}{:gap$}{choice}\n", item.name, "")
        };
        self.items
            .iter()
            .enumerate()
            .skip((self.current + 1).saturating_sub(rows))
            .take(rows)
            .map(line)
            .collect()
    }
}

#[test]
fn the_keys_move_through_the_menu() -> Result<(), Box<dyn std::error::Error>> {
    use lcdbridge::sim::{self, Link, Setup};

    let (mut lcd, sim) = sim::open(Setup::new("16x2".parse()?), Link::Usb)?;
    let mut menu = coffee();
    let mut press = |key| {
        for pressed in [true, false] {
            sim.set_key(key, pressed);
            sim.run_for(Duration::from_millis(60));
        }
        menu.step(&mut lcd)
    };
    assert!(press(Key::Right)?);
    assert!(sim.glass().shows("▶Drink      Café\n Water     90 °C"));
    assert!(press(Key::Up)? && press(Key::Left)?);
    assert!(sim.glass().shows(" Water     90 °C\n▶Cups          2"));
    assert!(!press(Key::Select)?);
    Ok(())
}
