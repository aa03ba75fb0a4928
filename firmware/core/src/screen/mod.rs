//! What the glass should show. Commands change only this, in RAM.

mod bar;
mod big;
mod field;
mod in_motion;
mod raw;
mod replay;
mod scrolling;
mod write;

pub(crate) use in_motion::InMotion;
use lcdbridge_protocol::{
    Command, CursorStyle, Direction, Entry, GLYPHS, Geometry, Glyph, Position, Reason, Refusal,
    reply::{Modes, Written},
    text::Cell,
};
use scrolling::{Scrollers, Span};
pub(crate) use write::Edge;

use crate::{
    instruction::{FUNCTION_TALL, FUNCTION_TWO_LINES},
    layout::{self, DDRAM, LINE, Lines},
};

/// What the clients have asked for: all of DDRAM as Unicode, the user's glyphs, the cursor and the modes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Screen {
    size: Geometry,
    cells: [Cell; 2 * DDRAM],
    glyphs: [Glyph; GLYPHS],
    /// A bit for each glyph that has been defined.
    defined: u32,
    /// The cell under the cursor.
    cursor: usize,
    /// Where that is, if it is on the glass.
    position: Option<Position>,
    edge: Edge,
    /// The address counter, while a raw instruction has it in CGRAM.
    cgram_address: Option<u8>,
    cursor_style: CursorStyle,
    entry: Entry,
    display: bool,
    /// How many columns the display is shifted to the left, modulo 80.
    shift: u8,
    lines: Lines,
    tall_font: bool,
    scrollers: Scrollers,
    /// Counts changes, and wraps.
    revision: u32,
}

/// A copy of a screen's glyphs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Glyphs {
    dots: [Glyph; GLYPHS],
    defined: u32,
}

impl Screen {
    /// A blank screen.
    pub fn new(size: Geometry) -> Self {
        Self {
            size,
            cells: [Cell::BLANK; 2 * DDRAM],
            glyphs: [Glyph::default(); GLYPHS],
            defined: 0,
            cursor: 0,
            position: Some(Position::default()),
            edge: Edge::Inside,
            cgram_address: None,
            cursor_style: CursorStyle::Off,
            entry: Entry::default(),
            display: true,
            shift: 0,
            lines: Lines::of(size),
            tall_font: false,
            scrollers: Scrollers::default(),
            // It starts close to its wrap, so that a mistake there shows in a test and not after years.
            revision: u32::MAX - 1_000,
        }
    }

    /// Applies a command, whole or not at all. Commands that do not change a screen are unsupported.
    pub fn apply(&mut self, command: &Command<'_>) -> Result<Written, Refusal> {
        let mut written = Written::default();
        match *command {
            Command::Print(text) => written.cut = self.print(text)?,
            Command::Write(text) => written.cut = self.write(None, text)?,
            Command::WriteAt(at, text) => written.cut = self.write(Some(at), text)?,
            Command::Field(field, text) => written.cut = self.field(None, field, text)?,
            Command::FieldAt(at, field, text) => written.cut = self.field(Some(at), field, text)?,
            Command::Clear => self.clear(),
            Command::ClearRow(row) => self.clear_row(row)?,
            Command::Home => self.home(),
            Command::MoveTo(at) => self.move_to(self.check(at)?),
            Command::Cursor(style) => self.cursor_style = style,
            Command::Glyph(number, glyph) => self.define(number, glyph)?,
            Command::Display(on) => self.display = on,
            Command::Shift(direction, columns) => self.shift(direction, columns),
            Command::Entry(entry) => self.set_entry(entry),
            Command::Bar { at, direction, cells, dots } => self.bar(at, direction, cells, dots)?,
            Command::Big { at, rows, text } => self.big(at, rows, text)?,
            Command::Marquee { row, step_ms, text } => self.marquee(row, step_ms, text)?,
            Command::RawInstruction(code) => self.raw_instruction(code)?,
            Command::RawWrite(bytes) => bytes.iter().for_each(|&byte| self.raw_write(byte)),
            Command::RawRead => self.step(self.entry.direction),
            _ => return Err(Reason::Unsupported.into()),
        }
        self.touch();
        Ok(written)
    }

    /// Changes the size of the glass. If it differs, that clears the screen; the glyphs stay.
    pub fn resize(&mut self, size: Geometry) {
        if size != self.size {
            self.size = size;
            self.cells.fill(Cell::BLANK);
            self.clear();
        }
        self.touch();
    }

    pub(crate) fn size(&self) -> Geometry {
        self.size
    }

    pub(crate) fn revision(&self) -> u32 {
        self.revision
    }

    /// Counts a change, so that the renderer looks at the screen again.
    pub(crate) fn touch(&mut self) {
        self.revision = self.revision.wrapping_add(1);
    }

    /// Takes the place of a screen that had come to `revision`, as if that one had been changed into this.
    pub(crate) fn follow(&mut self, revision: u32) {
        self.revision = revision.wrapping_add(1);
    }

    pub(crate) fn cell(&self, index: usize) -> Cell {
        self.cells[index]
    }

    pub(crate) fn cells(&self) -> &[Cell; 2 * DDRAM] {
        &self.cells
    }

