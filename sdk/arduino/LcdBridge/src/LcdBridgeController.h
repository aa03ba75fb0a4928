// A bridge as the HD44780 that a LiquidCrystal sketch expects: instructions and bytes, at an address counter.
// The drop-in classes share it; a sketch has no need of it.
//
// The bridge's raw commands do all of that but one thing. They refuse an address in a gap, where no cell is, while
// a real controller takes any address, and sketches rely on it. So while the address is in a gap, this class
// keeps the address counter itself.
#ifndef LCDBRIDGE_CONTROLLER_H
#define LCDBRIDGE_CONTROLLER_H

#include "LcdBridgeInstructions.h"
#include "LcdBridgeWire.h"

class LcdBridgeController {
  public:
    LcdBridgeController(uint8_t address, TwoWire &wire) : link_(address, wire) {}

    // Waits for the bridge, and makes sure that it draws at least so many columns and rows.
    bool begin(uint8_t columns, uint8_t rows);
    bool instruct(uint8_t instruction);
    bool write(const uint8_t *bytes, size_t count);
    LcdBridgeWire &link() { return link_; }

  private:
    static constexpr uint8_t NO_GAP = 0;

    bool send(uint8_t instruction);
    bool setAddress(uint8_t address);
    bool stepInGap(int step);
    bool writeInGap();
    bool setGap(uint8_t address);
    bool sendControl();

    LcdBridgeWire link_;
    // The address counter while it is in a gap. The bridge's own counter is then unused.
    uint8_t gap_ = NO_GAP;
    // The controller's modes, as the instructions that would set them.
    uint8_t function_ = LCD_FUNCTIONSET;
    uint8_t control_ = LCD_DISPLAYCONTROL;
    uint8_t entry_ = LCD_ENTRYMODESET;
};

#endif
