//! Where the answers to the doctor's questions come from.

use std::{
    collections::VecDeque,
    io::{self, IsTerminal, Write},
    time::Duration,
};

use crate::{
    console,
    failure::{Failure, Result},
    input::feed::{Feed, Lines},
    interrupt,
    session::{Session, TICK},
};

/// One of the answers that a question offers.
pub struct Choice<T> {
    /// What the user types.
    pub word: &'static str,
    pub meaning: &'static str,
    pub value: T,
}

impl<T> Choice<T> {
    pub const fn new(word: &'static str, meaning: &'static str, value: T) -> Self {
        Self { word, meaning, value }
    }
}

pub struct Interview {
    answers: VecDeque<String>,
    /// Standard input, if more answers may come from it.
    source: Option<(Feed, Lines)>,
    /// Whether a person is there to be asked again.
    is_live: bool,
    broke_off: bool,
}

impl Interview {
    pub fn with_answers(answers: &[String]) -> Self {
        Self { answers: answers.iter().cloned().collect(), source: None, is_live: false, broke_off: false }
    }

    pub fn on_stdin() -> Self {
        let source = Some((Feed::start(None), Lines::default()));
        Self { answers: VecDeque::new(), source, is_live: io::stdin().is_terminal(), broke_off: false }
    }

    /// Whether it is plain that there will be no answer, as with input from /dev/null.
    pub fn is_hopeless(&mut self) -> Result<bool> {
        self.listen(if self.is_live { Duration::ZERO } else { 5 * TICK })?;
        Ok(self.is_over())
    }

    /// Whether a question has gone without an answer.
    pub fn broke_off(&self) -> bool {
        self.broke_off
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
        console::say(format_args!("\n{}{question}", glass.unwrap_or_default()));
        self.prompt();
        loop {
            interrupt::check()?;
            let Some(answer) = self.answers.pop_front() else {
                if self.is_over() {
                    self.broke_off = true;
                    return Ok(None);
                }
                self.listen(TICK)?;
                continue;
            };
            let message = format!("{answer:?} is none of the answers");
            match understand(&answer.trim().to_lowercase()) {
                Some(understood) => return Ok(Some(understood)),
                None if self.is_live => {
                    console::say(message);
                    self.prompt();
                }
                None => return Err(Failure::input(format!("{message} to the question above"))),
            }
        }
    }

    /// Asks for one of `choices`, by its word or its number.
    pub fn choose<T: Copy>(
        &mut self,
        session: &mut Session,
        question: &str,
        choices: &[Choice<T>],
    ) -> Result<Option<T>> {
        let numbered = || (1..).zip(choices);
        let menu: String = numbered()
            .map(|(number, Choice { word, meaning, .. })| {
                format!("\n  {number} {word:<8} {meaning}").trim_end().to_owned()
            })
            .collect();
        self.ask(session, &format!("{question}{menu}"), |answer| {
            numbered()
                .find(|(number, choice)| answer == choice.word || answer.parse() == Ok(*number))
                .map(|(_, choice)| choice.value)
        })
    }

    /// Shows that an answer is due. For a program that answers, the prompt is a whole line, which it can wait for.
    fn prompt(&self) {
        let _ = io::stderr().write_all(if self.is_live { b"? " } else { b"?\n" });
    }

    fn is_over(&self) -> bool {
        self.answers.is_empty() && self.source.is_none()
    }

    fn listen(&mut self, timeout: Duration) -> Result {
        let Some((feed, lines)) = self.source.as_mut().filter(|_| self.answers.is_empty()) else {
            return Ok(());
        };
        let piece = feed.read(timeout)? + if feed.has_ended() { "\n" } else { "" };
        let too_long = lines.push(&piece, |line| {
            self.answers.push_back(line.to_owned());
            Ok(())
        });
        if let Some(failure) = too_long.into_iter().next() {
            return Err(failure);
        }
        self.source.take_if(|(feed, _)| feed.has_ended());
        Ok(())
    }
}
