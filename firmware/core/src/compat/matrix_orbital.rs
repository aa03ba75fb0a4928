//! The Matrix Orbital command set with Adafruit's additions, as LCDproc and lcd4linux speak it.
//!
//! A command is FE, a code, and a fixed number of arguments; every other byte is text. Nothing is acknowledged,
//! so a command that cannot be done is dropped.

use lcdbridge_protocol::{
    BarDirection, Colour, Command, CursorStyle, Geometry, Glyph, Module, Position, Refusal, SerialText,
    Setting, reply::Key, text::TextBuf,
};

use super::{
    orbital_codes::*,
    terminal::{Terminal, move_cursor, raw_cell},
};
use crate::{Bridge, Clock, PageMemory, bus::Bus, clock::NS_PER_MS, layout::DDRAM};

const COMMAND: u8 = 0xfe;
/// An unfinished command is dropped after this much silence, for ports whose closing cannot be seen.
const PATIENCE_NS: u64 = 1_000 * NS_PER_MS;
/// What the version query answers.
const VERSION: u8 = 0x10;
/// How many sets of eight glyphs a client can store, to load them later.
const BANKS: usize = 5;

/// What the next byte of the stream is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Text,
    Code,
    Arguments(u8),
    /// It follows a command for a general-purpose output, which has an argument on some models and none on others.
    MaybeOutput,
}

/// One port's Matrix Orbital parser.
#[derive(Debug, Default)]
pub struct MatrixOrbital {
    state: State,
    arguments: heapless::Vec<u8, { 2 * DDRAM }>,
    last_byte_ns: u64,
    terminal: Terminal,
    /// The level that "backlight on" goes back to.
    brightness: Option<u8>,
    /// Whether the last colour was black, which switched the backlight off until the next colour.
    is_black: bool,
    /// Whether keys wait to be polled, rather than being sent as they are pressed.
    keys_polled: bool,
    banks: [[Glyph; 8]; BANKS],
}

impl MatrixOrbital {
    /// Takes any piece of the byte stream, and gives `send` the answers to queries.
    pub fn receive<B: Bus, C: Clock, P: PageMemory>(
        &mut self,
        bridge: &mut Bridge<B, C, P>,
        bytes: &[u8],
        mut send: impl FnMut(&[u8]),
    ) {
        let now_ns = bridge.clock.now_ns();
        if now_ns.saturating_sub(core::mem::replace(&mut self.last_byte_ns, now_ns)) > PATIENCE_NS {
            self.state = State::Text;
        }
        for &byte in bytes {
            match core::mem::take(&mut self.state) {
                State::MaybeOutput if (1..=8).contains(&byte) => {}
                State::Text | State::MaybeOutput if byte == COMMAND => {
                    self.terminal.finish(&mut bridge.screen);
                    self.arguments.clear();
                    self.state = State::Code;
                }
                State::Text | State::MaybeOutput => self.text(bridge, byte),
                State::Code => self.gather(bridge, byte, &mut send),
                State::Arguments(code) => {
                    // No command has more arguments than the glass has cells.
                    let _ = self.arguments.push(byte);
                    self.gather(bridge, code, &mut send);
                }
            }
        }
    }

    /// Gives `send` the keys that have been pressed, unless the client polls for them.
    pub fn answer<B: Bus, C: Clock, P: PageMemory>(
        &mut self,
        bridge: &mut Bridge<B, C, P>,
        mut send: impl FnMut(&[u8]),
    ) {
        while !self.keys_polled
            && let Some(key) = bridge.keypad.presses.pop_front()
        {
            send(&[key_letter(key)]);
        }
    }

    /// Forgets an unfinished command, because its client has gone.
    pub fn hang_up(&mut self) {
        self.state = State::Text;
        self.terminal.forget();
    }

    fn text<B: Bus, C: Clock, P: PageMemory>(&mut self, bridge: &mut Bridge<B, C, P>, byte: u8) {
        // The first text replaces the start-up screen.
        if bridge.screen.revision() == bridge.startup_revision {
            let _ = bridge.screen.apply(&Command::Clear);
        }
        let encoding = bridge.settings().serial_text;
        self.terminal.byte(&mut bridge.screen, encoding, byte);
    }

    /// Runs the command `code` if all its arguments have come, and otherwise waits for the next one.
    fn gather<B: Bus, C: Clock, P: PageMemory>(
        &mut self,
        bridge: &mut Bridge<B, C, P>,
        code: u8,
        send: &mut impl FnMut(&[u8]),
    ) {
        if self.arguments.len() < argument_count(code, bridge.screen.size()) {
            self.state = State::Arguments(code);
        } else {
            let arguments = core::mem::take(&mut self.arguments);
            let _ = self.run(bridge, code, &arguments, send);
        }
    }

