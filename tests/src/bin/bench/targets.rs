//! The targets, each beside what was measured.

/// The rows of the table of targets, which the sections add to.
#[derive(Default)]
pub struct Targets {
    rows: Vec<String>,
    missed: usize,
}

impl Targets {
    /// Adds a row. `met` is the comparison of the measurement with the target.
    #[expect(
        clippy::fn_params_excessive_bools,
        reason = "callers pass the comparison itself, never a literal"
    )]
    pub fn check(&mut self, work: &str, target: &str, measured: String, met: bool) {
        self.rows
            .push(format!("| {work} | {target} | {measured} | {} |", if met { "met" } else { "MISSED" }));
        self.missed += usize::from(!met);
    }

    pub fn all_met(&self) -> bool {
        self.missed == 0
    }

    pub fn print(&self) {
        println!("\n### Targets\n\n| Work | Target | Measured | |\n|---|---|---|---|");
        self.rows.iter().for_each(|row| println!("{row}"));
    }
}
