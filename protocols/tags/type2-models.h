/* The chips of NFC Forum Type 2 tags (NTAG and Ultralight): their commands, sizes and versions. */
#pragma once

#include "protocols/tags/tag.h"

#define RFID_TYPE2_VERSION_SIZE 8
#define RFID_TYPE2_READ_SIZE 16

enum {
    RFID_TYPE2_PWD_AUTH = 0x1B,
    RFID_TYPE2_READ = 0x30,
    RFID_TYPE2_FAST_READ = 0x3A,
    RFID_TYPE2_GET_VERSION = 0x60,
    RFID_TYPE2_WRITE = 0xA2,
};

/* The values of RfidTag.model. */
typedef enum {
    /* It has not been asked yet, or has a version that we do not know. */
    RFID_TYPE2_UNIDENTIFIED,
    /* It gives no version, and has no page 16 or no page 41. */
    RFID_TYPE2_ULTRALIGHT,
    /* It gives no version, and has both: an NTAG203, an Ultralight C, or a clone of the NTAG213. */
    RFID_TYPE2_UNIDENTIFIED_LARGE,
    RFID_TYPE2_ULTRALIGHT_EV1_20,
    RFID_TYPE2_ULTRALIGHT_EV1_41,
    RFID_TYPE2_NTAG210,
    RFID_TYPE2_NTAG212,
    RFID_TYPE2_NTAG213,
    RFID_TYPE2_NTAG215,
    RFID_TYPE2_NTAG216,
    RFID_TYPE2_MODEL_COUNT,
} RfidType2ModelId;

typedef struct {
    const char *name;
    guint page_count;
    guint user_end;       /* The first page after the user pages */
    guint pages_per_bit;  /* Of the dynamic lock in the page user_end; 0 if none is known */
    guint config;         /* The first of four pages; 0 without them, FAST_READ and a password */
    guint8 product, size; /* In its version */
} RfidType2Model;

extern const RfidType2Model rfid_type2_models[RFID_TYPE2_MODEL_COUNT];

const RfidType2Model *rfid_type2_model(const RfidTag *tag);
RfidType2ModelId rfid_type2_model_of_version(const guint8 version[RFID_TYPE2_VERSION_SIZE]);
void rfid_type2_set_model(RfidTag *tag, RfidType2ModelId model);
/* Whether the four bytes are those of this tag's page 0, which follow from its UID. */
gboolean rfid_type2_is_page_0(const RfidTag *tag, const guint8 *data);
