/* A C99 client for an lcdbridge on I2C. It allocates nothing and never waits for the LCD.
 *
 * Text is UTF-8. '\n' starts a row; no byte of it can become a command, a glyph or a raw code.
 * Rows and columns count from 0. A command reports only whether the bus took it: the bridge refuses bad
 * values, leaves the screen as it was, and says so in lcdbridge_read_status. */
#ifndef LCDBRIDGE_CLIENT_H
#define LCDBRIDGE_CLIENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The bridge's factory address. */
#define LCDBRIDGE_ADDRESS 0x28
/* The most bytes in one I2C transaction: what Arduino's Wire can hold. */
#define LCDBRIDGE_TRANSACTION 32
/* The most bytes of text that the bridge takes in one command. */
#define LCDBRIDGE_MAX_TEXT 700

/* Each does one whole I2C transaction with the bridge, and returns false if that failed. */
typedef bool lcdbridge_write_fn(void *context, const uint8_t *bytes, uint8_t count);
typedef bool lcdbridge_read_fn(void *context, uint8_t *bytes, uint8_t count);

/* One bridge. Set it up with lcdbridge_init, and leave its fields alone. */
typedef struct {
    lcdbridge_write_fn *write;
    lcdbridge_read_fn *read;
    void *context;
    /* The request being sent: the head holds its ID, code and first fields; then come the body and the CRC. */
    uint8_t head[9];
    uint8_t head_length;
    const uint8_t *body;
    size_t body_length;
    bool body_is_text;
    uint16_t crc;
    /* The transaction being filled. */
    bool failed;
    uint8_t count;
    uint8_t buffer[LCDBRIDGE_TRANSACTION];
} lcdbridge;

typedef enum {
    LCDBRIDGE_OK = 0,
    /* A transaction failed. Check the address, the wires and the pull-ups; the next command starts afresh. */
    LCDBRIDGE_BUS_FAILED,
    /* A read failed its checksum. Read again, and check that the bridge's I2C mode is native. */
    LCDBRIDGE_CORRUPT,
    /* There is no read function. */
    LCDBRIDGE_WRITE_ONLY,
    /* More than LCDBRIDGE_MAX_TEXT bytes in a command that cannot be split. Nothing was sent. */
    LCDBRIDGE_TOO_LONG
} lcdbridge_result;

typedef enum {
    LCDBRIDGE_CURSOR_OFF = 0,
    LCDBRIDGE_CURSOR_UNDERLINE,
    LCDBRIDGE_CURSOR_BLOCK,
    LCDBRIDGE_CURSOR_BOTH
} lcdbridge_cursor_style;

/* The way that a bar grows. A cell is 5 dots wide and 8 tall. */
typedef enum { LCDBRIDGE_BAR_RIGHT = 0, LCDBRIDGE_BAR_LEFT, LCDBRIDGE_BAR_UP } lcdbridge_bar_direction;

/* The counters start at the bridge's boot and wrap, so compare them with an earlier reading. */
typedef struct {
    /* Frames that were damaged or refused. */
    uint8_t rejected;
    /* Times that the bridge dropped bytes for want of room. */
    uint8_t overruns;
    /* Why the latest command since the last reading was refused, as a code of docs/protocol.md; else 0. */
    uint8_t reason;
} lcdbridge_status;

/* Sends nothing. `read` may be NULL; `context` is passed to both functions. */
void lcdbridge_init(lcdbridge *lcd, lcdbridge_write_fn *write, lcdbridge_read_fn *read, void *context);

/* Replaces the screen. Text wraps at the end of a row, and what does not fit is cut. */
lcdbridge_result lcdbridge_print(lcdbridge *lcd, const char *text);
/* Writes at the cursor. */
lcdbridge_result lcdbridge_write(lcdbridge *lcd, const char *text);
/* The same, for text that has a length rather than a final NUL. */
lcdbridge_result lcdbridge_write_n(lcdbridge *lcd, const char *text, size_t length);
/* Moves the cursor and writes. */
lcdbridge_result lcdbridge_write_at(lcdbridge *lcd, uint8_t row, uint8_t column, const char *text);

/* Defines glyph 0 to 31 from eight rows of 0x00 to 0x1f, the top one first. */
lcdbridge_result lcdbridge_define_glyph(lcdbridge *lcd, uint8_t number, const uint8_t rows[8]);
/* Writes a glyph at the cursor. */
lcdbridge_result lcdbridge_write_glyph(lcdbridge *lcd, uint8_t number);

lcdbridge_result lcdbridge_clear(lcdbridge *lcd);
lcdbridge_result lcdbridge_home(lcdbridge *lcd);
lcdbridge_result lcdbridge_move_to(lcdbridge *lcd, uint8_t row, uint8_t column);
lcdbridge_result lcdbridge_set_cursor(lcdbridge *lcd, lcdbridge_cursor_style style);
/* Off blanks the glass and keeps the screen. */
lcdbridge_result lcdbridge_set_display(lcdbridge *lcd, bool on);
/* Levels are 0 to 100. */
lcdbridge_result lcdbridge_set_backlight(lcdbridge *lcd, uint8_t level);
lcdbridge_result lcdbridge_set_contrast(lcdbridge *lcd, uint8_t level);
/* Overrides the bridge's module setting until its next boot. 16x1 is taken to be split, as most are. */
lcdbridge_result lcdbridge_set_size(lcdbridge *lcd, uint8_t columns, uint8_t rows);

/* Fills `dots` of a bar that is `cells` long, and blanks the rest of it. */
lcdbridge_result lcdbridge_bar(lcdbridge *lcd, uint8_t row, uint8_t column, lcdbridge_bar_direction direction,
                               uint8_t cells, uint8_t dots);
/* Draws digits, spaces and ":.-" that are 2 or 4 `rows` tall. */
lcdbridge_result lcdbridge_big(lcdbridge *lcd, uint8_t row, uint8_t column, uint8_t rows, const char *text);
/* Scrolls text through one row until something else is put there. */
lcdbridge_result lcdbridge_marquee(lcdbridge *lcd, uint8_t row, uint16_t step_ms, const char *text);

/* Sends any other command of docs/protocol.md: its code, then its fields. */
lcdbridge_result lcdbridge_send(lcdbridge *lcd, uint8_t code, const uint8_t *fields, size_t length);

/* Asks how the commands so far went. `status` changes only if the result is LCDBRIDGE_OK. */
lcdbridge_result lcdbridge_read_status(lcdbridge *lcd, lcdbridge_status *status);

#ifdef __cplusplus
}
#endif

#endif
