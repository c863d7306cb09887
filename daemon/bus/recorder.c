/* Reader1.Record. We never wait for the caller: if it falls too far behind, lines are left out. */
#include "daemon/bus/recorder.h"

#include "daemon/system/clock.h"

#include <errno.h>
#include <glib-unix.h>
#include <sys/socket.h>
#include <sys/utsname.h>

#define FORMAT_VERSION 1
#define MOST_FOR_A_READER 4
#define LONGEST_BACKLOG ((gsize)256 * 1024)
#define GAP_AFTER_IDENTIFICATION RFID_MS(100)

enum {
    FACT_DRIVER,
    FACT_FIRMWARE,
    FACT_BAUD,
    FACT_STATE,
    FACT_COUNT
};

static const char *const fact_names[FACT_COUNT] = {"driver", "firmware", "baud", "state"};

typedef struct {
    RfidReader *reader;
    int socket;
    guint hang_up_watch, write_watch;
    GString *backlog;
    guint lost_lines;
    gint64 origin;           /* The recording's time 0 on our clock */
    gint64 last_time;        /* In the recording */
    char *facts[FACT_COUNT]; /* As last written */
} Recorder;

/* Sends what the socket takes. After an error it drops the rest, as the caller has left. */
static void send_backlog(Recorder *recorder)
{
    GString *backlog = recorder->backlog;
    gssize sent = send(recorder->socket, backlog->str, backlog->len, MSG_DONTWAIT | MSG_NOSIGNAL);

    if (sent >= 0 || (errno != EAGAIN && errno != EINTR))
        g_string_erase(backlog, 0, sent);
}

static void append_event(Recorder *recorder, gint64 time, const char *kind, const char *value)
{
    recorder->last_time = MAX(recorder->last_time, time - recorder->origin);
    g_string_append_printf(recorder->backlog, "%" G_GINT64_FORMAT ".%06d %s %s\n",
                           recorder->last_time / G_USEC_PER_SEC,
                           (int)(recorder->last_time % G_USEC_PER_SEC), kind, value);
}

static gboolean on_writable(int fd, GIOCondition condition, gpointer data)
{
    Recorder *recorder = data;

    send_backlog(recorder);
    if (!recorder->backlog->len && recorder->lost_lines) {
        g_autofree char *count = g_strdup_printf("%u", recorder->lost_lines);

        append_event(recorder, rfid_now(), "lost", count);
        recorder->lost_lines = 0;
    }
    if (!recorder->backlog->len)
        recorder->write_watch = 0;
    return recorder->backlog->len > 0;
}

/* The line is sent from the main loop, so that a tag's signal does not wait for it. */
static void write_event(Recorder *recorder, gint64 time, const char *kind, const char *value)
{
    if (recorder->lost_lines || recorder->backlog->len > LONGEST_BACKLOG)
        recorder->lost_lines++;
    else
        append_event(recorder, time, kind, value);
    if (!recorder->write_watch)
        recorder->write_watch = g_unix_fd_add(recorder->socket, G_IO_OUT, on_writable, recorder);
}

/* Takes the value. */
static void write_if_changed(Recorder *recorder, gint64 time, guint fact, char *value)
{
    if (g_strcmp0(value, recorder->facts[fact]) != 0)
        write_event(recorder, time, fact_names[fact], value);
    g_free(recorder->facts[fact]);
    recorder->facts[fact] = value;
}

static void on_transfer(gpointer data, const RfidTransfer *transfer)
{
    Recorder *recorder = data;
    g_autoptr(GString) hex = g_string_sized_new(3 * transfer->len);

    for (gsize i = 0; i < transfer->len && !recorder->lost_lines; i++)
        g_string_append_printf(hex, "%s%02X", i ? " " : "", transfer->bytes[i]);
    write_if_changed(recorder, transfer->time, FACT_BAUD, g_strdup_printf("%u", transfer->baud));
    write_event(recorder, transfer->time, transfer->from_host ? "host" : "reader", hex->str);
}

static void on_changed(gpointer data)
{
    Recorder *recorder = data;
    const RfidReaderStatus *status = rfid_reader_status(recorder->reader);
    gint64 now = rfid_now();

    write_if_changed(recorder, now, FACT_DRIVER, g_strdup(status->klass->name));
    write_if_changed(recorder, now, FACT_FIRMWARE, g_strdup(status->firmware));
    write_if_changed(recorder, now, FACT_STATE,
                     g_strjoin(" ", status->state, status->fault_code, NULL));
}