    /// What scrolls on one controller, or `None` if nothing scrolls on either.
    pub(crate) fn in_motion(&self, controller: usize) -> Option<&InMotion> {
        self.scrollers.in_motion(controller)
    }

    pub(crate) fn cursor(&self) -> usize {
        self.cursor
    }

    pub(crate) fn two_lines(&self) -> bool {
        self.lines == Lines::Two
    }

    pub(crate) fn lines(&self) -> Lines {
        self.lines
    }

    /// The bits of a function set that choose the lines and the font that are in force.
    pub(crate) fn function_bits(&self) -> u8 {
        match self.lines {
            Lines::Two => FUNCTION_TWO_LINES,
            Lines::One if self.tall_font => FUNCTION_TALL,
            Lines::One => 0,
        }
    }

    /// Whether the 5x11 font is in force, which takes one-line mode.
    pub(crate) fn tall_font(&self) -> bool {
        self.tall_font && self.lines == Lines::One
    }

    pub(crate) fn glyph(&self, number: u8) -> Result<Glyph, Refusal> {
        Refusal::unless_within(Reason::GlyphNumber, number.into(), GLYPHS - 1)?;
        Ok(self.glyphs[usize::from(number)])
    }

    pub(crate) fn glyphs(&self) -> Glyphs {
        Glyphs { dots: self.glyphs, defined: self.defined }
    }

    pub(crate) fn set_glyphs(&mut self, glyphs: &Glyphs) {
        self.glyphs = glyphs.dots;
        self.defined = glyphs.defined;
    }

    pub(crate) fn is_defined(&self, number: u8) -> bool {
        self.defined >> number & 1 == 1
    }

    pub(crate) fn modes(&self) -> Modes {
        let mut modes = Modes::default();
        modes.display = self.display;
        modes.cursor = self.position;
        modes.cursor_style = self.cursor_style;
        modes.entry = self.entry;
        modes.shift = self.ring_shift() as u8;
        modes
    }

    /// The cell that the glass shows at `at` under the display shift. One-line mode leaves a second line dark.
    pub(crate) fn visible(&self, at: Position) -> Option<usize> {
        let index = layout::index(self.size, at);
        let (base, cell) = if index >= DDRAM { (DDRAM, index - DDRAM) } else { (0, index) };
        let line = if cell >= LINE { LINE } else { 0 };
        if line != 0 && self.lines == Lines::One {
            return None;
        }
        let ring = self.lines.length();
        let offset = cell - line + self.ring_shift();
        Some(base + line + if offset >= ring { offset - ring } else { offset })
    }

    /// Refuses a position that is off the glass.
    pub(crate) fn check(&self, at: Position) -> Result<Position, Refusal> {
        Refusal::unless_within(Reason::Row, at.row.into(), usize::from(self.size.rows) - 1)?;
        Refusal::unless_within(Reason::Column, at.column.into(), usize::from(self.size.columns) - 1)?;
        Ok(at)
    }

    /// The shift, as less than the length of a line.
    fn ring_shift(&self) -> usize {
        let shift = usize::from(self.shift);
        if self.lines == Lines::Two && shift >= LINE { shift - LINE } else { shift }
    }

    /// Clears as the controller does, and undoes any raw function set too.
    fn clear(&mut self) {
        self.lines = Lines::of(self.size);
        self.tall_font = false;
        self.clear_ddram();
    }

    fn clear_ddram(&mut self) {
        // Every `Print` comes through here. So it skips the cells of a second controller that is not there, and goes
        // by fours, which takes half the time of `fill`.
        let used = &mut self.cells[..layout::controllers(self.size) * DDRAM];
        for [first, second, third, fourth] in used.as_chunks_mut().0 {
            *first = Cell::BLANK;
            *second = Cell::BLANK;
            *third = Cell::BLANK;
            *fourth = Cell::BLANK;
        }
        self.scrollers.end_all();
        self.entry.direction = Direction::Right;
        self.home();
    }

    fn home(&mut self) {
        self.shift = 0;
        self.move_to(Position::default());
    }

    fn move_to(&mut self, at: Position) {
        self.cursor = layout::index(self.size, at);
        self.position = Some(at);
        self.edge = Edge::Inside;
        self.cgram_address = None;
    }

    fn set_entry(&mut self, entry: Entry) {
        if entry != self.entry {
            self.entry = entry;
            self.edge = Edge::Inside;
        }
    }

    fn shift(&mut self, direction: Direction, columns: u8) {
        let columns = usize::from(columns) % DDRAM;
        let left = if direction == Direction::Left { columns } else { DDRAM - columns };
        self.shift = ((usize::from(self.shift) + left) % DDRAM) as u8;
    }

    fn define(&mut self, number: u8, glyph: Glyph) -> Result<(), Refusal> {
        self.glyph(number)?;
        glyph.0.iter().try_for_each(|&row| Refusal::unless_within(Reason::GlyphRow, row.into(), 0x1f))?;
        self.glyphs[usize::from(number)] = glyph;
        self.defined |= 1 << number;
        Ok(())
    }

    /// Puts `cell` at `at`, which ends a text that scrolls through there.
    fn set(&mut self, at: Position, cell: Cell) {
        if !self.scrollers.is_empty() {
            self.scrollers.end_within(Span { at, width: 1 }, self.size);
        }
        self.cells[layout::index(self.size, at)] = cell;
    }
}
