/* A C99 client for an lcdbridge on I2C. It allocates nothing and never waits for the LCD.
 *
 * Text is UTF-8. '\n' starts a row; no byte of it can become a command, a glyph or a raw code.
 * Rows and columns count from 0. A command reports only whether the bus took it: the bridge refuses bad
 * values, leaves the screen as it was, and says so in lcdbridge_read_status.
 *
 * The calls are grouped by the source file that has them. Compile lcdbridge_client.c, and those of the others
 * that you call. */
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
/* The most bytes in a page's name. */
#define LCDBRIDGE_MAX_PAGE_NAME 32
/* As a field's width: all the cells to the end of the row. */
#define LCDBRIDGE_REST_OF_ROW 0xff
/* As a page's expiry, or the time between pages' turns. */
#define LCDBRIDGE_NEVER 0

/* Each does one whole I2C transaction with the bridge, and returns false if that failed. */
typedef bool lcdbridge_write_fn(void *context, const uint8_t *bytes, uint8_t count);
typedef bool lcdbridge_read_fn(void *context, uint8_t *bytes, uint8_t count);
/* Waits for at least so many milliseconds. */
typedef void lcdbridge_sleep_fn(void *context, uint8_t milliseconds);

typedef enum {
    LCDBRIDGE_OK = 0,
    /* A transaction failed. Check the address, the wires and the pull-ups; the next command starts afresh. */
    LCDBRIDGE_BUS_FAILED,
    /* A read failed its checksum. Read again, and check that the bridge's I2C mode is native. */
    LCDBRIDGE_CORRUPT,
    /* There is no read function. */
    LCDBRIDGE_WRITE_ONLY,
    /* More than LCDBRIDGE_MAX_TEXT bytes in a command that cannot be split, or more than
     * LCDBRIDGE_MAX_PAGE_NAME in the page's name. Nothing was sent. */
    LCDBRIDGE_TOO_LONG,
    /* The bridge's firmware has no fields, batches, pages or alerts. Nothing was sent. Update it to 0.2 or later
     * with `lcdbridge flash`. */
    LCDBRIDGE_OLD_FIRMWARE,
    /* An earlier call of this batch failed, so none of the batch will apply. Begin it again. */
    LCDBRIDGE_BATCH_FAILED
} lcdbridge_result;

/* One bridge. Set it up with lcdbridge_init, and leave its fields alone. */
typedef struct lcdbridge_handle {
    lcdbridge_write_fn *write;
    lcdbridge_read_fn *read;
    void *context;
    /* If set, this sends each request, with the page and the batch that it belongs to. */
    lcdbridge_result (*route)(struct lcdbridge_handle *lcd);
    const char *page;
    uint16_t next_piece;
    /* Whether the firmware is known to have pages and batches. */
    uint8_t firmware;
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
    LCDBRIDGE_CURSOR_OFF = 0,
    LCDBRIDGE_CURSOR_UNDERLINE,
    LCDBRIDGE_CURSOR_BLOCK,
    LCDBRIDGE_CURSOR_BOTH
} lcdbridge_cursor_style;

/* The way that a bar grows. A cell is 5 dots wide and 8 tall. */
typedef enum { LCDBRIDGE_BAR_RIGHT = 0, LCDBRIDGE_BAR_LEFT, LCDBRIDGE_BAR_UP } lcdbridge_bar_direction;

typedef enum { LCDBRIDGE_LEFT = 0, LCDBRIDGE_RIGHT } lcdbridge_direction;

/* What moves when a character is written. */
typedef enum { LCDBRIDGE_MOVE_CURSOR = 0, LCDBRIDGE_MOVE_DISPLAY } lcdbridge_entry;

/* Where text that is shorter than its field goes. */
typedef enum { LCDBRIDGE_ALIGN_LEFT = 0, LCDBRIDGE_ALIGN_CENTER, LCDBRIDGE_ALIGN_RIGHT } lcdbridge_align;

/* What becomes of text that is longer than its field. The bridge does the scrolling. */
typedef enum { LCDBRIDGE_OVERFLOW_CUT = 0, LCDBRIDGE_OVERFLOW_ELLIPSIS, LCDBRIDGE_OVERFLOW_SCROLL } lcdbridge_overflow;

