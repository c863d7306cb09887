/* Passes a reader's bytes on to whoever records them, and keeps those that identified it. */
#include "daemon/engine/transcript.h"

/* The longest identification has about 150 bytes. More than this is noise. */
#define MOST_KEPT_BYTES 1024

typedef struct {
    const RfidTranscriptListener *functions;
    gpointer data;
} Listener;

struct RfidTranscript {
    GArray *listeners;
    GArray *identification; /* Their bytes point into kept */
    guint8 kept[MOST_KEPT_BYTES];
    gsize kept_len;
};

static const Listener *listener_at(const RfidTranscript *transcript, guint index)
{
    return &g_array_index(transcript->listeners, Listener, index);
}

RfidTranscript *rfid_transcript_new(void)
{
    RfidTranscript *transcript = g_new0(RfidTranscript, 1);

    transcript->listeners = g_array_new(FALSE, FALSE, sizeof(Listener));
    transcript->identification = g_array_new(FALSE, FALSE, sizeof(RfidTransfer));
    return transcript;
}

void rfid_transcript_free(RfidTranscript *transcript)
{
    for (guint i = 0; i < transcript->listeners->len; i++)
        listener_at(transcript, i)->functions->ended(listener_at(transcript, i)->data);
    g_array_unref(transcript->listeners);
    g_array_unref(transcript->identification);
    g_free(transcript);
}

void rfid_transcript_add(RfidTranscript *transcript, const RfidTransfer *transfer,
                         gboolean is_identification)
{
    if (is_identification && transfer->len <= MOST_KEPT_BYTES - transcript->kept_len) {
        RfidTransfer copy = *transfer;

        copy.bytes =
            memcpy(transcript->kept + transcript->kept_len, transfer->bytes, transfer->len);
        transcript->kept_len += transfer->len;
        g_array_append_val(transcript->identification, copy);
    }
    for (guint i = 0; i < transcript->listeners->len; i++)
        listener_at(transcript, i)->functions->transfer(listener_at(transcript, i)->data, transfer);
}

void rfid_transcript_forget_identification(RfidTranscript *transcript)
{
    g_array_set_size(transcript->identification, 0);
    transcript->kept_len = 0;
}

void rfid_transcript_note_change(RfidTranscript *transcript)
{
    for (guint i = 0; i < transcript->listeners->len; i++)
        listener_at(transcript, i)->functions->changed(listener_at(transcript, i)->data);
}

const GArray *rfid_transcript_identification(const RfidTranscript *transcript)
{
    return transcript->identification;
}

guint rfid_transcript_count_listeners(const RfidTranscript *transcript)
{
    return transcript->listeners->len;
}

void rfid_transcript_listen(RfidTranscript *transcript, const RfidTranscriptListener *listener,
                            gpointer data)
{
    Listener entry = {listener, data};

    g_array_append_val(transcript->listeners, entry);
}

void rfid_transcript_unlisten(RfidTranscript *transcript, gpointer data)
{
    for (guint i = transcript->listeners->len; i-- > 0;)
        if (listener_at(transcript, i)->data == data)
            g_array_remove_index(transcript->listeners, i);
}
