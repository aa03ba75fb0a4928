//! What each command does and answers.

use lcdbridge_protocol::{
    Command, GLYPHS, LcdBus, MAX_FRAME, MAX_TEXT, PageName, Position, Reason, Refusal, Scope, SettingName,
    Settings, VERSION,
    frame::{self, ReplyHeader},
    reply::{Capabilities, Hello, Row, Shown, Status},
    text::Cell,
};
use serde::Serialize;

use super::Bridge;
use crate::{Clock, PageMemory, Screen, bus::Bus, charset, layout, pages::Pages};

const FIRMWARE: [u8; 3] = [
    number(env!("CARGO_PKG_VERSION_MAJOR")),
    number(env!("CARGO_PKG_VERSION_MINOR")),
    number(env!("CARGO_PKG_VERSION_PATCH")),
];

const fn number(digits: &str) -> u8 {
    match u8::from_str_radix(digits, 10) {
        Ok(number) => number,
        Err(_) => panic!("each part of the version must fit a byte"),
    }
}

/// Frames the reply to one request, and gives its length.
pub(super) struct Replier<'a> {
    pub header: ReplyHeader,
    pub buffer: &'a mut [u8; MAX_FRAME],
}

impl Replier<'_> {
    pub fn ok(&mut self, payload: impl Serialize) -> Result<usize, Refusal> {
        frame::encode_reply(self.header, &Ok(payload), self.buffer).map(<[u8]>::len)
    }

    pub fn refuse(&mut self, refusal: Refusal) -> usize {
        frame::encode_reply::<()>(self.header, &Err(refusal), self.buffer).map_or(0, <[u8]>::len)
    }
}

impl<B: Bus, C: Clock, P: PageMemory> Bridge<B, C, P> {
    /// Does `command` and frames its reply. Returns the length of that frame.
    pub(super) fn execute(
        &mut self,
        page: PageName<'_>,
        command: &Command<'_>,
        reply: &mut Replier<'_>,
    ) -> Result<usize, Refusal> {
        // A page that has expired must not be read, even if the bridge has not been polled since.
        if command.scope() == Scope::Reading && !page.is_main() {
            self.catch_up();
        }
        match *command {
            Command::Hello { nonce } => return reply.ok(self.hello(nonce)),
            Command::Print(_)
            | Command::Write(_)
            | Command::WriteAt(..)
            | Command::Field(..)
            | Command::FieldAt(..)
            | Command::Alert { .. } => {
                let written = self.change(page, command)?;
                let front = self.memory.pages().and_then(Pages::front).unwrap_or(&self.screen);
                self.lcd.start_early(&mut self.bus, &mut self.clock, front);
                return reply.ok(written);
            }
            Command::RawAddress => return reply.ok(self.page(page)?.raw_address()),
            Command::RawRead => {
                let byte = self.raw_peek(self.page(page)?);
                self.page_mut(page)?.apply(command)?;
                return reply.ok(byte);
            }
            Command::ReadRow(row) => return reply.ok(self.row(self.page(page)?, row)?),
            Command::ReadGlyph(number) => return reply.ok(self.page(page)?.glyph(number)?),
            Command::ReadModes => return reply.ok(self.page(page)?.modes()),
            Command::ReadPages => return reply.ok(self.list_pages()),
            Command::ReadSettings(count) => {
                let mut list = self.settings().to_list();
                list.truncate(count.into());
                list.retain(|setting| setting.since() == 1);
                return reply.ok(list);
            }
            Command::ReadSetting(number) => {
                let name = SettingName::ALL.get(usize::from(number));
                return reply
                    .ok(name.and_then(|&name| self.settings().get(name)).ok_or(Reason::Unsupported)?);
            }
            Command::ReadStatus => return reply.ok(self.status()),
            Command::ReadKeys => return reply.ok(self.keypad.take()),
            Command::Probe if !self.settings().effective_wiring().can_read() => Err(Reason::WriteOnly)?,
            Command::Probe => {
                return reply.ok(self.lcd.probe(&mut self.bus, &mut self.clock, &self.live.settings));
            }
            Command::Scan => return reply.ok(self.bus.scan().ok_or(Reason::Unsupported)?),
            Command::Configure(ref changes) => self.configure(changes)?,
            Command::FactorySettings => {
                let mut factory = Settings::default();
                if !self.bus.offers(factory.bus) {
                    factory.bus = self.settings().bus;
                }
                self.configure(&factory.to_list())?;
            }
            Command::Save => self.save()?,
            Command::Reboot(into) => self.reboot(into)?,
            Command::Repair => self.lcd.repair_now(self.clock.now_ns()),
            _ => drop(self.change(page, command)?),
        }
        reply.ok(())
    }

    /// The byte that a controller would have at the screen's address counter.
    pub(crate) fn raw_peek(&self, screen: &Screen) -> u8 {
        let cursor = screen.cursor();
        screen.raw_cgram().unwrap_or_else(|| match screen.cell(cursor) {
            Cell::Code(code) => code,
            _ => self.lcd.preview(screen, cursor).code(cursor),
        })
    }

    fn hello(&self, nonce: u32) -> Hello {
        let settings = self.settings();
        let mut hello = Hello::default();
        hello.nonce = nonce;
        hello.protocol = VERSION;
        hello.firmware = FIRMWARE;
        hello.capabilities = Capabilities::default()
            .with(Capabilities::READ_BACK, settings.effective_wiring().can_read())
            .with(Capabilities::STORAGE, self.has_board())
            .with(Capabilities::REBOOT, self.has_board())
            .with(Capabilities::KEYS, self.keypad.header.is_some() || self.has_plate())
            .with(Capabilities::COLOUR, settings.bus.has_colour())
            .with(Capabilities::LEVELS, settings.bus == LcdBus::Parallel);
        hello.max_frame = MAX_FRAME as u16;
        hello.max_text = MAX_TEXT as u16;
        hello.glyphs = GLYPHS as u8;
        hello.geometry = self.screen.size();
        hello
    }

    fn row(&self, screen: &Screen, row: u8) -> Result<Row, Refusal> {
        let first = screen.check(Position::new(row, 0))?;
        let plan = self.lcd.preview(screen, layout::index(screen.size(), first));
        let read = |index: usize| {
            let cell = match screen.cell(index) {
                Cell::Code(code @ ..16) => Cell::Glyph(code & 7),
                Cell::Code(code) => charset::rom_char(self.settings().effective_rom(), code)
                    .map_or(Cell::Code(code), Cell::Char),
                cell => cell,
            };
            (cell, plan.shown(index))
        };
        let visible = (0..screen.size().columns).map(|column| screen.visible(Position::new(row, column)));
        Ok(visible.map(|index| index.map_or((Cell::BLANK, Shown::Rom), read)).collect())
    }

    fn status(&self) -> Status {
        let mut status = Status::default();
        status.serial.clone_from(&self.boot.serial);
        status.panic.clone_from(&self.boot.panic);
        status.lcd = self.lcd.state();
        status.storage = self.boot.storage;
        status.reset = self.boot.reset;
        status.unsaved = self.live != self.jobs.saved || self.jobs.save_failed;
        status.passes = self.lcd.counts.passes;
        status.repairs = self.lcd.counts.repairs;
        status.bad_frames = self.bad_frames;
        status.overruns = self.overruns;
        status
    }
}
