//! Big digits. They are drawn with block characters, so they share CGRAM with text like any letter.

use lcdbridge_protocol::{
    MAX_COLUMNS, MAX_ROWS, Position, Reason, Refusal,
    big::{FIGURE_COLUMNS, Form, Sign},
    text::{Cell, Text},
};

use super::Screen;

const FULL: char = '█';
/// The strokes of four-row text.
const THICK_TOP: char = '▀';
const THICK_BOTTOM: char = '▄';
/// The strokes of two-row text.
const TOP: char = '\u{1fb82}';
const BOTTOM: char = '▂';
const TOP_AND_BOTTOM: char = '\u{1fb80}';
/// The uprights of the narrow form leave two dots free on their outer side.
const THIN_LEFT: char = '\u{1fb89}';
const THIN_RIGHT: char = '▋';
/// A point and a comma that are taller than a stroke, and touch neither side of their cell.
const POINT: char = '\u{fe52}';
const COMMA: char = '\u{fe50}';

// The seven segments of a figure.
const UPPER: u8 = 1 << 0;
const UPPER_RIGHT: u8 = 1 << 1;
const LOWER_RIGHT: u8 = 1 << 2;
const LOWER: u8 = 1 << 3;
const LOWER_LEFT: u8 = 1 << 4;
const UPPER_LEFT: u8 = 1 << 5;
const MIDDLE: u8 = 1 << 6;
/// The segments of each digit from 0 to 9.
const DIGITS: [u8; 10] = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];

/// One column of cells, from the top. Two-row text uses the first two.
type Column = [char; MAX_ROWS];
const BLANK: Column = [' '; MAX_ROWS];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Height {
    Two,
    Four,
}

impl Screen {
    pub(super) fn big(&mut self, at: Position, rows: u8, text: Text<'_>) -> Result<(), Refusal> {
        self.check(at)?;
        text.check()?;
        let height = match rows {
            2 => Height::Two,
            4 => Height::Four,
            _ => return Err(Refusal::new(Reason::BigRows, rows.into(), 4)),
        };
        Refusal::unless_within(Reason::Row, usize::from(at.row + rows) - 1, usize::from(self.size.rows) - 1)?;
        let form = Form::for_room(text, (self.size.columns - at.column).into())?;

        let mut columns = [BLANK; MAX_COLUMNS];
        let width = form.lay_out(text, |offset, sign| match sign {
            Sign::Mark(c) => columns[offset] = mark(c, height),
            Sign::Figure(c) => columns[offset..][..FIGURE_COLUMNS].copy_from_slice(&figure(c, height, form)),
        })?;
        let columns = &mut columns[..width];
        clear_around_points(columns, usize::from(rows) - 1);
        for (column, cells) in (at.column..).zip(columns) {
            for (row, &c) in (at.row..at.row + rows).zip(cells.iter()) {
                self.set(Position::new(row, column), Cell::Char(c));
            }
        }
        Ok(())
    }
}

/// Shortens the bottom strokes on both sides of a point or a comma. They would run into it, and 22.5 would read as 225.
fn clear_around_points(columns: &mut [Column], last_row: usize) {
    for point in 0..columns.len() {
        if matches!(columns[point][last_row], POINT | COMMA) {
            for near in columns.iter_mut().take(point + 2).skip(point.saturating_sub(1)) {
                if matches!(near[last_row], BOTTOM | THICK_BOTTOM) {
                    near[last_row] = ' ';
                }
            }
        }
    }
}

fn mark(c: char, height: Height) -> Column {
    let low = if c == ',' { COMMA } else { POINT };
    match (c, height) {
        (':', Height::Two) => ['·', '·', ' ', ' '],
        (':', Height::Four) => [' ', '·', '·', ' '],
        (_, Height::Two) => [' ', low, ' ', ' '],
        (_, Height::Four) => [' ', ' ', ' ', low],
    }
}

fn figure(c: char, height: Height, form: Form) -> [Column; FIGURE_COLUMNS] {
    let segments = match (c, height) {
        ('+', Height::Two) => return from_rows(["▂▆▂", " ▀ ", "", ""]),
        ('+', Height::Four) => return from_rows(["", "▄█▄", " ▀ ", ""]),
        ('%', Height::Two) => return from_rows([" o/", " /o", "", ""]),
        ('%', Height::Four) => return from_rows(["█ ▄", " ▄▀", "▄▀ ", "▀ █"]),
        ('0'..='9', _) => DIGITS[c as usize - '0' as usize],
        ('-', _) => MIDDLE,
        ('°', _) => UPPER | UPPER_LEFT | UPPER_RIGHT | MIDDLE,
        ('C', _) => UPPER | UPPER_LEFT | LOWER_LEFT | LOWER,
        ('F', _) => UPPER | UPPER_LEFT | LOWER_LEFT | MIDDLE,
        _ => 0,
    };
    let has = |segment: u8| segments & segment != 0;
    let stroke = |segment: u8, c: char| if has(segment) { c } else { ' ' };
    let strokes = match height {
        Height::Two if has(UPPER) && has(MIDDLE) => [TOP_AND_BOTTOM, stroke(LOWER, BOTTOM), ' ', ' '],
        Height::Two if has(UPPER) => [TOP, stroke(LOWER, BOTTOM), ' ', ' '],
        Height::Two => [stroke(MIDDLE, BOTTOM), stroke(LOWER, BOTTOM), ' ', ' '],
        Height::Four => {
            [stroke(UPPER, THICK_TOP), stroke(MIDDLE, THICK_BOTTOM), ' ', stroke(LOWER, THICK_BOTTOM)]
        }
    };
    let upper_rows = if height == Height::Two { 1 } else { 2 };
    let side = |upper: u8, lower: u8, thin: char| {
        core::array::from_fn(|row| match (has(if row < upper_rows { upper } else { lower }), form) {
            (true, Form::Wide) => FULL,
            (true, Form::Narrow) => thin,
            (false, Form::Wide) => strokes[row],
            // The end of a stroke would run into the next figure.
            (false, Form::Narrow) => ' ',
        })
    };
    [side(UPPER_LEFT, LOWER_LEFT, THIN_LEFT), strokes, side(UPPER_RIGHT, LOWER_RIGHT, THIN_RIGHT)]
}

/// A figure that is not made of segments.
fn from_rows(rows: [&str; MAX_ROWS]) -> [Column; FIGURE_COLUMNS] {
    core::array::from_fn(|column| rows.map(|row| row.chars().nth(column).unwrap_or(' ')))
}
