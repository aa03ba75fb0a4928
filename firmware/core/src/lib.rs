//! The chip-independent firmware of lcdbridge: screen, renderer and HD44780 driver.
