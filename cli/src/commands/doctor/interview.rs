//! Where the answers to the doctor's questions come from.

use std::{
    collections::VecDeque,
    io::{self, IsTerminal},
};

use crate::{
    console,
    failure::{Failure, Result},
    input::feed::{Feed, Lines},
    interrupt,
    session::{Session, TICK},
};

pub struct Interview {
    answers: VecDeque<String>,
    /// Standard input, if more answers may come from it.
    source: Option<(Feed, Lines)>,
    /// Whether a person is there to be asked again.
    is_live: bool,
}

impl Interview {
    pub fn with_answers(answers: &[String]) -> Self {
        Self { answers: answers.iter().cloned().collect(), source: None, is_live: false }
    }

    pub fn on_stdin() -> Self {
        let source = Some((Feed::start(None), Lines::default()));
        Self { answers: VecDeque::new(), source, is_live: io::stdin().is_terminal() }
    }

    /// Whether there can be no more answers. Input that has ended says so at once, so this hardly waits.
    pub fn is_over(&mut self) -> Result<bool> {
        self.listen()?;
        Ok(self.answers.is_empty() && self.source.is_none())
    }

    /// Asks about what the glass shows. `None` is no answer.
    pub fn ask<T>(
        &mut self,
        session: &mut Session,
        question: &str,
        understand: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        session.flush()?;
        session.lcd.release();
        let glass = session.simulator.as_ref().map(|simulator| simulator.glass().to_string());
        console::say(format_args!("\n{}{question}\n?", glass.unwrap_or_default()));
        loop {
            interrupt::check()?;
            let Some(answer) = self.answers.pop_front() else {
                if self.is_over()? {
                    return Ok(None);
                }
                continue;
            };
            let message = format!("{answer:?} is none of the answers");
            match understand(&answer.trim().to_lowercase()) {
                Some(understood) => return Ok(Some(understood)),
                None if self.is_live => console::say(format_args!("{message}\n?")),
                None => return Err(Failure::input(format!("{message} to the question above"))),
            }
        }
    }

    /// Asks for one of `choices`, by its word or its number.
    pub fn choose<T: Copy>(
        &mut self,
        session: &mut Session,
        question: &str,
        choices: &[(&str, &str, T)],
    ) -> Result<Option<T>> {
        let numbered = || (1..).zip(choices);
        let menu: String =
            numbered().map(|(n, (word, meaning, _))| format!("\n  {n} {word:<8} {meaning}")).collect();
        self.ask(session, &format!("{question}{menu}"), |answer| {
            numbered()
                .find(|(n, (word, ..))| answer == *word || answer.parse() == Ok(*n))
                .map(|(_, choice)| choice.2)
        })
    }

    fn listen(&mut self) -> Result {
        let Some((feed, lines)) = self.source.as_mut().filter(|_| self.answers.is_empty()) else {
            return Ok(());
        };
        let piece = feed.read(TICK)? + if feed.has_ended() { "\n" } else { "" };
        lines.push(&piece, |line| {
            self.answers.push_back(line.to_owned());
            Ok(())
        })?;
        self.source.take_if(|(feed, _)| feed.has_ended());
        Ok(())
    }
}
