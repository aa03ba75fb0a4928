#include "LcdBridge.h"

namespace {

constexpr uint8_t BOOT_TRIES = 100;
constexpr uint8_t BOOT_TRY_MS = 10;

bool isContinuation(uint8_t value) { return (value & 0xc0) == 0x80; }

// How many bytes the UTF-8 character that starts with `first` has.
size_t characterSize(uint8_t first) {
    return first < 0xc2 || first > 0xf4 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
}

// How many bytes at the end are the start of a character whose rest is still to come.
uint8_t unfinishedTail(const uint8_t *bytes, size_t count) {
    for (uint8_t tail = 1; tail <= 3 && tail <= count; tail++) {
        if (!isContinuation(bytes[count - tail])) {
            return characterSize(bytes[count - tail]) > tail ? tail : 0;
        }
    }
    return 0;
}

} // namespace

LcdBridge::LcdBridge(uint8_t address, TwoWire &wire) : client_(), wire_(wire), address_(address) {
    lcdbridge_init(&client_, writeTransaction, readTransaction, this);
}

bool LcdBridge::begin() {
    wire_.begin();
    for (uint8_t tries = 0; tries < BOOT_TRIES; tries++) {
        if (clear()) {
            // The bridge outlives a reset of this board, and with it the last sketch's modes.
            return display() && setStyle(LCDBRIDGE_CURSOR_OFF);
        }
        delay(BOOT_TRY_MS);
    }
    return false;
}

bool LcdBridge::begin(uint8_t columns, uint8_t rows) {
    return begin() && lcdbridge_set_size(&client_, columns, rows) == LCDBRIDGE_OK;
}

bool LcdBridge::setCursor(uint8_t column, uint8_t row) {
    return lcdbridge_move_to(&client_, row, column) == LCDBRIDGE_OK;
}

bool LcdBridge::createChar(uint8_t number, const uint8_t rows[8]) {
    return lcdbridge_define_glyph(&client_, number, rows) == LCDBRIDGE_OK;
}

bool LcdBridge::readStatus(lcdbridge_status &status) {
    return lcdbridge_read_status(&client_, &status) == LCDBRIDGE_OK;
}

size_t LcdBridge::write(const uint8_t *bytes, size_t count) {
    if (count == 0) {
        return 0;
    }
    size_t start = afterReturn_ && bytes[0] == '\n' ? 1 : 0;
    afterReturn_ = bytes[count - 1] == '\r';

    bool sent = true;
    if (partialCount_ > 0) {
        const size_t size = characterSize(partial_[0]);
        while (partialCount_ < size && start < count && isContinuation(bytes[start])) {
            partial_[partialCount_++] = bytes[start++];
        }
        if (partialCount_ < size && start == count) {
            return count;
        }
        sent = writeText(partial_, partialCount_);
    }
    partialCount_ = unfinishedTail(bytes + start, count - start);
    memcpy(partial_, bytes + count - partialCount_, partialCount_);
    if (sent && writeText(bytes + start, count - start - partialCount_)) {
        return count;
    }
    setWriteError();
    return 0;
}

bool LcdBridge::writeText(const uint8_t *bytes, size_t count) {
    return count == 0 ||
           lcdbridge_write_n(&client_, reinterpret_cast<const char *>(bytes), count) == LCDBRIDGE_OK;
}

bool LcdBridge::setStyle(int style) {
    style_ = static_cast<uint8_t>(style);
    return lcdbridge_set_cursor(&client_, static_cast<lcdbridge_cursor_style>(style)) == LCDBRIDGE_OK;
}

bool LcdBridge::writeTransaction(void *self, const uint8_t *bytes, uint8_t count) {
    LcdBridge &lcd = *static_cast<LcdBridge *>(self);
    lcd.wire_.beginTransmission(lcd.address_);
    const bool buffered = lcd.wire_.write(bytes, count) == count;
    return lcd.wire_.endTransmission() == 0 && buffered;
}

bool LcdBridge::readTransaction(void *self, uint8_t *bytes, uint8_t count) {
    LcdBridge &lcd = *static_cast<LcdBridge *>(self);
    if (lcd.wire_.requestFrom(lcd.address_, count) != count) {
        return false;
    }
    for (uint8_t index = 0; index < count; index++) {
        bytes[index] = static_cast<uint8_t>(lcd.wire_.read());
    }
    return true;
}
