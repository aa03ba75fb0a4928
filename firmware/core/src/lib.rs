//! The chip-independent firmware of lcdbridge: screen, renderer and HD44780 driver.

#![no_std]

pub mod charset;
