/* Fields, batches, pages and alerts.
 *
 * On the wire, a request's page and its place in a batch are prefixes to it. While either is in use, the handle's
 * route adds them to every request, so the calls of the other files need not know of them. */
#include <string.h>

#include "lcdbridge_internal.h"

/* The first version of the protocol that has the commands of this file. */
#define PANEL_PROTOCOL 2

/* What the handle's `firmware` holds. */
enum { NOT_ASKED = 0, TOO_OLD, HAS_PANELS };

/* Two values of the handle's `next_piece` that are not counts. */
#define NO_BATCH 0
#define FAILED_BATCH 0xffffu

/* An optional field starts with one of these. */
enum { ABSENT = 0, PRESENT };

/* A piece's prefix is a code and a number; a page's is a code, a length and the name. */
#define LONGEST_PREFIXES (1 + 3 + 2 + LCDBRIDGE_MAX_PAGE_NAME)

/* Writes a number seven bits a byte, and returns the place after it. */
static uint8_t *put_number(uint8_t *place, uint32_t number) {
    for (; number >= 0x80; number >>= 7) {
        *place++ = (uint8_t)(number | 0x80);
    }
    *place++ = (uint8_t)number;
    return place;
}

static void add_number(lcdbridge *lcd, uint32_t number) {
    lcd->head_length = (uint8_t)(put_number(lcd->head + lcd->head_length, number) - lcd->head);
}

/* Asks the bridge for its version until it has once been new enough. A master that cannot read must trust it. */
static lcdbridge_result require_panels(lcdbridge *lcd) {
    /* Do not ask during a batch: the request would end it, and the version was checked when the batch began. */
    if (lcd->firmware == HAS_PANELS || lcd->read == NULL || lcd->next_piece != NO_BATCH) {
        return LCDBRIDGE_OK;
    }
    lcdbridge_info info;
    const lcdbridge_result result = lcdbridge_read_info(lcd, &info);
    if (result != LCDBRIDGE_OK) {
        return result;
    }
    lcd->firmware = info.protocol >= PANEL_PROTOCOL ? HAS_PANELS : TOO_OLD;
    return lcd->firmware == HAS_PANELS ? LCDBRIDGE_OK : LCDBRIDGE_OLD_FIRMWARE;
}

/* Starts a request that only newer firmware knows. */
static lcdbridge_result start(lcdbridge *lcd, uint8_t code) {
    const lcdbridge_result result = require_panels(lcd);
    lcdbridge_start_(lcd, code);
    return result;
}

/* Sends the request, unless starting it has failed. */
static lcdbridge_result finish(lcdbridge *lcd, lcdbridge_result started) {
    return started == LCDBRIDGE_OK ? lcdbridge_transmit_(lcd) : started;
}

static lcdbridge_result finish_with_text(lcdbridge *lcd, lcdbridge_result started, const char *text) {
    return started == LCDBRIDGE_OK ? lcdbridge_transmit_text_(lcd, text, strlen(text)) : started;
}

/* Why nothing may be sent, if that is so. */
static lcdbridge_result obstacle(const lcdbridge *lcd) {
    if (lcd->firmware == TOO_OLD) {
        return LCDBRIDGE_OLD_FIRMWARE;
    }
    return lcd->next_piece == FAILED_BATCH ? LCDBRIDGE_BATCH_FAILED : LCDBRIDGE_OK;
}

static lcdbridge_result transmit_with_prefixes(lcdbridge *lcd) {
    uint8_t head[sizeof lcd->head + LONGEST_PREFIXES];
    uint8_t *end = head;
    *end++ = NO_ID;
    if (lcd->next_piece != NO_BATCH) {
        *end++ = STAGE;
        end = put_number(end, lcd->next_piece);
    }
    if (lcd->page != NULL) {
        const size_t length = strlen(lcd->page);
        if (length > LCDBRIDGE_MAX_PAGE_NAME) {
            return LCDBRIDGE_TOO_LONG;
        }
        *end++ = ON_PAGE;
        *end++ = (uint8_t)length;
        memcpy(end, lcd->page, length);
        end += length;
    }
    /* The request's own head follows, without its ID. */
    for (uint8_t index = 1; index < lcd->head_length; index++) {
        *end++ = lcd->head[index];
    }
    lcd->head_length = (uint8_t)(end - head);
    return lcdbridge_transmit_frame_(lcd, head);
}

static lcdbridge_result route(lcdbridge *lcd) {
    lcdbridge_result result = obstacle(lcd);
    if (result == LCDBRIDGE_OK) {
        result = transmit_with_prefixes(lcd);
    }
    if (lcd->next_piece != NO_BATCH) {
        lcd->next_piece = result == LCDBRIDGE_OK ? (uint16_t)(lcd->next_piece + 1) : FAILED_BATCH;
    }
    return result;
}

