/* Reads a file that "rfidctl record" has written, or that someone has edited or typed. */
#include "replay/recording.h"

#include "common/text-file.h"
#include "common/typed.h"
#include "text.h"

#define MAGIC "rfidd-recording"
#define BLANKS " \t"

enum {
    VERSION = 1,
    MAX_TRANSFER = 2048,
    MAX_SECONDS = 1000000,
    SLOWEST_BAUD = 50,
    FASTEST_BAUD = 4000000,
};

/* Ends the first word of the text, and returns it. The text becomes the rest. */
static char *take_word(char **text)
{
    char *word = *text;
    char *end = word + strcspn(word, BLANKS);

    *text = end + strspn(end, BLANKS);
    *end = '\0';
    return word;
}

static gboolean parse_first_line(char *line, GError **error)
{
    int version = 0;

    if (g_ascii_strcasecmp(take_word(&line), MAGIC) != 0)
        return fail(error, "this is not a recording; it must start with \"" MAGIC " 1\"");
    if (!parse_number(line, "the version", 1, G_MAXINT, &version, error))
        return FALSE;
    return version == VERSION ||
           fail(error, "the recording has version %d, which needs a newer rfid-sim", version);
}

/* The error does not repeat the text, which may hold a door key. */
static GBytes *parse_bytes(const char *text, GError **error)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    for (; *text; text += strspn(text, BLANKS)) {
        const char *quote = *text == '"' ? strchr(text + 1, '"') : NULL;

        if (quote) {
            g_byte_array_append(bytes, (const guint8 *)text + 1, quote - text - 1);
            text = quote + 1;
        } else if (g_ascii_isxdigit(text[0]) && g_ascii_isxdigit(text[1])) {
            guint8 byte = g_ascii_xdigit_value(text[0]) << 4 | g_ascii_xdigit_value(text[1]);

            g_byte_array_append(bytes, &byte, 1);
            text += 2;
        } else {
            break;
        }
    }
    if (*text || bytes->len == 0)
        fail(error, "give each byte as two hex digits, or text in double quotes");
    else if (bytes->len > MAX_TRANSFER)
        fail(error, "the line has over %d bytes; split it", MAX_TRANSFER);
    else
        return g_bytes_new(bytes->data, bytes->len);
    return NULL;
}

static gboolean parse_time(const char *word, gint64 *time, GError **error)
{
    char *end = NULL;
    double seconds = g_ascii_strtod(word, &end);
    gint64 before = *time;

    if (*end || word[strspn(word, "0123456789.")] || seconds > MAX_SECONDS)
        return fail(error, "the time must be seconds up to %d, such as 1.25", MAX_SECONDS);
    *time = (gint64)(seconds * G_USEC_PER_SEC + 0.5);
    return *time >= before || fail(error, "the time is earlier than that of the line before");
}

static gboolean parse_event(Recording *recording, char *line, gint64 *time, GError **error)
{
    if (!parse_time(take_word(&line), time, error))
        return FALSE;

    const char *kind = take_word(&line);
    Transfer transfer = {*time, g_ascii_strcasecmp(kind, "host") == 0, NULL};

    if (g_ascii_strcasecmp(kind, "firmware") == 0)
        recording->has_firmware = TRUE;
    if (!transfer.from_host && g_ascii_strcasecmp(kind, "reader") != 0) {
        static const char *const others[] = {"driver", "firmware", "state", "baud", "lost", NULL};
        g_autofree char *lower = g_ascii_strdown(kind, -1);

        return g_strv_contains(others, lower) ||
               fail(error, "the time must be followed by reader, host, driver, firmware, state, "
                           "baud or lost");
    }
    transfer.bytes = parse_bytes(line, error);
    if (transfer.bytes)
        g_array_append_val(recording->transfers, transfer);
    return transfer.bytes != NULL;
}

/* Most fields are for people, and any name is allowed. */
static gboolean parse_field(Recording *recording, char *line, GError **error)
{
    char *colon = strchr(line, ':');
    int baud = 0;

    if (!colon)
        return fail(error, "the line is neither \"NAME: VALUE\" nor \"SECONDS reader BYTES\"");
    *colon = '\0';

    const char *name = g_strchomp(line);
    const char *value = g_strchug(colon + 1);
    if (g_ascii_strcasecmp(name, "firmware") == 0)
        recording->has_firmware |= *value != '\0';
    if (g_ascii_strcasecmp(name, "baud") != 0)
        return TRUE;
    if (!parse_number(value, "baud", SLOWEST_BAUD, FASTEST_BAUD, &baud, error))
        return FALSE;
    recording->baud = baud;
    return TRUE;
}

static void clear_transfer(gpointer transfer)
{
    g_bytes_unref(((Transfer *)transfer)->bytes);
}

Recording *recording_parse(const char *name, GBytes *contents, GError **error)
{
    g_autofree char *text = rfid_text_decode(contents);
    g_autoptr(Recording) recording = g_new0(Recording, 1);
    gboolean has_started = FALSE;
    gint64 time = 0;
    char *rest = text;

    recording->baud = 9600;
    recording->transfers = g_array_new(FALSE, FALSE, sizeof(Transfer));
    g_array_set_clear_func(recording->transfers, clear_transfer);
    for (guint number = 1; rest; number++) {
        g_autofree char *line = rfid_typed_trim(strsep(&rest, "\n"));
        gboolean ok = FALSE;

        if (*line == '\0' || *line == '#')
            continue;
        if (!has_started)
            ok = has_started = parse_first_line(line, error);
        else if (g_ascii_isdigit(*line))
            ok = parse_event(recording, line, &time, error);
        else
            ok = parse_field(recording, line, error);
        if (!ok) {
            g_prefix_error(error, "%s, line %u: ", name, number);
            return NULL;
        }
    }
    if (has_started)
        return g_steal_pointer(&recording);
    fail(error, "%s is %s; make a recording with \"rfidctl record\"", name,
         text ? "empty" : "not a text file");
    return NULL;
}

Recording *recording_load(const char *path, GError **error)
{
    g_autoptr(GBytes) contents = rfid_file_load_up_to(path, RECORDING_MAX_MEBIBYTES, error);

    return contents ? recording_parse(path, contents, error) : NULL;
}

void recording_free(Recording *recording)
{
    g_array_unref(recording->transfers);
    g_free(recording);
}
