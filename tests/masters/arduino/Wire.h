// Wire over the test's bus. Like the real one on an AVR, it drops what does not fit its 32 bytes.
#pragma once

#include <algorithm>
#include <vector>

#include "../pipe_bus.h"

class TwoWire {
  public:
    void begin() { begun_ = true; }

    void beginTransmission(uint8_t address) {
        address_ = address;
        buffer_.clear();
    }

    size_t write(const uint8_t *bytes, size_t count) {
        count = std::min(count, CAPACITY - buffer_.size());
        buffer_.insert(buffer_.end(), bytes, bytes + count);
        return count;
    }

    uint8_t endTransmission() {
        return begun_ && pipe_write(address_, buffer_.data(), buffer_.size()) ? 0 : ADDRESS_NAK;
    }

    uint8_t requestFrom(uint8_t address, uint8_t count) {
        buffer_.resize(std::min<size_t>(count, CAPACITY));
        next_ = 0;
        const bool read = begun_ && pipe_read(address, buffer_.data(), buffer_.size());
        return read ? static_cast<uint8_t>(buffer_.size()) : 0;
    }

    int read() { return next_ < buffer_.size() ? buffer_[next_++] : -1; }

  private:
    static constexpr size_t CAPACITY = 32;
    static constexpr uint8_t ADDRESS_NAK = 2;

    bool begun_ = false;
    uint8_t address_ = 0;
    std::vector<uint8_t> buffer_;
    size_t next_ = 0;
};

extern TwoWire Wire;
