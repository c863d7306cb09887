/* The kinds of value in gate.conf. */
#include "config-values.h"

#include "common/error.h"
#include "common/typed.h"
#include "door-config.h"
#include "flags.h"
#include "model/schedule.h"

#include <string.h>

gboolean value_switch(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    return parse_switch(value, key->name, field, error);
}

gboolean value_number(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    return rfid_typed_number(value, key->name, key->min, key->max, field, error);
}

static gboolean read_time(const ConfigKey *key, const char *value, gboolean may_be_zero, guint *ms,
                          GError **error)
{
    g_autofree char *number = g_strdelimit(g_strdup(value), ",", '.');
    char *unit = NULL;
    double exact_ms = g_ascii_strtod(number, &unit) * 1000;
    gboolean in_range = unit != number && ((exact_ms >= key->min && exact_ms <= key->max) ||
                                           (may_be_zero && exact_ms == 0));
    /* A comma before three digits may separate thousands. */
    const char *comma = strchr(value, ',');

    unit += strspn(unit, " ");
    if ((*unit && g_ascii_strcasecmp(unit, "s") != 0) || !in_range ||
        (comma && strspn(comma + 1, G_CSET_DIGITS) == 3))
        return rfid_fail(error, RFID_ERROR_FAILED, "%s must be from %g to %g seconds, %snot \"%s\"",
                         key->name, key->min / 1000.0, key->max / 1000.0,
                         may_be_zero ? "or 0 for no limit, " : "", value);
    *ms = (guint)exact_ms;
    return TRUE;
}

gboolean value_time(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    return read_time(key, value, FALSE, field, error);
}

gboolean value_time_or_zero(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    return read_time(key, value, TRUE, field, error);
}

gboolean value_readers(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    if (!g_regex_match_simple("^[\\w.-]{1,64}( *[;,] *[\\w.-]{1,64})* *[;,]?$", value, G_REGEX_RAW,
                              0))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Reader takes names as \"rfidctl list\" shows them, such as "
                         "\"inside;outside\", not \"%s\"",
                         value);

    g_auto(GStrv) words = g_strsplit_set(value, ";, ", -1);
    g_autoptr(GStrvBuilder) readers = g_strv_builder_new();

    for (char **word = words; *word; word++)
        if (**word)
            g_strv_builder_add(readers, *word);
    *(GStrv *)field = g_strv_builder_end(readers);
    return TRUE;
}

gboolean value_unit(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    *(char **)field = g_strdup(value);
    return g_regex_match_simple("^[\\w:.@\\\\-]{1,240}\\.[a-z]+$", value, G_REGEX_RAW, 0) ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "Unit takes a unit's full name, such as unlock.service, not \"%s\"", value);
}

gboolean value_command(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    static const char *const operators[] = {"|", "||", "&", "&&", ";", ">", ">>", "<", NULL};
    GStrv *command = field;

    if (!g_shell_parse_argv(value, NULL, command, NULL) || ***command != '/')
        return rfid_fail(
            error, RFID_ERROR_FAILED,
            "%s takes a program's full path and its arguments, with every quote closed, not \"%s\"",
            key->name, value);
    for (char **word = *command; *word; word++)
        if (g_strv_contains(operators, *word) && !strpbrk(value, "'\""))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "%s does not use a shell, so \"%s\" would be an argument; put the "
                             "commands in a script",
                             key->name, *word);
    return TRUE;
}

/* A label may have a colon of its own, as in INT34C5:00. */
gboolean value_line(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    g_auto(GStrv) by_node = g_regex_split_simple("^(gpiochip\\d+|/\\S+?) *[: ] *(\\d{1,4})$", value,
                                                 G_REGEX_CASELESS, 0);
    g_auto(GStrv) by_label = g_regex_split_simple("^(.{1,31}?) *: *(\\d{1,4})$", value, 0, 0);
    LineAddress line = {NULL};

    if (g_strv_length(by_node) >= 3) {
        g_autofree char *node = g_ascii_strdown(by_node[1], -1);

        line.chip = g_canonicalize_filename(*node == '/' ? by_node[1] : node, "/dev");
        line.offset = g_ascii_strtoull(by_node[2], NULL, 10);
    } else if (g_strv_length(by_label) >= 3) {
        line.chip = g_strdup(by_label[1]);
        line.offset = g_ascii_strtoull(by_label[2], NULL, 10);
    } else if (g_regex_match_simple("^(?!/|gpiochip|\\d+$)[^:]{1,31}$", value, G_REGEX_CASELESS,
                                    0)) {
        line.name = g_strdup(value);
    } else {
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "%s takes a line's name, such as GPIO17, or a chip and a line, such as "
                         "pinctrl-rp1:17 or gpiochip0:17, not \"%s\"",
                         key->name, value);
    }
    *(LineAddress **)field = g_memdup2(&line, sizeof line);
    return TRUE;
}

/* Sets `index` to the place of the value among the words. "Pull_Up" counts as "pull-up". */
static gboolean read_word(const ConfigKey *key, const char *value, const char *const *words,
                          guint *index, GError **error)
{
    g_autofree char *word = g_strdelimit(g_ascii_strdown(value, -1), " _", '-');
    g_autoptr(GString) choices = g_string_new(NULL);

    for (*index = 0; words[*index]; ++*index) {
        if (g_str_equal(word, words[*index]))
            return TRUE;
        if (*index)
            g_string_append(choices, words[*index + 1] ? ", " : " or ");
        g_string_append(choices, words[*index]);
    }
    return rfid_fail(error, RFID_ERROR_FAILED, "%s must be %s, not \"%s\"", key->name, choices->str,
                     value);
}

gboolean value_mode(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    return read_word(key, value, door_mode_names, field, error);
}

gboolean value_level(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    return read_word(key, value, (const char *[]){"low", "high", NULL}, field, error);
}

gboolean value_bias(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    return read_word(key, value, (const char *[]){"pull-up", "pull-down", "none", NULL}, field,
                     error);
}

gboolean value_schedule(const ConfigKey *key, const char *value, gpointer field, GError **error)
{
    char *schedule = *(char **)field = schedule_normalize(value, error);

    return schedule &&
           (*schedule ||
            rfid_fail(error, RFID_ERROR_FAILED,
                      "%s needs hours that end, such as \"Tue 18:00-22:00\", or the door would "
                      "never lock again; remove the key if you want no schedule",
                      key->name));
}
