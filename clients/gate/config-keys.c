/* The keys of gate.conf, and the kind of value that each takes. */
#include "config-keys.h"

#include "common/conf-value.h"
#include "common/error.h"
#include "config-values.h"

#include <string.h>

#define HOUR_MS (3600 * 1000)
#define WEEK_MS (7 * 24 * HOUR_MS)

#define DOOR(field) offsetof(DoorConfig, field)
#define GATE(field) offsetof(Config, field)

static const ConfigKey door_keys[] = {
    {"Reader", value_readers, DOOR(readers), 0, 0},
    {"Mode", value_mode, DOOR(mode), 0, 0},
    {"Unit", value_unit, DOOR(unit), 0, 0},
    {"Exec", value_command, DOOR(command), 0, 0},
    {"ExecLock", value_command, DOOR(lock_command), 0, 0},
    {"Gpio", value_line, DOOR(gpio), 0, 0},
    {"ActiveLow", value_switch, DOOR(active_low), 0, 0},
    {"OpenSeconds", value_time, DOOR(open_ms), 100, HOUR_MS},
    {"TimeoutSeconds", value_time, DOOR(timeout_ms), 100, HOUR_MS},
    {"SessionSeconds", value_time_or_zero, DOOR(session_ms), 100, WEEK_MS},
    {"GraceSeconds", value_time, DOOR(grace_ms), 0, HOUR_MS},
    {"TakeOver", value_switch, DOOR(take_over), 0, 0},
    {"Contact", value_line, DOOR(contact.line), 0, 0},
    {"ContactClosed", value_level, DOOR(contact.active_high), 0, 0},
    {"ContactBias", value_bias, DOOR(contact.bias), 0, 0},
    {"ExitButton", value_line, DOOR(exit_button.line), 0, 0},
    {"ExitButtonPressed", value_level, DOOR(exit_button.active_high), 0, 0},
    {"ExitButtonBias", value_bias, DOOR(exit_button.bias), 0, 0},
    {"DebounceSeconds", value_time, DOOR(debounce_ms), 10, 1000},
    {"HeldSeconds", value_time_or_zero, DOOR(held_ms), 100, HOUR_MS},
    {"ForcedAlarm", value_switch, DOOR(forced_alarm), 0, 0},
    {"UnlockSchedule", value_schedule, DOOR(unlock_schedule), 0, 0},
    {"SlowAfter", value_number, DOOR(slow_after), 1, 1000},
    {"Feedback", value_switch, DOOR(feedback), 0, 0},
    {NULL},
};

static const ConfigKey gate_keys[] = {
    {"KeepDays", value_number, GATE(keep_days), 0, 36500},
    {"JournalNames", value_switch, GATE(journal_names), 0, 0},
    {"RequireConfirmedClock", value_switch, GATE(require_confirmed_clock), 0, 0},
    {NULL},
};

static gboolean set(const ConfigKey *keys, gpointer section, GHashTable *settings, const char *name,
                    const char *value, GError **error)
{
    g_autoptr(GString) known = g_string_new(NULL);

    for (const ConfigKey *key = keys; key->name; key++) {
        g_string_append_printf(known, "%s%s", known->len ? ", " : "", key->name);
        if (g_ascii_strcasecmp(name, key->name) != 0)
            continue;
        if (!g_hash_table_insert(settings, (char *)key->name, g_strdup(value)))
            return rfid_fail(error, RFID_ERROR_FAILED, "%s is set twice; %s", key->name,
                             key->read == value_readers ? "write Reader=inside;outside"
                                                        : "remove one of the lines");
        return key->read(key, value, (char *)section + key->offset, error);
    }
    return rfid_fail(error, RFID_ERROR_FAILED, "%s has no key \"%s\"; it has %s",
                     keys == door_keys ? "A door" : "[gate]", name, known->str);
}

/* Whether a command that is all in quotes is a program and its arguments, and not one odd path. */
static gboolean is_quoted_whole(const char *text)
{
    g_auto(GStrv) words = NULL;

    if (!g_shell_parse_argv(text, NULL, &words, NULL) || words[1] || !strchr(*words, ' '))
        return FALSE;

    g_autofree char *program = g_strndup(*words, strcspn(*words, " "));

    return !g_file_test(*words, G_FILE_TEST_EXISTS) && g_file_test(program, G_FILE_TEST_IS_REGULAR);
}

/* A command has the quotes and comments of a shell, which value_command() reads. */
char *config_keys_value(const char *name, const char *text)
{
    const ConfigKey *key = door_keys;

    while (key->name && g_ascii_strcasecmp(name, key->name) != 0)
        key++;
    if (key->read == value_command && !is_quoted_whole(text))
        return g_strdup(text);
    return rfid_conf_value(text, key->read == value_readers || key->read == value_schedule);
}

gboolean config_keys_set_door(DoorConfig *door, const char *name, const char *value, GError **error)
{
    return set(door_keys, door, door->settings, name, value, error);
}

gboolean config_keys_set_gate(Config *config, GHashTable *settings, const char *name,
                              const char *value, GError **error)
{
    return set(gate_keys, config, settings, name, value, error);
}