/* The counters start at the bridge's boot and wrap, so compare them with an earlier reading. */
typedef struct {
    /* Frames that were damaged or refused. */
    uint8_t rejected;
    /* Times that the bridge dropped bytes for want of room. */
    uint8_t overruns;
    /* Why the latest command since the last reading was refused, as a code of docs/protocol.md; else 0. */
    uint8_t reason;
} lcdbridge_status;

/* What a bridge says about itself. */
typedef struct {
    /* The version of the wire protocol, and the firmware's major, minor and patch numbers. */
    uint8_t protocol;
    uint8_t firmware[3];
    /* The size of the module that the bridge is set up for. */
    uint8_t columns;
    uint8_t rows;
} lcdbridge_info;

/* The bridge's own keys, or those of an RGB plate behind it. */
typedef enum {
    LCDBRIDGE_KEY_SELECT = 0,
    LCDBRIDGE_KEY_RIGHT,
    LCDBRIDGE_KEY_DOWN,
    LCDBRIDGE_KEY_UP,
    LCDBRIDGE_KEY_LEFT
} lcdbridge_key;

/* The bridge keeps this many of the latest presses and releases. */
#define LCDBRIDGE_KEY_EVENTS 16

typedef struct {
    /* An lcdbridge_key. */
    uint8_t key;
    bool pressed;
} lcdbridge_key_event;

typedef struct {
    /* Bit N is set while key N is down. */
    uint8_t held;
    /* The presses and releases since the last reading, oldest first. */
    uint8_t event_count;
    lcdbridge_key_event events[LCDBRIDGE_KEY_EVENTS];
} lcdbridge_keys;

/* ---- lcdbridge_client.c: text, glyphs, widgets and the status ---- */

/* Sends nothing. `read` may be NULL; `context` is passed to each of your functions. */
void lcdbridge_init(lcdbridge *lcd, lcdbridge_write_fn *write, lcdbridge_read_fn *read, void *context);

/* Replaces the screen. Text wraps at the end of a row, and what does not fit is cut. */
lcdbridge_result lcdbridge_print(lcdbridge *lcd, const char *text);
/* Writes at the cursor. */
lcdbridge_result lcdbridge_write(lcdbridge *lcd, const char *text);
/* Writes at the cursor, for text that has a length rather than a final NUL. */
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
/* Draws digits, spaces and ":.-" that are 2 or 4 `rows` tall. Firmware 0.2 adds ",+CF%" and the degree sign. */
lcdbridge_result lcdbridge_big(lcdbridge *lcd, uint8_t row, uint8_t column, uint8_t rows, const char *text);
/* Scrolls text through one row until something else is put there. */
lcdbridge_result lcdbridge_marquee(lcdbridge *lcd, uint8_t row, uint16_t step_ms, const char *text);

/* Sends any other command of docs/protocol.md: its code, then its fields. */
lcdbridge_result lcdbridge_send(lcdbridge *lcd, uint8_t code, const uint8_t *fields, size_t length);

/* Asks how the commands so far went. `status` changes only if the result is LCDBRIDGE_OK. */
lcdbridge_result lcdbridge_read_status(lcdbridge *lcd, lcdbridge_status *status);

/* ---- lcdbridge_boot.c: starting ---- */

/* Waits until the bridge acknowledges its address, which one on the master's own supply does not do at once. It
 * gives up after a second with LCDBRIDGE_BUS_FAILED. It changes nothing, and needs no read function. */
lcdbridge_result lcdbridge_wait_for_boot(lcdbridge *lcd, lcdbridge_sleep_fn *sleep_ms);

/* ---- lcdbridge_controller.c: the HD44780's own features ---- */

