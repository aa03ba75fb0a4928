//! What the doctor has found, and what it prescribes.

use serde_json::{Value, json};

use crate::{
    commands::settings::{Name, words},
    console::{counted, printable},
    failure::{Failure, Result},
    output::Output,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ok,
    /// Worth knowing, and no reason to stop.
    Note,
    Problem,
}

#[derive(Default)]
pub struct Report {
    checks: Vec<Value>,
    problems: usize,
    /// The settings to set, and their values.
    prescription: Vec<(Name, String)>,
}

impl Report {
    /// Prints a finding at once, as the next may be a question away.
    pub fn add(&mut self, output: &mut Output, check: &str, verdict: Verdict, finding: &str) -> Result {
        let word = match verdict {
            Verdict::Ok => "ok",
            Verdict::Note => "note",
            Verdict::Problem => "problem",
        };
        let lines: Vec<String> = finding.lines().map(|line| printable(line.trim())).collect();
        self.problems += usize::from(verdict == Verdict::Problem);
        self.checks.push(json!({ "check": check, "verdict": word, "finding": lines.join("\n") }));
        output.text(&format!("{word:<8} {check:<11} {}\n", lines.join(&format!("\n{:21}", ""))))
    }

    pub fn prescribe(&mut self, name: Name, value: impl ToString) {
        self.prescription.retain(|(earlier, _)| *earlier != name);
        self.prescription.push((name, value.to_string()));
    }

    pub fn prescribes(&self, name: Name, value: impl ToString) -> bool {
        self.prescription.contains(&(name, value.to_string()))
    }

    /// Drops the settings that were to be suggested, because none will help.
    pub fn withdraw_prescription(&mut self) {
        self.prescription.clear();
    }

    pub fn has_problems(&self) -> bool {
        self.problems > 0
    }

    /// Ends with the command to run, which starts with `program` and ends with `suffix`.
    pub fn conclude(self, output: &mut Output, program: &str, suffix: &str) -> Result {
        let pairs: String =
            self.prescription.iter().map(|(name, value)| format!(" {} {value}", words(*name).word)).collect();
        let command = (!pairs.is_empty()).then(|| format!("{program} config set{pairs}{suffix}"));
        let advice = if self.problems > 0 {
            "Run this, and then the doctor again"
        } else {
            "To keep these settings, run"
        };
        let lines = command.as_ref().map(|command| format!("\n{advice}:\n  {command}\n")).unwrap_or_default();
        output.report(&lines, json!({ "checks": self.checks, "command": command }))?;
        if self.problems > 0 {
            return Err(Failure::other(format!("the doctor found {}", counted(self.problems, "problem"))));
        }
        Ok(())
    }
}
