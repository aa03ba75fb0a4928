//! Starting the binary, and reading what it says.

use std::{
    io::Write,
    process::{Child, Command, ExitStatus, Output, Stdio},
    thread,
};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lcdbridge");

/// The binary with these arguments, quoted as in a shell. Its device is the simulator unless they name another.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(shlex::split(arguments).unwrap()).env("LCDBRIDGE_DEVICE", "sim");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(arguments: &str) -> Outcome {
    pipe("", arguments)
}

pub fn pipe(input: impl AsRef<[u8]>, arguments: &str) -> Outcome {
    finish(command(arguments).spawn().unwrap(), input)
}

/// Runs `lines` as a script, with --json.
pub fn script(options: &str, lines: &str) -> Outcome {
    pipe(lines, &format!("--json {options} run -"))
}

/// Gives `child` its input, which it need not read, and waits for its end.
pub fn finish(mut child: Child, input: impl AsRef<[u8]>) -> Outcome {
    let stdin = child.stdin.take();
    let input = input.as_ref().to_vec();
    thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));
    child.wait_with_output().unwrap().into()
}

/// A path as one word of [`command`]'s arguments.
pub fn quoted(path: impl AsRef<std::path::Path>) -> String {
    shlex::try_quote(path.as_ref().to_str().unwrap()).unwrap().into_owned()
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    /// How it ended, a signal included.
    #[cfg_attr(not(unix), expect(dead_code))]
    ending: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            ending: output.status,
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    /// It succeeded, with no message.
    #[track_caller]
    pub fn ok(self) -> Self {
        assert!(self.status == Some(0) && self.stderr.is_empty(), "{self:#?}");
        self
    }

    /// It ended with `status`, and a message that has `words` in it.
    #[track_caller]
    pub fn says(self, status: i32, words: &str) -> Self {
        assert!(
            self.status == Some(status) && self.stderr.contains(words),
            "wanted {status}, {words:?}: {self:#?}"
        );
        self
    }

    /// It ended as SIGINT ends a program, which a shell reports as 130.
    #[cfg(unix)]
    #[track_caller]
    pub fn ended_by_sigint(self) {
        assert_eq!(std::os::unix::process::ExitStatusExt::signal(&self.ending), Some(2), "{self:#?}");
    }

    /// It was refused as bad input, and printed no result.
    #[track_caller]
    pub fn refused(self, words: &str) {
        assert_eq!(self.says(2, words).stdout, "");
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// The rows of the glass, drawn or in JSON, less trailing spaces and joined by `|`.
    #[track_caller]
    pub fn glass(&self) -> String {
        if self.stdout.starts_with('{') {
            return rows(&self.json()["glass"]["rows"]);
        }
        let drawn = self.stdout.lines().filter_map(|line| line.strip_prefix('│')?.strip_suffix('│'));
        drawn.map(str::trim_end).collect::<Vec<_>>().join("|")
    }

    /// The first `count` codes of a row of the glass.
    #[track_caller]
    pub fn codes(&self, row: usize, count: usize) -> Vec<u8> {
        let codes: Vec<u8> = serde_json::from_value(self.json()["glass"]["codes"][row].clone()).unwrap();
        codes[..count].to_vec()
    }
}

#[track_caller]
pub fn rows(rows: &Value) -> String {
    rows.as_array().unwrap().iter().map(|row| row.as_str().unwrap().trim_end()).collect::<Vec<_>>().join("|")
}
