/*
 * What drivers remember of one reader across replugs and restarts. Only the driver knows what its
 * notes mean. The daemon keeps them and stores them.
 */
#pragma once

#include <glib.h>

typedef struct {
    gsize size; /* All zeros must mean that nothing is known */
    void (*save)(gconstpointer data, GKeyFile *file, const char *group);
    gboolean (*load)(gpointer data, GKeyFile *file, const char *group, GError **error);
} RfidNotesClass;

/* It starts as all zeros. It has notes for each class, as auto may find any reader. */
typedef struct {
    GSList *entries;
} RfidNotes;

void rfid_notes_clear(RfidNotes *notes);
/* The data of this class. It lives as long as the notes. */
gpointer rfid_notes_get(RfidNotes *notes, const RfidNotesClass *klass);
gboolean rfid_notes_are_empty(const RfidNotes *notes);
void rfid_notes_save(const RfidNotes *notes, GKeyFile *file, const char *group);
