//! Text that scrolls through some cells of a row while the others stand still: scrolling fields and marquees.

use core::{iter, ops::Range};

use lcdbridge_protocol::{
    Geometry, MAX_ROWS, MAX_TEXT, Position, Reason, Refusal,
    text::{Cell, Text},
};

use super::{
    Screen,
    field::cells_of,
    in_motion::{self, InMotion},
};
use crate::{clock::NS_PER_MS, layout};

/// How many texts can scroll on one screen.
const MAX_SCROLLERS: usize = 8;
/// How many bytes they have between them: enough for the longest marquee in every row.
const MAX_SCROLLING_TEXT: usize = MAX_ROWS * MAX_TEXT;
/// The shortest step of a marquee. Liquid crystal smears well before text moves this fast.
const MIN_STEP_MS: u16 = 20;
const FIELD_STEP_MS: u16 = 300;
/// How long a field stands at the start of its text, so that the first word can be read.
const FIELD_REST_MS: u16 = 1_000;
/// Blank cells between the end of the text and its next start.
const GAP: usize = 3;

/// Neighbouring cells of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub at: Position,
    pub width: u8,
}

impl Span {
    pub fn positions(self) -> impl Iterator<Item = Position> {
        self.columns().map(move |column| Position::new(self.at.row, column))
    }

    pub fn columns(self) -> Range<u8> {
        self.at.column..self.at.column + self.width
    }

    pub fn overlaps(self, other: Self) -> bool {
        let (mine, theirs) = (self.columns(), other.columns());
        self.at.row == other.at.row && mine.start < theirs.end && theirs.start < mine.end
    }
}

/// How a text moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    Field,
    Marquee { step_ms: u16 },
}

impl Motion {
    /// How long the text stands when `offset` cells have scrolled off.
    fn pause_ns(self, offset: u16) -> u64 {
        let ms = match self {
            Self::Field if offset == 0 => FIELD_REST_MS,
            Self::Field => FIELD_STEP_MS,
            Self::Marquee { step_ms } => step_ms,
        };
        u64::from(ms) * NS_PER_MS
    }
}

/// One text that scrolls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scroller {
    pub span: Span,
    pub motion: Motion,
    /// Bytes in the text.
    length: u16,
    /// Recognises the text when a batch has ended it and starts it again. A false match would only make another text
    /// start part-way.
    checksum: u32,
    /// Cells in one turn of the loop.
    period: u16,
    /// Cells that have scrolled off to the left.
    offset: u16,
    /// The time of the next step, once a tick has told the time.
    due_ns: Option<u64>,
}

impl Scroller {
    fn new(span: Span, motion: Motion, text: Text<'_>) -> Self {
        let bytes = text.as_bytes();
        let checksum =
            bytes.iter().fold(0_u32, |sum, &byte| sum.wrapping_mul(65_599).wrapping_add(byte.into()));
        let period = (text.tokens().count() + GAP).max(span.width.into()) as u16;
        Self { span, motion, length: bytes.len() as u16, checksum, period, offset: 0, due_ns: None }
    }

    /// Whether `other` is this one at another stage of its loop.
    fn is_same_as(&self, other: &Self) -> bool {
        *self == Self { offset: self.offset, due_ns: self.due_ns, ..*other }
    }
}

/// All that scrolls on one screen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Scrollers {
    running: heapless::Vec<Scroller, MAX_SCROLLERS>,
    /// The texts of `running`, one after the other.
    texts: heapless::Vec<u8, MAX_SCROLLING_TEXT>,
    /// During a batch, what ran before it. A batch that clears the screen and draws it again restarts nothing.
    before_batch: heapless::Vec<Scroller, MAX_SCROLLERS>,
    /// A summary of `running` for each controller.
    in_motion: [InMotion; 2],
}

