//! `page`.

use std::time::Duration;

use clap::{ArgGroup, Args, Subcommand};
use lcdbridge::{Display, Error, PageInfo};
use serde_json::{Value, json};

use crate::{
    console::{counted, printable},
    failure::Result,
    session::{Action, Session},
    values,
};

/// List the pages, and choose which of them shows
///
/// A page is a named screen with its own text, fields, cursor and glyphs. Drawing on it with --page makes it. The
/// pages of the highest priority take turns on the glass, each for the time of the setting `rotate`.
#[derive(Args)]
#[command(after_help = "Examples:
  lcdbridge --page clock print 12:30
  lcdbridge page set clock --priority 70 --expire 2m
  lcdbridge page list")]
pub struct Page {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    /// Print each page's name, priority, state and expiry, and count the alerts
    #[command(after_help = "Example:\n  lcdbridge page list")]
    List,
    /// Start a turn of a page now, whatever its priority
    #[command(after_help = "Example:\n  lcdbridge page show main")]
    Show {
        /// The page
        #[arg(value_parser = values::page_name)]
        name: String,
    },
    /// Remove a page
    #[command(
        after_help = "Example:\n  printf 'print --page old Hello\\npage remove old\\n' | lcdbridge run -"
    )]
    Remove {
        /// The page
        #[arg(value_parser = values::page_name)]
        name: String,
    },
    /// Set a page's priority and expiry; this makes the page if there is none
    #[command(after_help = "Example:\n  lcdbridge page set load --priority 60 --expire 30s")]
    #[command(group = ArgGroup::new("rules").required(true).multiple(true))]
    Set {
        /// The page
        #[arg(value_parser = values::page_name)]
        name: String,
        /// 0 to 99; a new page has 50, and main has 0
        #[arg(long, group = "rules", value_parser = values::priority, allow_negative_numbers = true)]
        priority: Option<u8>,
        /// Remove the page when nothing has been drawn on it for this long, such as 30s; or off
        #[arg(long, group = "rules", value_name = "TIME", value_parser = expiry, allow_hyphen_values = true)]
        expire: Option<Expiry>,
    },
}

/// `None` is never.
#[derive(Clone, Copy)]
struct Expiry(Option<Duration>);

fn expiry(text: &str) -> Result<Expiry, String> {
    if text.eq_ignore_ascii_case("off") {
        return Ok(Expiry(None));
    }
    values::lifetime(text).map(|time| Expiry(Some(time))).map_err(|remedy| format!("{remedy}; or off"))
}

impl Page {
    pub fn prepare(self) -> Action {
        match self.verb {
            Verb::List => Action::new(list),
            Verb::Show { name } => change(name, Display::show_page),
            Verb::Remove { name } => change(name, Display::remove_page),
            Verb::Set { name, priority, expire } => change(name, move |lcd| {
                lcd.batch(|lcd| {
                    priority.map_or(Ok(()), |priority| lcd.set_priority(priority))?;
                    expire.map_or(Ok(()), |Expiry(time)| lcd.set_expiry(time))
                })
            }),
        }
    }
}

fn change(name: String, change: impl Fn(&mut Display) -> Result<(), Error> + 'static) -> Action {
    Action::new(move |session| {
        let changed = session.on_page(Some(&name), |session| Ok(change(&mut session.lcd)?));
        changed.map_err(|failure| failure.at(format_args!("page {name:?}")))?;
        session.flush()
    })
}

fn list(session: &mut Session) -> Result {
    let list = session.lcd.pages()?;
    let width = list.pages.iter().map(|page| printable(&page.name).chars().count()).max().unwrap_or(0);
    let mut lines: String = list.pages.iter().map(|page| line(page, width)).collect();
    if list.alerts > 0 {
        lines += &format!("{} in front\n", counted(list.alerts.into(), "alert"));
    }
    let pages: Vec<Value> = list.pages.iter().map(describe).collect();
    session.output.report(&lines, json!({ "pages": pages, "alerts": list.alerts }))
}

fn line(page: &PageInfo, width: usize) -> String {
    let seconds = |ms: u32| ms.div_ceil(1_000);
    let expiry = match page.expire_ms {
        0 => String::new(),
        ms => format!("expires in {}s of {}s", seconds(page.left_ms), seconds(ms)),
    };
    let name = printable(&page.name);
    let state = page.state;
    format!("{name:<width$}  priority {:>2}  {state:<7}  {expiry}", page.priority).trim_end().to_owned()
        + "\n"
}

fn describe(page: &PageInfo) -> Value {
    let if_it_expires = |ms: u32| (page.expire_ms > 0).then_some(ms);
    json!({
        "name": page.name.as_str(),
        "priority": page.priority,
        "state": page.state.name(),
        "expire_ms": if_it_expires(page.expire_ms),
        "left_ms": if_it_expires(page.left_ms),
    })
}
