//! Input as it arrives, for the commands that cannot block on it.

use std::{
    io::{self, ErrorKind, Read},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::Duration,
};

use super::{
    MAX_LINE_BYTES, STDIN,
    decode::{Decoder, Follows},
    encoding::Encoding,
    line_too_long,
};
use crate::{
    console,
    failure::{Failure, Result},
};

const PIECE_BYTES: usize = 16 * 1024;
/// At least this much of the latest input is kept while nothing can show it.
const BACKLOG_BYTES: usize = 64 * 1024;

/// Input that a thread reads, so that the command can wait for it with a time-out.
pub struct Feed {
    /// What messages call it.
    name: String,
    pieces: Receiver<io::Result<Vec<u8>>>,
    decoder: Decoder,
    /// Text that [`set_aside`](Self::set_aside) has read.
    backlog: String,
    ended: bool,
}

impl Feed {
    /// Starts to read standard input.
    pub fn start(encoding: Option<Encoding>) -> Self {
        Self::start_on(STDIN.into(), || Ok(io::stdin()), encoding)
    }

    /// Starts to read what `open` gives. Opening a named pipe waits for its writer, so that is done meanwhile too.
    pub fn start_on<R: Read>(
        name: String,
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
        encoding: Option<Encoding>,
    ) -> Self {
        let (sender, pieces) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut source = match open() {
                Ok(source) => source,
                Err(error) => return drop(sender.send(Err(error))),
            };
            let mut buffer = [0; PIECE_BYTES];
            loop {
                let piece = match source.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    read => read.map(|length| buffer[..length].to_vec()),
                };
                if sender.send(piece).is_err() {
                    return;
                }
            }
        });
        Self { name, pieces, decoder: Decoder::new(encoding), backlog: String::new(), ended: false }
    }

    /// Leaves escape sequences and line ends in the text, for a reader that is a terminal itself.
    pub fn with_terminal_codes(mut self) -> Self {
        self.decoder.keep_terminal_codes();
        self
    }

    /// The text that comes within `timeout`, which may be none.
    pub fn read(&mut self, timeout: Duration) -> Result<String> {
        if self.backlog.is_empty() { self.receive(timeout) } else { Ok(std::mem::take(&mut self.backlog)) }
    }

    /// Keeps what comes within `timeout` for a later [`read`](Self::read), so that the program that writes it is not
    /// held up. Of a flood it keeps the last lines.
    pub fn set_aside(&mut self, timeout: Duration) -> Result {
        let text = self.receive(timeout)?;
        self.backlog.push_str(&text);
        if self.backlog.len() > 2 * BACKLOG_BYTES {
            let surplus = self.backlog.floor_char_boundary(self.backlog.len() - BACKLOG_BYTES);
            let whole_lines = self.backlog[..surplus].rfind('\n').map_or(surplus, |end| end + 1);
            self.backlog.drain(..whole_lines);
        }
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> Result<String> {
        let bytes = match self.pieces.recv_timeout(timeout) {
            Ok(piece) => {
                piece.map_err(|error| Failure::input(format!("cannot read {}: {error}", self.name)))?
            }
            Err(RecvTimeoutError::Timeout) => return Ok(String::new()),
            Err(RecvTimeoutError::Disconnected) if self.ended => return Ok(String::new()),
            Err(RecvTimeoutError::Disconnected) => {
                self.ended = true;
                Vec::new()
            }
        };
        let follows = if self.ended { Follows::Nothing } else { Follows::More };
        let earlier_guess = self.decoder.guess();
        let text = self
            .decoder
            .push(&bytes, follows)
            .map_err(|what| Failure::input(format!("{} {what}", self.name)))?;
        if let (None, Some(guess)) = (earlier_guess, self.decoder.guess()) {
            console::note(format_args!("{} {guess}", self.name));
        }
        Ok(text)
    }

    /// Whether the program that writes the input has closed it.
    pub fn is_closed(&self) -> bool {
        self.ended
    }

    /// Whether there is no more to read.
    pub fn has_ended(&self) -> bool {
        self.ended && self.backlog.is_empty()
    }
}

/// Gathers pieces of text into lines.
#[derive(Default)]
pub struct Lines {
    /// The line so far. It stops growing once it is over the limit.
    partial: String,
    count: u64,
}

impl Lines {
    /// Gives `take` the number of each line that `piece` completes, and the line without its end. A line that is too
    /// long is given as a failure, as soon as that is known.
    pub fn split(&mut self, piece: &str, mut take: impl FnMut(u64, Result<&str>)) {
        for part in piece.split_inclusive('\n') {
            let was_too_long = self.partial.len() > MAX_LINE_BYTES;
            if !was_too_long {
                self.partial.push_str(part);
                if self.partial.len() > MAX_LINE_BYTES {
                    take(self.count + 1, Err(line_too_long()));
                } else if part.ends_with('\n') {
                    take(self.count + 1, Ok(self.partial.trim_end_matches(['\r', '\n'])));
                }
            }
            if part.ends_with('\n') {
                self.partial.clear();
                self.count += 1;
            }
        }
    }

    /// Whether a line has begun and not ended.
    pub fn is_in_a_line(&self) -> bool {
        !self.partial.is_empty()
    }

    /// Gives `take` each line that `piece` completes, trimmed, unless it is blank. Returns the failures of `take`
    /// and the lines that were too long, each with its line's number.
    pub fn push(&mut self, piece: &str, mut take: impl FnMut(&str) -> Result) -> Vec<Failure> {
        let mut failures = Vec::new();
        self.split(piece, |number, line| {
            let outcome =
                line.map(str::trim).and_then(|line| if line.is_empty() { Ok(()) } else { take(line) });
            failures.extend(outcome.err().map(|failure| failure.at(format_args!("{STDIN}, line {number}"))));
        });
        failures
    }
}
