/* The keys of gate.conf: their defaults, and what each takes. */
#include "config-keys.h"

#include "common/error.h"
#include "common/typed.h"
#include "flags.h"

#include <string.h>

#define MAX_SECONDS 3600

typedef enum {
    KEY_READER,
    KEY_UNIT,
    KEY_EXEC,
    KEY_GPIO,
    KEY_ACTIVE_LOW,
    KEY_OPEN_SECONDS,
    KEY_TIMEOUT_SECONDS,
    KEY_SLOW_AFTER,
    KEY_FEEDBACK,
    KEY_KEEP_DAYS,
    KEY_JOURNAL_NAMES,
    KEY_COUNT,
    FIRST_KEY_OF_GATE = KEY_KEEP_DAYS,
} ConfigKey;

static const char *const names[KEY_COUNT] = {
    "Reader",         "Unit",      "Exec",     "Gpio",     "ActiveLow",   "OpenSeconds",
    "TimeoutSeconds", "SlowAfter", "Feedback", "KeepDays", "JournalNames"};

void config_keys_preset(Config *config)
{
    config->keep_days = 365;
    config->journal_names = TRUE;
}

void config_keys_preset_door(DoorConfig *door)
{
    door->open_ms = 3000;
    door->timeout_ms = 10000;
    door->slow_after = 5;
    door->feedback = TRUE;
}

static gboolean set_readers(DoorConfig *door, const char *value, GError **error)
{
    if (!g_regex_match_simple("^[\\w.-]{1,64}( *[;,] *[\\w.-]{1,64})* *[;,]?$", value, G_REGEX_RAW,
                              0))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Reader takes names as \"rfidctl list\" shows them, such as "
                         "\"inside;outside\", and not \"%s\"",
                         value);

    g_auto(GStrv) words = g_strsplit_set(value, ";, ", -1);
    g_autoptr(GStrvBuilder) readers = g_strv_builder_new();

    for (char **word = words; *word; word++)
        if (**word)
            g_strv_builder_add(readers, *word);
    door->readers = g_strv_builder_end(readers);
    return TRUE;
}

static gboolean set_unit(DoorConfig *door, const char *value, GError **error)
{
    door->unit = g_strdup(value);
    return g_regex_match_simple("^[\\w:.@\\\\-]{1,240}\\.[a-z]+$", value, G_REGEX_RAW, 0) ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "Unit takes a unit's whole name, such as unlock.service, and not \"%s\"",
                     value);
}

static gboolean set_command(DoorConfig *door, const char *value, GError **error)
{
    static const char *const operators[] = {"|", "||", "&", "&&", ";", ">", ">>", "<", NULL};

    if (!g_shell_parse_argv(value, NULL, &door->command, NULL) || door->command[0][0] != '/')
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Exec takes a program's full path and its arguments, with every quote "
                         "closed, and not \"%s\"",
                         value);
    for (char **word = door->command; *word; word++)
        if (g_strv_contains(operators, *word) && !strpbrk(value, "'\""))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "Exec runs no shell, so \"%s\" would be an argument; put the commands "
                             "in a script",
                             *word);
    return TRUE;
}

static gboolean set_gpio(DoorConfig *door, const char *value, GError **error)
{
    g_auto(GStrv) parts =
        g_regex_split_simple("^(gpiochip\\d+|/\\S+?) *[: ] *(\\d{1,4})$", value, 0, 0);

    if (g_strv_length(parts) < 3)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "Gpio takes a chip and a line, such as gpiochip0:17, and not \"%s\"",
                         value);
    door->gpio_chip = g_canonicalize_filename(parts[1], "/dev");
    door->gpio_line = g_ascii_strtoull(parts[2], NULL, 10);
    return TRUE;
}

static gboolean parse_seconds(const char *value, const char *key, guint *ms, GError **error)
{
    g_autofree char *number = g_strdelimit(g_strdup(value), ",", '.');
    char *unit = NULL;
    double seconds = g_ascii_strtod(number, &unit);
    /* A comma before three digits may set thousands apart. */
    const char *comma = strchr(value, ',');

    unit += strspn(unit, " ");
    if ((*unit && !g_str_equal(unit, "s")) || !(seconds >= 0.1 && seconds <= MAX_SECONDS) ||
        (comma && strspn(comma + 1, G_CSET_DIGITS) == 3))
        return rfid_fail(error, RFID_ERROR_FAILED, "%s is from 0.1 to %d seconds, and not \"%s\"",
                         key, MAX_SECONDS, value);
    *ms = (guint)(seconds * 1000);
    return TRUE;
}

static gboolean set(Config *config, DoorConfig *door, ConfigKey key, const char *value,
                    GError **error)
{
    switch (key) {
    case KEY_READER:
        return set_readers(door, value, error);
    case KEY_UNIT:
        return set_unit(door, value, error);
    case KEY_EXEC:
        return set_command(door, value, error);
    case KEY_GPIO:
        return set_gpio(door, value, error);
    case KEY_ACTIVE_LOW:
        return parse_switch(value, names[key], &door->active_low, error);
    case KEY_OPEN_SECONDS:
        return parse_seconds(value, names[key], &door->open_ms, error);
    case KEY_TIMEOUT_SECONDS:
        return parse_seconds(value, names[key], &door->timeout_ms, error);
    case KEY_SLOW_AFTER:
        return rfid_typed_number(value, names[key], 1, 1000, &door->slow_after, error);
    case KEY_FEEDBACK:
        return parse_switch(value, names[key], &door->feedback, error);
    case KEY_KEEP_DAYS:
        return rfid_typed_number(value, names[key], 0, 36500, &config->keep_days, error);
    default:
        return parse_switch(value, names[key], &config->journal_names, error);
    }
}

gboolean config_keys_set(Config *config, DoorConfig *door, const char *key, const char *value,
                         guint *seen, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (guint i = door ? 0 : FIRST_KEY_OF_GATE; i < (door ? FIRST_KEY_OF_GATE : KEY_COUNT); i++) {
        g_string_append_printf(known, "%s%s", known->len ? ", " : "", names[i]);
        if (g_ascii_strcasecmp(key, names[i]) != 0)
            continue;
        if (*seen & 1U << i)
            return rfid_fail(error, RFID_ERROR_FAILED, "%s is set twice; %s", names[i],
                             i == KEY_READER ? "write Reader=inside;outside" : "keep one");
        *seen |= 1U << i;
        return set(config, door, i, value, error);
    }
    return rfid_fail(error, RFID_ERROR_FAILED, "%s has no key \"%s\"; it has %s",
                     door ? "A door" : "[gate]", key, known->str);
}
