/* Badges on the command line: named, given limits, and shown. */
#pragma once

#include "site.h"

#include <json-glib/json-glib.h>

/* Reads a number, by --notation where that is given. */
gboolean words_key(const char *number, Key *key, GError **error);

/* Fails where the key stands for several badges; `*badge` is NULL where it stands for none. */
gboolean words_find(Database *badges, const Key *key, Badge **badge, GError **error);

/* For a number that is no badge: which it would be under another notation, or NULL. */
char *words_hint(Database *badges, const char *number, const Key *key);

/* Sets a field from an argument. */
gboolean words_set(Badge *badge, Field field, const char *text, GError **error);

/* Sets the fields that options name. */
gboolean words_apply_options(Badge *badge, const Config *config, GError **error);

/* Warns of doors in a list like Badge.doors that the configuration does not have. */
void words_warn_of_doors(const Config *config, const char *doors);

JsonObject *words_json(const Badge *badge);

/* Prints the badge as JSON, or in a sentence that starts with `done`. */
void words_report(const char *done, const Badge *badge);

/* A badge that is being changed, in a transaction. */
typedef struct {
    Config *config;
    Database *badges;
    Changes changes;
    Badge *old, *badge;
} Edit;

/* Fails unless there is just one badge of that number. */
gboolean edit_begin(Edit *edit, const char *number, GError **error);
void edit_end(Edit *edit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Edit, edit_end)
