//! Draws the firmware's CGRAM font, or a ROM's codes 10 to FF, as a PNG.
//!
//! `cargo run -p lcdbridge-sim --example chart -- font a00 docs/images/font.png`

use std::error::Error;
use std::fs::File;

use lcdbridge_core::charset::{font, font_char};
use lcdbridge_protocol::Rom;
use lcdbridge_sim::rom;

const DOT_PX: usize = 3;
/// Colours for the gap between cells, a clear dot and a dark dot.
const PALETTE: [[u8; 3]; 3] = [[0xff, 0xff, 0xff], [0xe4, 0xea, 0xdc], [0x14, 0x1c, 0x14]];

fn main() -> Result<(), Box<dyn Error>> {
    const USAGE: &str = "usage: chart font|rom a00|a02|0b|0t FILE.png";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [subject, rom, path] = &arguments[..] else { return Err(USAGE.into()) };
    let rom: Rom = rom.parse().map_err(|_| USAGE)?;
    match subject.as_str() {
        "font" => {
            let own_glyph = |c| font(rom, c).filter(|&rows| font_char(rom, rows) == Some(c));
            save(&('!'..=char::MAX).filter_map(own_glyph).collect::<Vec<_>>(), 40, path)
        }
        "rom" => save(&(0x10..=0xff).map(|code| rom::dots(rom, code)).collect::<Vec<_>>(), 16, path),
        _ => Err(USAGE.into()),
    }
}

fn save<const ROWS: usize>(glyphs: &[[u8; ROWS]], columns: usize, path: &str) -> Result<(), Box<dyn Error>> {
    // Each glyph has a margin of one dot.
    let (cell_width, cell_height) = (5 + 2, ROWS + 2);
    let width_px = columns * cell_width * DOT_PX;
    let height_px = glyphs.len().div_ceil(columns) * cell_height * DOT_PX;
    let colour = |x: usize, y: usize| {
        let glyph = glyphs.get(y / cell_height * columns + x / cell_width)?;
        let row = glyph.get((y % cell_height).checked_sub(1)?)?;
        let column = x % cell_width;
        (1..=5).contains(&column).then(|| 1 + (row >> (5 - column) & 1))
    };
    let pixels: Vec<u8> = (0..width_px * height_px)
        .map(|index| colour(index % width_px / DOT_PX, index / width_px / DOT_PX).unwrap_or(0))
        .collect();

    let mut encoder = png::Encoder::new(File::create(path)?, width_px.try_into()?, height_px.try_into()?);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(PALETTE.as_flattened());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}
