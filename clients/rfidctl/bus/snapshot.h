/* The daemon's readers, tags and ports at one moment. */
#pragma once

#include "bus/bus.h"

/* A reader or a tag. */
typedef struct {
    char *path;
    GVariant *interfaces; /* a{sa{sv}} */
} Object;

typedef struct {
    GPtrArray *readers; /* Object, by path */
    GPtrArray *tags;    /* Object, by path */
    GPtrArray *ports;   /* a{sv}, as ListPorts gives them */
} Snapshot;

Snapshot *snapshot_take(GError **error);
void snapshot_free(Snapshot *snapshot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Snapshot, snapshot_free)

/* Judges a snapshot: TRUE ends the wait. */
typedef gboolean (*SnapshotTest)(const Snapshot *snapshot, gpointer data);

/*
 * Takes a snapshot at every change, and returns the first that passes the test, or the last one
 * when the time is up. A timeout of 0 means no limit.
 */
Snapshot *snapshot_await(SnapshotTest test, gpointer data, guint timeout_ms, GError **error);

/* These give NULL where there is none. */
const Object *snapshot_reader_named(const Snapshot *snapshot, const char *name);
const Object *snapshot_reader_at(const Snapshot *snapshot, const char *path);
GVariant *snapshot_port_named(const Snapshot *snapshot, const char *name);

/* The name of the reader that the tag lies on. */
const char *snapshot_reader_of(const Snapshot *snapshot, const Object *tag);

gboolean object_has(const Object *object, const char *interface);

/* A property of any of the object's interfaces, or NULL. */
GVariant *object_get(const Object *object, const char *property);

/* A string or path property, or "". The text is never freed. */
const char *object_text(const Object *object, const char *property);

/* A property of type as, joined with commas. */
char *object_words(const Object *object, const char *property);

gboolean reader_can(const Object *reader, const char *capability);
gboolean reader_is(const Object *reader, const char *state);

/* A string or path in an a{sv}, or "". The text is never freed. */
const char *dict_text(GVariant *dict, const char *key);
gboolean dict_flag(GVariant *dict, const char *key);
guint dict_number(GVariant *dict, const char *key);
