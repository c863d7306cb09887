/* One direction of a serial line: bytes wait their turn, and each takes its time. */
#include "wire.h"

enum {
    DATA_BITS = 8,
    STOP_BIT = 9,
};

void wire_init(Wire *wire)
{
    *wire = (Wire){.waiting = g_array_new(FALSE, FALSE, sizeof(WireByte))};
}

void wire_clear(Wire *wire)
{
    g_array_unref(wire->waiting);
}

void wire_drop_waiting(Wire *wire)
{
    g_array_set_size(wire->waiting, 0);
}

void wire_reset(Wire *wire)
{
    wire_drop_waiting(wire);
    wire->busy = FALSE;
}

gsize wire_room(const Wire *wire)
{
    return WIRE_CAPACITY - wire->waiting->len;
}

void wire_queue(Wire *wire, const guint8 *bytes, gsize length, guint baud, gint64 not_before)
{
    for (gsize i = 0; i < length && wire_room(wire) > 0; i++) {
        WireByte byte = {not_before, baud, bytes[i]};

        g_array_append_val(wire->waiting, byte);
    }
}

gint64 wire_next_start(const Wire *wire, gint64 now)
{
    if (wire->busy || wire->waiting->len == 0)
        return NEVER;
    return MAX(now, g_array_index(wire->waiting, WireByte, 0).not_before);
}

void wire_start(Wire *wire, gint64 now)
{
    wire->current = g_array_index(wire->waiting, WireByte, 0);
    g_array_remove_index(wire->waiting, 0);
    wire->busy = TRUE;
    wire->arrival = now + line_time(wire->current.baud, 1);
}

gint64 wire_next_arrival(const Wire *wire)
{
    return wire->busy ? wire->arrival : NEVER;
}

WireByte wire_finish(Wire *wire)
{
    wire->busy = FALSE;
    return wire->current;
}

/* The line during one of the byte's bit times: start bit, data from the low end, then idle. */
static guint level(guint8 value, guint64 bit)
{
    if (bit == 0)
        return 0;
    return bit < STOP_BIT ? value >> (bit - 1) & 1 : 1;
}

guint wire_mishear(WireByte byte, guint baud, guint8 heard[MAX_MISHEARD])
{
    guint count = 0;

    for (guint64 edge = 0; edge < STOP_BIT; edge++) {
        if (edge > 0 && !(level(byte.value, edge - 1) == 1 && level(byte.value, edge) == 0))
            continue;

        /* From a falling edge, the listener samples in the middle of each of its own bits. */
        guint8 value = 0;
        for (guint64 bit = 0; bit < DATA_BITS; bit++)
            value |= level(byte.value, edge + (2 * bit + 3) * byte.baud / 2 / baud) << bit;
        heard[count++] = value;
        edge += (2 * (guint64)STOP_BIT + 1) * byte.baud / 2 / baud;
    }
    return count;
}
