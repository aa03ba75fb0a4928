//! `demo`: a tour that fits any size.

use std::{thread, time::Duration};

use lcdbridge::{
    Align, BarDirection, Cell, CursorStyle, Display, Entry, Error, Field, GLYPHS, Glyph, Overflow, Tail,
    TextBuf, Wrap,
};
use lcdbridge_protocol::{PANELS_SINCE, big::Form};

use crate::{failure::Result, interrupt, session::Session};

const LINGER: Duration = Duration::from_millis(1_500);
const FRAME: Duration = Duration::from_millis(100);
/// The glyph that the tour borrows.
const SPRITE: u8 = GLYPHS as u8 - 1;

pub fn run(session: &mut Session) -> Result {
    if session.is_rehearsal() {
        return Ok(());
    }
    session.lcd.set_display(true)?;
    session.lcd.set_cursor(CursorStyle::Off)?;
    session.lcd.set_entry(Entry::default())?;
    for scene in [words, glyph, bars, columns, clock, marquee, log] {
        session.lcd.clear()?;
        scene(session)?;
    }
    if has_panels(&session.lcd) {
        fields(session)?;
        page_and_alert(session)?;
    }
    at_once(&mut session.lcd, dashboard)?;
    session.flush()
}

fn has_panels(lcd: &Display) -> bool {
    lcd.require(PANELS_SINCE).is_ok()
}

/// Draws a frame as one batch, unless the firmware is too old for that.
fn at_once(lcd: &mut Display, draw: impl FnOnce(&mut Display) -> Result<(), Error>) -> Result {
    Ok(if has_panels(lcd) { lcd.batch(draw) } else { draw(lcd) }?)
}

/// Shows the screen for `duration`.
fn hold(session: &mut Session, duration: Duration) -> Result {
    session.flush()?;
    if session.simulator.is_some() && session.output.is_watched() {
        play_in_real_time(session, duration)?;
    } else {
        session.sleep(duration);
    }
    interrupt::check()
}

/// The simulator's time is virtual and would pass at once, so for someone who watches it is slowed to the clock's.
fn play_in_real_time(session: &mut Session, duration: Duration) -> Result {
    for _ in 0..duration.as_millis() / FRAME.as_millis() {
        session.show_progress()?;
        session.sleep(FRAME);
        thread::sleep(FRAME);
        interrupt::check()?;
    }
    Ok(())
}

/// Ends a scene.
fn linger(session: &mut Session) -> Result {
    hold(session, LINGER)
}

fn words(session: &mut Session) -> Result {
    let is_small = usize::from(session.lcd.columns()) * usize::from(session.lcd.rows()) < 32;
    let pages: &[&str] = if is_small {
        &["Hello", "Grüße", "Привет", "5 € ½ µs"]
    } else {
        &["lcdbridge puts any text here", "Grüße, Привет\n5 € ± ½ → 21 °C"]
    };
    for page in pages {
        let rows = session.lcd.layout().align(Align::Center).wrap(Wrap::Words).apply(*page);
        session.lcd.print(&rows)?;
        linger(session)?;
    }
    Ok(())
}

/// Redefining a glyph animates every cell that holds it.
fn glyph(session: &mut Session) -> Result {
    let battery = |charge: usize| {
        let inside = |row: usize| if row + charge >= 7 { 0x1f } else { 0x11 };
        Glyph([0x0e, 0x1b, inside(2), inside(3), inside(4), inside(5), inside(6), 0x1f])
    };
    let users_own = session.lcd.glyph(SPRITE)?;
    let mut text = TextBuf::new();
    text.push_str("Glyphs ")?.push(Cell::Glyph(SPRITE))?;
    session.lcd.print(&text)?;
    let shown = (0..16).try_for_each(|frame| {
        session.lcd.set_glyph(SPRITE, battery(frame % 6))?;
        hold(session, 2 * FRAME)
    });
    let shown = shown.and_then(|()| linger(session));
    session.lcd.clear()?;
    session.lcd.set_glyph(SPRITE, users_own)?;
    shown
}

fn bars(session: &mut Session) -> Result {
    let cells = session.lcd.columns().saturating_sub(4);
    for frame in 0..=24 {
        at_once(&mut session.lcd, |lcd| {
            for row in 0..lcd.rows() {
                let percent = frame * [83, 47, 66, 21][usize::from(row) % 4] / 24;
                lcd.bar((row, 0), BarDirection::Right, cells, percent, 100)?;
                write!(lcd.at(row, cells), "{percent:>3}%")?;
            }
            Ok(())
        })?;
        hold(session, FRAME)?;
    }
    linger(session)
}

