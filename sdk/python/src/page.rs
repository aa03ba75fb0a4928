//! The calls that draw on, read and arrange one page. Those that put text return how many characters were cut.

use std::{sync::Arc, time::Duration};

use lcdbridge::{
    Align, BarDirection, Display, Entry, Error, Field, GLYPHS, Glyph, Overflow, Position, Reason, Wrap,
    Written,
};
use lcdbridge_protocol::{MAX_COLUMNS, MAX_PRIORITY, PageName};
use pyo3::prelude::*;

use crate::{
    arguments::{
        LONGEST_SECONDS, Value, finite, invalid, optional, parsed, seconds, string, whole, whole_within,
        wrong_type,
    },
    errors::{bad_input, refused},
    reports,
    text::{WireText, count_characters},
    worker::Worker,
};

/// The SDK takes a bar's value as a whole number out of another. This one is far finer than any bar's dots.
const BAR_STEPS: u32 = 1_000_000;

#[pyclass(frozen, module = "lcdbridge._native")]
pub struct Page {
    worker: Arc<Worker>,
    name: String,
    /// The priority and the expiry that [`Page::arrange`] sets. `None` leaves either as it is, and an expiry of zero
    /// means never.
    priority: Option<u8>,
    expiry: Option<Duration>,
}

impl Page {
    pub fn new(worker: Arc<Worker>, name: &Value, priority: &Value, expire: &Value) -> PyResult<Self> {
        let name = string("a page's name", name)?;
        PageName::from(name.as_str()).check().map_err(refused)?;
        let priority = optional(priority, |priority| {
            Ok(whole_within("priority", priority, 0..=MAX_PRIORITY.into())? as u8)
        })?;
        let expiry = optional(expire, |time| seconds("expire", time, 0.0..=LONGEST_SECONDS))?;
        Ok(Self { worker, name, priority, expiry })
    }

    fn draw<R: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Display) -> Result<R, Error> + Send + 'static,
    ) -> PyResult<R> {
        let name = self.name.clone();
        self.worker.draw(py, move |lcd| lcd.select_page(&name).and_then(|()| work(lcd)))
    }

    fn ask<R: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Display) -> Result<R, Error> + Send + 'static,
    ) -> PyResult<R> {
        let name = self.name.clone();
        self.worker.call(py, move |lcd| lcd.select_page(&name).and_then(|()| work(lcd)))
    }

    fn row(&self, row: &Value) -> PyResult<u8> {
        whole("the row", row, 0..=usize::from(self.worker.size().rows.saturating_sub(1)))
    }

    fn position(&self, at: &Value) -> PyResult<Position> {
        let [row, column]: [Value; 2] =
            at.extract().map_err(|_| wrong_type("a position", at, "a pair, (row, column)"))?;
        let last_column = usize::from(self.worker.size().columns.saturating_sub(1));
        Ok(Position::new(self.row(&row)?, whole("the column", &column, 0..=last_column)?))
    }

    /// A count of cells in one row.
    fn cells(&self, what: &str, count: &Value) -> PyResult<u8> {
        Ok(whole_within(what, count, 1..=usize::from(self.worker.size().columns))? as u8)
    }
}

/// How a text that fills the screen is laid out.
struct Arrangement {
    align: Align,
    wrap: Wrap,
}

impl Arrangement {
    fn new(align: &Value, wrap: &Value) -> PyResult<Self> {
        Ok(Self { align: parsed("align", align)?, wrap: parsed("wrap", wrap)? })
    }

    /// Lays `text` out, and has `send` send it.
    fn put(
        self,
        lcd: &mut Display,
        text: &WireText,
        send: impl FnOnce(&mut Display, lcdbridge::Text) -> Result<Written, Error>,
    ) -> Result<u16, Error> {
        if (self.align, self.wrap) == (Align::Left, Wrap::Anywhere) {
            return Ok(send(lcd, text.text())?.cut);
        }
        let rows = lcd.layout().align(self.align).wrap(self.wrap).apply(text.text());
        let left_out = count_characters(text.text()).saturating_sub(count_characters(rows.as_text()));
        Ok(send(lcd, rows.as_text())?.cut.saturating_add(left_out.try_into().unwrap_or(u16::MAX)))
    }
}

