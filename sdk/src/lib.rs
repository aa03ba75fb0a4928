//! Put any text on an HD44780 character LCD, over USB, I2C or a plain expander backpack.
