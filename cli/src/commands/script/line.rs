//! One line of a script: its words, and the action that they stand for.

use std::{ffi::OsString, iter, time::Duration};

use clap::{
    ArgMatches, CommandFactory, FromArgMatches, Id, Parser, Subcommand,
    error::{ContextKind, ContextValue, ErrorKind},
    parser::ValueSource,
};
use lcdbridge::{Capabilities, Device, Key, sim::Fault};

use crate::{
    args::with_dashed_text,
    commands::{Cli, DisplayCommand},
    failure::{Failure, Result},
    input::{self, Input, MAX_LINE_BYTES, encoding::Encoding},
    interrupt,
    session::{Action, Session},
    values::{self, one_of},
};

/// Long enough for a simulated key to stop bouncing and be noticed.
const KEY_TRAVEL: Duration = Duration::from_millis(50);

#[derive(Parser)]
#[command(name = "", no_binary_name = true, disable_help_flag = true, disable_help_subcommand = true)]
pub struct Line {
    #[command(subcommand)]
    command: ScriptCommand,
    #[arg(long, global = true)]
    encoding: Option<Encoding>,
    #[arg(long, global = true, value_parser = values::page_name)]
    page: Option<String>,
}

#[derive(Subcommand)]
enum ScriptCommand {
    #[command(flatten)]
    Display(DisplayCommand),
    Begin,
    Commit,
    Sleep {
        #[arg(value_parser = values::duration, allow_hyphen_values = true)]
        time: Duration,
    },
    Press {
        #[arg(value_parser = one_of(Key::ALL, Key::name))]
        key: Key,
    },
    Release {
        #[arg(value_parser = one_of(Key::ALL, Key::name))]
        key: Key,
    },
    Fault {
        #[arg(required = true)]
        fault: Vec<String>,
    },
}

/// The parser of lines. Building it takes far longer than using it.
pub struct Grammar(clap::Command);

impl Grammar {
    pub fn new() -> Self {
        Self(Line::command())
    }

    /// Reads a line, which may hold no command.
    pub fn parse(&mut self, line: &str) -> Result<Option<Line>> {
        self.read(line, |mut matches| Line::from_arg_matches_mut(&mut matches))
    }

    /// The names of a line's command, each followed by `argument=value` for the values that the line gives it.
    pub fn spell_out(&mut self, line: &str) -> Result<Option<Vec<String>>> {
        let is_group = |id: &&Id| id.as_str().starts_with(char::is_uppercase);
        self.read(line, |matches| {
            Line::from_arg_matches(&matches)?;
            let mut words = Vec::new();
            for (name, matches) in iter::successors(matches.subcommand(), |(_, outer)| outer.subcommand()) {
                words.push(name.to_owned());
                let is_given = |id: &&Id| matches.value_source(id.as_str()) == Some(ValueSource::CommandLine);
                for id in matches.ids().filter(|id| !is_group(id)).filter(is_given) {
                    let values = matches.get_raw(id.as_str()).into_iter().flatten();
                    words.extend(values.map(|value| format!("{id}={}", value.display())));
                }
            }
            Ok(words)
        })
    }

    fn read<T>(
        &mut self,
        line: &str,
        convert: impl Fn(ArgMatches) -> Result<T, clap::Error>,
    ) -> Result<Option<T>> {
        if line.len() > MAX_LINE_BYTES {
            return Err(input::line_too_long());
        }
        // Word processors and web pages indent with spaces that a shell would not take for any.
        let line = line.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
        let words = shlex::split(line.trim_end_matches(|c: char| c.is_whitespace() && !c.is_ascii()));
        let words =
            words.ok_or_else(|| Failure::input("a quote is not closed, or the line ends in a backslash"))?;
        let words: Vec<OsString> = words.into_iter().map(OsString::from).collect();
        if words.is_empty() {
            return Ok(None);
        }
        let parsed = with_dashed_text(&words, |words| convert(self.0.try_get_matches_from_mut(words)?));
        parsed.map(Some).map_err(|error| explain(&error, &words[0].to_string_lossy()))
    }
}

