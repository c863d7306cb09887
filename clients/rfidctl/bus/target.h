/* Chooses the reader or tag that a verb is about, so that a lone one need not be named. */
#pragma once

#include "bus/snapshot.h"

typedef struct {
    Snapshot *snapshot;
    const Object *reader;
    const Object *tag; /* NULL from target_reader() */
    const char *name;  /* the reader's */
} Target;

void target_free(Target *target);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Target, target_free)

/* For a verb that suits every reader, once that has been identified. */
#define ANY_CAPABILITY ""

/*
 * The reader of that name, else the one of --reader, else the only one with the capability. The
 * name and the capability may be NULL.
 */
Target *target_reader(const char *name, const char *capability, GError **error);

/* Chooses as target_reader() does, and calls a method of Reader1. `done` is the report, or NULL. */
gboolean target_reader_call(const char *name, const char *capability, CallKind kind,
                            const char *method, GVariant *arguments, const char *done,
                            GError **error);

/* As target_reader(), among the ports, which include the readers that are absent. */
GVariant *target_port(const Snapshot *snapshot, const char *name, GError **error);

/* The tag that --tag and --reader leave. Waits for one, and says so. */
Target *target_tag(gboolean with_memory, GError **error);

/* Fails, and names the readers, where --reader is none of them. */
gboolean target_check_reader(const Snapshot *snapshot, GError **error);

/* Notes that we wait for a tag, and what would keep one from coming. */
void target_note_waiting(const Snapshot *snapshot);

/* For --timeout running out: notes what may have hidden a tag, sets the error, and is FALSE. */
gboolean target_fail_timeout(GError **error);
