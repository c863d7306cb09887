/* A reader model does no I/O: it takes bytes and the time, and gives bytes and a deadline. */
#pragma once

#include "environment.h"

/* Times are microseconds on the simulation's clock. */
#define NEVER G_MAXINT64

enum {
    MAX_COMMAND_BYTES = 260, /* an LF1S frame with the largest length byte */
    EEPROM_BYTES = 256,
};

typedef struct {
    const char *name;
    const char *kind; /* shared between readers: poll, select, read, write, login, eeprom, ... */
    guint8 bytes[MAX_COMMAND_BYTES];
    guint length;
    gboolean feed_again; /* its last byte also begins the next command */
} Command;

typedef struct {
    GByteArray *bytes;
    gint64 delay;      /* until the first of them starts */
    const char *event; /* from tick: something to tell the user */
} Reply;

typedef struct ReaderClass ReaderClass;

/* The first member of each model's state. */
typedef struct {
    const ReaderClass *class;
    Environment *environment;
    const Settings *settings;
} Reader;

/* Every function is optional. */
struct ReaderClass {
    const char *name;
    gsize size;
    guint baud;
    const char *repeat_ms; /* the initial value of that setting */
    const void *data;

    void (*manufacture)(Reader *reader);
    void (*power_up)(Reader *reader, gint64 now);
    void (*host_opened)(Reader *reader, gint64 now);
    /* The first moment from "now" on at which it listens. Without this, it always does. */
    gint64 (*listens_at)(const Reader *reader, gint64 now);
    /* Returns TRUE when the byte completes a command. */
    gboolean (*receive)(Reader *reader, guint8 byte, gint64 now, Command *command);
    void (*execute)(Reader *reader, const Command *command, gint64 now, Reply *reply);
    /* Whether it has a command of this name or kind. */
    gboolean (*knows)(const char *word);
    /* When tick is due; a time in the past means now. */
    gint64 (*deadline)(const Reader *reader);
    void (*tick)(Reader *reader, gint64 now, Reply *reply);
    void (*describe)(const Reader *reader, GString *json);

    const guint8 *(*eeprom)(const Reader *reader);
    void (*preset_eeprom)(Reader *reader, guint address, guint8 value);
};

extern const ReaderClass lf1s_class, tagtracer_class, rwd_qt_class, pn532_class;
extern const ReaderClass rdm6300_class, rdm630_class, id12_class, parallax_class, gwiot_7941e_class,
    em18_class, rf125_class, text_class, ironlogic_class, wl134_class;

/* From the table in models.c. */
const ReaderClass *reader_class_find(const char *name);
char *reader_class_names(void);

Reader *reader_new(const ReaderClass *class, Environment *environment);

/* Whether a command has this name or kind. Each entry begins with these two strings. */
#define READER_TABLE_HAS(table, word)                                                              \
    reader_table_has(table, G_N_ELEMENTS(table), sizeof *(table), word)
gboolean reader_table_has(const void *table, gsize count, gsize entry_size, const char *word);

/* How long this many bytes take at 8N1. */
gint64 line_time(guint baud, gsize bytes);
/* The time from one unasked frame to the next, which is at least the frame's own. */
gint64 reader_repeat_time(const Reader *reader, const Reply *frame);
/* The XOR of the bytes, or something else under the fault bad-checksum. */
guint8 reader_checksum(Reader *reader, const guint8 *bytes, gsize length);
guint8 xor_of(const guint8 *bytes, gsize length);

void reply_byte(Reply *reply, guint8 byte);
void reply_text(Reply *reply, const char *text);
void reply_hex(Reply *reply, const guint8 *bytes, gsize length);
