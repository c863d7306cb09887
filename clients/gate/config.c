/*
 * gate.conf: the doors, and the gate's own settings. It is a key file, but not read with GKeyFile,
 * which would merge two doors of one name and tells no line numbers.
 */
#include "config.h"

#include "common/error.h"
#include "common/text-file.h"
#include "config-keys.h"
#include "model/badge.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define MAX_DOORS 64

typedef struct {
    Config *config;
    const char *path;
    gboolean in_section;
    DoorConfig *door; /* NULL in [gate] */
    guint section_line;
    guint problems_before;
    GHashTable *gate_settings;
} Parser;

static void complain(Parser *parser, guint line, GError *error)
{
    g_ptr_array_add(parser->config->problems,
                    g_strdup_printf("%s, line %u: %s", parser->path, line, error->message));
    g_error_free(error);
}

static gboolean is_same_line(const LineAddress *line, const LineAddress *other)
{
    g_autofree char *text = line ? line_address_describe(line) : NULL;
    g_autofree char *other_text = other ? line_address_describe(other) : NULL;

    return text && other_text && g_ascii_strcasecmp(text, other_text) == 0;
}

static guint count_uses(const DoorConfig *door, const LineAddress *line)
{
    return is_same_line(door->gpio, line) + is_same_line(door->contact.line, line) +
           is_same_line(door->exit_button.line, line);
}

static gboolean check_line(const Config *config, const DoorConfig *door, const LineAddress *line,
                           GError **error)
{
    if (count_uses(door, line) > 1)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Gpio=, Contact= and ExitButton= each need a GPIO line of their own");
    for (guint i = 0; i < config->doors->len; i++) {
        const DoorConfig *other = config->doors->pdata[i];

        if (count_uses(other, line))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "The door %s already uses that GPIO line; one door can have several "
                             "readers, as in Reader=inside;outside",
                             other->name);
    }
    return TRUE;
}

static gboolean check_door(const Config *config, const DoorConfig *door, GError **error)
{
    if (!door->readers)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The door has no Reader=; \"rfidctl list\" shows the readers' names");
    if (door->unlock_schedule && door->mode != MODE_PULSE)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "UnlockSchedule= works only with Mode=pulse; remove one of the two");
    if (config_find_door(config, door->name))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "A door named %s already exists; rename one of them", door->name);
    if (config->doors->len == MAX_DOORS)
        return rfid_fail(error, RFID_ERROR_FAILED, "Too many doors; the limit is %d", MAX_DOORS);
    return check_line(config, door, door->gpio, error) &&
           check_line(config, door, door->contact.line, error) &&
           check_line(config, door, door->exit_button.line, error);
}

static void end_section(Parser *parser)
{
    DoorConfig *door = g_steal_pointer(&parser->door);
    Config *config = parser->config;
    GError *error = NULL;

    if (door && config->problems->len == parser->problems_before &&
        check_door(config, door, &error))
        g_ptr_array_add(config->doors, door);
    else if (door)
        door_config_unref(door);
    if (error)
        complain(parser, parser->section_line, error);
}

static gboolean begin_section(Parser *parser, char *line, guint number, GError **error)
{
    char *end = strchr(line, ']');

    end_section(parser);
    parser->in_section = TRUE;
    parser->section_line = number;
    parser->problems_before = parser->config->problems->len;
    g_hash_table_remove_all(parser->gate_settings);

    gboolean is_closed = end && (!end[1] || strchr("#;", end[1 + strspn(end + 1, " ")]));
    g_autofree char *title = g_strstrip(g_strndup(line + 1, is_closed ? end - line - 1 : 0));

    if (g_ascii_strcasecmp(title, "gate") == 0)
        return TRUE;
    parser->door = door_config_new();
    if (g_ascii_strncasecmp(title, "door ", strlen("door ")) != 0)
        return rfid_fail(error, RFID_ERROR_FAILED, "%s is not [gate] or [door NAME]", line);
    parser->door->name = g_strstrip(g_strdup(title + strlen("door ")));
    return door_name_is_valid(parser->door->name) ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "A door's name must have at most %d letters, digits, \"-\", \"_\" and \".\", "
                     "must start with a letter or digit, and must not be \"all\"",
                     DOOR_MAX_NAME);
}

static gboolean parse_line(Parser *parser, char *line, guint number, GError **error)
{
    char *equals = strchr(line, '=');

    if (!*line || *line == '#' || *line == ';')
        return TRUE;
    if (*line == '[')
        return begin_section(parser, line, number, error);
    if (strstr(line, "\uFFFD"))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "This line is not UTF-8; save the file as UTF-8");
    if (!equals)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "\"%s\" is not a [section], a Key=value or a # comment", line);
    if (!parser->in_section)
        return rfid_fail(error, RFID_ERROR_FAILED, "Put a line like [door front] above this line");
    *equals = '\0';

    const char *key = g_strchomp(line);
    g_autofree char *value = config_keys_value(key, g_strchug(equals + 1));

    return parser->door
               ? config_keys_set_door(parser->door, key, value, error)
               : config_keys_set_gate(parser->config, parser->gate_settings, key, value, error);
}

Config *config_load(const char *path, gboolean must_exist)
{
    g_autoptr(GHashTable) gate_settings =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    Parser parser = {g_new0(Config, 1), path, FALSE, NULL, 0, 0, gate_settings};
    Config *config = parser.config;
    GError *error = NULL;

    config->doors = g_ptr_array_new_with_free_func((GDestroyNotify)door_config_unref);
    config->problems = g_ptr_array_new_with_free_func(g_free);
    config->keep_days = 365;
    config->journal_names = TRUE;
    if (!must_exist && access(path, F_OK) != 0 && errno == ENOENT)
        return config;

    g_auto(GStrv) lines = rfid_text_file_lines(path, &error);

    if (!lines) {
        g_ptr_array_add(config->problems, g_strdup(error->message));
        g_error_free(error);
        return config;
    }
    for (guint i = 0; lines[i]; i++)
        if (!parse_line(&parser, lines[i], i + 1, &error))
            complain(&parser, i + 1, g_steal_pointer(&error));
    end_section(&parser);
    return config;
}

void config_free(Config *config)
{
    g_ptr_array_unref(config->doors);
    g_ptr_array_unref(config->problems);
    g_free(config);
}

gboolean config_check_doors(const Config *config, const char *path, GError **error)
{
    return config->doors->len ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "%s has no door; write [door front], and below it Reader= and an action such "
                     "as Gpio=",
                     path);
}

DoorConfig *config_find_door(const Config *config, const char *name)
{
    for (guint i = 0; i < config->doors->len; i++) {
        DoorConfig *door = config->doors->pdata[i];

        if (g_ascii_strcasecmp(door->name, name) == 0)
            return door;
    }
    return NULL;
}

char *config_door_names(const Config *config)
{
    GString *names = g_string_new(NULL);

    for (guint i = 0; i < config->doors->len; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "",
                               ((const DoorConfig *)config->doors->pdata[i])->name);
    return g_string_free(names, FALSE);
}
