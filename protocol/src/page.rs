//! Pages: named screens, of which the glass shows one at a time.

use serde::{Deserialize, Serialize};

use crate::{Command, Reason, Refusal};

/// The most bytes in a page's name.
pub const MAX_PAGE_NAME: usize = 32;
/// The priority of a new page.
pub const DEFAULT_PRIORITY: u8 = 50;
/// The highest priority.
pub const MAX_PRIORITY: u8 = 99;

/// The name of a page, as it travels. It is compared byte for byte, and means nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PageName<'a>(&'a [u8]);

impl<'a> PageName<'a> {
    /// The page that always exists, and that a request is for unless it names another.
    pub const MAIN: Self = Self(b"main");

    /// Whether it is [`MAIN`](Self::MAIN).
    #[inline]
    pub fn is_main(self) -> bool {
        matches!(self.0, b"main")
    }

    /// What goes before a command to make it one for this page. `main` needs nothing.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefix(self) -> Option<Command<'a>> {
        if self.is_main() { None } else { Some(Command::OnPage(self)) }
    }

    /// The name, if it is 1 to [`MAX_PAGE_NAME`] bytes of UTF-8 with no control characters.
    pub fn check(self) -> Result<&'a str, Refusal> {
        if !(1..=MAX_PAGE_NAME).contains(&self.0.len()) {
            return Err(Refusal::new(Reason::PageNameSize, self.0.len() as u32, MAX_PAGE_NAME as u32));
        }
        let refuse = |c: char| Refusal::new(Reason::PageNameCharacter, c.into(), 0);
        let name = str::from_utf8(self.0).map_err(|_| refuse(char::REPLACEMENT_CHARACTER))?;
        name.chars().find(|c| c.is_control()).map_or(Ok(name), |c| Err(refuse(c)))
    }
}

impl<'a> From<&'a str> for PageName<'a> {
    fn from(name: &'a str) -> Self {
        Self(name.as_bytes())
    }
}

code! {
    /// Whether the glass shows a page.
    PageState {
        /// It does.
        Shown = 0,
        /// The page takes turns with others, and it is another's turn.
        Waiting = 1,
        /// An alert or another page hides it, until that one goes.
        Covered = 2,
    }
}

named!(PageState { Shown = "shown", Waiting = "waiting", Covered = "covered" } else Unknown);

/// One page of a [`PageList`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PageInfo {
    /// Its name.
    pub name: heapless::String<MAX_PAGE_NAME>,
    /// Its priority, from 0 to 99.
    pub priority: u8,
    /// It is removed when it has not been written to for this long. 0 is never.
    pub expire_ms: u32,
    /// How much of that time is left.
    pub left_ms: u32,
    /// Whether the glass shows it.
    pub state: PageState,
}

impl Default for PageInfo {
    fn default() -> Self {
        Self { name: heapless::String::new(), priority: 0, expire_ms: 0, left_ms: 0, state: PageState::Shown }
    }
}

/// The pages and alerts of a bridge.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PageList {
    /// `main`, and then the others in the order in which they were made and take turns.
    pub pages: heapless::Vec<PageInfo, 16>,
    /// How many alerts there are, counting the one that shows.
    pub alerts: u8,
    /// How many pages the bridge has room for besides `main`.
    pub max_pages: u8,
    /// How many alerts it has room for.
    pub max_alerts: u8,
}

impl PageList {
    /// The page with this name.
    pub fn get(&self, name: &str) -> Option<&PageInfo> {
        self.pages.iter().find(|page| page.name == name)
    }
}