#[pymethods]
impl Page {
    fn print(&self, py: Python<'_>, text: &Value, align: &Value, wrap: &Value) -> PyResult<u16> {
        let text = WireText::new("text", text)?;
        let arrangement = Arrangement::new(align, wrap)?;
        self.draw(py, move |lcd| arrangement.put(lcd, &text, |lcd, text| lcd.print(text)))
    }

    fn alert(
        &self,
        py: Python<'_>,
        text: &Value,
        time: &Value,
        align: &Value,
        wrap: &Value,
    ) -> PyResult<u16> {
        let text = WireText::new("text", text)?;
        let time = seconds("an alert's time", time, 0.001..=LONGEST_SECONDS)?;
        let arrangement = Arrangement::new(align, wrap)?;
        self.draw(py, move |lcd| arrangement.put(lcd, &text, |lcd, text| lcd.alert(time, text)))
    }

    fn write(&self, py: Python<'_>, text: &Value, at: &Value) -> PyResult<u16> {
        let text = WireText::new("text", text)?;
        let at = optional(at, |at| self.position(at))?;
        let written = self.draw(py, move |lcd| match at {
            Some(at) => lcd.write_at(at, text.text()),
            None => lcd.write(text.text()),
        });
        Ok(written?.cut)
    }

    fn field(
        &self,
        py: Python<'_>,
        text: &Value,
        at: &Value,
        width: &Value,
        align: &Value,
        overflow: &Value,
    ) -> PyResult<u16> {
        let text = WireText::new("text", text)?;
        let at = optional(at, |at| self.position(at))?;
        let field = match width.extract::<String>().as_deref() {
            Ok("rest") => Field::REST,
            Ok(_) => return Err(invalid("width", width, "use a number of cells, or 'rest'")),
            Err(_) => Field::new(self.cells("width", width)?),
        };
        let field = field.align(parsed("align", align)?).overflow(parsed::<Overflow>("overflow", overflow)?);
        let written = self.draw(py, move |lcd| match at {
            Some(at) => lcd.field(at, field, text.text()),
            None => lcd.write_field(field, text.text()),
        });
        Ok(written?.cut)
    }

    fn clear(&self, py: Python<'_>, row: &Value) -> PyResult<()> {
        match optional(row, |row| self.row(row))? {
            Some(row) => self.draw(py, move |lcd| lcd.clear_row(row)),
            None => self.draw(py, Display::clear),
        }
    }

    /// `scale` is the value, and then the values of the empty and of the full bar.
    fn bar(
        &self,
        py: Python<'_>,
        scale: [Value; 3],
        at: &Value,
        cells: &Value,
        direction: &Value,
    ) -> PyResult<()> {
        let value = finite("a bar's value", &scale[0])?;
        let minimum = finite("minimum", &scale[1])?;
        let maximum = finite("maximum", &scale[2])?;
        if minimum >= maximum {
            return Err(invalid("maximum", &scale[2], format!("use more than the minimum, {minimum}")));
        }
        let steps = ((value - minimum) / (maximum - minimum) * f64::from(BAR_STEPS)).round() as u32;
        let at = self.position(at)?;
        let direction = parsed("direction", direction)?;
        let to_the_edge = match direction {
            BarDirection::Left => at.column.saturating_add(1),
            BarDirection::Up => at.row.saturating_add(1),
            _ => self.worker.size().columns.saturating_sub(at.column),
        };
        let cells = optional(cells, |cells| self.cells("cells", cells))?.unwrap_or(to_the_edge);
        self.draw(py, move |lcd| lcd.bar(at, direction, cells, steps, BAR_STEPS))
    }

    fn big(&self, py: Python<'_>, text: &Value, at: &Value, rows: &Value) -> PyResult<()> {
        let text = WireText::new("text", text)?;
        let at = self.position(at)?;
        let rows = whole("rows", rows, 2..=4)?;
        self.draw(py, move |lcd| lcd.big(at, rows, text.text()))
    }