impl Scrollers {
    pub fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Scroller, Text<'_>)> {
        self.running.iter().scan(&self.texts[..], |texts, scroller| {
            Some((scroller, Text::from_bytes(texts.split_off(..usize::from(scroller.length))?)))
        })
    }

    pub fn in_motion(&self, controller: usize) -> Option<&InMotion> {
        self.in_motion.get(controller).filter(|_| !self.is_empty())
    }

    pub fn end_all(&mut self) {
        // Every `Print` comes through here, and mostly there is nothing to end.
        if !self.is_empty() {
            self.running.clear();
            self.texts.clear();
            self.in_motion = Default::default();
        }
    }

    /// Ends those that have a cell in `span`. Their cells stay as they are.
    pub fn end_within(&mut self, span: Span, size: Geometry) {
        let count_before = self.running.len();
        let mut start = 0;
        self.running.retain(|scroller| {
            let text = start..start + usize::from(scroller.length);
            let stays = !scroller.span.overlaps(span);
            if stays {
                start = text.end;
            } else {
                self.texts.drain(text);
            }
            stays
        });
        if self.running.len() < count_before {
            let mut summaries = Default::default();
            self.iter()
                .for_each(|(scroller, text)| in_motion::add(&mut summaries, size, scroller.span, text));
            self.in_motion = summaries;
        }
    }

    /// Adds `new` in place of those that it overlaps. If it ran already, it carries on from where it was.
    fn start(&mut self, new: Scroller, text: Text<'_>, size: Geometry) -> Result<(), Refusal> {
        let others = || self.running.iter().filter(|other| !other.span.overlaps(new.span));
        Refusal::unless_within(Reason::ScrollingFields, others().count() + 1, MAX_SCROLLERS)?;
        let bytes = others().chain([&new]).map(|scroller| usize::from(scroller.length)).sum();
        Refusal::unless_within(Reason::ScrollingText, bytes, MAX_SCROLLING_TEXT)?;

        let earlier = self.running.iter().chain(&self.before_batch).find(|earlier| earlier.is_same_as(&new));
        let scroller = earlier.copied().unwrap_or(new);
        self.end_within(new.span, size);
        // There is room for both, as was checked above.
        let _ = self.running.push(scroller);
        let _ = self.texts.extend_from_slice(text.as_bytes());
        in_motion::add(&mut self.in_motion, size, new.span, text);
        Ok(())
    }
}

impl Screen {
    pub(super) fn marquee(&mut self, row: u8, step_ms: u16, text: Text<'_>) -> Result<(), Refusal> {
        let span = Span { at: self.check(Position::new(row, 0))?, width: self.size.columns };
        text.check()?;
        if step_ms < MIN_STEP_MS {
            return Err(Refusal::new(Reason::MarqueeStep, step_ms.into(), MIN_STEP_MS.into()));
        }
        if text.as_bytes().is_empty() {
            self.fill(span, iter::empty());
            return Ok(());
        }
        self.start_scrolling(span, Motion::Marquee { step_ms }, text)
    }

    pub(super) fn start_scrolling(
        &mut self,
        span: Span,
        motion: Motion,
        text: Text<'_>,
    ) -> Result<(), Refusal> {
        self.scrollers.start(Scroller::new(span, motion, text), text, self.size)?;
        self.draw_scroller(self.scrollers.running.len() - 1);
        Ok(())
    }

    /// Until [`end_batch`](Self::end_batch), a text that is ended and started again carries on from where it is now.
    pub(crate) fn begin_batch(&mut self) {
        self.scrollers.before_batch.clone_from(&self.scrollers.running);
    }

    pub(crate) fn end_batch(&mut self) {
        self.scrollers.before_batch.clear();
    }

    /// Moves the texts that are due, and returns when the next one is.
    pub(crate) fn tick(&mut self, now_ns: u64) -> u64 {
        let mut next_ns = u64::MAX;
        for index in 0..self.scrollers.running.len() {
            let scroller = &mut self.scrollers.running[index];
            let mut due_ns = scroller.due_ns.unwrap_or_else(|| now_ns + scroller.motion.pause_ns(0));
            let moves = due_ns <= now_ns;
            if moves {
                scroller.offset = (scroller.offset + 1) % scroller.period;
                // Keeps the pace through small delays, but never races to catch up after a long one.
                let pause_ns = scroller.motion.pause_ns(scroller.offset);
                due_ns = (due_ns + pause_ns).max(now_ns + pause_ns / 2);
            }
            scroller.due_ns = Some(due_ns);
            next_ns = next_ns.min(due_ns);
            if moves {
                self.draw_scroller(index);
                self.touch();
            }
        }
        next_ns
    }

    fn draw_scroller(&mut self, index: usize) {
        let Some((scroller, text)) = self.scrollers.iter().nth(index) else { return };
        let endless = cells_of(text).chain(iter::repeat(Cell::BLANK)).take(scroller.period.into()).cycle();
        for (at, cell) in scroller.span.positions().zip(endless.skip(scroller.offset.into())) {
            self.cells[layout::index(self.size, at)] = cell;
        }
    }
}
