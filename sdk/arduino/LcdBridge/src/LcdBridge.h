// An lcdbridge on I2C as an Arduino Print, with LiquidCrystal's method names.
#ifndef LCDBRIDGE_H
#define LCDBRIDGE_H

#include <Arduino.h>
#include <Wire.h>

#include "lcdbridge_client.h"

// Text is UTF-8, and println starts a row. Methods return false, and write returns 0, if the bus failed;
// readStatus tells whether the bridge refused a value.
class LcdBridge : public Print {
  public:
    explicit LcdBridge(uint8_t address = LCDBRIDGE_ADDRESS, TwoWire &wire = Wire);
    LcdBridge(const LcdBridge &) = delete;
    LcdBridge &operator=(const LcdBridge &) = delete;

    // Starts Wire, waits up to a second for a bridge that is still booting, and clears the screen.
    bool begin();
    // The same, and overrides the size that the bridge has saved.
    bool begin(uint8_t columns, uint8_t rows);

    bool clear() { return lcdbridge_clear(&client_) == LCDBRIDGE_OK; }
    bool home() { return lcdbridge_home(&client_) == LCDBRIDGE_OK; }
    // The column comes first, as in LiquidCrystal.
    bool setCursor(uint8_t column, uint8_t row);

    bool display() { return lcdbridge_set_display(&client_, true) == LCDBRIDGE_OK; }
    bool noDisplay() { return lcdbridge_set_display(&client_, false) == LCDBRIDGE_OK; }
    bool cursor() { return setStyle(style_ | LCDBRIDGE_CURSOR_UNDERLINE); }
    bool noCursor() { return setStyle(style_ & LCDBRIDGE_CURSOR_BLOCK); }
    bool blink() { return setStyle(style_ | LCDBRIDGE_CURSOR_BLOCK); }
    bool noBlink() { return setStyle(style_ & LCDBRIDGE_CURSOR_UNDERLINE); }

    // Levels are 0 to 100.
    bool backlight(uint8_t level = 100) { return lcdbridge_set_backlight(&client_, level) == LCDBRIDGE_OK; }
    bool noBacklight() { return backlight(0); }
    bool contrast(uint8_t level) { return lcdbridge_set_contrast(&client_, level) == LCDBRIDGE_OK; }

    // Defines glyph 0 to 31. Show it with writeGlyph: write(0) is text, and text is never a glyph.
    bool createChar(uint8_t number, const uint8_t rows[8]);
    bool writeGlyph(uint8_t number) { return lcdbridge_write_glyph(&client_, number) == LCDBRIDGE_OK; }

    bool readStatus(lcdbridge_status &status);
    // For the rest of the C client: lcdbridge_print, lcdbridge_bar, lcdbridge_big, lcdbridge_marquee.
    lcdbridge *client() { return &client_; }

    size_t write(uint8_t value) override { return write(&value, 1); }
    size_t write(const uint8_t *bytes, size_t count) override;
    using Print::write;

  private:
    static bool writeTransaction(void *self, const uint8_t *bytes, uint8_t count);
    static bool readTransaction(void *self, uint8_t *bytes, uint8_t count);
    bool setStyle(int style);
    bool writeText(const uint8_t *bytes, size_t count);

    lcdbridge client_;
    TwoWire &wire_;
    uint8_t address_;
    uint8_t style_ = LCDBRIDGE_CURSOR_OFF;
    // Print hands over F() strings a byte at a time, so a character or a CRLF may arrive in pieces.
    uint8_t partial_[4] = {};
    uint8_t partialCount_ = 0;
    bool afterReturn_ = false;
};

#endif
