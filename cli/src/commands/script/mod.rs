//! `run`: commands from a file.

mod line;
mod live;

use std::path::{Path, PathBuf};

use clap::Args;
use lcdbridge::{Device, sim::Fault};
use line::{CURLY_QUOTES, Grammar, has_curly_quotes};
use serde_json::{Value, json};

use crate::{
    console,
    failure::{Cause, Failure, Result},
    input::{self, Input, MAX_SCRIPT_BYTES},
    interrupt,
    session::{Action, Session},
};

/// Run commands from a file
///
/// One command a line, without `lcdbridge` and the global options, quoted as in a shell; # starts a comment. The
/// whole script is checked before its first command runs. It may have 16 MiB with the files that it reads, and a
/// line 64 KiB. A file that is not in the working folder is looked for beside the script.
///
/// --page may stand on any line. On `begin` it holds for the lines up to `commit`.
#[derive(Args)]
#[command(after_help = format!(r"Commands for scripts only:
  begin          start a batch: the lines up to `commit` apply together or not at all
  commit         apply the batch
  sleep TIME     wait, such as 250ms or 2s; on `--device sim` in virtual time
  press KEY      on `--device sim`, press select, up, down, left or right
  release KEY    let it go
  fault FAULT    on `--device sim`, make a fault happen

Faults:
  {}

Examples:
  printf 'print Hello\nsleep 1s\nwrite --at 1,0 world\n' | lcdbridge run -
  seq -f 'write --at 1,0 --width 5 %g' 100 | lcdbridge run --live", Fault::SYNTAX.replace('\n', "\n  ")))]
pub struct Run {
    /// The script, or - for standard input
    #[arg(required_unless_present = "live")]
    file: Option<PathBuf>,
    /// Apply each line as it arrives, from standard input if there is no FILE. A bad line is reported and skipped.
    /// With --json, each line is answered by a line of JSON
    #[arg(long)]
    live: bool,
}

struct Script {
    name: String,
    /// Each with the number of its line.
    steps: Vec<(usize, Action)>,
    has_faults: bool,
    /// Whether it has a `keys --follow`, which prints lines of its own.
    follows_keys: bool,
}

impl Run {
    pub fn prepare(self, mut input: Input, device: &Device) -> Result<Action> {
        let file = self.file.as_deref().unwrap_or(Path::new("-"));
        if self.live {
            return live::prepare(file, input, device);
        }
        let text = input.whole_text(file, MAX_SCRIPT_BYTES)?;
        let mut script =
            Script { name: input::name(file), steps: Vec::new(), has_faults: false, follows_keys: false };
        input.look_beside(file);
        let mut grammar = Grammar::new();
        for (number, text) in (1..).zip(text.lines()) {
            let mut prepare = || {
                let Some(line) = grammar.parse(text)? else { return Ok(None) };
                if has_curly_quotes(text) {
                    console::warning(format_args!("{}: {CURLY_QUOTES}", script.place(number)));
                }
                script.has_faults |= line.is_fault();
                script.follows_keys |= line.follows_keys();
                let action = line.prepare(&mut input, device)?;
                if input.bytes_read > MAX_SCRIPT_BYTES {
                    let limit = input::size(MAX_SCRIPT_BYTES);
                    return Err(Failure::input(format!(
                        "the script and its files are over the limit of {limit}"
                    )));
                }
                Ok(Some(action))
            };
            let action = prepare().map_err(|failure| failure.at(script.place(number)))?;
            script.steps.extend(action.map(|action| (number, action)));
        }
        Ok(Action::new(move |session| script.run(session)).rehearsed())
    }
}

/// Parses a script without reading anything that it names, and spells out what each of its commands was taken for.
pub fn check_syntax(text: &str) -> Result<Vec<Vec<String>>, String> {
    let mut grammar = Grammar::new();
    let commands = text.lines().filter_map(|line| grammar.spell_out(line).transpose());
    commands.collect::<Result<_>>().map_err(|failure| failure.to_string())
}

impl Script {
    fn place(&self, number: usize) -> String {
        format!("{}, line {number}", self.name)
    }

    fn run(&self, session: &mut Session) -> Result {
        if !session.is_rehearsal() {
            interrupt::catch();
        }
        if self.follows_keys {
            session.output.hold_results();
        }
        let outcome = self.run_steps(session);
        session.place = None;
        if outcome.is_ok() {
            // The field is there even if no command had a result.
            session.output.json(json!({ "results": [] }));
        }
        outcome
    }

    fn run_steps(&self, session: &mut Session) -> Result {
        let mut unshown = false;
        for (number, action) in &self.steps {
            interrupt::check()?;
            session.place = Some(self.place(*number));
            let outcome = action.run(session);
            let mut result = session.output.take_json();
            if !result.is_empty() {
                result.insert("line".into(), json!(number));
                session.output.list_result(Value::Object(result))?;
            }
            match session.judge(outcome) {
                // A script that injects faults means to see what comes of them, so a missing LCD does not end it.
                Err(failure) if failure.cause == Cause::NoGlass && self.has_faults => {
                    unshown = true;
                    session.warn(failure.to_string().lines().next().unwrap_or_default());
                }
                outcome => outcome.map_err(|failure| failure.at(self.place(*number)))?,
            }
            session.share();
        }
        session.check_committed()?;
        if unshown { session.flush() } else { Ok(()) }
    }
}
