/* An I2C master whose bus is the test that started this program; tests/src/i2c_bus.rs has the format. */
#ifndef PIPE_BUS_H
#define PIPE_BUS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

static inline bool pipe_acknowledged(void) {
    fflush(stdout);
    return getchar() == 1;
}

static inline bool pipe_write(uint8_t address, const uint8_t *bytes, size_t count) {
    printf("write %u", (unsigned)address);
    for (size_t index = 0; index < count; index++) {
        printf(" %u", (unsigned)bytes[index]);
    }
    printf("\n");
    return pipe_acknowledged();
}

static inline bool pipe_read(uint8_t address, uint8_t *bytes, size_t count) {
    printf("read %u %zu\n", (unsigned)address, count);
    return pipe_acknowledged() && fread(bytes, 1, count, stdin) == count;
}

#endif