static void choose_route(lcdbridge *lcd) {
    lcd->route = lcd->page != NULL || lcd->next_piece != NO_BATCH ? route : NULL;
}

lcdbridge_result lcdbridge_field(lcdbridge *lcd, uint8_t row, uint8_t column, uint8_t width, lcdbridge_align align,
                                 lcdbridge_overflow overflow, const char *text) {
    const lcdbridge_result started = start(lcd, FIELD_AT);
    lcdbridge_add_(lcd, row);
    lcdbridge_add_(lcd, column);
    lcdbridge_add_(lcd, width);
    lcdbridge_add_(lcd, (uint8_t)align);
    lcdbridge_add_(lcd, (uint8_t)overflow);
    return finish_with_text(lcd, started, text);
}

lcdbridge_result lcdbridge_clear_row(lcdbridge *lcd, uint8_t row) {
    const lcdbridge_result started = start(lcd, CLEAR_ROW);
    lcdbridge_add_(lcd, row);
    return finish(lcd, started);
}

/* The first piece is empty. So if it is lost, the rest cannot join a batch that was abandoned with content. */
lcdbridge_result lcdbridge_begin_batch(lcdbridge *lcd) {
    lcd->next_piece = NO_BATCH;
    lcdbridge_result result = start(lcd, STAGE);
    if (result == LCDBRIDGE_OK) {
        lcdbridge_add_(lcd, 0);
        result = lcdbridge_transmit_frame_(lcd, lcd->head);
    }
    lcd->next_piece = result == LCDBRIDGE_OK ? 1 : FAILED_BATCH;
    choose_route(lcd);
    return result;
}

lcdbridge_result lcdbridge_commit_batch(lcdbridge *lcd) {
    lcdbridge_result result = obstacle(lcd);
    if (result == LCDBRIDGE_OK && lcd->next_piece != NO_BATCH) {
        lcdbridge_start_(lcd, COMMIT);
        add_number(lcd, lcd->next_piece);
        result = lcdbridge_transmit_frame_(lcd, lcd->head);
    }
    lcdbridge_cancel_batch(lcd);
    return result;
}

void lcdbridge_cancel_batch(lcdbridge *lcd) {
    lcd->next_piece = NO_BATCH;
    choose_route(lcd);
}

/* The page is taken even after an error, so that what was meant for it cannot land on another. */
lcdbridge_result lcdbridge_use_page(lcdbridge *lcd, const char *name) {
    lcd->page = name;
    choose_route(lcd);
    if (name == NULL) {
        return LCDBRIDGE_OK;
    }
    return strlen(name) > LCDBRIDGE_MAX_PAGE_NAME ? LCDBRIDGE_TOO_LONG : require_panels(lcd);
}

lcdbridge_result lcdbridge_set_page_priority(lcdbridge *lcd, uint8_t priority) {
    const lcdbridge_result started = start(lcd, SET_PAGE);
    lcdbridge_add_(lcd, PRESENT);
    lcdbridge_add_(lcd, priority);
    lcdbridge_add_(lcd, ABSENT);
    return finish(lcd, started);
}

lcdbridge_result lcdbridge_set_page_expiry(lcdbridge *lcd, uint32_t milliseconds) {
    const lcdbridge_result started = start(lcd, SET_PAGE);
    lcdbridge_add_(lcd, ABSENT);
    lcdbridge_add_(lcd, PRESENT);
    add_number(lcd, milliseconds);
    return finish(lcd, started);
}

lcdbridge_result lcdbridge_show_page(lcdbridge *lcd) { return finish(lcd, start(lcd, SHOW_PAGE)); }

lcdbridge_result lcdbridge_remove_page(lcdbridge *lcd) { return finish(lcd, start(lcd, REMOVE_PAGE)); }

lcdbridge_result lcdbridge_set_rotation(lcdbridge *lcd, uint32_t milliseconds) {
    const lcdbridge_result started = start(lcd, CONFIGURE);
    lcdbridge_add_(lcd, 1 /* setting in the list */);
    lcdbridge_add_(lcd, ROTATE_MS);
    add_number(lcd, milliseconds);
    return finish(lcd, started);
}

lcdbridge_result lcdbridge_alert(lcdbridge *lcd, uint32_t milliseconds, const char *text) {
    const lcdbridge_result started = start(lcd, ALERT);
    add_number(lcd, milliseconds);
    return finish_with_text(lcd, started, text);
}

lcdbridge_result lcdbridge_dismiss_alerts(lcdbridge *lcd) { return finish(lcd, start(lcd, DISMISS_ALERTS)); }
