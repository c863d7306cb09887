/* What a write command can do if one of its bytes is damaged on a line without a checksum. */
#pragma once

#include "common/pages.h"

typedef struct {
    guint page;
    guint8 data[RFID_PAGE_SIZE];
} RfidStrayWrite;

typedef struct {
    GArray *writes;          /* RfidStrayWrite */
    RfidPages pages;         /* Of all the writes */
    gboolean changes_reader; /* It can run as a command that changes the reader's settings */
} RfidStrays;

/* Adds what the reader would do on receiving these bytes. */
typedef void (*RfidInterpreter)(const guint8 *bytes, gsize len, gconstpointer data,
                                RfidStrays *strays);

/* Interprets the command with each bit flipped, and with each byte lost or doubled. */
void rfid_strays_find(RfidStrays *strays, const guint8 *command, gsize len,
                      RfidInterpreter interpret, gconstpointer data);
void rfid_strays_clear(RfidStrays *strays);
void rfid_strays_add(RfidStrays *strays, guint page, const guint8 *data);
/* The nth of the different values that the page could get, counted from 0; or NULL. */
const guint8 *rfid_strays_value(const RfidStrays *strays, guint page, guint nth);
gboolean rfid_strays_contain(const RfidStrays *strays, guint page, const guint8 *data);