impl Line {
    pub fn is_fault(&self) -> bool {
        matches!(self.command, ScriptCommand::Fault { .. })
    }

    /// Whether it is `keys --follow`, which prints lines of its own and never ends.
    pub fn follows_keys(&self) -> bool {
        matches!(&self.command, ScriptCommand::Display(DisplayCommand::Keys(keys)) if keys.follow)
    }

    /// Reads the files that the line names.
    pub fn prepare(self, input: &mut Input, device: &Device) -> Result<Action> {
        let inherited = input.encoding;
        input.encoding = self.encoding.or(inherited);
        let action = self.command.prepare(input, device);
        input.encoding = inherited;
        Ok(action?.on_page(self.page))
    }
}

/// What to say of a line that [`has_curly_quotes`].
pub const CURLY_QUOTES: &str = "curly quotes do not quote; use ' or \"";

/// Whether the line's quotes are the curly ones of a word processor, which a shell would take for text.
pub fn has_curly_quotes(line: &str) -> bool {
    let code = line.split(" #").next().unwrap_or_default();
    !code.contains(['\'', '"']) && [" “", " ‘", " „"].iter().any(|opening| code.contains(opening))
}

/// clap's message, without the parts that are about a command line.
fn explain(error: &clap::Error, verb: &str) -> Failure {
    let whole = Cli::command();
    let is_global = |word: &str| {
        whole.get_arguments().any(|option| option.get_long().is_some_and(|long| word == format!("--{long}")))
    };
    let message = match (error.kind(), error.get(ContextKind::InvalidArg)) {
        (ErrorKind::UnknownArgument, Some(ContextValue::String(word))) if is_global(word) => {
            format!("{word} has no place in a script; give it to `lcdbridge run`")
        }
        _ if verb == "lcdbridge" => "leave out the word lcdbridge".into(),
        _ if whole.find_subcommand(verb).is_some() && !ScriptCommand::has_subcommand(verb) => {
            format!("{verb} cannot be used in a script")
        }
        (ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand, _) => {
            format!("{verb} needs a word after it; see `lcdbridge help {verb}`")
        }
        _ => {
            let text = error.to_string();
            let lines = text.trim_start_matches("error: ").lines().filter(|line| !line.is_empty());
            let about_the_line = |line: &&str| !line.starts_with("Usage:") && !line.starts_with("For more");
            lines.take_while(about_the_line).collect::<Vec<_>>().join("\n")
        }
    };
    Failure::input(message)
}

impl ScriptCommand {
    fn prepare(self, input: &mut Input, device: &Device) -> Result<Action> {
        match self {
            Self::Display(command) => command.prepare(input),
            Self::Begin => Ok(Action::new(Session::begin)),
            Self::Commit => Ok(Action::new(Session::commit)),
            Self::Sleep { time } => Ok(Action::new(move |session| {
                session.sleep(time);
                interrupt::check()
            })),
            _ if *device != Device::Sim => Err(Failure::input("faults and key presses need `--device sim`")),
            Self::Press { key } => Ok(move_key(key, KeyMove::Press)),
            Self::Release { key } => Ok(move_key(key, KeyMove::Release)),
            Self::Fault { fault } => {
                let fault: Fault = fault.join(" ").parse().map_err(Failure::input)?;
                Ok(Action::new(move |session| {
                    if let Some(simulator) = session.simulator.as_ref().filter(|_| !session.is_rehearsal()) {
                        simulator.inject(fault.clone());
                    }
                    Ok(())
                }))
            }
        }
    }
}

#[derive(PartialEq)]
enum KeyMove {
    Press,
    Release,
}

fn move_key(key: Key, movement: KeyMove) -> Action {
    let pressed = movement == KeyMove::Press;
    Action::new(move |session| {
        if !session.has(Capabilities::KEYS) {
            return Err(Failure::input("this display has no keys; use `--link usb` or `mcp23017`"));
        }
        session.flush()?;
        session.simulator.iter().for_each(|simulator| simulator.set_key(key, pressed));
        session.sleep(KEY_TRAVEL);
        Ok(())
    })
}