fn columns(session: &mut Session) -> Result {
    let rows = session.lcd.rows();
    for frame in 0..16 {
        at_once(&mut session.lcd, |lcd| {
            for column in 0..lcd.columns() {
                let wave = (f32::from(column + frame) * 0.45).sin();
                let percent = (52.0 + 48.0 * wave) as u32;
                lcd.bar((rows.saturating_sub(1), column), BarDirection::Up, rows, percent, 100)?;
            }
            Ok(())
        })?;
        hold(session, FRAME)?;
    }
    linger(session)
}

fn clock(session: &mut Session) -> Result {
    let (columns, rows) = (usize::from(session.lcd.columns()), session.lcd.rows());
    if rows < 2 {
        return Ok(());
    }
    for time in ["12:58", "12:59", "13:00"] {
        let text = if Form::Wide.width(time.into())? <= columns { time } else { &time[3..] };
        let margin = columns.saturating_sub(Form::Wide.width(text.into())?) / 2;
        session.lcd.big((0, margin as u8), rows, text)?;
        hold(session, 6 * FRAME)?;
    }
    linger(session)
}

fn marquee(session: &mut Session) -> Result {
    session.lcd.print("Marquee")?;
    let row = session.lcd.rows().saturating_sub(1);
    session.lcd.marquee(
        row,
        2 * FRAME,
        "The bridge scrolls this row by itself, long after the command has ended.",
    )?;
    hold(session, 3 * LINGER)?;
    linger(session)
}

fn log(session: &mut Session) -> Result {
    let mut tail = Tail::new(session.lcd.columns(), session.lcd.rows());
    for line in ["tail\n", "scrolls\n", "as a\n", "terminal\n", "would\n"] {
        tail.push(line);
        session.lcd.print(tail.text())?;
        hold(session, 6 * FRAME)?;
    }
    linger(session)
}

/// The whole screen is cleared and drawn again for every frame. As that is a batch, nothing flickers and the title
/// scrolls on.
fn fields(session: &mut Session) -> Result {
    let number = Field::REST.align(Align::Right);
    for seconds_left in (6..=12).rev() {
        session.lcd.batch(|lcd| {
            lcd.print("Now:\nEnds")?;
            lcd.field((0, 5), Field::REST.overflow(Overflow::Scroll), "A field scrolls beside its label")?;
            if lcd.rows() > 1 {
                lcd.field((1, 4), number, format!("{seconds_left} s"))?;
            }
            Ok(())
        })?;
        hold(session, 10 * FRAME)?;
    }
    Ok(())
}

/// The page expires and the alert ends by themselves, so a tour that is cut short leaves neither behind.
fn page_and_alert(session: &mut Session) -> Result {
    let list = session.lcd.pages()?;
    if list.pages.len() > list.max_pages.into() || list.alerts > 0 {
        return Ok(());
    }
    let centred = session.lcd.layout().align(Align::Center).wrap(Wrap::Words);
    session.on_page(Some("lcdbridge demo"), |session| {
        Ok(session.lcd.batch(|lcd| {
            lcd.print(centred.apply("A page that expires"))?;
            lcd.set_expiry(Some(3 * LINGER))?;
            lcd.show_page()
        })?)
    })?;
    linger(session)?;
    session.lcd.alert(LINGER, centred.apply("An alert"))?;
    hold(session, 3 * LINGER)
}

/// Text, big digits and a bar at once, as far as there is room.
fn dashboard(lcd: &mut Display) -> Result<(), Error> {
    let (columns, rows) = (lcd.columns(), lcd.rows());
    if rows < 4 {
        let title = if columns < 16 { "21 °C" } else { "lcdbridge ♥ 21°C" };
        lcd.print(title)?;
        if rows > 1 {
            lcd.bar((1, 0), BarDirection::Right, columns.saturating_sub(4), 62, 100)?;
            lcd.write_at((1, columns.saturating_sub(3)), "62%")?;
        }
        return Ok(());
    }
    lcd.print("\n\nGrid  0.31 €/kWh\nSolar")?;
    lcd.big((0, 0), 2, "23.5")?;
    lcd.write_at((0, 11), "°C")?;
    if columns >= 20 {
        lcd.write_at((1, columns - 6), "Málaga")?;
        lcd.write_at((2, columns - 1), "↓")?;
    }
    lcd.bar((3, 6), BarDirection::Right, columns.saturating_sub(10), 64, 100)?;
    lcd.write_at((3, columns.saturating_sub(3)), "64%")?;
    Ok(())
}
