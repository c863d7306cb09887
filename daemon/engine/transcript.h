/*
 * Passes a reader's bytes on to whoever records them. It also keeps the exchange that identified
 * the reader, because a recording that starts later cannot be replayed without it. No I/O.
 */
#pragma once

#include <glib.h>

typedef struct RfidTranscript RfidTranscript;

/* One read or one write. */
typedef struct {
    gint64 time;
    gboolean from_host;
    guint baud;
    const guint8 *bytes;
    gsize len;
} RfidTransfer;

/* None of these may add or remove a listener. */
typedef struct {
    void (*transfer)(gpointer data, const RfidTransfer *transfer);
    void (*changed)(gpointer data); /* The reader's status */
    void (*ended)(gpointer data);   /* The reader is going, and the listener is removed */
} RfidTranscriptListener;

RfidTranscript *rfid_transcript_new(void);
void rfid_transcript_free(RfidTranscript *transcript);

/* For the reader. */

void rfid_transcript_add(RfidTranscript *transcript, const RfidTransfer *transfer,
                         gboolean is_identification);
void rfid_transcript_forget_identification(RfidTranscript *transcript);
void rfid_transcript_note_change(RfidTranscript *transcript);

/* For recorders. */

/* The RfidTransfers of the last identification, oldest first. */
const GArray *rfid_transcript_identification(const RfidTranscript *transcript);
guint rfid_transcript_count_listeners(const RfidTranscript *transcript);
void rfid_transcript_listen(RfidTranscript *transcript, const RfidTranscriptListener *listener,
                            gpointer data);
void rfid_transcript_unlisten(RfidTranscript *transcript, gpointer data);
