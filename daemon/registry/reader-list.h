/* The readers that there should be: who names each, what it is called, and where it is now. */
#pragma once

#include "daemon/registry/config.h"
#include "daemon/registry/identity.h"

/* In the order in which they win. */
typedef enum {
    RFID_SOURCE_CONFIG,
    RFID_SOURCE_UDEV,
    RFID_SOURCE_ADOPTED,
    RFID_SOURCE_AUTO_PROBE,
} RfidSource;

typedef struct {
    RfidSpec *spec;
    RfidSource source;
    char *node;           /* NULL while it is absent */
    RfidProfile *profile; /* May be NULL while it is absent */
    gint64 appeared_at;   /* 0 where it was there from the start */
    gboolean left_at_once;
} RfidEntry;

typedef struct {
    GPtrArray *entries;
    GHashTable *warnings; /* What has been logged, so that it is logged once */
    gboolean awaits_udev; /* A device is there that udev has yet to describe */
} RfidReaderList;

#define RFID_VANISHED_HINT                                                                         \
    "The port disappeared within seconds of appearing. If nobody unplugged it, brltty may have "   \
    "taken the adapter, or its power is too weak; run \"rfidctl doctor\"."

/* previous is NULL the first time. It may change the profiles, which the caller then saves. */
RfidReaderList *rfid_reader_list_make(const RfidConfig *config, RfidPorts *ports,
                                      GPtrArray *profiles, const RfidReaderList *previous);
void rfid_reader_list_free(RfidReaderList *list);

/* Both are NULL where there is none. */
const RfidEntry *rfid_reader_list_find_name(const RfidReaderList *list, const char *name);
const RfidEntry *rfid_reader_list_find_node(const RfidReaderList *list, const char *node);
/* The first of reader0, reader1, ... that neither an entry nor a profile has. */
char *rfid_reader_list_free_name(const RfidReaderList *list, GPtrArray *profiles);
