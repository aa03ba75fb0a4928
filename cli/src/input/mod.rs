//! What users bring: arguments, files and standard input.

pub mod backslash;
pub mod decode;
pub mod encoding;
pub mod feed;
pub mod glyph;
mod stream;
mod terminal;

use std::{
    ffi::OsStr,
    fs::File,
    io::{self, IsTerminal, Read},
    path::{Path, PathBuf},
};

use decode::{Decoder, Follows};
use encoding::Encoding;
use feed::Feed;
use stream::Stream;

use crate::{
    console,
    failure::{Failure, Result},
};

/// The most that is read of a text for the glass, which holds 160 characters at best.
pub const MAX_TEXT_BYTES: usize = 64 << 10;
/// The longest line of a script, or of values on standard input.
pub const MAX_LINE_BYTES: usize = 64 << 10;
/// The largest script, the files that it shows included.
pub const MAX_SCRIPT_BYTES: usize = 16 << 20;

const STDIN: &str = "standard input";

/// Reads and decodes a command's input, before any device is opened.
#[derive(Default)]
pub struct Input {
    pub encoding: Option<Encoding>,
    stdin_taken: bool,
    /// The bytes of all files so far.
    pub bytes_read: usize,
    /// The folder of the script that is being read.
    script_folder: Option<PathBuf>,
}

/// The start of a file.
pub struct Start<T> {
    pub contents: T,
    follows: Follows,
}

impl<T> Start<T> {
    /// Whether that is all of the file.
    pub fn is_whole(&self) -> bool {
        self.follows == Follows::Nothing
    }
}

impl Input {
    pub fn new(encoding: Option<Encoding>) -> Self {
        Self { encoding, ..Self::default() }
    }

    /// From now on, a file that is not in the working folder is looked for beside `script`.
    pub fn look_beside(&mut self, script: &Path) {
        // A script that is run through a link has its files beside the real one.
        let real = script.canonicalize().ok().filter(|_| !is_stdin(script));
        self.script_folder = real.and_then(|real| real.parent().map(Path::to_owned));
    }

    /// Opens a file, or standard input for `-`.
    fn open(&mut self, path: &Path) -> Result<Box<dyn Read>> {
        if is_stdin(path) {
            self.take_stdin()?;
            return Ok(Box::new(io::stdin()));
        }
        let file = File::open(path).or_else(|error| match &self.script_folder {
            Some(folder) if error.kind() == io::ErrorKind::NotFound => File::open(folder.join(path)),
            _ => Err(error),
        });
        Ok(Box::new(file.map_err(|error| unreadable(path, &error))?))
    }

    /// The text of a file that may be too large to hold.
    pub fn stream(&mut self, path: &Path) -> Result<Stream> {
        Ok(Stream::new(self.open(path)?, Decoder::new(self.encoding)))
    }

    pub fn argument(&self, word: &OsStr) -> Result<String> {
        // On Windows an argument is already Unicode, bar lone surrogates.
        let lossy = word.to_string_lossy();
        let bytes = if cfg!(unix) { word.as_encoded_bytes() } else { lossy.as_bytes() };
        read_all(Decoder::for_argument(bytes, self.encoding), bytes, Follows::Nothing, || format!("{word:?}"))
    }

    /// Up to `limit` bytes of a file, or of standard input for `-`.
    pub fn bytes(&mut self, path: &Path, limit: usize) -> Result<Start<Vec<u8>>> {
        let mut contents = Vec::new();
        let mut source = self.open(path)?.take(limit as u64 + 1);
        source.read_to_end(&mut contents).map_err(|error| unreadable(path, &error))?;
        let follows = if contents.len() > limit { Follows::More } else { Follows::Nothing };
        contents.truncate(limit);
        self.bytes_read += contents.len();
        Ok(Start { contents, follows })
    }

    /// The text in the first `limit` bytes of a file.
    pub fn text(&mut self, path: &Path, limit: usize) -> Result<Start<String>> {
        let Start { contents, follows } = self.bytes(path, limit)?;
        Ok(Start {
            contents: read_all(Decoder::new(self.encoding), &contents, follows, || name(path))?,
            follows,
        })
    }

    /// All of a text, which is refused if it has more than `limit` bytes.
    pub fn whole_text(&mut self, path: &Path, limit: usize) -> Result<String> {
        let start = self.bytes(path, limit)?;
        if !start.is_whole() {
            return Err(Failure::input(format!(
                "{} is over the limit of {}; shorten it",
                name(path),
                size(limit)
            )));
        }
        read_all(Decoder::new(self.encoding), &start.contents, Follows::Nothing, || name(path))
    }

    /// Claims standard input, to read it as it arrives.
    pub fn feed(&mut self) -> Result<Feed> {
        self.take_stdin().map(Feed::start)
    }

    /// Claims standard input, and gives the encoding to read it in.
    pub fn take_stdin(&mut self) -> Result<Option<Encoding>> {
        if std::mem::replace(&mut self.stdin_taken, true) {
            return Err(Failure::input("standard input has been read already; give this command its text"));
        }
        if io::stdin().is_terminal() {
            let end = if cfg!(windows) { "Ctrl-Z and Enter" } else { "Ctrl-D" };
            console::note(format_args!("reading standard input; end it with {end}"));
        }
        Ok(self.encoding)
    }
}

fn read_all(
    mut decoder: Decoder,
    bytes: &[u8],
    follows: Follows,
    name: impl Fn() -> String,
) -> Result<String> {
    let text =
        decoder.read_all(bytes, follows).map_err(|what| Failure::input(format!("{} {what}", name())))?;
    if let Some(guess) = decoder.guess() {
        console::note(format_args!("{} {guess}", name()));
    }
    Ok(text)
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::input(format!("cannot read {}: {error}", name(path)))
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { STDIN.into() } else { format!("{path:?}") }
}

pub fn size(bytes: usize) -> String {
    if bytes >= 1 << 20 { format!("{} MiB", bytes >> 20) } else { format!("{} KiB", bytes >> 10) }
}

pub fn line_too_long() -> Failure {
    Failure::input(format!("the line is over the limit of {}; shorten it", size(MAX_LINE_BYTES)))
}
