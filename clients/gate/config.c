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
    guint keys_seen;
} Parser;

static void door_config_free(DoorConfig *door)
{
    g_free(door->name);
    g_strfreev(door->readers);
    g_free(door->unit);
    g_strfreev(door->command);
    g_free(door->gpio_chip);
    g_free(door);
}

static void complain(Parser *parser, guint line, GError *error)
{
    g_ptr_array_add(parser->config->problems,
                    g_strdup_printf("%s, line %u: %s", parser->path, line, error->message));
    g_error_free(error);
}

static gboolean check_door(const Config *config, const DoorConfig *door, GError **error)
{
    if (!door->readers)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The door has no Reader=; \"rfidctl list\" shows the readers' names");
    if (!door->unit && !door->command && !door->gpio_chip)
        return rfid_fail(error, RFID_ERROR_FAILED, "The door needs Unit=, Exec= or Gpio=");
    if (config_find_door(config, door->name))
        return rfid_fail(error, RFID_ERROR_FAILED, "There is a door %s already; rename one",
                         door->name);
    if (config->doors->len == MAX_DOORS)
        return rfid_fail(error, RFID_ERROR_FAILED, "There can be only %d doors", MAX_DOORS);
    for (guint i = 0; door->gpio_chip && i < config->doors->len; i++) {
        const DoorConfig *other = config->doors->pdata[i];

        if (g_strcmp0(other->gpio_chip, door->gpio_chip) == 0 &&
            other->gpio_line == door->gpio_line)
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "The door %s has that GPIO line already; one door can have several "
                             "readers, as in Reader=inside;outside",
                             other->name);
    }
    return TRUE;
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
        door_config_free(door);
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
    parser->keys_seen = 0;

    gboolean is_closed = end && (!end[1] || strchr("#;", end[1 + strspn(end + 1, " ")]));
    g_autofree char *title = g_strstrip(g_strndup(line + 1, is_closed ? end - line - 1 : 0));

    if (g_ascii_strcasecmp(title, "gate") == 0)
        return TRUE;
    parser->door = g_new0(DoorConfig, 1);
    config_keys_preset_door(parser->door);
    if (g_ascii_strncasecmp(title, "door ", strlen("door ")) != 0)
        return rfid_fail(error, RFID_ERROR_FAILED, "%s is not [gate] or [door NAME]", line);
    parser->door->name = g_strstrip(g_strdup(title + strlen("door ")));
    return door_name_is_valid(parser->door->name) ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "A door's name is up to %d letters, digits, \"-\", \"_\" and \".\", starts "
                     "with a letter or digit, and is not \"all\"",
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
        return rfid_fail(error, RFID_ERROR_FAILED, "This is not UTF-8; save the file as that");
    if (!equals)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "\"%s\" is not a [section], a Key=value or a # comment", line);
    if (!parser->in_section)
        return rfid_fail(error, RFID_ERROR_FAILED, "Put a line like [door front] above this");
    *equals = '\0';
    return config_keys_set(parser->config, parser->door, g_strchomp(line), g_strchug(equals + 1),
                           &parser->keys_seen, error);
}

Config *config_load(const char *path, gboolean must_exist)
{
    Parser parser = {g_new0(Config, 1), path, FALSE, NULL, 0, 0, 0};
    Config *config = parser.config;
    GError *error = NULL;

    config->doors = g_ptr_array_new_with_free_func((GDestroyNotify)door_config_free);
    config->problems = g_ptr_array_new_with_free_func(g_free);
    config_keys_preset(config);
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
                     "%s has no door; write [door front], and below it Reader= and one of Unit=, "
                     "Exec= and Gpio=",
                     path);
}

const DoorConfig *config_find_door(const Config *config, const char *name)
{
    for (guint i = 0; i < config->doors->len; i++) {
        const DoorConfig *door = config->doors->pdata[i];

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
