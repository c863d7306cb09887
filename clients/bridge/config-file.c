/*
 * A configuration file of [section] and Key=value lines. It is not read with GKeyFile, which would
 * let a repeated key pass and tells no line numbers.
 */
#include "config-file.h"

#include "common/error.h"
#include "common/text-file.h"
#include "common/typed.h"
#include "flags.h"

#include <errno.h>
#include <unistd.h>

#define MAX_NAME 64
#define MAX_NAMES 256
#define MAX_VALUE 4096

#define mistake(error, ...) rfid_fail(error, RFID_ERROR_INVALID_ARGS, __VA_ARGS__)

typedef struct {
    const ConfigKey *keys;
    gpointer config;
    const char *section;  /* NULL above the first */
    GHashTable *settings; /* "section.key" in lower case, for each key so far */
} Parser;

static gboolean begin_section(Parser *parser, const char *line, GError **error)
{
    g_autofree char *title = g_strstrip(g_strndup(line + 1, strcspn(line + 1, "]")));
    g_autoptr(GString) sections = g_string_new(NULL);
    const char *end = strchr(line, ']');
    gboolean is_closed = end && strchr("#;", end[1 + strspn(end + 1, " \t")]);

    for (const ConfigKey *row = parser->keys; row->section; row++) {
        if (is_closed && g_ascii_strcasecmp(title, row->section) == 0) {
            parser->section = row->section;
            return TRUE;
        }
        if (row == parser->keys || !g_str_equal(row->section, row[-1].section))
            g_string_append_printf(sections, "%s[%s]", sections->len ? " or " : "", row->section);
    }
    return mistake(error, "This section is unknown; use %s", sections->str);
}

static const ConfigKey *find_key(const Parser *parser, const char *key, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (const ConfigKey *row = parser->keys; row->section; row++) {
        if (!g_str_equal(row->section, parser->section))
            continue;
        if (!row->key || g_ascii_strcasecmp(row->key, key) == 0)
            return row;
        g_string_append_printf(known, "%s%s", known->len ? ", " : "", row->key);
    }
    g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "[%s] has no key %s; it has %s",
                parser->section, key, known->str);
    return NULL;
}

static gboolean set_key(Parser *parser, const char *key, const char *value, GError **error)
{
    const ConfigKey *row = find_key(parser, key, error);
    g_autofree char *lower = g_ascii_strdown(key, -1);

    if (!row)
        return FALSE;
    if (!g_hash_table_add(parser->settings, g_strconcat(parser->section, ".", lower, NULL)))
        return mistake(error, "%s= is given twice; remove one line", key);
    if (strlen(value) > MAX_VALUE)
        return mistake(error, "The value of %s= is over %d bytes", key, MAX_VALUE);
    if (row->key && *value && strchr("\"'", *value))
        return mistake(error, "Write the value of %s= without quotes", key);
    if (row->parse(lower, value, G_STRUCT_MEMBER_P(parser->config, row->offset), error))
        return TRUE;
    g_prefix_error(error, "%s: ", key);
    return FALSE;
}

/* A line that is not understood is never quoted, as it may be a password in the wrong place. */
static gboolean parse_line(Parser *parser, const char *line, GError **error)
{
    gsize key_length = strcspn(line, "=");

    if (!*line || *line == '#' || *line == ';')
        return TRUE;
    if (*line == '[')
        return begin_section(parser, line, error);
    if (strstr(line, "\uFFFD"))
        return mistake(error, "This line is not UTF-8; save the file as UTF-8");

    g_autofree char *untrimmed = g_strndup(line, key_length);
    g_autofree char *key = rfid_typed_trim(untrimmed);

    if (!line[key_length] || key_length > MAX_NAME || !text_has_only(key, "-_"))
        return mistake(error, "This line is not a [section], a Key=value or a # comment");
    if (!parser->section)
        return mistake(error, "Put the line [%s] above this line", parser->keys->section);

    g_autofree char *value = rfid_typed_trim(line + key_length + 1);

    return set_key(parser, key, value, error);
}

gboolean config_parse_lines(char **lines, const char *origin, const ConfigKey *keys,
                            gpointer config, GError **error)
{
    g_autoptr(GHashTable) settings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Parser parser = {keys, config, NULL, settings};

    for (guint i = 0; lines[i]; i++) {
        if (!parse_line(&parser, lines[i], error)) {
            g_prefix_error(error, "%s, line %u: ", origin, i + 1);
            return FALSE;
        }
    }
    return TRUE;
}

gboolean config_parse_file(const char *path, gboolean must_exist, const ConfigKey *keys,
                           gpointer config, GError **error)
{
    if (!must_exist && access(path, F_OK) != 0 && errno == ENOENT)
        return TRUE;

    g_auto(GStrv) lines = rfid_text_file_lines(path, error);

    return lines && config_parse_lines(lines, path, keys, config, error);
}

gboolean text_has_only(const char *text, const char *punctuation)
{
    for (const char *at = text; *at; at++)
        if (!g_ascii_isalnum(*at) && !strchr(punctuation, *at))
            return FALSE;
    return *text != '\0';
}

GStrv config_split(const char *value)
{
    g_auto(GStrv) parts = g_strsplit_set(value, ";, \t", -1);
    GPtrArray *words = g_ptr_array_new_null_terminated(1, NULL, TRUE);

    for (char **part = parts; *part; part++)
        if (**part && !g_ptr_array_find_with_equal_func(words, *part, g_str_equal, NULL))
            g_ptr_array_add(words, g_strdup(*part));
    return (GStrv)g_ptr_array_free(words, FALSE);
}

gboolean config_text(const char *key, const char *value, gpointer field, GError **error)
{
    char **text = field;

    if (strstr(value, " #") || strstr(value, "\t#"))
        return mistake(error, "Put the comment on a line of its own");
    g_free(*text);
    *text = *value ? g_strdup(value) : NULL;
    return TRUE;
}

static gboolean check_name(const char *name, GError **error)
{
    return (text_has_only(name, "-_.") && strlen(name) <= MAX_NAME) ||
           mistake(error,
                   "\"%s\" is not a name; use up to %d letters, digits, \"-\", \"_\" and \".\"",
                   name, MAX_NAME);
}

gboolean config_name(const char *key, const char *value, gpointer field, GError **error)
{
    return config_text(key, value, field, error) && (!*value || check_name(value, error));
}

gboolean config_path(const char *key, const char *value, gpointer field, GError **error)
{
    if (*value && !g_path_is_absolute(value))
        return mistake(error, "Give the file's full path, which starts with \"/\"");
    return config_text(key, value, field, error);
}

gboolean config_names(const char *key, const char *value, gpointer field, GError **error)
{
    GStrv *names = field;

    g_strfreev(*names);
    *names = config_split(value);
    for (char **name = *names; *name; name++)
        if (!check_name(*name, error))
            return FALSE;
    return g_strv_length(*names) <= MAX_NAMES ||
           mistake(error, "Too many names; the limit is %d", MAX_NAMES);
}

gboolean config_switch(const char *key, const char *value, gpointer field, GError **error)
{
    return parse_switch(value, "The value", field, error);
}

gboolean config_port(const char *key, const char *value, gpointer field, GError **error)
{
    return rfid_typed_number(value, "A port", 1, G_MAXUINT16, field, error);
}
