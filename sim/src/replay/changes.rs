//! The body of a VCD, as the moments at which the module's pins change.

use std::io::BufRead;

use super::{
    Error,
    signals::{Level, Taps},
    words::Words,
};
use crate::Pins;

pub(super) const FS_PER_NS: u128 = 1_000_000;
/// A hundred years, which leaves the model room to add its own times.
const MAX_TIME_NS: u128 = 100 * 365 * 24 * 3600 * 1_000_000_000;

/// The pins from one moment on.
pub(super) struct Change {
    /// The time in the file's own unit.
    pub ticks: u64,
    pub time_ns: u64,
    pub pins: Pins,
}

pub(super) struct Changes<R> {
    words: Words<R>,
    tick_fs: u128,
    taps: Taps,
    /// The time that the values being read belong to.
    ticks: u64,
    pins: Pins,
    has_values: bool,
    has_ended: bool,
}

impl<R: BufRead> Changes<R> {
    pub fn new(words: Words<R>, tick_fs: u128, taps: Taps) -> Self {
        // R/W is low if it was not recorded, and data lines that were not are pulled high.
        let pins = Pins { data: 0xff, outputs: 0xff, ..Pins::default() };
        Self { words, tick_fs, taps, ticks: 0, pins, has_values: false, has_ended: false }
    }

    /// The levels when the recording began.
    pub fn first_levels(&mut self) -> Result<Pins, Error> {
        while !(self.has_values || self.has_ended) {
            self.read_moment()?;
        }
        Ok(self.pins)
    }

    /// Reads values until the time moves on.
    fn read_moment(&mut self) -> Result<(), Error> {
        while self.words.advance()? {
            match self.words.word() {
                [b'#', digits @ ..] => {
                    let ticks = self.parse_time(digits)?;
                    if std::mem::replace(&mut self.ticks, ticks) < ticks {
                        return Ok(());
                    }
                }
                // The values in these sections are like any others.
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => {}
                b"$comment" => self.words.skip_section()?,
                _ => self.read_value()?,
            }
        }
        self.has_ended = true;
        Ok(())
    }

    fn parse_time(&self, digits: &[u8]) -> Result<u64, Error> {
        let refuse = |problem: &str| self.words.error(format_args!("{} {problem}", self.words.quoted()));
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return Err(refuse("is no time; a time is # and a whole number"));
        }
        let ticks = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<u64>().ok());
        let is_in_range =
            |&ticks: &u64| u128::from(ticks).saturating_mul(self.tick_fs) <= MAX_TIME_NS * FS_PER_NS;
        match ticks.filter(is_in_range) {
            None => Err(refuse("is too large a time; let the recording start at 0")),
            Some(ticks) if ticks < self.ticks => Err(refuse(&format!(
                "is earlier than #{} before it; if the file was cut short, delete this line",
                self.ticks
            ))),
            Some(ticks) => Ok(ticks),
        }
    }

    /// Reads `1!` for a wire, or `b1010 !` for a bus. Other kinds of value are no pins, and are skipped.
    fn read_value(&mut self) -> Result<(), Error> {
        if let [level, code @ ..] = self.words.word()
            && is_level(level)
            && let Some(taps) = self.taps.of(code)
        {
            taps.iter().for_each(|tap| tap.signal.set(&mut self.pins, bit(&[*level], tap.bit)));
            self.has_values = true;
            return Ok(());
        }
        if self.words.skip_sigrok_line()? {
            return Ok(());
        }
        let value = self.words.quoted();
        let undeclared =
            |words: &Words<R>| words.error(format_args!("{value} is for no signal that the header declares"));
        let levels = match self.words.word() {
            [b'b' | b'B', levels @ ..] if !levels.is_empty() && levels.iter().all(is_level) => {
                levels.to_vec()
            }
            [b'r' | b'R' | b's' | b'S', ..] => Vec::new(),
            [level, ..] if is_level(level) => return Err(undeclared(&self.words)),
            _ => return Err(self.words.error(format_args!("{value} is neither a time nor a value"))),
        };
        let error = undeclared(&self.words);
        self.words.advance()?;
        let taps = self.taps.of(self.words.word()).ok_or(error)?;
        taps.iter().for_each(|tap| tap.signal.set(&mut self.pins, bit(&levels, tap.bit)));
        self.has_values = true;
        Ok(())
    }
}

impl<R: BufRead> Iterator for Changes<R> {
    type Item = Result<Change, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.has_ended {
            let ticks = self.ticks;
            let before = self.pins;
            if let Err(error) = self.read_moment() {
                return Some(Err(error));
            }
            if self.pins != before {
                let time_ns = (u128::from(ticks) * self.tick_fs + FS_PER_NS / 2) / FS_PER_NS;
                return Some(Ok(Change { ticks, time_ns: time_ns as u64, pins: self.pins }));
            }
        }
        None
    }
}

fn is_level(byte: &u8) -> bool {
    b"01xXzZ".contains(byte)
}

/// One bit of a value that is written with its highest bit first.
fn bit(levels: &[u8], number: usize) -> Level {
    // Leading zeros are left out, and so are repeats of a leading x or z.
    let padding = levels.first().map(|&first| if first == b'1' { b'0' } else { first });
    match levels.iter().copied().nth_back(number).or(padding) {
        Some(b'0') => Level::Low,
        Some(b'1') => Level::High,
        _ => Level::Undriven,
    }
}
