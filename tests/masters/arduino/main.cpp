// Runs a sketch in virtual time: setup, then loop for as many milliseconds as the argument says.
#include <stdlib.h>

#include "Arduino.h"
#include "Wire.h"

void setup();
void loop();

TwoWire Wire;
static unsigned long now_ms = 0;

unsigned long millis() { return now_ms; }

void delay(unsigned long duration_ms) {
    now_ms += duration_ms;
    printf("wait %lu\n", duration_ms * 1000);
}

int main(int argc, char **argv) {
    const unsigned long end_ms = argc > 1 ? strtoul(argv[1], nullptr, 10) : 0;
    setup();
    while (now_ms < end_ms) {
        loop();
    }
}