    fn run<B: Bus, C: Clock, P: PageMemory>(
        &mut self,
        bridge: &mut Bridge<B, C, P>,
        code: u8,
        arguments: &[u8],
        send: &mut impl FnMut(&[u8]),
    ) -> Result<(), Refusal> {
        let size = bridge.screen.size();
        match (code, arguments) {
            (READ_SERIAL, _) => send(&serial_number(&bridge.boot.serial)),
            (READ_VERSION, _) => send(&[VERSION]),
            (READ_TYPE, _) => send(&[module_type(size)]),
            (WRAP_ON | WRAP_OFF, _) => self.terminal.wrap = code == WRAP_ON,
            (SCROLL_ON | SCROLL_OFF, _) => self.terminal.scroll = code == SCROLL_ON,
            (BACK, _) => move_cursor(&mut bridge.screen, -1),
            (FORWARD, _) => move_cursor(&mut bridge.screen, 1),
            (OUTPUT_OFF | OUTPUT_ON, _) => self.state = State::MaybeOutput,

            (POLL_KEY, _) => send(&[bridge.keypad.presses.pop_front().map_or(0, key_letter)]),
            (SEND_KEYS | HOLD_KEYS, _) => self.keys_polled = code == HOLD_KEYS,
            (FORGET_KEYS, _) => bridge.keypad.presses.clear(),

            (BACKLIGHT_ON, _) => self.backlight_on(bridge)?,
            (BACKLIGHT_OFF, _) => self.backlight_off(bridge)?,
            (BRIGHTNESS, &[value]) => bridge.configure(&[Setting::Backlight(level(value))])?,
            (SAVE_BRIGHTNESS, &[value]) => bridge.persist(Setting::Backlight(level(value)))?,
            (CONTRAST, &[value]) => bridge.configure(&[Setting::Contrast(level(value))])?,
            (SAVE_CONTRAST, &[value]) => bridge.persist(Setting::Contrast(level(value)))?,
            (COLOUR, &[red, green, blue]) => {
                let colour = colour([red, green, blue]);
                let was_black = core::mem::replace(&mut self.is_black, colour.is_none());
                if self.is_black {
                    self.backlight_off(bridge)?;
                } else if was_black {
                    self.backlight_on(bridge)?;
                }
                bridge.configure(colour.map(Setting::Colour).as_slice())?;
            }
            (SIZE, &[columns, rows]) if (columns, rows) != (size.columns, size.rows) => {
                if let Some(size) = Geometry::new(columns, rows) {
                    bridge.persist(Setting::Rom(Some(bridge.settings().effective_rom())))?;
                    bridge.persist(Setting::Module(Module::Size(size)))?;
                }
            }
            (STARTUP_SCREEN, _) => {
                let text = startup_text(arguments, bridge.settings().serial_text)?;
                bridge.persist(Setting::Startup(text.as_text()))?;
            }

            (BANK_GLYPH, &[bank, slot, ref rows @ ..]) => {
                if let Some(bank) = self.banks.get_mut(usize::from(bank)) {
                    bank[usize::from(slot & 7)] = glyph(rows);
                }
            }
            (LOAD_BANK, &[bank]) => {
                for (number, &glyph) in (0..).zip(self.banks.get(usize::from(bank)).into_iter().flatten()) {
                    bridge.screen.apply(&Command::Glyph(number, glyph))?;
                }
            }
            _ => {
                if let Some(command) =
                    screen_command(code, arguments, size, bridge.screen.modes().cursor_style)
                {
                    bridge.screen.apply(&command)?;
                }
            }
        }
        Ok(())
    }

    fn backlight_on<B: Bus, C: Clock, P: PageMemory>(
        &self,
        bridge: &mut Bridge<B, C, P>,
    ) -> Result<(), Refusal> {
        if bridge.settings().backlight > 0 {
            return Ok(());
        }
        bridge.configure(&[Setting::Backlight(self.brightness.unwrap_or(100))])
    }

    fn backlight_off<B: Bus, C: Clock, P: PageMemory>(
        &mut self,
        bridge: &mut Bridge<B, C, P>,
    ) -> Result<(), Refusal> {
        let level @ 1.. = bridge.settings().backlight else { return Ok(()) };
        self.brightness = Some(level);
        bridge.configure(&[Setting::Backlight(0)])
    }
}

