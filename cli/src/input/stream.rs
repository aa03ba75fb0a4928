//! A text file of any size, decoded piece by piece.

use std::io::{self, BufRead, ErrorKind, Read};

use super::decode::{Decoder, Follows};

const PIECE_BYTES: usize = 64 * 1024;

/// Reads as UTF-8 with LF line ends, however the file was saved.
pub struct Stream {
    source: Box<dyn Read>,
    decoder: Decoder,
    piece: io::Cursor<String>,
    has_ended: bool,
}

impl Stream {
    pub fn new(source: Box<dyn Read>, decoder: Decoder) -> Self {
        Self { source, decoder, piece: io::Cursor::default(), has_ended: false }
    }
}

impl BufRead for Stream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.piece.fill_buf()?.is_empty() && !self.has_ended {
            let mut bytes = Vec::with_capacity(PIECE_BYTES);
            self.source.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut bytes)?;
            self.has_ended = bytes.len() < PIECE_BYTES;
            let follows = if self.has_ended { Follows::Nothing } else { Follows::More };
            let text = self.decoder.push(&bytes, follows);
            self.piece = io::Cursor::new(
                text.map_err(|what| io::Error::new(ErrorKind::InvalidData, format!("it {what}")))?,
            );
        }
        self.piece.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.piece.consume(length);
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.piece.read(buffer)
    }
}
