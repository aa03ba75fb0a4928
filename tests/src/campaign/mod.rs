//! The experiments behind `docs/reliability.md`. `cargo test` runs a slice of each, `cargo xtask campaign` all.

pub mod faults;
pub mod healthy;
pub mod scene;
pub mod soak;
