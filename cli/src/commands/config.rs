//! `config` and `reboot`.

use std::{ffi::OsString, time::Duration};

use clap::{Args, Subcommand};
use lcdbridge::{AsText, Capabilities, Cell, Display, I2cMode, Setting, Settings, TextBuf, Token, sim::Link};
use serde_json::{Map, Value, json};

use super::{
    settings::{self, Name, Spelling, Words, words},
    text::{Backslashes, Message},
};
use crate::{
    console,
    failure::{Cause, Failure, Result},
    input::Input,
    output::table,
    session::{Action, Session},
};

const REBOOT_PATIENCE: Duration = Duration::from_secs(15);

/// Read, change and save the settings
///
/// A change lasts until the bridge restarts, unless it is saved.
#[derive(Args)]
#[command(after_help = format!("{}

Examples:
  lcdbridge config get
  lcdbridge config set module 20x4 wiring 4bit-rw
  lcdbridge config save", settings::help()))]
pub struct Config {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    /// Print all settings, or one
    #[command(after_help = "Example:\n  lcdbridge config get module")]
    Get {
        /// The setting
        #[arg(value_parser = settings::name_parser())]
        name: Option<Name>,
    },
    Set(Set),
    /// Store the settings in the bridge's flash
    #[command(after_help = "Example:\n  lcdbridge config save")]
    Save,
    /// Go back to the factory settings
    #[command(after_help = "Example:\n  lcdbridge config reset --save")]
    Reset {
        /// Save them too
        #[arg(long)]
        save: bool,
    },
}

/// Change settings, all or none
#[derive(Args)]
#[command(after_help = format!(r"{}

Examples:
  lcdbridge config set module 20x4 rom a02 --save
  lcdbridge config set -e startup 'Hello \g0\nworld'
  lcdbridge config set --startup-from-screen", settings::help()))]
struct Set {
    /// Each setting's name, then its value
    #[arg(
        value_name = "NAME VALUE",
        required_unless_present = "startup_from_screen",
        allow_negative_numbers = true
    )]
    words: Vec<OsString>,
    /// Expand \n, \t, \\, \gN and \xHH in the start-up screen
    #[arg(short)]
    escapes: bool,
    /// Make what the glass shows now the start-up screen
    #[arg(long)]
    startup_from_screen: bool,
    /// Save all settings too
    #[arg(long)]
    save: bool,
}

/// How long a change of settings lasts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    UntilRestart,
    InFlash,
}

impl Config {
    pub fn prepare(self, input: &mut Input) -> Result<Action> {
        Ok(match self.verb {
            Verb::Get { name } => Action::new(move |session| get(session, name)),
            Verb::Set(set) => set.prepare(input)?,
            Verb::Save => Action::new(|session| {
                need_flash(session)?;
                Ok(session.lcd.save()?)
            }),
            Verb::Reset { save } => {
                let keep = if save { Keep::InFlash } else { Keep::UntilRestart };
                Action::new(move |session| change(session, keep, Display::factory_settings))
            }
        })
    }
}

fn get(session: &mut Session, only: Option<Name>) -> Result {
    only.map_or(Ok(()), |name| session.lcd.require(name.since()))?;
    let settings = session.lcd.settings()?;
    let mut lines = String::new();
    let mut object = Map::new();
    for name in settings::names() {
        if only.is_some_and(|only| only != name) || session.lcd.require(name.since()).is_err() {
            continue;
        }
        let Words { word, spell, .. } = words(name);
        let Spelling { value, in_force } = if settings.get(name).is_some() {
            spell(&settings)
        } else {
            session.warn(format_args!("{word} has a value that is newer than this program; update it"));
            Spelling::text("unknown")
        };
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        lines += &match (only, in_force) {
            (Some(_), _) => text + "\n",
            (None, Some(in_force)) => table([(word, format!("{text} ({in_force})"))]),
            (None, None) => table([(word, text)]),
        };
        object.insert(word.into(), value);
    }
    session.output.report(&lines, json!({ "settings": Value::Object(object) }))
}