static void on_ended(gpointer data)
{
    Recorder *recorder = data;

    send_backlog(recorder);
    g_clear_handle_id(&recorder->hang_up_watch, g_source_remove);
    g_clear_handle_id(&recorder->write_watch, g_source_remove);
    close(recorder->socket);
    g_string_free(recorder->backlog, TRUE);
    for (guint i = 0; i < FACT_COUNT; i++)
        g_free(recorder->facts[i]);
    g_free(recorder);
}

static gboolean on_hang_up(int fd, GIOCondition condition, gpointer data)
{
    Recorder *recorder = data;

    rfid_transcript_unlisten(rfid_reader_transcript(recorder->reader), recorder);
    on_ended(recorder);
    return G_SOURCE_REMOVE;
}

/* An adapter chooses its own strings, and they must not start a line of their own. */
static void write_field(Recorder *recorder, const char *name, const char *value)
{
    g_string_append_printf(recorder->backlog, "%s:%s", name, *value ? " " : "");
    for (; *value; value++)
        g_string_append_c(recorder->backlog, g_ascii_isprint(*value) ? *value : '?');
    g_string_append_c(recorder->backlog, '\n');
}

static void write_header(Recorder *recorder, const char *adapter)
{
    const RfidReaderStatus *status = rfid_reader_status(recorder->reader);
    g_autofree char *settings = rfid_spec_describe(status->spec);
    struct utsname system = {0};

    uname(&system);
    recorder->facts[FACT_DRIVER] = g_strdup(status->klass->name);
    recorder->facts[FACT_FIRMWARE] = g_strdup(status->firmware);
    recorder->facts[FACT_BAUD] =
        g_strdup_printf("%u", rfid_link_baud(rfid_reader_link(recorder->reader)));

    g_autofree char *kernel = g_strjoin(" ", system.sysname, system.release, system.machine, NULL);
    g_string_printf(recorder->backlog, "rfidd-recording %d\n", FORMAT_VERSION);
    write_field(recorder, "version", RFIDD_VERSION);
    write_field(recorder, "kernel", kernel);
    write_field(recorder, "adapter", adapter);
    for (guint fact = FACT_DRIVER; fact <= FACT_BAUD; fact++)
        write_field(recorder, fact_names[fact], recorder->facts[fact]);
    write_field(recorder, "settings", settings);
    g_string_append(recorder->backlog, "# This file may hold tag IDs and passwords.\n");
}

static void write_identification(Recorder *recorder)
{
    const GArray *transfers =
        rfid_transcript_identification(rfid_reader_transcript(recorder->reader));

    recorder->origin = rfid_now();
    if (!transfers->len || !rfid_link_is_up(rfid_reader_link(recorder->reader)))
        return;
    g_string_append(recorder->backlog, "# How the reader was identified, earlier:\n");
    recorder->origin = g_array_index(transfers, RfidTransfer, 0).time;
    for (guint i = 0; i < transfers->len; i++)
        on_transfer(recorder, &g_array_index(transfers, RfidTransfer, i));
    g_string_append(recorder->backlog, "# The recording starts here.\n");
    recorder->origin = rfid_now() - recorder->last_time - GAP_AFTER_IDENTIFICATION;
}

void rfid_recorder_start(RfidRegistry *registry, RfidReader *reader, RfidCall *call)
{
    static const RfidTranscriptListener listener = {on_transfer, on_changed, on_ended};
    RfidTranscript *transcript = rfid_reader_transcript(reader);
    const char *name = rfid_reader_status(reader)->spec->name;
    int ends[2];

    if (rfid_transcript_count_listeners(transcript) >= MOST_FOR_A_READER) {
        rfid_call_fail(call, RFID_ERROR_BUSY, "%d programs are recording %s. Stop one of them.",
                       MOST_FOR_A_READER, name);
        return;
    }
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) {
        rfid_call_fail(call, RFID_ERROR_FAILED, "Cannot start a recording: %s.", g_strerror(errno));
        return;
    }
    shutdown(ends[0], SHUT_RD);

    g_autofree char *adapter = rfid_registry_describe_adapter(registry, name);
    Recorder *recorder = g_new(Recorder, 1);
    *recorder = (Recorder){.reader = reader, .socket = ends[0], .backlog = g_string_new(NULL)};
    recorder->hang_up_watch = g_unix_fd_add(ends[0], G_IO_HUP | G_IO_ERR, on_hang_up, recorder);
    write_header(recorder, adapter);
    write_identification(recorder);
    on_changed(recorder);
    rfid_transcript_listen(transcript, &listener, recorder);
    rfid_call_return_descriptor(call, ends[1]);
}
