/* One entry of the audit: a tap, something that happened at a door, or a change. */
#include "store/entry.h"

#include "model/key.h"

#include <unistd.h>

const char *const entry_field_names[ENTRY_FIELDS] = {"event",  "door", "reader",   "type",
                                                     "id",     "name", "decision", "reason",
                                                     "action", "user", "detail",   "seconds"};

char *entry_variable(EntryField field)
{
    g_autofree char *upper = g_ascii_strup(entry_field_names[field], -1);

    return g_strconcat("RFID_GATE_", upper, NULL);
}

const char *entry_text(const Entry *entry, EntryField field)
{
    return entry->text[field] ? entry->text[field] : "";
}

Entry *entry_copy(const Entry *entry)
{
    Entry *copy = g_memdup2(entry, sizeof *entry);

    for (EntryField field = 0; field < ENTRY_FIELDS; field++)
        copy->text[field] = g_strdup(entry_text(entry, field));
    return copy;
}

void entry_set(Entry *copy, EntryField field, const char *text)
{
    g_autofree char *old = (char *)copy->text[field];

    copy->text[field] = g_strdup(text);
}

void entry_free(Entry *copy)
{
    for (EntryField field = 0; field < ENTRY_FIELDS; field++)
        g_free((char *)copy->text[field]);
    g_free(copy);
}

Entry *entry_derive(const Entry *entry, const char *event)
{
    static const EntryField kept[] = {ENTRY_DOOR, ENTRY_READER, ENTRY_TYPE,
                                      ENTRY_ID,   ENTRY_NAME,   ENTRY_USER};
    Entry derived = {.time_usec = g_get_real_time(), .text = {[ENTRY_EVENT] = event}};

    for (guint i = 0; i < G_N_ELEMENTS(kept); i++)
        derived.text[kept[i]] = entry->text[kept[i]];
    return entry_copy(&derived);
}

/* Whole seconds, as spreadsheets disagree on the decimal point. */
char *entry_seconds(gint64 usec)
{
    return g_strdup_printf("%" G_GINT64_FORMAT, (usec + G_USEC_PER_SEC / 2) / G_USEC_PER_SEC);
}

static void append(GString *line, const char *before, const char *text, const char *after)
{
    if (text && *text)
        g_string_append_printf(line, "%s%s%s", before, text, after);
}

/* With the printed number too, as that is what the badge's holder can read out. */
static void append_id(GString *line, const char *id)
{
    Key key;

    if (!key_set(&key, id))
        return;

    g_autofree char *shown = key_show(&key);
    g_autofree char *printed = key_unknown(&key) ? NULL : key_number(&key, "dez10");

    append(line, " ", shown, "");
    append(line, " = ", printed, "");
}

char *entry_describe(const Entry *entry)
{
    const char *decision = entry_text(entry, ENTRY_DECISION);
    const char *action = entry_text(entry, ENTRY_ACTION);
    GString *line = g_string_new(*decision ? decision : entry->text[ENTRY_EVENT]);

    append_id(line, entry_text(entry, ENTRY_ID));
    append(line, " (", entry->text[ENTRY_NAME], ")");
    append(line, " at ", entry->text[ENTRY_DOOR], "");
    append(line, " by ", entry->text[ENTRY_USER], "");
    if (g_str_equal(entry_text(entry, ENTRY_REASON), "exit-button"))
        g_string_append(line, " by the exit button");
    append(line, " after ", entry->text[ENTRY_SECONDS], " s");
    if (!g_str_equal(action, ACTION_OK) || g_str_equal(entry->text[ENTRY_EVENT], EVENT_OUTCOME))
        append(line, ", action ", action, "");
    append(line, ": ", entry->text[ENTRY_DETAIL], "");
    return g_string_free(line, FALSE);
}

const char *entry_user(void)
{
    static const char *user;

    if (!user && getuid() == 0)
        user = g_getenv("SUDO_USER");
    if (!user || !*user)
        user = g_get_user_name();
    return g_utf8_validate(user, -1, NULL) ? user : "?";
}