impl Set {
    fn prepare(self, input: &mut Input) -> Result<Action> {
        let keep = if self.save { Keep::InFlash } else { Keep::UntilRestart };
        let backslashes = if self.escapes { Backslashes::Expanded } else { Backslashes::Literal };
        let mut changes = Vec::new();
        let mut startup = None;
        for pair in self.words.chunks(2) {
            let word = input.argument(&pair[0])?;
            let name = settings::find(&word).ok_or_else(|| {
                let names = settings::names().map(|name| words(name).word);
                Failure::input(format!(
                    "{word:?} is no setting; give NAME VALUE, with one of {}",
                    names.join(", ")
                ))
            })?;
            let value =
                pair.get(1).ok_or_else(|| Failure::input(format!("{word} needs a value after it")))?;
            let value = input.argument(value)?;
            let refused = |remedy| Failure::input(format!("{word} cannot be {value:?}; {remedy}"));
            match (words(name).parse)(&value).map_err(refused)? {
                Setting::Startup(_) if self.startup_from_screen => {
                    return Err(Failure::input("give either startup or --startup-from-screen"));
                }
                Setting::Startup(_) => {
                    startup = Some(TextBuf::try_from(Message::new(value, backslashes)?.as_text())?)
                }
                setting => changes.push(setting),
            }
        }
        changes.iter().try_for_each(|&change| Settings::default().apply(&[change]))?;
        Ok(Action::new(move |session| {
            let startup =
                if self.startup_from_screen { Some(screen_text(&mut session.lcd)?) } else { startup.clone() };
            let mut changes: Vec<Setting<'_>> = changes.clone();
            changes.extend(startup.as_ref().map(|text| Setting::Startup(text.as_text())));
            let is_foreign =
                |change: &Setting<'_>| matches!(change, Setting::I2cMode(mode) if *mode != I2cMode::Native);
            if session.link() == Link::I2c && changes.iter().any(is_foreign) {
                return leave_i2c(session, &changes, keep);
            }
            change(session, keep, |lcd| lcd.configure(&changes))
        }))
    }
}

/// Gives the I2C port, through which this very command goes, to another protocol.
fn leave_i2c(session: &mut Session, changes: &[Setting<'_>], keep: Keep) -> Result {
    if keep == Keep::InFlash || changes.len() > 1 {
        return Err(Failure::input(
            "that i2c-mode ends this connection; set it alone, or use USB to save it",
        ));
    }
    session.lcd.configure(changes)?;
    session.warn("the I2C port speaks another protocol now; only USB or a restart brings this one back");
    Ok(())
}

fn change(
    session: &mut Session,
    keep: Keep,
    apply: impl Fn(&mut Display) -> Result<(), lcdbridge::Error>,
) -> Result {
    if keep == Keep::InFlash {
        need_flash(session)?;
    }
    apply(&mut session.lcd)?;
    if keep == Keep::InFlash {
        session.lcd.save()?;
    } else if session.has(Capabilities::STORAGE) && session.simulator.is_none() && session.place.is_none() {
        console::note("this lasts until the bridge restarts; `lcdbridge config save` keeps it");
    }
    match session.flush() {
        // Changing the settings is how an LCD that does not answer is put right, so that is only a warning here.
        Err(failure) if failure.cause == Cause::NoGlass => session.warn(failure),
        outcome => outcome?,
    }
    Ok(())
}

fn need_flash(session: &Session) -> Result {
    let message =
        "with no bridge there is no flash to save settings in; put --module and --rom in your scripts";
    if session.has(Capabilities::STORAGE) { Ok(()) } else { Err(Failure::new(Cause::Unsupported, message)) }
}

/// The text that would print what the glass shows.
pub fn screen_text(lcd: &mut Display) -> Result<TextBuf> {
    let mut tokens = Vec::new();
    for row in lcd.read()?.rows() {
        let used = row.iter().rposition(|(cell, _)| *cell != Cell::BLANK).map_or(0, |last| last + 1);
        tokens.extend(row[..used].iter().map(|&(cell, _)| Token::Cell(cell)).chain([Token::NewLine]));
    }
    while tokens.pop_if(|token| *token == Token::NewLine).is_some() {}
    let mut text = TextBuf::new();
    tokens.into_iter().try_for_each(|token| text.push_token(token).map(drop))?;
    Ok(text)
}

pub fn reboot(session: &mut Session) -> Result {
    if !session.has(Capabilities::REBOOT) {
        return Err(Failure::new(Cause::Unsupported, "with no bridge there is nothing to restart"));
    }
    session.reboot(REBOOT_PATIENCE)?;
    super::info::settled_status(session).map(drop)
}
