//! The glass drawn dot by dot, in its bezel on its circuit board.

use std::io::{self, Write};
use std::time::Duration;

use super::Glass;
use crate::lcd::panel::Tint;

type Rgb = [u8; 3];

const BOARD: Rgb = [22, 104, 62];
const PAD: Rgb = [214, 182, 104];
const HOLE: Rgb = [250, 250, 250];
const BEZEL: Rgb = [26, 26, 28];
const BEZEL_EDGE: Rgb = [62, 62, 66];

// Sizes in pixels. Dots are a little taller than wide, as on all five modules.
const DOT_PITCH: (usize, usize) = (7, 8);
const GLASS_MARGIN: usize = 24;
const BEZEL_WIDTH: usize = 26;
const BOARD_MARGIN: usize = 48;

pub(super) struct Palette {
    pub glass: Rgb,
    pub dot_off: Rgb,
    pub dot_on: Rgb,
}

fn mix(from: Rgb, to: Rgb, percent: u8) -> Rgb {
    let share = u32::from(percent.min(100));
    std::array::from_fn(|i| ((u32::from(from[i]) * (100 - share) + u32::from(to[i]) * share) / 100) as u8)
}

struct Canvas {
    width: usize,
    pixels: Vec<Rgb>,
}

impl Canvas {
    fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    fn rectangle(&mut self, (x, y): (usize, usize), (width, height): (usize, usize), colour: Rgb) {
        for row in self.pixels.chunks_mut(self.width).skip(y).take(height) {
            row[x..x + width].fill(colour);
        }
    }

    /// Fills all but a margin.
    fn inset(&mut self, margin: usize, colour: Rgb) {
        self.rectangle((margin, margin), (self.width - 2 * margin, self.height() - 2 * margin), colour);
    }

    /// A plated hole, with smooth edges.
    fn hole(&mut self, (x, y): (usize, usize), pad_radius: usize, hole_radius: usize) {
        for row in y - pad_radius..=y + pad_radius {
            for column in x - pad_radius..=x + pad_radius {
                let distance = (row.abs_diff(y) as f32).hypot(column.abs_diff(x) as f32);
                let cover = |radius: usize| ((radius as f32 + 0.5 - distance).clamp(0.0, 1.0) * 100.0) as u8;
                let pixel = &mut self.pixels[row * self.width + column];
                *pixel = mix(mix(*pixel, PAD, cover(pad_radius)), HOLE, cover(hole_radius));
            }
        }
    }

    fn module(width: usize, height: usize, glass: Rgb) -> Self {
        let mut canvas = Self { width, pixels: vec![BOARD; width * height] };
        let corner = BOARD_MARGIN / 2;
        for x in [corner, width - corner] {
            for y in [corner, height - corner] {
                canvas.hole((x, y), 16, 11);
            }
        }
        let pin_pitch = ((width - 4 * BOARD_MARGIN) / 14).min(26);
        for pin in 0..16 {
            canvas.hole((BOARD_MARGIN + 20 + pin * pin_pitch, corner), 8, 4);
        }
        canvas.inset(BOARD_MARGIN, BEZEL_EDGE);
        canvas.inset(BOARD_MARGIN + 2, BEZEL);
        canvas.inset(BOARD_MARGIN + BEZEL_WIDTH - 2, mix(BEZEL, glass, 45));
        canvas.inset(BOARD_MARGIN + BEZEL_WIDTH, glass);
        canvas
    }
}

impl Glass {
    pub(super) fn palette(&self) -> Palette {
        let (unlit, lit, ink) = match self.tint {
            Tint::White => ([150, 158, 152], [230, 238, 244], [16, 18, 26]),
            Tint::YellowGreen => ([122, 138, 62], [172, 212, 36], [22, 40, 18]),
            Tint::Grey => ([138, 146, 136], [178, 204, 96], [26, 36, 84]),
        };
        let lit = self.light.colour.map_or(lit, |colour| mix(colour, [255; 3], 30));
        let glass = mix(unlit, lit, self.light.backlight);
        // Too little contrast fades the dots that are on; too much darkens those that are off.
        let contrast = self.light.contrast.unwrap_or(50).min(100);
        let on = (u16::from(contrast) * 3).min(100) as u8;
        let off = (contrast / 8).max(contrast.saturating_sub(70) * 2);
        Palette { glass, dot_off: mix(glass, ink, off), dot_on: mix(glass, ink, on) }
    }

    /// Writes a picture of the module as a PNG. A block cursor is caught while it is dark.
    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        let canvas = self.paint();
        let mut encoder = png::Encoder::new(out, canvas.width as u32, canvas.height() as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(canvas.pixels.as_flattened())?;
        Ok(writer.finish()?)
    }

    /// Writes pictures of one module as an animated PNG, which shows each for `frame_time` and then starts over.
    #[doc(hidden)]
    pub fn write_animation(frames: &[Self], frame_time: Duration, out: impl Write) -> io::Result<()> {
        let stills: Vec<&[Self]> = frames.chunk_by(|a, b| a.looks_like(b) && a.light == b.light).collect();
        let mut before = frames.first().ok_or(io::ErrorKind::InvalidInput)?.paint();
        let (width, height) = (before.width, before.height());
        let mut encoder = png::Encoder::new(out, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::High);
        encoder.set_animated(stills.len() as u32, 0)?;
        let mut writer = encoder.write_header()?;
        for still in stills {
            let canvas = still[0].paint();
            // Only the band of rows that has changed is stored. The first picture differs from nothing, so it is stored
            // whole.
            let differs =
                |&y: &usize| canvas.pixels[y * width..][..width] != before.pixels[y * width..][..width];
            let top = (0..height).find(differs).unwrap_or(0);
            let bottom = (0..height).rfind(differs).map_or(height, |y| y + 1);
            writer.reset_frame_position()?;
            writer.set_frame_dimension(width as u32, (bottom - top) as u32)?;
            writer.set_frame_position(0, top as u32)?;
            let ms = frame_time.as_millis() * still.len() as u128;
            writer.set_frame_delay(ms.try_into().unwrap_or(u16::MAX), 1_000)?;
            writer.write_image_data(canvas.pixels[top * width..bottom * width].as_flattened())?;
            before = canvas;
        }
        Ok(writer.finish()?)
    }

    fn paint(&self) -> Canvas {
        let (rows, columns) = self.size();
        let (pitch_x, pitch_y) = DOT_PITCH;
        // The gap between two cells is one dot wide.
        let (cell_x, cell_y) = (6 * pitch_x, (self.cell_height + 1) * pitch_y);
        let origin = BOARD_MARGIN + BEZEL_WIDTH + GLASS_MARGIN;
        let palette = self.palette();
        let (width, height) = (columns * cell_x - pitch_x, rows * cell_y - pitch_y);
        let mut canvas = Canvas::module(2 * origin + width, 2 * origin + height, palette.glass);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let cursor = self.cursor_at(row, column);
            for (y, &dots) in self.dots(row, column).iter().enumerate() {
                let covered = cursor.is_some_and(|cursor| cursor.block || y + 1 == self.cell_height);
                for x in 0..5 {
                    let colour =
                        if covered || dots & 0x10 >> x != 0 { palette.dot_on } else { palette.dot_off };
                    let corner =
                        (origin + column * cell_x + x * pitch_x, origin + row * cell_y + y * pitch_y);
                    canvas.rectangle(corner, (pitch_x - 1, pitch_y - 1), colour);
                }
            }
        }
        canvas
    }
}