/* Writes the character that has this code in the module's ROM, at the cursor. */
lcdbridge_result lcdbridge_write_code(lcdbridge *lcd, uint8_t code);
/* Shifts the whole display. lcdbridge_home shifts it back. */
lcdbridge_result lcdbridge_shift(lcdbridge *lcd, lcdbridge_direction direction, uint8_t columns);
/* Sets the way that text runs, and whether the cursor or the display moves to make room. */
lcdbridge_result lcdbridge_set_entry(lcdbridge *lcd, lcdbridge_direction direction, lcdbridge_entry entry);
/* Applies an instruction of the HD44780's datasheet. The bridge refuses an address that does not exist. */
lcdbridge_result lcdbridge_raw_instruction(lcdbridge *lcd, uint8_t instruction);
/* Writes bytes at the address counter, to the display's RAM or the glyphs'. */
lcdbridge_result lcdbridge_raw_write(lcdbridge *lcd, const uint8_t *bytes, size_t count);

/* ---- lcdbridge_query.c: questions ----
 *
 * Each needs the read function, and fills in its answer only if all went well. */

/* The bridge takes this for the greeting of a new client, and drops an unfinished batch. */
lcdbridge_result lcdbridge_read_info(lcdbridge *lcd, lcdbridge_info *info);
lcdbridge_result lcdbridge_read_backlight(lcdbridge *lcd, uint8_t *level);
/* The bridge forgets the events as it sends them, so those of a failed reading are lost. */
lcdbridge_result lcdbridge_read_keys(lcdbridge *lcd, lcdbridge_keys *keys);
/* Like lcdbridge_set_size, but a module of that size stays as it is, with its ROM and its layout. If the bridge
 * cannot be read, the size is set all the same. */
lcdbridge_result lcdbridge_ensure_size(lcdbridge *lcd, uint8_t columns, uint8_t rows);

/* ---- lcdbridge_panel.c, which needs lcdbridge_query.c: fields, batches, pages and alerts ----
 *
 * The first of these calls asks the bridge for its version. A master with no read function cannot ask, and old
 * firmware then ignores the calls, with all that is drawn in a batch or on a page. */

/* Fills `width` cells with the text and blanks, and touches no other cell. */
lcdbridge_result lcdbridge_field(lcdbridge *lcd, uint8_t row, uint8_t column, uint8_t width, lcdbridge_align align,
                                 lcdbridge_overflow overflow, const char *text);
lcdbridge_result lcdbridge_clear_row(lcdbridge *lcd, uint8_t row);

/* The bridge holds the calls between these two, up to 4096 bytes, and then applies all of them at once or none.
 * They may draw, manage pages and alerts, and set the light. It is enough to check the commit's result; a value
 * that the bridge refuses shows in the status afterwards. */
lcdbridge_result lcdbridge_begin_batch(lcdbridge *lcd);
lcdbridge_result lcdbridge_commit_batch(lcdbridge *lcd);
/* Ends a batch without applying any of it. */
void lcdbridge_cancel_batch(lcdbridge *lcd);

/* Sends all later calls to the page of this name, or with NULL to the page "main". Drawing on a page makes it.
 * The name is not copied, so it must last while it is in use. */
lcdbridge_result lcdbridge_use_page(lcdbridge *lcd, const char *name);
/* The pages of the highest priority, from 0 to 99, take turns on the display. A new page has 50, and "main" 0. */
lcdbridge_result lcdbridge_set_page_priority(lcdbridge *lcd, uint8_t priority);
/* Has the bridge remove the page once nothing has been written to it for so long. */
lcdbridge_result lcdbridge_set_page_expiry(lcdbridge *lcd, uint32_t milliseconds);
/* Starts the page's turn now. */
lcdbridge_result lcdbridge_show_page(lcdbridge *lcd);
lcdbridge_result lcdbridge_remove_page(lcdbridge *lcd);
/* Sets the length of each page's turn, until the bridge's next boot. */
lcdbridge_result lcdbridge_set_rotation(lcdbridge *lcd, uint32_t milliseconds);

/* Covers every page with the text for so long. It returns at once, and alerts wait their turn. */
lcdbridge_result lcdbridge_alert(lcdbridge *lcd, uint32_t milliseconds, const char *text);
/* Ends the alert that shows, and drops those that wait. */
lcdbridge_result lcdbridge_dismiss_alerts(lcdbridge *lcd);

#ifdef __cplusplus
}
#endif

#endif
