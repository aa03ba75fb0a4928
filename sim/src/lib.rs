//! A pin-level HD44780 simulator and a virtual lcdbridge.

pub mod rom;
