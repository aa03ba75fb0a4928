//! The rules of fields, batches, pages and alerts as docs/panels.md states them, with no thought for speed or memory.
//!
//! It shares no code with the firmware. It knows ASCII and glyphs, and not how far a text has scrolled.

use std::collections::VecDeque;
use std::ops::Range;

use lcdbridge::sim::Glass;
use lcdbridge::{Align, Field, Overflow, Position};

/// A text in which the digits 0 and 1 stand for those glyphs.
pub type Text = String;

#[derive(Clone, Debug)]
pub enum Step {
    /// One line for each row, none of them too long.
    Print(Vec<Text>),
    Put(Position, char),
    Field(Position, Field, Text),
    ClearRow(u8),
    /// Defines a glyph whose eight rows are all the same.
    Glyph(u8, u8),
    Priority(u8),
    Expire(u32),
    Show,
    Remove,
    Alert(u32, Text),
    Dismiss,
}

#[derive(Clone, Debug)]
struct Scrolling {
    row: usize,
    columns: Range<usize>,
    text: Text,
}

#[derive(Clone, Debug)]
struct Picture {
    /// `None` is a cell that a scrolling text has or had.
    cells: Vec<Vec<Option<char>>>,
    scrolling: Vec<Scrolling>,
    glyphs: [u8; 2],
}

#[derive(Clone, Debug)]
struct Page {
    name: String,
    picture: Picture,
    priority: u8,
    expire_ms: u32,
    written_ms: u32,
}

#[derive(Clone, Debug)]
pub struct Model {
    rows: usize,
    columns: usize,
    now_ms: u32,
    rotate_ms: u32,
    /// In the order of their turns, `main` first.
    pages: Vec<Page>,
    turn: String,
    turn_start_ms: u32,
    /// Whether a page has come, gone or changed its priority since the turn was last looked at.
    reranked: bool,
    /// Each with the time that it still has to show.
    alerts: VecDeque<(Picture, u32)>,
}

impl Picture {
    fn put(&mut self, row: usize, start: usize, cells: impl IntoIterator<Item = Option<char>>) {
        for (column, cell) in (start..).zip(cells) {
            self.scrolling.retain(|other| other.row != row || !other.columns.contains(&column));
            self.cells[row][column] = cell;
        }
    }

    fn print(&mut self, lines: &[Text]) {
        let columns = self.cells[0].len();
        for row in 0..self.cells.len() {
            let line = lines.get(row).map_or("", String::as_str);
            self.put(row, 0, format!("{line:columns$}").chars().map(Some));
        }
    }

    fn field(&mut self, at: Position, field: Field, text: &str) -> Option<()> {
        let row = usize::from(at.row);
        let start = usize::from(at.column);
        let room = self.cells.get(row)?.len().checked_sub(start)?;
        let width = if field.width == Field::REST.width { room } else { field.width.into() };
        (1..=room).contains(&width).then_some(())?;
        let fitted = match (field.align, field.overflow) {
            (Align::Left, _) if text.len() <= width => format!("{text:<width$}"),
            (Align::Center, _) if text.len() <= width => format!("{text:^width$}"),
            (_, _) if text.len() <= width => format!("{text:>width$}"),
            (_, Overflow::Cut) => text[..width].into(),
            (_, Overflow::Ellipsis) => format!("{}…", &text[..width - 1]),
            _ => {
                self.put(row, start, vec![None; width]);
                self.scrolling.push(Scrolling { row, columns: start..start + width, text: text.into() });
                return (self.scrolling.len() <= 8).then_some(());
            }
        };
        self.put(row, start, fitted.chars().map(Some));
        Some(())
    }

    fn is_at(&self, glass: &Glass, row: usize, column: usize, wanted: char) -> bool {
        match wanted.to_digit(2) {
            Some(number) => glass.dots(row, column) == [self.glyphs[number as usize]; 8],
            None => glass.rows()[row].chars().nth(column) == Some(wanted),
        }
    }

    fn is_on(&self, glass: &Glass) -> bool {
        let stands = self.cells.iter().enumerate().all(|(row, cells)| {
            cells
                .iter()
                .enumerate()
                .all(|(column, cell)| cell.is_none_or(|c| self.is_at(glass, row, column, c)))
        });
        let scrolls = self.scrolling.iter().all(|Scrolling { row, columns, text }| {
            let round = format!("{text}   ");
            (0..round.len()).any(|offset| {
                let window = round.chars().cycle().skip(offset);
                columns.clone().zip(window).all(|(column, c)| self.is_at(glass, *row, column, c))
            })
        });
        stands && scrolls
    }
}

impl Model {
    pub fn new(rows: u8, columns: u8, rotate_ms: u32) -> Self {
        let mut model = Self {
            rows: rows.into(),
            columns: columns.into(),
            now_ms: 0,
            rotate_ms,
            pages: Vec::new(),
            turn: "main".into(),
            turn_start_ms: 0,
            reranked: false,
            alerts: VecDeque::new(),
        };
        model.page("main").unwrap().priority = 0;
        model
    }

