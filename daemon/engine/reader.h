/* A reader whose device is there: its state, its tags and its operations. */
#pragma once

#include "daemon/engine/op.h"
#include "daemon/spec.h"
#include "daemon/store.h"

/* What a reader shows of itself. */
typedef struct {
    const RfidSpec *spec;
    RfidRecord *record;
    const RfidDriverClass *klass;
    char firmware[sizeof((RfidDriver *)NULL)->firmware];
    const char *state;
    const char *fault_code; /* NULL without a fault */
    char *fault;
    RfidTagTypes types;
} RfidReaderStatus;

/* None of these may call back into the reader, but for rfid_reader_status(). */
typedef struct {
    void (*added)(gpointer data, RfidReader *reader);
    void (*changed)(gpointer data, RfidReader *reader);
    void (*removed)(gpointer data, RfidReader *reader);
    /* A tag of type 0 is one whose ID the reader withholds. Its leaving is not told. */
    void (*tag_arrived)(gpointer data, RfidReader *reader, const RfidTag *tag, gboolean initial,
                        gint64 time);
    void (*tag_resized)(gpointer data, RfidReader *reader, const RfidTag *tag);
    void (*tag_left)(gpointer data, RfidReader *reader, const RfidTag *tag, const char *reason);
} RfidReaderListener;

/* What all readers share. */
typedef struct {
    RfidStore *store;
    const RfidReaderListener *listener;
    gpointer data;
} RfidWorld;

const RfidReaderStatus *rfid_reader_status(const RfidReader *reader);

/* Takes the operation, and answers its call exactly once. */
void rfid_reader_submit(RfidReader *reader, RfidOp *op);
/* Ends the client's operations that have not begun. */
void rfid_reader_cancel(RfidReader *reader, const char *client);
/* As above; it also loses its claim, and a read under way is stopped. */
void rfid_reader_forget_client(RfidReader *reader, const char *client);
/* Each of these takes the call. */
void rfid_reader_claim(RfidReader *reader, RfidCall *call);
void rfid_reader_release(RfidReader *reader, RfidCall *call);

/* For operations. */

/* Takes up a change to the record: enabled or not, the tag types, the EEPROM. */
void rfid_reader_apply_record(RfidReader *reader);
/* The same, and saves it, for an operation that cannot wait for that. */
void rfid_reader_store_record(RfidReader *reader);
/* Whatever is found next may have been lying there. */
void rfid_reader_distrust(RfidReader *reader);
void rfid_reader_remove_tag(RfidReader *reader, const RfidTag *tag, const char *reason);
/* The fault "eeprom", or with NULL its end. */
void rfid_reader_set_eeprom_fault(RfidReader *reader, const char *message);
/* Whether the reader has such capabilities; verb completes "The reader cannot ...". */
gboolean rfid_reader_check_capability(const RfidReader *reader, guint needs, const char *verb,
                                      GError **error);
