//! The lcdbridge firmware image for the RP2040.

fn main() {}