    /// Applies all of `steps`, or none. Returns whether it did.
    pub fn apply(&mut self, steps: &[(String, Step)]) -> bool {
        let mut copy = self.clone();
        let accepted = steps.iter().all(|(name, step)| copy.step(name, step).is_some());
        if accepted {
            *self = copy;
            self.pass_turn();
        }
        accepted
    }

    pub fn run_until(&mut self, end_ms: u32) {
        while self.now_ms < end_ms {
            self.now_ms += 1;
            let has_expired =
                |page: &&Page| page.expire_ms > 0 && page.written_ms + page.expire_ms == self.now_ms;
            let expired: Vec<String> =
                self.pages.iter().filter(has_expired).map(|page| page.name.clone()).collect();
            expired.iter().for_each(|name| self.remove(name));
            self.pass_turn();
            if let Some((_, left_ms)) = self.alerts.front_mut() {
                *left_ms -= 1;
            }
            self.alerts.retain(|&(_, left_ms)| left_ms > 0);
        }
    }

    pub fn is_on(&self, glass: &Glass) -> bool {
        let page = &self.pages[self.find(&self.turn).unwrap()];
        self.alerts.front().map_or(&page.picture, |(picture, _)| picture).is_on(glass)
    }

    /// Each page's name and priority, and how many alerts there are.
    pub fn list(&self) -> (Vec<(String, u8)>, usize) {
        (self.pages.iter().map(|page| (page.name.clone(), page.priority)).collect(), self.alerts.len())
    }

    fn step(&mut self, name: &str, step: &Step) -> Option<()> {
        let (rows, columns) = (self.rows, self.columns);
        match *step {
            Step::Priority(_) | Step::Expire(_) | Step::Remove if name == "main" => return None,
            Step::Print(ref lines) => self.page(name)?.picture.print(lines),
            Step::Put(at, c) => self.page(name)?.picture.field(at, Field::new(1), &c.to_string())?,
            Step::Field(at, field, ref text) => self.page(name)?.picture.field(at, field, text)?,
            Step::ClearRow(row) if usize::from(row) >= rows => return None,
            Step::ClearRow(row) => self.page(name)?.picture.put(row.into(), 0, vec![Some(' '); columns]),
            Step::Glyph(number, dots) => self.page(name)?.picture.glyphs[usize::from(number)] = dots,
            Step::Priority(100..) => return None,
            Step::Priority(priority) => {
                let before = std::mem::replace(&mut self.page(name)?.priority, priority);
                self.reranked |= before != priority;
            }
            Step::Expire(ms) => self.page(name)?.expire_ms = ms,
            Step::Show => {
                self.give_turn(self.find(name)?);
                self.reranked = false;
            }
            Step::Remove => {
                self.find(name)?;
                self.remove(name);
            }
            Step::Alert(ms, _) if ms == 0 || self.alerts.len() == 8 => return None,
            Step::Alert(ms, ref text) => {
                let mut picture = self.blank();
                picture.glyphs = self.find(name).map_or([0; 2], |index| self.pages[index].picture.glyphs);
                picture.print(std::slice::from_ref(text));
                self.alerts.push_back((picture, ms));
            }
            Step::Dismiss => self.alerts.clear(),
        }
        Some(())
    }

    fn blank(&self) -> Picture {
        Picture {
            cells: vec![vec![Some(' '); self.columns]; self.rows],
            scrolling: Vec::new(),
            glyphs: [0; 2],
        }
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.pages.iter().position(|page| page.name == name)
    }

    /// The page to write to, which is made if there is room.
    fn page(&mut self, name: &str) -> Option<&mut Page> {
        if self.find(name).is_none() && self.pages.len() < 9 {
            let picture = self.blank();
            self.pages.push(Page { name: name.into(), picture, priority: 50, expire_ms: 0, written_ms: 0 });
            self.reranked = true;
        }
        let index = self.find(name)?;
        self.pages[index].written_ms = self.now_ms;
        Some(&mut self.pages[index])
    }

    fn remove(&mut self, name: &str) {
        let index = self.find(name).unwrap();
        self.pages.remove(index);
        self.reranked = true;
        if self.turn == name {
            self.give_turn(self.first_of_top_priority_from(index));
        }
    }

    fn pass_turn(&mut self) {
        let holder = self.find(&self.turn).unwrap();
        let next = self.first_of_top_priority_from(holder + 1);
        let is_outranked = self.pages[holder].priority < self.pages[next].priority;
        let is_over = self.rotate_ms > 0 && self.now_ms >= self.turn_start_ms + self.rotate_ms;
        if (std::mem::take(&mut self.reranked) && is_outranked) || (is_over && next != holder) {
            self.give_turn(next);
        }
    }

    fn first_of_top_priority_from(&self, start: usize) -> usize {
        let top = self.pages.iter().map(|page| page.priority).max().unwrap();
        (start..)
            .map(|index| index % self.pages.len())
            .find(|&index| self.pages[index].priority == top)
            .unwrap()
    }

    fn give_turn(&mut self, index: usize) {
        self.turn = self.pages[index].name.clone();
        self.turn_start_ms = self.now_ms;
    }
}
