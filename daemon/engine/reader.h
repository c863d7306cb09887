/* A reader whose device is present. It owns a link, a presence and a queue, and connects them. */
#pragma once

#include "daemon/engine/queue.h"
#include "daemon/engine/status.h"
#include "daemon/engine/transcript.h"
#include "daemon/state/store.h"

/* These may call rfid_reader_status(), and no other function of the reader. */
typedef struct {
    void (*added)(gpointer data, RfidReader *reader);
    void (*changed)(gpointer data, RfidReader *reader);
    void (*removed)(gpointer data, RfidReader *reader);
    /* A tag has the type 0 if the reader withholds its ID. tag_left is not called for it. */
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
    gboolean on_session_bus;
    /*
     * Optional. Called whenever a reader has been identified, and may submit operations. is_first
     * means that this kind of reader had not answered since the device appeared.
     */
    void (*identified)(RfidReader *reader, gboolean is_first);
} RfidReaderContext;

const RfidReaderStatus *rfid_reader_status(const RfidReader *reader);

/* For clients' calls. */

/* Takes the operation, and answers its call exactly once. */
void rfid_reader_submit(RfidReader *reader, RfidOp *op);
/* For claims and cancelling. Add operations with rfid_reader_submit(). */
RfidQueue *rfid_reader_queue(const RfidReader *reader);
RfidTranscript *rfid_reader_transcript(const RfidReader *reader);

/* For operations. */

/* Takes up a change to the profile: enabled or not, the tag types, the driver's notes. */
void rfid_reader_apply_profile(RfidReader *reader);
/* Saves the profiles. If op is given, it goes on with then and has the outcome in save_error. */
void rfid_reader_save_profile(RfidReader *reader, RfidOp *op, RfidOpStep then);
/* Whatever is found next may have been lying there. */
void rfid_reader_distrust(RfidReader *reader);
void rfid_reader_remove_tag(RfidReader *reader, const RfidTag *tag, const char *reason);
/* Shows a fault until this is called again with NULL. code must be static. */
void rfid_reader_set_fault(RfidReader *reader, const char *code, const char *message);

/* For the line. */

/* Copies the spec. wake asks for a rfid_reader_tick() from the main loop. */
RfidReader *rfid_reader_new(const RfidReaderContext *context, const RfidSpec *spec,
                            RfidProfile *profile, const RfidLineState *line,
                            void (*wake)(gpointer data), gpointer data);
/* Only once it has stopped. */
void rfid_reader_free(RfidReader *reader);

/* The line moves the link's bytes and opens its port. Afterwards it calls the next function. */
RfidLink *rfid_reader_link(const RfidReader *reader);
void rfid_reader_follow_link(RfidReader *reader, gint64 now);
/* For the recorders and the diagnosis: these bytes were read, or are being written. */
void rfid_reader_note_bytes(RfidReader *reader, gint64 now, gboolean from_host, const guint8 *bytes,
                            gsize len);
/* The line is free. Returns FALSE if the reader has no use for it. */
gboolean rfid_reader_take_turn(RfidReader *reader, gint64 now);
void rfid_reader_tick(RfidReader *reader, gint64 now);
gint64 rfid_reader_deadline(const RfidReader *reader, gboolean line_is_free);
/* Brings the status up to date, and tells the listener if it changed. */
void rfid_reader_publish(RfidReader *reader);

/* Whether it has no tag and no work, and only waits for bytes that the reader sends unasked. */
gboolean rfid_reader_is_listening(const RfidReader *reader);
/* The port was reopened under a listening reader. */
void rfid_reader_note_reopened(RfidReader *reader, gint64 now);

/* Finishes the page that is being written, and closes the link. why is for its callers. */
void rfid_reader_suspend(RfidReader *reader, const char *why);
void rfid_reader_resume(RfidReader *reader);
/* As rfid_reader_suspend(), but permanently. */
void rfid_reader_dismiss(RfidReader *reader, const char *why);
gboolean rfid_reader_is_dismissed(const RfidReader *reader);
gboolean rfid_reader_has_stopped(const RfidReader *reader);
/* The device has gone. Ends everything at once. */
void rfid_reader_unplug(RfidReader *reader);
