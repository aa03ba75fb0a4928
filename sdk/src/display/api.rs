//! What a display can do, written once for blocking and async code.

use core::{fmt, time::Duration};

use lcdbridge_protocol::Command;
use serde::de::DeserializeOwned;

use super::{AsyncDisplay, At, Display, format};
use crate::{
    AsText, BarDirection, Colour, CursorStyle, Direction, Entry, Error, Glyph, Hello, Keys, Layout, MAX_TEXT,
    Modes, Position, Probe, Reason, RebootInto, Refusal, Row, Scan, Setting, Settings, Status, Text, Written,
    transport::{AsyncTransport, Transport},
};

/// As many settings as one command holds.
type SettingList<'a> = heapless::Vec<Setting<'a>, 16>;

/// As much of an overlong text as one command holds, and how many characters that leaves out.
///
/// It needs the Unicode tables, which a small master should not have to pay for.
#[cfg(feature = "std")]
fn shorten(text: Text<'_>) -> (crate::TextBuf, u16) {
    use crate::{Cell, Token};
    let mut start = crate::TextBuf::new();
    let rest = text.tokens().skip_while(|&token| start.push_token(token).is_ok());
    let cut = rest.filter(|token| matches!(token, Token::Cell(cell) if *cell != Cell::BLANK));
    let cut = cut.take(u16::MAX.into()).count() as u16;
    (start, cut)
}

