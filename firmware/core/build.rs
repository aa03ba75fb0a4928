//! Turns the files in `data/` into the tables that `src/charset/tables.rs` includes.

#[path = "build/font.rs"]
mod font;
#[path = "build/index.rs"]
mod index;
#[path = "build/letters.rs"]
mod letters;
#[path = "build/rom.rs"]
mod rom;
#[path = "src/charset/script.rs"]
mod script;
#[path = "build/stand_ins.rs"]
mod stand_ins;

use std::{collections::BTreeSet, env, fs, path::Path};

fn main() {
    println!("cargo::rerun-if-changed=data");
    // In the order of the protocol's `Rom`.
    let roms = ["a00", "a02", "0b", "0t"].map(|name| rom::Rom::parse(&data(&format!("rom/{name}.tsv"))));

    let glyphs = font::parse(&data("font.txt"));
    let font: Vec<char> = glyphs.iter().map(|glyph| glyph.c).collect();
    let rules = stand_ins::Rules::parse(&data("stand-ins.txt"));

    let in_roms: BTreeSet<char> = roms.iter().flat_map(rom::Rom::characters).collect();
    let only_in_roms: Vec<char> = in_roms.into_iter().filter(|c| !font.contains(c)).collect();
    let rom_rows = [&font[..], &only_in_roms].concat();

    let mut source = format!("pub(super) const FONT_SIZE: usize = {};\n", font.len());
    source += &format!("const ROM_ROWS: usize = {};\n", rom_rows.len());
    source += &array("ROMS", "RomTable", roms.iter().map(|rom| rom.to_source(&rom_rows)));
    source += &index("ROM_ONLY_INDEX", &only_in_roms);
    source += &array("FONT", "Glyph", glyphs.iter().map(font::Glyph::to_source));
    source += &index("FONT_INDEX", &font);
    source += &array("LETTERS", "Letter", letters::to_source(&font, &data("sounds.txt"), &rules).into_iter());

    let stand_ins = rules.choose(&roms, &font);
    let lists = stand_ins::Lists::pack(stand_ins.values());
    source += &index("STAND_IN_INDEX", &Vec::from_iter(stand_ins.keys().copied()));
    source += &array("STAND_IN_STARTS", "u16", lists.starts.iter().map(usize::to_string));
    source += &array("STAND_IN_LISTS", "u16", lists.code_points.iter().map(u16::to_string));

    let out_dir = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out_dir).join("charset.rs"), source).expect("OUT_DIR is writable");
}

fn data(name: &str) -> String {
    fs::read_to_string(Path::new("data").join(name)).unwrap_or_else(|error| panic!("data/{name}: {error}"))
}

fn index(name: &str, characters: &[char]) -> String {
    format!("pub(super) const {name}: CharIndex = {};\n", index::to_source(characters))
}

fn array(name: &str, element: &str, items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    format!("pub(super) static {name}: [{element}; {}] = [\n{}\n];\n", items.len(), items.join(",\n"))
}
