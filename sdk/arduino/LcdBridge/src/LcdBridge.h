// An lcdbridge on I2C as an Arduino Print. This is the class for new sketches; to run one that was written for
// another library, see LcdBridge_LiquidCrystal.h.
#ifndef LCDBRIDGE_H
#define LCDBRIDGE_H

#include "LcdBridgePrint.h"
#include "LcdBridgeWire.h"

// Text is UTF-8, and println starts a row. A column comes before its row, as in LiquidCrystal.
//
// Methods return false, and write returns 0, if the call could not be sent; lastResult then says why. readStatus
// tells whether the bridge refused a value.
class LcdBridge : public LcdBridgePrint {
  public:
    explicit LcdBridge(uint8_t address = LCDBRIDGE_ADDRESS, TwoWire &wire = Wire) : link_(address, wire) {}
    LcdBridge(const LcdBridge &) = delete;
    LcdBridge &operator=(const LcdBridge &) = delete;

    // Starts Wire, waits up to a second for a bridge that is still booting, and clears the screen.
    bool begin();
    // Does what begin() does, and sets the size until the bridge's next boot.
    // If the bridge's module already has that size, it keeps its ROM and layout.
    bool begin(uint8_t columns, uint8_t rows);

    // Blanks the screen. As on a bare module, text then runs from left to right again.
    bool clear();
    bool home() { return note(lcdbridge_home(client())); }
    bool setCursor(uint8_t column, uint8_t row) { return note(lcdbridge_move_to(client(), row, column)); }

    bool display() { return note(lcdbridge_set_display(client(), true)); }
    bool noDisplay() { return note(lcdbridge_set_display(client(), false)); }
    bool cursor() { return setStyle(style_ | LCDBRIDGE_CURSOR_UNDERLINE); }
    bool noCursor() { return setStyle(style_ & LCDBRIDGE_CURSOR_BLOCK); }
    bool blink() { return setStyle(style_ | LCDBRIDGE_CURSOR_BLOCK); }
    bool noBlink() { return setStyle(style_ & LCDBRIDGE_CURSOR_UNDERLINE); }

    bool scrollDisplayLeft() { return note(lcdbridge_shift(client(), LCDBRIDGE_LEFT, 1)); }
    bool scrollDisplayRight() { return note(lcdbridge_shift(client(), LCDBRIDGE_RIGHT, 1)); }
    bool leftToRight() { return setEntry(LCDBRIDGE_RIGHT, entry_); }
    bool rightToLeft() { return setEntry(LCDBRIDGE_LEFT, entry_); }
    bool autoscroll() { return setEntry(direction_, LCDBRIDGE_MOVE_DISPLAY); }
    bool noAutoscroll() { return setEntry(direction_, LCDBRIDGE_MOVE_CURSOR); }
    // Applies an instruction of the HD44780's datasheet.
    bool command(uint8_t instruction) { return note(lcdbridge_raw_instruction(client(), instruction)); }

    // Levels are 0 to 100.
    bool backlight(uint8_t level = 100) { return note(lcdbridge_set_backlight(client(), level)); }
    bool noBacklight() { return backlight(0); }
    bool contrast(uint8_t level) { return note(lcdbridge_set_contrast(client(), level)); }

    // Defines glyph 0 to 31. Show it with writeGlyph: write(0) is text, and text is never a glyph.
    bool createChar(uint8_t number, const uint8_t rows[8]);
    bool writeGlyph(uint8_t number) { return note(lcdbridge_write_glyph(client(), number)); }
    // Writes the character that has this code in the module's ROM.
    bool writeCode(uint8_t code) { return note(lcdbridge_write_code(client(), code)); }

    // A field fills `width` cells with its text and blanks, and touches no other cell. Pass a number as String(n).
    bool field(uint8_t column, uint8_t row, uint8_t width, const char *text,
               lcdbridge_align align = LCDBRIDGE_ALIGN_LEFT, lcdbridge_overflow overflow = LCDBRIDGE_OVERFLOW_CUT) {
        return note(lcdbridge_field(client(), row, column, width, align, overflow, text));
    }
    bool field(uint8_t column, uint8_t row, uint8_t width, const String &text,
               lcdbridge_align align = LCDBRIDGE_ALIGN_LEFT, lcdbridge_overflow overflow = LCDBRIDGE_OVERFLOW_CUT) {
        return field(column, row, width, textOf(text), align, overflow);
    }
    bool clearRow(uint8_t row) { return note(lcdbridge_clear_row(client(), row)); }

    // The calls between these two reach the display all at once, or not at all.
    bool beginBatch() { return note(lcdbridge_begin_batch(client())); }
    bool commitBatch() { return note(lcdbridge_commit_batch(client())); }
    void cancelBatch() { lcdbridge_cancel_batch(client()); }

    // Sends all later calls to the page of this name. The name is not copied, so give a literal or a global.
    bool usePage(const char *name) { return note(lcdbridge_use_page(client(), name)); }
    bool useMainPage() { return usePage(nullptr); }
    // These act on the page in use; lcdbridge_client.h explains them.
    bool setPagePriority(uint8_t priority) { return note(lcdbridge_set_page_priority(client(), priority)); }
    bool setPageExpiry(uint32_t milliseconds) { return note(lcdbridge_set_page_expiry(client(), milliseconds)); }
    bool showPage() { return note(lcdbridge_show_page(client())); }
    bool removePage() { return note(lcdbridge_remove_page(client())); }
    bool setRotation(uint32_t milliseconds) { return note(lcdbridge_set_rotation(client(), milliseconds)); }

    // Covers every page with the text for so long, and returns at once.
    bool alert(const char *text, uint32_t milliseconds) { return note(lcdbridge_alert(client(), milliseconds, text)); }
    bool alert(const String &text, uint32_t milliseconds) { return alert(textOf(text), milliseconds); }
    bool dismissAlerts() { return note(lcdbridge_dismiss_alerts(client())); }

    bool readKeys(lcdbridge_keys &keys) { return note(lcdbridge_read_keys(client(), &keys)); }
    bool readStatus(lcdbridge_status &status) { return note(lcdbridge_read_status(client(), &status)); }
    // How the latest call went.
    lcdbridge_result lastResult() const { return lastResult_; }
    // For the rest of the C client, such as lcdbridge_bar, lcdbridge_big and lcdbridge_marquee.
    lcdbridge *client() { return link_.client(); }

    size_t write(uint8_t value) override { return write(&value, 1); }
    size_t write(const uint8_t *bytes, size_t count) override;
    using Print::write;

  private:
    // A String that has run out of memory has no buffer at all.
    static const char *textOf(const String &text) { return text.length() > 0 ? text.c_str() : ""; }

    bool note(lcdbridge_result result);
    bool setStyle(int style);
    bool setEntry(lcdbridge_direction direction, lcdbridge_entry entry);
    bool writeText(const uint8_t *bytes, size_t count);

    LcdBridgeWire link_;
    lcdbridge_result lastResult_ = LCDBRIDGE_OK;
    uint8_t style_ = LCDBRIDGE_CURSOR_OFF;
    lcdbridge_direction direction_ = LCDBRIDGE_RIGHT;
    lcdbridge_entry entry_ = LCDBRIDGE_MOVE_CURSOR;
    // A sketch may write a byte at a time, so a character or a CRLF may arrive in pieces.
    uint8_t partial_[4] = {};
    uint8_t partialCount_ = 0;
    bool afterReturn_ = false;
};

#endif
