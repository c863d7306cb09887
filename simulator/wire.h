/* One direction of a serial line: bytes wait their turn, and each takes its time. */
#pragma once

#include "reader.h"

typedef struct {
    gint64 not_before;
    guint baud;
    guint8 value;
} WireByte;

typedef struct {
    GArray *waiting; /* of WireByte */
    gboolean busy;
    WireByte current;
    gint64 arrival; /* of the current byte */
} Wire;

enum {
    WIRE_CAPACITY = 4096, /* as much as a tty buffers */
    MAX_MISHEARD = 5,     /* a byte has at most five falling edges */
};

void wire_init(Wire *wire);
void wire_clear(Wire *wire);
void wire_reset(Wire *wire);
void wire_drop_waiting(Wire *wire);
gsize wire_room(const Wire *wire);
void wire_queue(Wire *wire, const guint8 *bytes, gsize length, guint baud, gint64 not_before);

/* When the next byte could start: NEVER while one is under way or none waits. */
gint64 wire_next_start(const Wire *wire, gint64 now);
void wire_start(Wire *wire, gint64 now);
gint64 wire_next_arrival(const Wire *wire);
WireByte wire_finish(Wire *wire);

/* What a UART at another speed makes of the byte. Returns the number of bytes. */
guint wire_mishear(WireByte byte, guint baud, guint8 heard[MAX_MISHEARD]);
