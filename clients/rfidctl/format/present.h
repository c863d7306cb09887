/* How tags, readers and ports are put into words and JSON. */
#pragma once

#include "bus/snapshot.h"
#include "output.h"

/* Appends the type, the ID and the numbers that are printed on the tag. */
void tag_append(GString *line, const char *type, const char *id);

/* Prints the one number that --format asks for. */
gboolean tag_say_number(const char *type, const char *id, GError **error);

JsonObject *tag_json(const char *reader, const char *type, const char *id);

/* With the tags that lie on it. */
JsonObject *reader_json(const Snapshot *snapshot, const Object *reader);

/* A reader that is known and not plugged in, with the members of reader_json() that apply. */
JsonObject *absent_reader_json(GVariant *port);

/* The types that the reader knows and does not look for, in words; empty where there are none. */
char *reader_ignored_types(const Object *reader);

Style state_style(const char *state);

/* The adapter's maker, product and serial number; empty where it is not a USB device. */
char *port_describe(GVariant *port);

/* Whether the path leads to the port's device, through whatever links. */
gboolean port_is_at(GVariant *port, const char *path);

/* Whether the port is there and is not a reader's yet. */
gboolean port_is_candidate(GVariant *port);

gboolean port_is_absent_reader(GVariant *port);

/* "rfidctl", with --session where that was given, for commands that are meant to be pasted. */
const char *own_command(void);

/* The command that adopts the port. */
char *port_add_command(GVariant *port);

/* Notes the command that adopts each candidate port, or that there is none. */
void note_candidates(const Snapshot *snapshot);

/* Where no reader is present, notes why, and what to do. */
void note_if_no_reader(const Snapshot *snapshot);
