/*
 * A driver on a virtual clock, with the test in the reader's place.
 *
 * Bytes are written as hex, with text in single quotes: "02 '3C00CE754CCB' 03".
 */
#pragma once

#include "common/error.h"
#include "protocols/driver-lookup.h"

typedef struct {
    RfidDriver *driver;
    gint64 now;
    RfidResult result; /* Of the last request */
    GByteArray *sent;
    GString *events;
    gsize split;   /* Where replies are cut in two; 0 for a byte at a time */
    gsize longest; /* Reply */
} Rig;

/* Adds a test that is run with its replies cut at each offset, byte by byte, and whole. */
void rig_add(const char *path, const char *driver, void (*test)(Rig *rig));
/* Starts again with a new driver, whose settings are the defaults. */
void rig_load(Rig *rig, const char *driver);

void rig_submit_request(Rig *rig, const RfidRequest *request);
#define rig_submit(rig, ...) rig_submit_request(rig, &(RfidRequest){.kind = __VA_ARGS__})
/* The bytes arrive in the pieces that this run of the test calls for. */
void rig_reply(Rig *rig, const char *bytes);
/* The bytes arrive in one read, and no time passes. */
void rig_feed(Rig *rig, const char *bytes);
void rig_wait(Rig *rig, guint ms);
/* Runs to the driver's deadline, and returns the milliseconds that took. */
guint rig_time_out(Rig *rig);
/* Runs until the request has ended, with the reader silent. Returns the milliseconds. */
guint rig_run_out(Rig *rig);
void rig_park(Rig *rig);

GByteArray *rig_bytes(const char *bytes);
RfidTag rig_tag(const char *type, const char *id);

/* These return strings that are never freed. The first two give what is new since the last call. */
const char *rig_take_sent(Rig *rig);
const char *rig_take_events(Rig *rig);
const char *rig_hex(const guint8 *bytes, gsize len);
const char *rig_normalize(const char *bytes);

#define assert_sent(rig, bytes) g_assert_cmpstr(rig_take_sent(rig), ==, rig_normalize(bytes))
/* Such as "em4100 010FC34E30, missed, ok". A Hitag S also shows its pages: "hitag-s/64 ...". */
#define assert_events(rig, events) g_assert_cmpstr(rig_take_events(rig), ==, events)
#define assert_data(rig, bytes)                                                                    \
    g_assert_cmpstr(rig_hex((rig)->result.data, strlen(rig_normalize(bytes)) / 2), ==,             \
                    rig_normalize(bytes))
#define exchange(rig, command, reply)                                                              \
    do {                                                                                           \
        assert_sent(rig, command);                                                                 \
        rig_reply(rig, reply);                                                                     \
    } while (0)

/* The error has this code, and these words in its message. */
#define assert_error(error, code, words)                                                           \
    do {                                                                                           \
        g_assert_error(error, RFID_ERROR, code);                                                   \
        if (!strstr((error)->message, words))                                                      \
            g_assert_cmpstr((error)->message, ==, words);                                          \
    } while (0)
