/* The payloads of URI and text records. */
#pragma once

#include <glib.h>

typedef struct {
    guint8 tnf;
    GByteArray *type, *id, *payload;
} RfidNdefRecord;

void rfid_ndef_record_init(RfidNdefRecord *record);
void rfid_ndef_record_clear(RfidNdefRecord *record);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfidNdefRecord, rfid_ndef_record_clear)

/* Adds uri, or text and language, if the record is of such a type and holds valid Unicode. */
void rfid_ndef_record_interpret(const RfidNdefRecord *record, GVariantDict *keys);

/* These fill in the TNF, the type and the payload of a new record. */
void rfid_ndef_record_set_uri(RfidNdefRecord *record, const char *uri);
gboolean rfid_ndef_record_set_text(RfidNdefRecord *record, const char *text, const char *language,
                                   GError **error);
