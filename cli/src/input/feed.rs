//! Standard input as it arrives, for the commands that cannot block on it.

use std::{
    io::{self, ErrorKind, Read},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::Duration,
};

use super::{MAX_LINE_BYTES, STDIN, decode::Decoder, encoding::Encoding, line_too_long};
use crate::{
    console,
    failure::{Failure, Result},
};

const PIECE_BYTES: usize = 16 * 1024;

pub struct Feed {
    pieces: Receiver<io::Result<Vec<u8>>>,
    decoder: Decoder,
    ended: bool,
}

impl Feed {
    pub fn start(encoding: Option<Encoding>) -> Self {
        let (sender, pieces) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut buffer = [0; PIECE_BYTES];
            loop {
                let piece = match io::stdin().read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    read => read.map(|length| buffer[..length].to_vec()),
                };
                if sender.send(piece).is_err() {
                    return;
                }
            }
        });
        Self { pieces, decoder: Decoder::new(encoding), ended: false }
    }

    /// The text that comes within `timeout`, which may be none.
    pub fn read(&mut self, timeout: Duration) -> Result<String> {
        let bytes = match self.pieces.recv_timeout(timeout) {
            Ok(piece) => piece.map_err(|error| Failure::input(format!("cannot read {STDIN}: {error}")))?,
            Err(RecvTimeoutError::Timeout) => return Ok(String::new()),
            Err(RecvTimeoutError::Disconnected) if self.ended => return Ok(String::new()),
            Err(RecvTimeoutError::Disconnected) => {
                self.ended = true;
                Vec::new()
            }
        };
        let earlier_guess = self.decoder.guess();
        let text = self
            .decoder
            .push(&bytes, self.ended)
            .map_err(|what| Failure::input(format!("{STDIN} {what}")))?;
        if let (None, Some(guess)) = (earlier_guess, self.decoder.guess()) {
            console::note(format_args!("{STDIN} {guess}"));
        }
        Ok(text)
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }
}

/// Gathers pieces of text into lines.
#[derive(Default)]
pub struct Lines {
    partial: String,
    count: u64,
}

impl Lines {
    /// Gives `take` each line that `piece` completes, trimmed, unless it is blank. Its errors get the line's number.
    pub fn push(&mut self, piece: &str, mut take: impl FnMut(&str) -> Result) -> Result {
        for part in piece.split_inclusive('\n') {
            self.partial.push_str(part);
            let place = |failure: Failure| failure.at(format_args!("{STDIN}, line {}", self.count + 1));
            if self.partial.len() > MAX_LINE_BYTES {
                return Err(place(line_too_long()));
            }
            if part.ends_with('\n') {
                Some(self.partial.trim())
                    .filter(|line| !line.is_empty())
                    .map_or(Ok(()), &mut take)
                    .map_err(place)?;
                self.partial.clear();
                self.count += 1;
            }
        }
        Ok(())
    }
}
