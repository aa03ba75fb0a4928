/* What the C client's source files share. It is not for programs, and may change in any release. */
#ifndef LCDBRIDGE_INTERNAL_H
#define LCDBRIDGE_INTERNAL_H

#include "lcdbridge_client.h"

/* The numbers of docs/protocol.md. */
enum command {
    HELLO = 0x00,
    PRINT = 0x01,
    WRITE = 0x02,
    WRITE_AT = 0x03,
    CLEAR = 0x04,
    HOME = 0x05,
    MOVE_TO = 0x06,
    CURSOR = 0x07,
    GLYPH = 0x08,
    DISPLAY = 0x09,
    SHIFT = 0x0a,
    ENTRY = 0x0b,
    CONFIGURE = 0x0c,
    BAR = 0x0e,
    BIG = 0x0f,
    MARQUEE = 0x10,
    RAW_INSTRUCTION = 0x11,
    RAW_WRITE = 0x12,
    READ_SETTINGS = 0x18,
    READ_KEYS = 0x1a,
    ON_PAGE = 0x22,
    FIELD_AT = 0x24,
    CLEAR_ROW = 0x25,
    STAGE = 0x26,
    COMMIT = 0x27,
    SET_PAGE = 0x28,
    SHOW_PAGE = 0x29,
    REMOVE_PAGE = 0x2a,
    ALERT = 0x2c,
    DISMISS_ALERTS = 0x2d
};

enum setting { MODULE = 0, BACKLIGHT = 1, CONTRAST = 2, ROTATE_MS = 13 };

/* The request ID of a client that never retries. */
#define NO_ID 0
/* In text, these stand before a ROM code and a glyph's number. */
#define CODE_ESCAPE 0xfe
#define GLYPH_ESCAPE 0xff

/* Every read starts with the status. */
#define STATUS_SIZE 4
#define STATUS_HAS_REPLY 1
/* A reply is an ID, four boot bytes, 1 if refused, the reason and its figures or the payload, and a CRC. */
#define REPLY_REFUSED 5
#define REPLY_REASON 6
#define REPLY_PAYLOAD 6
#define SHORTEST_REPLY 8

/* Starts a request in the handle's head, with no body. */
void lcdbridge_start_(lcdbridge *lcd, uint8_t code);
/* Appends a field to the head. */
void lcdbridge_add_(lcdbridge *lcd, uint8_t byte);
/* Sends the request, through the handle's route if it has one. */
lcdbridge_result lcdbridge_transmit_(lcdbridge *lcd);
/* Sends the request with `text` as its last field. */
lcdbridge_result lcdbridge_transmit_text_(lcdbridge *lcd, const char *text, size_t length);
/* Sends `head_length` bytes of `head` and then the body, as one frame. */
lcdbridge_result lcdbridge_transmit_frame_(lcdbridge *lcd, const uint8_t *head);
uint16_t lcdbridge_crc_(const uint8_t *bytes, uint8_t count);

/* Whether a decoded reply is long enough to be one, and has the right CRC. */
static inline bool is_intact(const uint8_t *reply, uint8_t length) {
    if (length < SHORTEST_REPLY) {
        return false;
    }
    const uint16_t crc = lcdbridge_crc_(reply, (uint8_t)(length - 2));
    return reply[length - 2] == (uint8_t)crc && reply[length - 1] == crc >> 8;
}

#endif
