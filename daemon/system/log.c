/* The log: the journal where there is one, else standard error. */
#include "daemon/system/log.h"

#include <systemd/sd-journal.h>
#include <unistd.h>

#define BURST 20
#define REFILL_PERIOD ((gint64)30 * G_USEC_PER_SEC)

typedef struct {
    guint left;
    guint dropped;
    gint64 refilled_at;
} Ration;

static gboolean is_verbose;
static gboolean has_journal;
static GHashTable *rations;

void rfid_log_init(gboolean verbose)
{
    is_verbose = verbose;
    has_journal = g_log_writer_is_journald(STDERR_FILENO);
}

static gboolean take_ration(const char *reader, GString *message)
{
    gint64 now = g_get_monotonic_time();

    if (!rations)
        rations = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);

    Ration *ration = g_hash_table_lookup(rations, reader);
    if (!ration) {
        ration = g_new(Ration, 1);
        *ration = (Ration){.left = BURST, .refilled_at = now};
        g_hash_table_insert(rations, g_strdup(reader), ration);
    }

    gint64 earned = (now - ration->refilled_at) / REFILL_PERIOD;
    ration->refilled_at += earned * REFILL_PERIOD;
    ration->left = MIN(BURST, ration->left + earned);
    if (!ration->left) {
        ration->dropped++;
        return FALSE;
    }
    if (ration->dropped)
        g_string_append_printf(message, " (%u messages were left out before this one)",
                               ration->dropped);
    ration->dropped = 0;
    if (!--ration->left)
        g_string_append(message, " (further messages are rate-limited)");
    return TRUE;
}

static void send_to_journal(int priority, const char *reader, const char *driver, const char *text)
{
    if (reader)
        sd_journal_send("MESSAGE=%s", text, "PRIORITY=%d", priority, "SYSLOG_IDENTIFIER=rfidd",
                        "RFIDD_READER=%s", reader, "RFIDD_DRIVER=%s", driver ? driver : "", NULL);
    else
        sd_journal_send("MESSAGE=%s", text, "PRIORITY=%d", priority, "SYSLOG_IDENTIFIER=rfidd",
                        NULL);
}

void rfid_log(int priority, const char *reader, const char *driver, const char *format, ...)
{
    g_autoptr(GString) message = NULL;
    va_list args;

    if (priority == LOG_DEBUG && !is_verbose)
        return;

    message = g_string_new(reader);
    if (reader)
        g_string_append(message, ": ");
    va_start(args, format);
    g_string_append_vprintf(message, format, args);
    va_end(args);
    if (reader && !is_verbose && !take_ration(reader, message))
        return;

    /* Paths and device strings are other people's text, and must not forge a line. */
    g_autofree char *text = g_utf8_make_valid(message->str, -1);
    for (char *c = text; *c; c++)
        if (g_ascii_iscntrl(*c))
            *c = ' ';

    if (has_journal)
        send_to_journal(priority, reader, driver, text);
    else
        g_printerr("rfidd: %s\n", text);
}