/// The native command that does the same, for those that have one.
fn screen_command(
    code: u8,
    arguments: &[u8],
    size: Geometry,
    cursor: CursorStyle,
) -> Option<Command<'static>> {
    // Rows and columns count from 1.
    let at = |row: u8, column: u8| Position::new(row.saturating_sub(1), column.saturating_sub(1));
    let big = |at: Position, rows: u8, digit: u8| {
        Some(Command::Big { at, rows, text: "0123456789".get(digit.into()..=digit.into())?.into() })
    };
    let bar = |at: Position, direction: BarDirection, cells: u8, dots: u8| {
        let dots = u16::from(dots).min(u16::from(cells) * direction.dots_per_cell());
        Command::Bar { at, direction, cells, dots }
    };
    Some(match (code, arguments) {
        (CLEAR, _) => Command::Clear,
        (HOME, _) => Command::Home,
        (GO_TO, &[column, row]) => Command::MoveTo(at(row, column)),
        (UNDERLINE_ON | UNDERLINE_OFF, _) => {
            Command::Cursor(CursorStyle::from_parts(code == UNDERLINE_ON, cursor.has_block()))
        }
        (BLOCK_ON | BLOCK_OFF, _) => {
            Command::Cursor(CursorStyle::from_parts(cursor.has_underline(), code == BLOCK_ON))
        }
        (GLYPH, &[slot, ref rows @ ..]) => Command::Glyph(slot & 7, glyph(rows)),
        (VERTICAL_BAR, &[column, dots]) => bar(at(size.rows, column), BarDirection::Up, size.rows, dots),
        (HORIZONTAL_BAR, &[column, row, 0, dots]) => {
            let at = at(row, column);
            bar(at, BarDirection::Right, size.columns.saturating_sub(at.column), dots)
        }
        (HORIZONTAL_BAR, &[column, row, _, dots]) => {
            bar(at(row, column), BarDirection::Left, column.max(1), dots)
        }
        (LARGE_DIGIT, &[column, digit]) => big(at(1, column), size.rows.min(4), digit)?,
        (MEDIUM_DIGIT, &[row, column, digit]) => big(at(row, column), 2, digit)?,
        _ => return None,
    })
}

fn glyph(rows: &[u8]) -> Glyph {
    Glyph(core::array::from_fn(|row| rows.get(row).map_or(0, |dots| dots & 0x1f)))
}

/// Turns a level from 0 to 255 into one from 0 to 100. Only 0 is off.
fn level(value: u8) -> u8 {
    (u16::from(value) * 100).div_ceil(255) as u8
}

/// The nearest colour to these levels of red, green and blue, or `None` for black. The LEDs are either on or off, so
/// those at over half the brightest one's level are lit.
fn colour(levels: [u8; 3]) -> Option<Colour> {
    let brightest = levels.into_iter().max().unwrap_or(0);
    let lit = levels.map(|level| level > brightest / 2);
    Colour::ALL.iter().copied().find(|colour| colour.leds() == lit)
}

fn startup_text(codes: &[u8], encoding: SerialText) -> Result<TextBuf, Refusal> {
    let mut text = TextBuf::new();
    match str::from_utf8(codes) {
        Ok(utf8) if encoding == SerialText::Utf8 => text.push_str(utf8).map(drop)?,
        _ => codes.iter().try_for_each(|&code| text.push(raw_cell(code)).map(drop))?,
    }
    Ok(text)
}

/// The code of the Matrix Orbital model of this size, from which lcd4linux takes the size. A size that Matrix Orbital
/// never made gets the code of the nearest.
fn module_type(size: Geometry) -> u8 {
    match (size.columns, size.rows) {
        (40, 4) => 0x0a,
        (_, 4) => 0x09,
        (40, _) => 0x33,
        (20.., _) => 0x08,
        _ => 0x34,
    }
}

/// The last four hex digits of the bridge's serial number.
fn serial_number(serial: &str) -> [u8; 2] {
    let digits = serial.chars().filter_map(|c| c.to_digit(16));
    digits.fold(0_u16, |number, digit| number << 4 | digit as u16).to_be_bytes()
}

/// The letters of LCDd's sample key map.
fn key_letter(key: Key) -> u8 {
    match key {
        Key::Left => b'A',
        Key::Right => b'B',
        Key::Up => b'C',
        Key::Down => b'D',
        _ => b'E',
    }
}
