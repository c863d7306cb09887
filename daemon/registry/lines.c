/* The lines that are running, made to follow the list. */
#include "daemon/registry/lines.h"

#include "daemon/system/clock.h"

/* A port hangs up a moment before its node goes, and must not come back for that moment. */
#define HOLD_OFF_MS 300
/* When the daemon stops, it waits this long for a port to close. */
#define LONGEST_CLOSE_MS 250

typedef struct {
    char *node;
    RfidLine *line;
    gint64 lost_at, emptied_at;
} Slot;

struct RfidLines {
    const RfidReaderContext *context;
    void (*again)(gpointer data, guint ms);
    gpointer data;
    GPtrArray *slots;
    gboolean is_asleep;
};

static void slot_free(Slot *slot)
{
    rfid_line_free(slot->line);
    g_free(slot->node);
    g_free(slot);
}

RfidLines *rfid_lines_new(const RfidReaderContext *context, void (*again)(gpointer data, guint ms),
                          gpointer data)
{
    RfidLines *lines = g_new0(RfidLines, 1);

    *lines = (RfidLines){.context = context, .again = again, .data = data};
    lines->slots = g_ptr_array_new_with_free_func((GDestroyNotify)slot_free);
    return lines;
}

void rfid_lines_free(RfidLines *lines)
{
    g_ptr_array_unref(lines->slots);
    g_free(lines);
}

static void on_settled(gpointer data)
{
    RfidLines *lines = data;

    lines->again(lines->data, 0);
}

/* By name, or by profile where one is given. */
static RfidReader *find_reader(const RfidLines *lines, const char *name, const RfidProfile *profile)
{
    for (guint i = 0; i < lines->slots->len; i++) {
        const GPtrArray *readers = rfid_line_readers(((Slot *)lines->slots->pdata[i])->line);

        for (guint j = 0; j < readers->len; j++) {
            const RfidReaderStatus *status = rfid_reader_status(readers->pdata[j]);

            if (status->profile == profile || g_str_equal(status->spec->name, name))
                return readers->pdata[j];
        }
    }
    return NULL;
}

RfidReader *rfid_lines_find_reader(const RfidLines *lines, const char *name)
{
    return find_reader(lines, name, NULL);
}

/* NULL for a reader that stays. */
static char *reason_to_go(const Slot *slot, const RfidReader *reader, const RfidReaderList *list)
{
    const RfidReaderStatus *status = rfid_reader_status(reader);
    const char *name = status->spec->name;
    const RfidEntry *entry = rfid_reader_list_find_name(list, name);

    if (!list)
        return g_strdup(RFID_STOPPING);
    if (!entry)
        return g_strdup_printf("The reader %s was removed or renamed.", name);
    if (g_strcmp0(entry->node, slot->node) != 0 || entry->profile != status->profile)
        return g_strdup_printf("The reader %s was unplugged. Plug it in again.", name);
    if (!rfid_spec_equal(entry->spec, status->spec))
        return g_strdup_printf("The reader %s is being reconfigured. Try again.", name);
    return NULL;
}

static void dismiss_unwanted(const Slot *slot, const RfidReaderList *list)
{
    const GPtrArray *readers = rfid_line_readers(slot->line);

    for (guint i = 0; i < readers->len; i++) {
        g_autofree char *why = reason_to_go(slot, readers->pdata[i], list);

        if (why && !rfid_reader_is_dismissed(readers->pdata[i]))
            rfid_line_dismiss(slot->line, readers->pdata[i], why);
    }
}

/* The time counts from the first call for this *since. If it is not over, asks for another call. */
static gboolean has_waited(RfidLines *lines, gint64 *since, guint ms)
{
    if (!*since)
        *since = rfid_now();

    gint64 left_ms = ms - (rfid_now() - *since) / 1000;
    if (left_ms > 0)
        lines->again(lines->data, left_ms);
    return left_ms <= 0;
}

/* A slot stays until its port has closed, as a new line could not open the port before that. */
static gboolean is_spent(RfidLines *lines, Slot *slot, const RfidReaderList *list)
{
    if (rfid_line_readers(slot->line)->len)
        return FALSE;
    if (!list)
        return !rfid_line_is_open(slot->line) ||
               has_waited(lines, &slot->emptied_at, LONGEST_CLOSE_MS);
    if (rfid_line_is_lost(slot->line) && rfid_reader_list_find_node(list, slot->node) &&
        !has_waited(lines, &slot->lost_at, HOLD_OFF_MS))
        return FALSE;
    return !rfid_line_is_open(slot->line);
}

static gboolean is_settled(const Slot *slot)
{
    const GPtrArray *readers = rfid_line_readers(slot->line);

    for (guint i = 0; i < readers->len; i++)
        if (rfid_reader_is_dismissed(readers->pdata[i]))
            return FALSE;
    return readers->len || rfid_line_is_lost(slot->line);
}

/* Where its port, name or profile is not free yet, a line that settles brings us here again. */
static void start(RfidLines *lines, const RfidEntry *entry)
{
    Slot *slot = NULL;

    if (!entry->node || find_reader(lines, entry->spec->name, entry->profile))
        return;
    for (guint i = 0; i < lines->slots->len; i++)
        if (g_str_equal(((Slot *)lines->slots->pdata[i])->node, entry->node))
            slot = lines->slots->pdata[i];
    if (slot && (!is_settled(slot) || rfid_line_is_lost(slot->line)))
        return;

    if (!slot) {
        slot = g_new0(Slot, 1);
        slot->node = g_strdup(entry->node);
        slot->line = rfid_line_new(entry->spec->device, lines->context, on_settled, lines);
        rfid_line_set_asleep(slot->line, lines->is_asleep);
        g_ptr_array_add(lines->slots, slot);
    }
    rfid_line_add(slot->line, entry->spec, entry->profile);
}

void rfid_lines_follow(RfidLines *lines, const RfidReaderList *list)
{
    for (guint i = lines->slots->len; i-- > 0;) {
        dismiss_unwanted(lines->slots->pdata[i], list);
        if (is_spent(lines, lines->slots->pdata[i], list))
            g_ptr_array_remove_index(lines->slots, i);
    }
    for (guint i = 0; list && i < list->entries->len; i++)
        start(lines, list->entries->pdata[i]);
}

void rfid_lines_set_asleep(RfidLines *lines, gboolean asleep)
{
    lines->is_asleep = asleep;
    for (guint i = 0; i < lines->slots->len; i++)
        rfid_line_set_asleep(((Slot *)lines->slots->pdata[i])->line, asleep);
}

gboolean rfid_lines_are_settled(const RfidLines *lines)
{
    for (guint i = 0; i < lines->slots->len; i++)
        if (!is_settled(lines->slots->pdata[i]))
            return FALSE;
    return TRUE;
}

gboolean rfid_lines_are_closed(const RfidLines *lines)
{
    for (guint i = 0; i < lines->slots->len; i++)
        if (rfid_line_is_open(((Slot *)lines->slots->pdata[i])->line))
            return FALSE;
    return TRUE;
}

gboolean rfid_lines_are_empty(const RfidLines *lines)
{
    return lines->slots->len == 0;
}
