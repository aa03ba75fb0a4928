//! Tests across crates, the emulator and Linux rigs, and benchmarks.
