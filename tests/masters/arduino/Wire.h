// Wire over the test's bus. Like the real one on an AVR, it drops what does not fit its 32 bytes.
#pragma once

#include "../pipe_bus.h"

class TwoWire {
  public:
    void begin() { begun_ = true; }

    void beginTransmission(uint8_t address) {
        address_ = address;
        count_ = 0;
    }

    size_t write(const uint8_t *bytes, size_t count) {
        size_t taken = 0;
        while (taken < count && count_ < CAPACITY) {
            buffer_[count_++] = bytes[taken++];
        }
        return taken;
    }

    uint8_t endTransmission() { return begun_ && pipe_write(address_, buffer_, count_) ? 0 : ADDRESS_NAK; }

    uint8_t requestFrom(uint8_t address, uint8_t count) {
        count_ = count < CAPACITY ? count : CAPACITY;
        next_ = 0;
        return begun_ && pipe_read(address, buffer_, count_) ? count_ : 0;
    }

    int read() { return next_ < count_ ? buffer_[next_++] : -1; }

  private:
    static constexpr uint8_t CAPACITY = 32;
    static constexpr uint8_t ADDRESS_NAK = 2;

    bool begun_ = false;
    uint8_t address_ = 0;
    uint8_t buffer_[CAPACITY] = {};
    uint8_t count_ = 0;
    uint8_t next_ = 0;
};

extern TwoWire Wire;
