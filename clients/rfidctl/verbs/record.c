/* rfidctl record: saves the bytes between the daemon and a reader. */
#include "bus/target.h"
#include "format/present.h"
#include "image/file.h"
#include "verb.h"

#include <errno.h>
#include <glib-unix.h>

/* rfid-sim replays no larger file. */
#define MAX_MEBIBYTES 64
#define READ_SIZE 65536

typedef struct {
    int stream;
    FILE *file;
    GString *pending; /* The start of a line */
    gsize size;
    guint64 reader_bytes;
    gboolean has_gaps;
    gboolean is_stopped, is_full, has_reader_gone;
    int write_error;
} Recorder;

static void take_line(Recorder *recorder, const char *line, gsize len)
{
    const char *event = g_ascii_isdigit(*line) ? memchr(line, ' ', len) : NULL;

    recorder->is_full |= recorder->size + len > (gsize)MAX_MEBIBYTES << 20;
    if (recorder->is_full || recorder->write_error)
        return;
    if (fwrite(line, 1, len, recorder->file) != len)
        recorder->write_error = errno;
    recorder->size += len;
    if (event && g_str_has_prefix(event, " reader"))
        recorder->reader_bytes += (line + len - event - strlen(" reader")) / strlen(" 00");
    recorder->has_gaps |= event && g_str_has_prefix(event, " lost ");
}

/* Only whole lines are saved, so that the file is valid wherever the recording stops. */
static gboolean copy_some(Recorder *recorder)
{
    char buffer[READ_SIZE];
    gssize len = read(recorder->stream, buffer, sizeof buffer);
    const char *line = g_string_append_len(recorder->pending, buffer, MAX(len, 0))->str;

    recorder->has_reader_gone = len == 0 || (len < 0 && errno != EAGAIN && errno != EINTR);
    for (const char *end; (end = strchr(line, '\n')); line = end + 1)
        take_line(recorder, line, end + 1 - line);
    g_string_erase(recorder->pending, 0, line - recorder->pending->str);
    if (fflush(recorder->file) != 0)
        recorder->write_error = errno;
    return len == sizeof buffer;
}

static gboolean on_readable(int fd, GIOCondition condition, gpointer recorder)
{
    copy_some(recorder);
    return G_SOURCE_CONTINUE;
}

static gboolean on_stop(gpointer recorder)
{
    ((Recorder *)recorder)->is_stopped = TRUE;
    return G_SOURCE_CONTINUE;
}

static gboolean has_failed(const Recorder *recorder)
{
    return recorder->is_full || recorder->has_reader_gone || recorder->write_error;
}

static void copy_until_stopped(Recorder *recorder, const Target *target)
{
    g_unix_set_fd_nonblocking(recorder->stream, TRUE, NULL);
    g_unix_fd_add(recorder->stream, G_IO_IN | G_IO_HUP | G_IO_ERR, on_readable, recorder);
    g_unix_signal_add(SIGINT, on_stop, recorder);
    g_unix_signal_add(SIGTERM, on_stop, recorder);
    if (option_seconds_ms())
        g_timeout_add(option_seconds_ms(), on_stop, recorder);

    note("Warning: the file will hold the IDs of the tags that are presented, and any passwords. "
         "Use a spare tag if you will send it to someone.");
    if (option_seconds_ms())
        note("Recording %s for %g s. Present a tag a few times.", target->name,
             option_seconds_ms() / 1000.0);
    else
        note("Recording %s. Present a tag a few times, then press Ctrl-C.", target->name);

    while (!recorder->is_stopped && !has_failed(recorder))
        g_main_context_iteration(NULL, TRUE);
    for (gboolean has_more = TRUE; has_more && !has_failed(recorder);)
        has_more = copy_some(recorder);
    while (g_source_remove_by_user_data(recorder))
        continue;
}

static gboolean report(const Recorder *recorder, const char *path, const char *name, GError **error)
{
    if (recorder->write_error)
        return rfid_fail(error, RFID_ERROR_FAILED, "Cannot write %s: %s", path,
                         g_strerror(recorder->write_error));
    if (recorder->file != stdout)
        say("Saved %" G_GUINT64_FORMAT " bytes that %s sent, in the recording %s.",
            recorder->reader_bytes, name, path);
    if (recorder->has_gaps)
        note("Warning: the file could not be written fast enough. It marks the gaps as \"lost\".");
    if (!recorder->reader_bytes)
        note("The reader sent nothing. If a tag was presented, check its power and wiring.");
    if (recorder->is_full)
        return rfid_fail(error, RFID_ERROR_FAILED, "The recording ended at its limit of %d MiB",
                         MAX_MEBIBYTES);
    return !recorder->has_reader_gone ||
           rfid_fail(error, RFID_ERROR_READER_LOST,
                     "The recording ended early, because %s was unplugged or changed, or rfidd "
                     "stopped",
                     name);
}

static gboolean run(char **arguments, GError **error)
{
    const char *path = *arguments;

    if (!file_check_writable(path, error) || !file_may_replace(path, error))
        return FALSE;

    g_autoptr(Target) target = target_reader(NULL, NULL, error);
    int stream =
        target ? bus_open_stream(target->reader->path, READER_INTERFACE, "Record", error) : -1;
    if (stream < 0)
        return FALSE;

    g_autoptr(GString) pending = g_string_new(NULL);
    Recorder recorder = {.stream = stream, .file = file_create(path, error), .pending = pending};
    if (recorder.file)
        copy_until_stopped(&recorder, target);
    close(stream);
    if (recorder.file && recorder.file != stdout && fclose(recorder.file) != 0)
        recorder.write_error = errno;
    return recorder.file && report(&recorder, path, target->name, error);
}

const Verb verb_record = {
    .name = "record",
    .arguments = "FILE",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = WITH(READER) | WITH(SECONDS) | WITH(FORCE),
    .summary = "Save a reader's bytes, for a bug report",
    .details =
        "It records both directions until Ctrl-C, while the reader keeps working. It also\n"
        "works if the reader has a fault. The file holds tag IDs and passwords, and only you\n"
        "can read it. \"rfid-sim replay FILE\" plays it back.",
    .example = "record reader.txt --seconds 30",
    .synonyms = "capture trace sniff",
    .run = run,
};
