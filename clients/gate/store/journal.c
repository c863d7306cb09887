/* The journal: audit entries as fields, and the running gate's own messages. */
#include "store/journal.h"

#include "output.h"

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#define AUDIT_MESSAGE_ID "7b0f5c1e9a3d4c62b8e4d1a6f0c35e97"
#define FIELDS_VERSION "1"

static guint destinations;

void journal_use(guint flags)
{
    destinations = flags;
}

static void send_fields(GPtrArray *fields, int priority, const char *message)
{
    g_ptr_array_add(fields, g_strconcat("MESSAGE=", message, NULL));
    g_ptr_array_add(fields, g_strdup_printf("PRIORITY=%d", priority));
    g_ptr_array_add(fields, g_strdup("SYSLOG_IDENTIFIER=rfid-gate"));

    g_autofree struct iovec *parts = g_new(struct iovec, fields->len);

    for (guint i = 0; i < fields->len; i++)
        parts[i] = (struct iovec){fields->pdata[i], strlen(fields->pdata[i])};
    /* It sends a value that has line breaks with its length, so none can forge a field. */
    sd_journal_sendv(parts, (int)fields->len);
}

static void send_entry(Entry entry)
{
    g_autoptr(GPtrArray) fields = g_ptr_array_new_with_free_func(g_free);
    gboolean failed = g_str_equal(entry_text(&entry, ENTRY_ACTION), ACTION_FAILED);

    if (destinations & WITHOUT_NAMES)
        entry.text[ENTRY_NAME] = NULL;
    g_ptr_array_add(fields, g_strdup("MESSAGE_ID=" AUDIT_MESSAGE_ID));
    g_ptr_array_add(fields, g_strdup("RFID_GATE_VERSION=" FIELDS_VERSION));
    g_ptr_array_add(fields, g_strdup_printf("RFID_GATE_USEC=%" G_GINT64_FORMAT, entry.time_usec));
    for (EntryField field = 0; field < ENTRY_FIELDS; field++) {
        g_autofree char *name = entry_variable(field);

        if (*entry_text(&entry, field))
            g_ptr_array_add(fields, g_strdup_printf("%s=%s", name, entry.text[field]));
    }

    g_autofree char *message = entry_describe(&entry);

    send_fields(fields, failed ? LOG_ERR : LOG_INFO, message);
}

void journal_entry(const Entry *entry)
{
    if (destinations & TO_JOURNAL)
        send_entry(*entry);
    if (destinations & TO_STANDARD_ERROR) {
        g_autofree char *message = entry_describe(entry);

        note("%s", message);
    }
}

void journal_message(int priority, const char *format, ...)
{
    g_autoptr(GPtrArray) fields = g_ptr_array_new_with_free_func(g_free);
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    if (destinations & TO_JOURNAL)
        send_fields(fields, priority, message);
    if (destinations & TO_STANDARD_ERROR)
        note("%s", message);
}
