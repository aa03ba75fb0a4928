//! The lcdbridge command: put text on an HD44780 character LCD.

fn main() {}
