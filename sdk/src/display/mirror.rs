//! This client's own copy of what it has put on the bridge, from which a bridge that has restarted is restored. Every
//! acknowledged command is applied here too.

use std::time::{Duration, Instant};

use lcdbridge_core::Screen;
use lcdbridge_protocol::{Command, Request, Scope};

use crate::{Geometry, Setting, Settings, TextBuf};

/// More pages than any bridge holds. Beyond it the one that was drawn on longest ago is forgotten, since another
/// program must have removed it.
const MAX_PAGES: usize = 32;

/// Tells which pages have expired and which alerts are over.
#[derive(Clone)]
pub(crate) enum Stopwatch {
    Real(Instant),
    #[cfg(feature = "sim")]
    Simulated(lcdbridge_sim::Bench),
}

impl Stopwatch {
    fn now(&self) -> Duration {
        match self {
            Self::Real(start) => start.elapsed(),
            #[cfg(feature = "sim")]
            Self::Simulated(bench) => Duration::from_nanos(bench.now_ns()),
        }
    }
}

#[derive(Clone)]
pub(super) struct Mirror {
    /// The pages that this client has drawn on or set, `main` among them. One that only reads restores nothing.
    pages: Vec<OwnPage>,
    alerts: Vec<OwnAlert>,
    /// The settings that this client has set. The others are unknown.
    pub settings: Settings,
    pub stopwatch: Stopwatch,
}

#[derive(Clone)]
struct OwnPage {
    name: String,
    /// `None` until this client draws on it.
    screen: Option<Box<Screen>>,
    priority: Option<u8>,
    expire_ms: Option<u32>,
    written: Duration,
}

impl OwnPage {
    fn has_expired(&self, now: Duration) -> bool {
        self.expire_ms.is_some_and(|ms| ms > 0 && now >= self.written + Duration::from_millis(ms.into()))
    }
}

#[derive(Clone)]
struct OwnAlert {
    page: String,
    text: TextBuf,
    duration: Duration,
    /// When it ends, unless the alerts of other programs delay it.
    end: Duration,
}

impl Mirror {
    pub fn new() -> Self {
        let stopwatch = Stopwatch::Real(Instant::now());
        Self { pages: Vec::new(), alerts: Vec::new(), settings: Settings::all_unknown(), stopwatch }
    }

    /// Takes note of a command that the bridge has applied to `page`.
    pub fn note(&mut self, page: &str, command: &Command<'_>, size: Geometry) {
        match *command {
            Command::Commit(_, batch) => {
                for Request { page, command } in Request::all(batch.0).flatten() {
                    self.note(page.check().unwrap_or_default(), &command, size);
                }
            }
            Command::Configure(ref changes) => {
                for change in changes {
                    if let Setting::Module(module) = change {
                        let screens = self.pages.iter_mut().filter_map(|page| page.screen.as_mut());
                        screens.for_each(|screen| screen.resize(module.geometry()));
                    }
                }
                let _ = self.settings.apply(changes);
            }
            Command::FactorySettings => self.settings = Settings::default(),
            Command::SetPage { priority, expire_ms } => {
                let page = self.write_to(page);
                page.priority = priority.or(page.priority);
                page.expire_ms = expire_ms.or(page.expire_ms);
            }
            Command::RemovePage => self.pages.retain(|own| own.name != page),
            Command::Alert { duration_ms, text } => {
                let now = self.stopwatch.now();
                let duration = Duration::from_millis(duration_ms.into());
                self.alerts.retain(|alert| alert.end > now);
                let end = self.alerts.last().map_or(now, |before| before.end) + duration;
                let text = text.try_into().unwrap_or_default();
                self.alerts.push(OwnAlert { page: page.into(), text, duration, end });
            }
            Command::DismissAlerts => self.alerts.clear(),
            // A size from a newer firmware, or a device that lies, is not one that a screen here can have.
            _ if !Geometry::ALL.contains(&size) => self.pages.clear(),
            Command::RawRead => {
                let own = self.pages.iter_mut().find(|own| own.name == page);
                let _ = own.and_then(|own| own.screen.as_mut()).map(|screen| screen.apply(command));
            }
            _ if command.scope() == Scope::Drawing => {
                let screen = self.write_to(page).screen.get_or_insert_with(|| Box::new(Screen::new(size)));
                screen.resize(size);
                let _ = screen.apply(command);
            }
            _ => {}
        }
    }

    /// Whether some effect of `command` would stay if the mirror were replayed after it: an alert, or what it does to
    /// a page other than `main` that this client has not drawn on.
    pub fn would_outlast_replay(&self, page: &str, command: &Command<'_>) -> bool {
        match *command {
            Command::Commit(_, batch) => Request::all(batch.0).flatten().any(|Request { page, command }| {
                self.would_outlast_replay(page.check().unwrap_or_default(), &command)
            }),
            Command::Alert { .. } => true,
            _ if page == "main" || !matches!(command.scope(), Scope::Drawing | Scope::Arranging) => false,
            _ => !self.pages.iter().any(|own| own.name == page && own.screen.is_some()),
        }
    }

    /// Sends the commands that rebuild this client's pages, less those that have expired.
    pub fn replay_pages<E>(
        &self,
        mut send: impl FnMut(&str, &Command<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let now = self.stopwatch.now();
        for page in self.pages.iter().filter(|page| !page.has_expired(now)) {
            if page.priority.is_some() || page.expire_ms.is_some() {
                send(&page.name, &Command::SetPage { priority: page.priority, expire_ms: page.expire_ms })?;
            }
            if let Some(screen) = &page.screen {
                screen.replay(|command| send(&page.name, command))?;
            }
        }
        Ok(())
    }

    /// Sends this client's alerts again, each for what is left of its time.
    pub fn replay_alerts<E>(
        &self,
        mut send: impl FnMut(&str, &Command<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let now = self.stopwatch.now();
        for alert in self.alerts.iter().filter(|alert| alert.end > now) {
            let duration_ms = (alert.end - now).min(alert.duration).as_millis().max(1) as u32;
            send(&alert.page, &Command::Alert { duration_ms, text: alert.text.as_text() })?;
        }
        Ok(())
    }

    /// The page `name`, made if need be, and marked as written to now.
    fn write_to(&mut self, name: &str) -> &mut OwnPage {
        let now = self.stopwatch.now();
        self.pages.retain(|page| !page.has_expired(now));
        let index = self.pages.iter().position(|page| page.name == name).unwrap_or_else(|| {
            let stalest = (0..self.pages.len())
                .filter(|&index| self.pages[index].name != "main")
                .min_by_key(|&index| self.pages[index].written);
            if let Some(index) = stalest.filter(|_| self.pages.len() >= MAX_PAGES) {
                self.pages.remove(index);
            }
            let name = name.into();
            self.pages.push(OwnPage { name, screen: None, priority: None, expire_ms: None, written: now });
            self.pages.len() - 1
        });
        self.pages[index].written = now;
        &mut self.pages[index]
    }
}
