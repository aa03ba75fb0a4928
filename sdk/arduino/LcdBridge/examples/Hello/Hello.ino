// Greets, then counts the seconds beside a bar. Connect SDA, SCL and ground to the bridge.
#include <LcdBridge.h>

LcdBridge lcd;
const uint8_t heart[8] = {0x00, 0x0a, 0x1f, 0x1f, 0x0e, 0x04, 0x00, 0x00};

void setup() {
    lcd.begin();
    lcd.createChar(0, heart);
    lcd.print(F("Grüße, 21 °C "));
    lcd.writeGlyph(0);
}

void loop() {
    const unsigned long seconds = millis() / 1000;
    lcdbridge_bar(lcd.client(), 1, 0, LCDBRIDGE_BAR_RIGHT, 10, static_cast<uint8_t>(seconds % 51));
    lcd.setCursor(11, 1);
    lcd.print(seconds);
    delay(250);
}
