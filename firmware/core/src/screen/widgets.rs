//! Bars and big digits. They are drawn with block characters, so they share CGRAM with text like any letter.

use lcdbridge_protocol::{
    BarDirection, Position, Reason, Refusal,
    text::{Cell, Text, Token},
};

use super::Screen;

const FULL: char = '█';
const TOP: char = '\u{1fb82}';
const BOTTOM: char = '▂';
const TOP_AND_BOTTOM: char = '\u{1fb80}';

/// Digits as seven segments: bit 0 is the top, then clockwise, and bit 6 the middle.
const SEGMENTS: [u8; 10] = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];
const MINUS: u8 = 0x40;
const DIGIT_COLUMNS: usize = 3;

/// One character of big text.
#[derive(Clone, Copy)]
enum Big {
    Segments(u8),
    Colon,
    Point,
}

impl Screen {
    pub(super) fn bar(
        &mut self,
        at: Position,
        way: BarDirection,
        cells: u8,
        dots: u16,
    ) -> Result<(), Refusal> {
        self.check(at)?;
        let (fills, room, (down, right)): (&[char], u8, (i8, i8)) = match way {
            BarDirection::Right => (&[' ', '▏', '▍', '▋', '▊', FULL], self.size.columns - at.column, (0, 1)),
            BarDirection::Left => {
                (&[' ', '▕', '\u{1fb88}', '\u{1fb89}', '\u{1fb8a}', FULL], at.column + 1, (0, -1))
            }
            BarDirection::Up => (&[' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', FULL], at.row + 1, (-1, 0)),
            _ => return Err(Reason::Unsupported.into()),
        };
        let per_cell = way.dots_per_cell();
        Refusal::unless_within(Reason::NoRoom, cells.into(), room.into())?;
        Refusal::unless_within(Reason::BarDots, dots.into(), (u16::from(cells) * per_cell).into())?;
        let mut at = at;
        for cell in 0..u16::from(cells) {
            let fill = dots.saturating_sub(cell * per_cell).min(per_cell);
            self.set(at, Cell::Char(fills[usize::from(fill)]));
            at = Position::new(at.row.wrapping_add_signed(down), at.column.wrapping_add_signed(right));
        }
        Ok(())
    }

    pub(super) fn big(&mut self, at: Position, rows: u8, text: Text<'_>) -> Result<(), Refusal> {
        self.check(at)?;
        text.check()?;
        if rows != 2 && rows != 4 {
            return Err(Refusal::new(Reason::BigRows, rows.into(), 4));
        }
        Refusal::unless_within(Reason::Row, usize::from(at.row + rows) - 1, usize::from(self.size.rows) - 1)?;
        let mut width = 0;
        for_each_column(text, rows, |_| width += 1)?;
        Refusal::unless_within(Reason::NoRoom, width, (self.size.columns - at.column).into())?;
        let mut column = at.column;
        for_each_column(text, rows, |chars| {
            (at.row..at.row + rows)
                .zip(chars)
                .for_each(|(row, c)| self.set(Position::new(row, column), Cell::Char(c)));
            column += 1;
        })
    }
}

/// Gives the columns of big `text` from left to right, each from the top.
fn for_each_column(text: Text<'_>, rows: u8, mut draw: impl FnMut([char; 4])) -> Result<(), Refusal> {
    let mut after_digit = false;
    for token in text.tokens() {
        let big = Big::try_from(token)?;
        match big {
            Big::Segments(lit) => {
                // A colon or a point stands in the gap, so that 12:34 fits 16 columns.
                if after_digit {
                    draw([' '; 4]);
                }
                (0..DIGIT_COLUMNS).for_each(|column| draw(digit_column(lit, column, rows)));
            }
            Big::Colon => draw(if rows == 2 { ['·'; 4] } else { [' ', '·', '·', ' '] }),
            Big::Point => draw(if rows == 2 { [' ', '.', ' ', ' '] } else { [' ', ' ', ' ', BOTTOM] }),
        }
        after_digit = matches!(big, Big::Segments(_));
    }
    Ok(())
}

fn digit_column(lit: u8, column: usize, rows: u8) -> [char; 4] {
    let has = |segment: u8| lit >> segment & 1 == 1;
    let (top, middle, bottom) = (has(0), has(6), has(3));
    let (upper, lower) = match column {
        0 => (has(5), has(4)),
        2 => (has(1), has(2)),
        _ => (false, false),
    };
    let cell = |upright: bool, above: bool, below: bool| match (upright, above, below) {
        (true, ..) => FULL,
        (_, true, true) => TOP_AND_BOTTOM,
        (_, true, false) => TOP,
        (_, false, true) => BOTTOM,
        (_, false, false) => ' ',
    };
    if rows == 2 {
        [cell(upper, top, middle), cell(lower, false, bottom), ' ', ' ']
    } else {
        [
            cell(upper, top, false),
            cell(upper, false, middle),
            cell(lower, middle, false),
            cell(lower, false, bottom),
        ]
    }
}

impl TryFrom<Token> for Big {
    type Error = Refusal;

    fn try_from(token: Token) -> Result<Self, Refusal> {
        let c = match token {
            Token::Cell(Cell::Char(c)) => c,
            Token::Cell(_) => char::REPLACEMENT_CHARACTER,
            Token::NewLine => '\n',
            Token::Tab => '\t',
        };
        match c {
            '0'..='9' => Ok(Self::Segments(SEGMENTS[c as usize - '0' as usize])),
            '-' => Ok(Self::Segments(MINUS)),
            ' ' => Ok(Self::Segments(0)),
            ':' => Ok(Self::Colon),
            '.' => Ok(Self::Point),
            _ => Err(Refusal::new(Reason::BigCharacter, c as u32, 0)),
        }
    }
}
