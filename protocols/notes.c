/* What drivers remember of one reader across replugs and restarts. */
#include "protocols/notes.h"

typedef struct {
    const RfidNotesClass *klass;
    guint8 *data;
} Entry;

static void entry_free(gpointer data)
{
    g_free(((Entry *)data)->data);
    g_free(data);
}

void rfid_notes_clear(RfidNotes *notes)
{
    g_clear_slist(&notes->entries, entry_free);
}

gpointer rfid_notes_get(RfidNotes *notes, const RfidNotesClass *klass)
{
    for (GSList *link = notes->entries; link; link = link->next)
        if (((Entry *)link->data)->klass == klass)
            return ((Entry *)link->data)->data;

    Entry *entry = g_new(Entry, 1);
    *entry = (Entry){klass, g_malloc0(klass->size)};
    notes->entries = g_slist_append(notes->entries, entry);
    return entry->data;
}

gboolean rfid_notes_are_empty(const RfidNotes *notes)
{
    for (GSList *link = notes->entries; link; link = link->next) {
        const Entry *entry = link->data;

        for (gsize i = 0; i < entry->klass->size; i++)
            if (entry->data[i])
                return FALSE;
    }
    return TRUE;
}

void rfid_notes_save(const RfidNotes *notes, GKeyFile *file, const char *group)
{
    for (GSList *link = notes->entries; link; link = link->next) {
        const Entry *entry = link->data;

        entry->klass->save(entry->data, file, group);
    }
}