fn write_command(place: Place, text: Text<'_>) -> Command<'_> {
    match place {
        Place::Screen => Command::Print(text),
        Place::Cursor => Command::Write(text),
        Place::At(at) => Command::WriteAt(at, text),
    }
}

#[derive(Clone, Copy)]
enum Place {
    Screen,
    Cursor,
    At(Position),
}

fn check_size(bytes: &[u8]) -> Result<(), Refusal> {
    Refusal::unless_within(Reason::TextSize, bytes.len(), MAX_TEXT)
}

macro_rules! api {
    ($Display:ident, $Transport:ident $(, $async:ident, $await:ident)?) => {
        /// Starting, and what the bridge said of itself.
        impl<T: $Transport> $Display<T> {
            /// Greets the bridge behind `transport`. The screen stays as it is.
            pub $($async)? fn new(transport: T) -> Result<Self, Error> {
                let mut display = Self::assemble(transport);
                display.request(&display.session.greeting())$(.$await)??;
                display.session.take_hello()?;
                Ok(display)
            }

            /// The bridge's versions, capabilities and limits.
            pub fn hello(&self) -> &Hello {
                &self.session.hello
            }

            /// Characters in a row.
            pub fn columns(&self) -> u8 {
                self.session.hello.geometry.columns
            }

            /// Rows of the glass.
            pub fn rows(&self) -> u8 {
                self.session.hello.geometry.rows
            }

            /// A value that changes whenever the bridge boots and so loses its screen, as of the latest reply.
            pub fn boot_id(&self) -> u32 {
                u32::from_le_bytes(self.session.boot)
            }

            /// Sets how long a call waits for its reply, retries included. The default is five seconds.
            pub fn set_timeout(&mut self, timeout: Duration) {
                self.session.timeout_ms = timeout.as_millis().try_into().unwrap_or(u32::MAX);
            }

            /// Gives the transport back.
            pub fn into_transport(self) -> T {
                self.transport
            }

            $($async)? fn ask<R: DeserializeOwned>(&mut self, command: &Command<'_>) -> Result<R, Error> {
                self.request(command)$(.$await)??;
                self.session.reply()
            }
        }

        /// Text. It wraps in reading order, and what does not fit is cut. Without `std`, text of more than
        /// [`MAX_TEXT`] bytes is refused.
        impl<T: $Transport> $Display<T> {
            /// Replaces the screen with `text`. Only the cells that differ are sent to the LCD.
            pub $($async)? fn print(&mut self, text: impl AsText) -> Result<Written, Error> {
                self.put(Place::Screen, text.as_text())$(.$await)?
            }

            /// Writes at the cursor; the rest stays.
            pub $($async)? fn write(&mut self, text: impl AsText) -> Result<Written, Error> {
                self.put(Place::Cursor, text.as_text())$(.$await)?
            }

            /// Moves the cursor and writes, in one command.
            pub $($async)? fn write_at(
                &mut self,
                at: impl Into<Position>,
                text: impl AsText,
            ) -> Result<Written, Error> {
                self.put(Place::At(at.into()), text.as_text())$(.$await)?
            }

            /// Lets `write!` write at the cursor, up to [`MAX_TEXT`] bytes in one command.
            pub $($async)? fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<Written, Error> {
                self.write(&format(arguments)?)$(.$await)?
            }

            /// Lets `write!` write at a position.
            pub fn at(&mut self, row: u8, column: u8) -> At<'_, Self> {
                At { display: self, position: Position::new(row, column) }
            }

            /// A layout as wide as the glass, for alignment and word wrap.
            pub fn layout(&self) -> Layout {
                Layout::new(self.columns())
            }

            $($async)? fn put(&mut self, place: Place, text: Text<'_>) -> Result<Written, Error> {
                #[cfg(feature = "std")]
                if check_size(text.as_bytes()).is_err() {
                    let (start, cut) = shorten(text);
                    let mut written: Written = self.ask(&write_command(place, start.as_text()))$(.$await)??;
                    written.cut = written.cut.saturating_add(cut);
                    return Ok(written);
                }
                check_size(text.as_bytes())?;
                self.ask(&write_command(place, text))$(.$await)?
            }
        }

        impl<T: $Transport> At<'_, $Display<T>> {
            /// What `write!` calls.
            pub $($async)? fn write_fmt(self, arguments: fmt::Arguments<'_>) -> Result<Written, Error> {
                self.display.write_at(self.position, &format(arguments)?)$(.$await)?
            }
        }

        /// The cursor, the modes and the light.
        impl<T: $Transport> $Display<T> {
            /// Blanks the screen, stops marquees and goes home.
            pub $($async)? fn clear(&mut self) -> Result<(), Error> {
                self.request(&Command::Clear)$(.$await)?
            }

            /// Moves the cursor to the first cell, and undoes the display shift.
            pub $($async)? fn home(&mut self) -> Result<(), Error> {
                self.request(&Command::Home)$(.$await)?
            }

            /// Moves the cursor.
            pub $($async)? fn move_to(&mut self, at: impl Into<Position>) -> Result<(), Error> {
                self.request(&Command::MoveTo(at.into()))$(.$await)?
            }

            /// Sets how the cursor looks.
            pub $($async)? fn set_cursor(&mut self, style: CursorStyle) -> Result<(), Error> {
                self.request(&Command::Cursor(style))$(.$await)?
            }

            /// Defines glyph `number`, below [`GLYPHS`](crate::GLYPHS). Cells that hold it change with it.
            ///
            /// Show it as a [`Cell::Glyph`](crate::Cell::Glyph) in a [`TextBuf`](crate::TextBuf).
            pub $($async)? fn set_glyph(&mut self, number: u8, glyph: impl Into<Glyph>) -> Result<(), Error> {
                self.request(&Command::Glyph(number, glyph.into()))$(.$await)?
            }

            /// Turns the display on or off. The screen is kept.
            pub $($async)? fn set_display(&mut self, on: bool) -> Result<(), Error> {
                self.request(&Command::Display(on))$(.$await)?
            }

            /// Shifts the whole display. Positions move with the text.
            pub $($async)? fn shift(&mut self, direction: Direction, columns: u8) -> Result<(), Error> {
                self.request(&Command::Shift(direction, columns))$(.$await)?
            }

            /// Sets what a write does to the cursor and the display shift.
            pub $($async)? fn set_entry(&mut self, entry: Entry) -> Result<(), Error> {
                self.request(&Command::Entry(entry))$(.$await)?
            }

            /// Sets the backlight, from 0 to 100.
            pub $($async)? fn set_backlight(&mut self, level: u8) -> Result<(), Error> {
                self.set(Setting::Backlight(level))$(.$await)?
            }

            /// Sets the colour of an RGB backlight.
            pub $($async)? fn set_colour(&mut self, colour: Colour) -> Result<(), Error> {
                self.set(Setting::Colour(colour))$(.$await)?
            }

            /// Sets the contrast, from 0 to 100.
            pub $($async)? fn set_contrast(&mut self, level: u8) -> Result<(), Error> {
                self.set(Setting::Contrast(level))$(.$await)?
            }

            $($async)? fn set(&mut self, setting: Setting<'_>) -> Result<(), Error> {
                self.request(&Command::Configure(SettingList::from_array([setting])))$(.$await)?
            }

            /// Waits until the glass shows all that was sent. It fails if the LCD or its backpack does not answer.
            pub $($async)? fn flush(&mut self) -> Result<(), Error> {
                self.request(&Command::Flush)$(.$await)?
            }

            /// Lets time pass: virtual time in the simulator, and a backpack's time for marquees, keys and repair.
            pub $($async)? fn sleep(&mut self, duration: Duration) {
                self.transport.sleep(duration)$(.$await)?;
            }
        }

        /// Widgets. The bridge draws them, and they share CGRAM with text and with each other.
        impl<T: $Transport> $Display<T> {
            /// Draws a bar of `cells` cells that grows from `at`, filled to the nearest dot of `value` out of `max`.
            ///
            /// A value over `max` fills it. To count in dots, make `max` the cells times
            /// [`dots_per_cell`](BarDirection::dots_per_cell).
            pub $($async)? fn bar(
                &mut self,
                at: impl Into<Position>,
                direction: BarDirection,
                cells: u8,
                value: u32,
                max: u32,
            ) -> Result<(), Error> {
                let all = u64::from(u16::from(cells) * direction.dots_per_cell());
                let dots = (u64::from(value.min(max)) * all + u64::from(max / 2)) / u64::from(max.max(1));
                self.request(&Command::Bar { at: at.into(), direction, cells, dots: dots as u16 })$(.$await)?
            }

            /// Draws digits, spaces and `:.-` two or four `rows` tall. A digit and its gap take four columns.
            pub $($async)? fn big(
                &mut self,
                at: impl Into<Position>,
                rows: u8,
                text: impl AsText,
            ) -> Result<(), Error> {
                check_size(text.as_text().as_bytes())?;
                self.request(&Command::Big { at: at.into(), rows, text: text.as_text() })$(.$await)?
            }

            /// Scrolls `text` through `row`, a column each `step`, until something else is put on that row.
            ///
            /// The bridge runs it, so it outlives this program. Steps are kept to whole milliseconds, up to 65 s.
            pub $($async)? fn marquee(&mut self, row: u8, step: Duration, text: impl AsText) -> Result<(), Error> {
                check_size(text.as_text().as_bytes())?;
                let step_ms = step.as_millis().try_into().unwrap_or(u16::MAX);
                self.request(&Command::Marquee { row, step_ms, text: text.as_text() })$(.$await)?
            }
        }

        /// The HD44780's own instructions. They act on the screen, so they work on any wiring and cannot upset
        /// the bus.
        impl<T: $Transport> $Display<T> {
            /// Applies an instruction. The wiring, not a function set, decides the bus width.
            pub $($async)? fn raw_instruction(&mut self, code: u8) -> Result<(), Error> {
                self.request(&Command::RawInstruction(code))$(.$await)?
            }

            /// Writes up to [`MAX_TEXT`] bytes at the address counter, to DDRAM or CGRAM.
            pub $($async)? fn raw_write(&mut self, bytes: &[u8]) -> Result<(), Error> {
                check_size(bytes)?;
                self.request(&Command::RawWrite(bytes))$(.$await)?
            }

            /// Reads the address counter.
            pub $($async)? fn raw_address(&mut self) -> Result<u8, Error> {
                self.ask(&Command::RawAddress)$(.$await)?
            }

            /// Reads the byte at the address counter, and moves the counter.
            pub $($async)? fn raw_read(&mut self) -> Result<u8, Error> {
                self.flush()$(.$await)??;
                self.ask(&Command::RawRead)$(.$await)?
            }
        }

        /// Queries.
        impl<T: $Transport> $Display<T> {
            /// Waits for the glass, then reads all of it, and which characters it could not show as they are.
            #[cfg(feature = "std")]
            pub $($async)? fn read(&mut self) -> Result<crate::Contents, Error> {
                self.flush()$(.$await)??;
                let mut rows = Vec::new();
                for row in 0..self.rows() {
                    rows.push(self.ask(&Command::ReadRow(row))$(.$await)??);
                }
                Ok(crate::Contents::new(rows))
            }

            /// Waits for the glass, then reads one row of it.
            pub $($async)? fn read_row(&mut self, row: u8) -> Result<Row, Error> {
                self.flush()$(.$await)??;
                self.ask(&Command::ReadRow(row))$(.$await)?
            }

            /// Reads a glyph.
            pub $($async)? fn glyph(&mut self, number: u8) -> Result<Glyph, Error> {
                self.ask(&Command::ReadGlyph(number))$(.$await)?
            }

            /// Reads the cursor, the entry mode and the shift.
            pub $($async)? fn modes(&mut self) -> Result<Modes, Error> {
                self.ask(&Command::ReadModes)$(.$await)?
            }

            /// Reads the keys that are down, and the changes since the last call.
            pub $($async)? fn keys(&mut self) -> Result<Keys, Error> {
                self.ask(&Command::ReadKeys)$(.$await)?
            }

            /// Reads the health of the bridge and its LCD.
            pub $($async)? fn status(&mut self) -> Result<Status, Error> {
                self.ask(&Command::ReadStatus)$(.$await)?
            }
        }

        /// Settings and upkeep.
        impl<T: $Transport> $Display<T> {
            /// Reads the settings in force.
            pub $($async)? fn settings(&mut self) -> Result<Settings, Error> {
                let mut settings = Settings::default();
                let known = settings.to_list().len() as u8;
                self.request(&Command::ReadSettings(known))$(.$await)??;
                settings.apply(&self.session.reply::<SettingList<'_>>()?).map_err(|_| Error::BadReply)?;
                Ok(settings)
            }

            /// Changes settings, all or none, until the next boot. Of two values for one setting the later counts.
            pub $($async)? fn configure(&mut self, changes: &[Setting<'_>]) -> Result<(), Error> {
                let mut list = SettingList::new();
                for change in changes {
                    if let Setting::Startup(text) = change {
                        check_size(text.as_bytes())?;
                    }
                    list.retain(|earlier| core::mem::discriminant(earlier) != core::mem::discriminant(change));
                    // There is room for one of each.
                    let _ = list.push(*change);
                }
                self.request(&Command::Configure(list.clone()))$(.$await)??;
                self.follow(&list)$(.$await)?
            }

            /// Goes back to the factory settings. Flash stays as it is until [`save`](Self::save).
            pub $($async)? fn factory_settings(&mut self) -> Result<(), Error> {
                self.request(&Command::FactorySettings)$(.$await)??;
                self.follow(&[Setting::I2cAddress(None)])$(.$await)?
            }

            /// Keeps up with a bridge whose settings have changed.
            $($async)? fn follow(&mut self, changes: &[Setting<'_>]) -> Result<(), Error> {
                for change in changes {
                    match *change {
                        Setting::I2cAddress(address) => {
                            self.transport.readdress(address.unwrap_or(lcdbridge_protocol::i2c::ADDRESS));
                        }
                        // On I2C there is now nobody to greet, and the size is not needed to say so.
                        Setting::I2cMode(mode) if mode != crate::I2cMode::Native && changes.len() == 1 => {
                            return Ok(());
                        }
                        _ => {}
                    }
                }
                self.greet()$(.$await)?
            }

            /// Stores the settings in flash, and waits until they are there.
            pub $($async)? fn save(&mut self) -> Result<(), Error> {
                self.request(&Command::Save)$(.$await)??;
                match self.flush()$(.$await)? {
                    // The bridge reports a failed save first, so this is only about the glass.
                    Err(Error::Refused(Refusal { reason: Reason::NoLcd | Reason::NoExpander, .. })) => Ok(()),
                    outcome => outcome,
                }
            }

            /// Checks or repaints the whole glass now, and waits for that.
            pub $($async)? fn repair(&mut self) -> Result<(), Error> {
                self.request(&Command::Repair)$(.$await)??;
                self.flush()$(.$await)?
            }

            /// Tests the data lines and times the oscillator. The glass shows noise for a tenth of a second.
            /// It is refused on write-only wiring.
            pub $($async)? fn probe(&mut self) -> Result<Probe, Error> {
                self.ask(&Command::Probe)$(.$await)?
            }

            /// Lists the expander addresses that acknowledge on the LCD's I2C bus.
            pub $($async)? fn scan(&mut self) -> Result<Scan, Error> {
                self.ask(&Command::Scan)$(.$await)?
            }

            /// Restarts the bridge, shortly after it has answered.
            pub $($async)? fn reboot(&mut self, into: RebootInto) -> Result<(), Error> {
                self.request(&Command::Reboot(into))$(.$await)?
            }
        }
    };
}

api!(Display, Transport);
api!(AsyncDisplay, AsyncTransport, async, await);
