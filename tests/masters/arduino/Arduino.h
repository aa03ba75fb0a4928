// Enough of Arduino's core to run a sketch on the host. Print is Arduino's own; the guard below is that of
// the real Arduino.h, which keeps Print.cpp from including it.
#ifndef Arduino_h
#define Arduino_h

#include <math.h>
#include <string.h>

#include <Print.h>

unsigned long millis();
void delay(unsigned long duration_ms);

#endif
