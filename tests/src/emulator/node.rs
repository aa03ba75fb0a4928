//! The Node process that runs tests/emulator, and the lines of words that go to and from it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::str::{FromStr, SplitAsciiWhitespace};

const HINT: &str = "`cargo xtask setup` installs what the emulator needs";

pub struct Node {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Node {
    pub fn start() -> Self {
        let mut command = Command::new("node");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/emulator/main.js"));
        // Ctrl-C is for the parent, which still needs the emulator to finish in good order.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = (command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn())
            .unwrap_or_else(|error| panic!("cannot start node: {error}; {HINT}"));
        let input = child.stdin.take().expect("piped");
        let output = BufReader::new(child.stdout.take().expect("piped"));
        Self { child, input, output }
    }

    pub fn send(&mut self, mut line: String) {
        line.push('\n');
        self.input.write_all(line.as_bytes()).expect("the emulator has ended");
    }

    pub fn receive(&mut self, line: &mut String) {
        line.clear();
        let count = self.output.read_line(line).expect("the emulator's output is text");
        assert!(count > 0, "the emulator has ended; {HINT}");
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// The rest of a line.
pub struct Words<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line.split_ascii_whitespace())
    }

    pub fn word(&mut self) -> &'a str {
        self.0.next().expect("the emulator's line is too short")
    }

    pub fn number<T: FromStr>(&mut self) -> T {
        let word = self.word();
        word.parse().unwrap_or_else(|_| panic!("the emulator sent `{word}` for a number"))
    }

    pub fn flag(&mut self) -> bool {
        self.word() == "1"
    }

    pub fn bytes(&mut self) -> Vec<u8> {
        let digits = &self.word()[1..];
        (0..digits.len())
            .step_by(2)
            .map(|i| u8::from_str_radix(&digits[i..i + 2], 16).expect("hex"))
            .collect()
    }
}

/// Bytes as one word: `x` and their hex digits.
pub fn word(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    ['x'].into_iter().chain(digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)]))).collect()
}
