/* A tag's type and ID. */
#pragma once

#include "common/pages.h"

#define RFID_UID_SIZE 4
#define RFID_MAX_ID_SIZE 16

/* One bit each, so that a value is one type or a set of them. */
typedef enum {
    RFID_TAG_EM4100 = 1 << 0,
    RFID_TAG_EM4X50 = 1 << 1,
    RFID_TAG_HITAG1 = 1 << 2,
    RFID_TAG_HITAG2 = 1 << 3,
    RFID_TAG_HITAG_S = 1 << 4,
    RFID_TAG_MCRF200 = 1 << 5,
    RFID_TAG_FDX_B = 1 << 6,
    RFID_TAG_NTAG = 1 << 7, /* NFC Forum Type 2: NTAG and Ultralight */
    RFID_TAG_MIFARE_CLASSIC = 1 << 8,
    RFID_TAG_ISO14443_4 = 1 << 9,
} RfidTagType;
typedef guint RfidTagTypes;

typedef struct {
    RfidTagType type; /* 0: no tag, or one whose ID the reader withholds */
    guint8 id[RFID_MAX_ID_SIZE];
    guint id_size;
    guint page_count; /* 0: no memory, or a tag that has not told its size */
    guint model;      /* Which chip it has, if its type has several. It comes with the size */
} RfidTag;

/* id has as many bytes as the type's IDs have. */
RfidTag rfid_tag_make(RfidTagType type, const guint8 *id);
/* For a type whose IDs have several sizes. */
RfidTag rfid_tag_make_sized(RfidTagType type, const guint8 *id, guint id_size);
gboolean rfid_tag_equal(const RfidTag *a, const RfidTag *b);
char *rfid_tag_format_id(const RfidTag *tag);
/* Whether the tag makes up a new ID for each presentation, as phones do. */
gboolean rfid_tag_has_random_id(const RfidTag *tag);
/* Also before it has told its size. */
gboolean rfid_tag_has_memory(const RfidTag *tag);

const char *rfid_tag_type_name(RfidTagType type);
/* 0 for a type whose IDs have several sizes. */
gsize rfid_tag_type_id_size(RfidTagType type);
/* 0 for an unknown name. */
RfidTagType rfid_tag_type_from_name(const char *name);
GStrv rfid_tag_types_to_names(RfidTagTypes types);
/* Such as "em4100, hitag-s". */
char *rfid_tag_types_format(RfidTagTypes types);
