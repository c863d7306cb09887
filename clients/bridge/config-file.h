/* A configuration file of [section] and Key=value lines, read into a struct by a table of keys. */
#pragma once

#include <glib.h>

/* Stores the value in the field. The error needs neither the file's name nor the key. */
typedef gboolean (*ConfigParser)(const char *key, const char *value, gpointer field,
                                 GError **error);

typedef struct {
    const char *section;
    const char *key; /* NULL takes every key of the section */
    ConfigParser parse;
    gsize offset; /* of the field */
} ConfigKey;

/*
 * The table ends with a row that has no section. The first mistake is the error, with its line.
 * `origin` is what the error calls the lines.
 */
gboolean config_parse_lines(char **lines, const char *origin, const ConfigKey *keys,
                            gpointer config, GError **error);

/* If the file need not exist and does not, the struct stays as it is. */
gboolean config_parse_file(const char *path, gboolean must_exist, const ConfigKey *keys,
                           gpointer config, GError **error);

/* Parsers for a `char *`, where an empty value gives NULL. A name is a reader's or a door's. */
gboolean config_text(const char *key, const char *value, gpointer field, GError **error);
gboolean config_name(const char *key, const char *value, gpointer field, GError **error);
gboolean config_path(const char *key, const char *value, gpointer field, GError **error);

/* For a GStrv of names, a gboolean and a guint. */
gboolean config_names(const char *key, const char *value, gpointer field, GError **error);
gboolean config_switch(const char *key, const char *value, gpointer field, GError **error);
gboolean config_port(const char *key, const char *value, gpointer field, GError **error);

/* The words of a list, each once. Semicolons, commas or spaces separate them. */
GStrv config_split(const char *value);

/* Whether the text has at least one character, and only ASCII letters, digits and those given. */
gboolean text_has_only(const char *text, const char *punctuation);
