//! A session's pages and its batch.

use lcdbridge::{Display, PageList, PageState};
use lcdbridge_protocol::PANELS_SINCE;
use serde_json::json;

use super::Session;
use crate::{
    console,
    failure::{Cause, Failure, Result},
};

/// Something to do once the batch has been applied.
type Afterwards = Box<dyn Fn(&mut Session) -> Result>;

#[derive(Default)]
pub(super) struct Panels {
    batch: Option<Batch>,
    /// The pages that the user has been told are covered, and that have not been seen uncovered since.
    noted_as_covered: Vec<String>,
}

/// What the command line knows of a batch. The SDK has its commands.
struct Batch {
    /// Where its `begin` is.
    place: String,
    /// The page of the lines that name none.
    page: String,
    /// Where the first line is that was refused, after which the batch cannot apply.
    refused_at: Option<String>,
    /// Each with the page that it is about.
    afterwards: Vec<(String, Afterwards)>,
}

impl Session {
    /// Calls `run` with `page` selected; with none, the page of the batch or else of the whole command.
    pub fn on_page(&mut self, page: Option<&str>, run: impl FnOnce(&mut Self) -> Result) -> Result {
        let Some(page) = page.map(str::to_owned).or_else(|| Some(self.panels.batch.as_ref()?.page.clone()))
        else {
            return run(self);
        };
        let before = self.lcd.page().to_owned();
        self.lcd.select_page(&page)?;
        let outcome = run(self);
        self.lcd.select_page(&before)?;
        outcome
    }

    /// Starts a batch. One that is open already is dropped, and that is a failure.
    pub fn begin(&mut self) -> Result {
        let earlier = self.check_committed();
        self.lcd.begin()?;
        self.panels.batch = Some(Batch {
            place: self.place.clone().unwrap_or_default(),
            page: self.lcd.page().into(),
            refused_at: None,
            afterwards: Vec::new(),
        });
        earlier
    }

    pub fn commit(&mut self) -> Result {
        let batch = self.panels.batch.take();
        let batch =
            batch.ok_or_else(|| Failure::input("there is no batch to commit; start one with `begin`"))?;
        if let Some(place) = batch.refused_at {
            self.lcd.cancel();
            return Err(Failure::input(format!("nothing in the batch was applied, as {place} was refused")));
        }
        let written = self.lcd.commit()?;
        self.flush()?;
        for (page, afterwards) in batch.afterwards {
            match self.on_page(Some(&page), afterwards) {
                // The batch has removed the page again.
                Err(failure) if failure.cause == Cause::Input => {}
                outcome => outcome?,
            }
        }
        self.output.json(json!({ "cut": written.cut }));
        Ok(())
    }

    /// Takes note that the present line was refused, which spoils a batch that began before it.
    pub fn spoil_batch(&mut self) {
        if let Some(batch) =
            self.panels.batch.as_mut().filter(|batch| Some(&batch.place) != self.place.as_ref())
        {
            batch.refused_at = batch.refused_at.take().or_else(|| self.place.clone());
        }
    }

    /// Drops a batch that is still open, and fails if there was one.
    pub fn check_committed(&mut self) -> Result {
        let Some(batch) = self.panels.batch.take() else { return Ok(()) };
        self.lcd.cancel();
        Err(Failure::input(format!(
            "the batch that begins at {} has no `commit`, so none of it applies",
            batch.place
        )))
    }

    pub fn refuse_in_batch(&self, name: &str) -> Result {
        if self.lcd.is_in_batch() {
            return Err(Failure::input(format!(
                "{name} cannot be part of a batch; move it after the `commit`"
            )));
        }
        Ok(())
    }

    /// Calls `look` when what has been drawn on the selected page is there to be read: now, or after the commit.
    pub fn when_applied(&mut self, look: impl Fn(&mut Self) -> Result + 'static) -> Result {
        let Some(batch) = &mut self.panels.batch else { return look(self) };
        // A batch that cannot apply may go on for ever, and must not take memory.
        if batch.refused_at.is_none() {
            batch.afterwards.push((self.lcd.page().into(), Box::new(look)));
        }
        Ok(())
    }

    /// Tells the user, once, that the selected page is covered.
    pub fn note_if_covered(&mut self) -> Result {
        if self.is_rehearsal() {
            return Ok(());
        }
        self.when_applied(|session| {
            let Some(list) = session.pages()? else { return Ok(()) };
            let is_covered = |name: &str| list.get(name).is_some_and(|page| page.state == PageState::Covered);
            let name = session.lcd.page();
            let noted = &mut session.panels.noted_as_covered;
            noted.retain(|noted| is_covered(noted));
            if !is_covered(name) {
                return Ok(());
            }
            session.output.json(json!({ "covered": true }));
            if !noted.iter().any(|noted| noted == name) {
                noted.push(name.into());
                let cover = match list.pages.iter().find(|page| page.state == PageState::Shown) {
                    Some(front) => format!("the page {:?}", front.name),
                    None => "an alert".into(),
                };
                session.output.keep_drawing();
                console::note(format_args!(
                    "the page {name:?} is covered by {cover}; see `lcdbridge page list`"
                ));
            }
            Ok(())
        })
    }

    /// Warns that `what` stops with this command, if that drives a backpack which has no server.
    pub fn warn_if_time_stops(&mut self, what: &str) {
        if self.lcd.hosts_firmware() && self.place.is_none() {
            self.warn(format_args!(
                "with no bridge {what} when this program ends; `lcdbridge serve` keeps it going"
            ));
        }
    }

    /// Gives a stand-in this display's pages, blank, and selects the same one.
    pub(super) fn copy_pages_to(&mut self, stand_in: &mut Display) -> Result {
        for page in self.pages()?.iter().flat_map(|list| list.pages.iter().skip(1)) {
            stand_in.select_page(&page.name)?;
            stand_in.set_priority(page.priority)?;
        }
        Ok(stand_in.select_page(self.lcd.page())?)
    }

    /// Whether an alert is to end or a page to expire, either of which makes room for another.
    pub(super) fn has_deadlines(&mut self) -> bool {
        let list = self.pages().ok().flatten();
        list.is_some_and(|list| list.alerts > 0 || list.pages.iter().any(|page| page.expire_ms > 0))
    }

    /// The pages, unless the firmware is too old to have any.
    fn pages(&mut self) -> Result<Option<PageList>> {
        Ok(self.lcd.require(PANELS_SINCE).is_ok().then(|| self.lcd.pages()).transpose()?)
    }
}