    fn marquee(&self, py: Python<'_>, text: &Value, row: &Value, step: &Value) -> PyResult<()> {
        let text = WireText::new("text", text)?;
        let row = self.row(row)?;
        let step = seconds("step", step, 0.02..=65.0)?;
        self.draw(py, move |lcd| lcd.marquee(row, step, text.text()))
    }

    fn set_glyph(&self, py: Python<'_>, number: &Value, rows: Vec<Value>) -> PyResult<()> {
        let number = whole("a glyph's number", number, 0..=GLYPHS - 1)?;
        if !(7..=8).contains(&rows.len()) {
            return Err(bad_input(format!("a glyph cannot have {} rows; give 8, or 7", rows.len())));
        }
        let mut glyph = Glyph::default();
        for (dots, row) in glyph.0.iter_mut().zip(&rows) {
            *dots = whole_within("a glyph's row", row, 0..=0x1f)? as u8;
        }
        self.draw(py, move |lcd| lcd.set_glyph(number, glyph))
    }

    fn get_glyph(&self, py: Python<'_>, number: &Value) -> PyResult<[u8; 8]> {
        let number = whole("a glyph's number", number, 0..=GLYPHS - 1)?;
        Ok(self.ask(py, move |lcd| lcd.glyph(number))?.0)
    }

    fn home(&self, py: Python<'_>) -> PyResult<()> {
        self.draw(py, Display::home)
    }

    fn move_to(&self, py: Python<'_>, at: &Value) -> PyResult<()> {
        let at = self.position(at)?;
        self.draw(py, move |lcd| lcd.move_to(at))
    }

    fn set_cursor_style(&self, py: Python<'_>, style: &Value) -> PyResult<()> {
        let style = parsed("the cursor's style", style)?;
        self.draw(py, move |lcd| lcd.set_cursor(style))
    }

    fn set_visible(&self, py: Python<'_>, visible: &Value) -> PyResult<()> {
        let visible = visible.is_truthy()?;
        self.draw(py, move |lcd| lcd.set_display(visible))
    }

    fn shift(&self, py: Python<'_>, direction: &Value, columns: &Value) -> PyResult<()> {
        let direction = parsed("direction", direction)?;
        let columns = whole("columns", columns, 0..=2 * MAX_COLUMNS)?;
        self.draw(py, move |lcd| lcd.shift(direction, columns))
    }

    fn set_entry(&self, py: Python<'_>, direction: &Value, shift: &Value) -> PyResult<()> {
        let entry = Entry { direction: parsed("direction", direction)?, shift: shift.is_truthy()? };
        self.draw(py, move |lcd| lcd.set_entry(entry))
    }

    fn modes(&self, py: Python<'_>) -> PyResult<reports::Modes> {
        Ok(self.ask(py, Display::modes)?.into())
    }

    fn read(&self, py: Python<'_>) -> PyResult<reports::Contents> {
        Ok(self.ask(py, Display::read)?.into())
    }

    fn needs_arranging(&self) -> bool {
        self.priority.is_some() || self.expiry.is_some()
    }

    /// Gives the page its priority and its expiry.
    fn arrange(&self, py: Python<'_>) -> PyResult<()> {
        if let Some(priority) = self.priority {
            self.draw(py, move |lcd| lcd.set_priority(priority))?;
        }
        if let Some(time) = self.expiry {
            self.draw(py, move |lcd| lcd.set_expiry(Some(time).filter(|time| !time.is_zero())))?;
        }
        Ok(())
    }

    fn show(&self, py: Python<'_>) -> PyResult<()> {
        self.draw(py, Display::show_page)
    }

    fn remove(&self, py: Python<'_>) -> PyResult<()> {
        self.draw(py, |lcd| match lcd.remove_page() {
            Err(Error::Refused(refusal)) if refusal.reason == Reason::NoPage => Ok(()),
            outcome => outcome,
        })
    }

    /// Removes the page if there is one. It neither waits nor fails, so a stuck bridge cannot hold up Ctrl-C.
    fn discard(&self) {
        let name = self.name.clone();
        let _ = self.worker.post(move |lcd| drop(lcd.select_page(&name).and_then(|()| lcd.remove_page())));
    }
}
