/* rfid-gate doors: the configuration as it is understood. */
#include "service/gpio.h"
#include "site.h"
#include "table.h"
#include "verb.h"

#include <errno.h>
#include <unistd.h>

static void append_command(GString *text, const char *introduction, char **command)
{
    for (char **word = command; word && *word; word++)
        g_string_append_printf(text, strchr(*word, ' ') ? "%s \"%s\"" : "%s %s",
                               word == command ? introduction : "", *word);
}

static void append_line(GString *text, const char *introduction, const LineAddress *line)
{
    g_autofree char *name = line ? line_address_describe(line) : NULL;

    if (line)
        g_string_append_printf(text, "%s %s", introduction, name);
}

static void append_actions(GString *text, const DoorConfig *door)
{
    append_line(text, ", drive", door->gpio);
    if (door->gpio)
        g_string_append(text, door->active_low ? " low" : " high");
    if (door->gpio && door->mode == MODE_PULSE)
        g_string_append_printf(text, " for %g s", door->open_ms / 1000.0);
    if (door->unit)
        g_string_append_printf(
            text, door->mode == MODE_PULSE ? ", start %s" : ", start and stop %s", door->unit);
    append_command(text, ", run", door->command);
    append_command(text, ", lock with", door->lock_command);
    if (door->unit || door->command || door->lock_command)
        g_string_append_printf(text, " (at most %g s)", door->timeout_ms / 1000.0);
    if (!text->len)
        g_string_append(text, ", none");
}

static char *describe(const DoorConfig *door)
{
    GString *text = g_string_new(NULL);

    append_actions(text, door);
    if (door->mode != MODE_PULSE)
        g_string_append_printf(text, "; %s sessions", door_mode_names[door->mode]);
    if (door->mode != MODE_PULSE && door->session_ms)
        g_string_append_printf(text, " of up to %g s", door->session_ms / 1000.0);
    append_line(text, "; contact on", door->contact.line);
    append_line(text, "; exit button on", door->exit_button.line);
    if (door->unlock_schedule)
        g_string_append_printf(text, "; stays open %s", door->unlock_schedule);
    return g_string_free(g_string_erase(text, 0, strlen(", ")), FALSE);
}

static void check_program(const DoorConfig *door, char **command)
{
    if (command && *command && access(*command, X_OK) != 0)
        note("The door %s cannot run %s: %s", door->name, *command, g_strerror(errno));
}

static void check_line(const DoorConfig *door, const char *key, const LineAddress *line)
{
    g_autoptr(GError) error = NULL;

    if (line && !gpio_check(line, &error))
        note("%s= of the door %s: %s", key, door->name, error->message);
}

static void check_effect(const DoorConfig *door, const char *key, gboolean has_effect,
                         const char *needed)
{
    if (!has_effect && g_hash_table_contains(door->settings, key))
        note("%s= of the door %s has no effect without %s", key, door->name, needed);
}

/* These are warnings. A line may appear later, and the rest of the door works without it. */
static void check_door(const DoorConfig *door)
{
    static const char sessions[] = "Mode=toggle or Mode=while-present";

    check_program(door, door->command);
    check_program(door, door->lock_command);
    check_line(door, "Gpio", door->gpio);
    check_line(door, "Contact", door->contact.line);
    check_line(door, "ExitButton", door->exit_button.line);
    check_effect(door, "SessionSeconds", door->mode != MODE_PULSE, sessions);
    check_effect(door, "TakeOver", door->mode != MODE_PULSE, sessions);
    check_effect(door, "GraceSeconds", door->mode == MODE_WHILE_PRESENT, "Mode=while-present");
    check_effect(door, "HeldSeconds", door->contact.line != NULL, "Contact=");
    check_effect(door, "UnlockSchedule",
                 door->gpio || door->lock_command || (!door->unit && !door->command),
                 "Gpio= or ExecLock=");
    if (door->mode != MODE_PULSE && door->command && !door->lock_command && !door->unit &&
        !door->gpio)
        note("The door %s has no ExecLock=, so nothing undoes Exec= when a session ends",
             door->name);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autoptr(Table) table = table_new("", "DOOR READERS ACTIONS");

    for (guint i = 0; i < config->doors->len; i++) {
        const DoorConfig *door = config->doors->pdata[i];
        g_autofree char *readers = g_strjoinv(",", door->readers);
        g_autofree char *description = describe(door);

        table_cell(table, STYLE_PLAIN, "%s", door->name);
        table_cell(table, STYLE_PLAIN, "%s", readers);
        table_cell(table, STYLE_PLAIN, "%s", description);
        table_end_row(table);
    }
    if (config->doors->len)
        table_print(table);
    for (guint i = 0; i < config->doors->len; i++)
        check_door(config->doors->pdata[i]);
    site_note_problems(config);
    return !config->problems->len && config_check_doors(config, site_config_path(), error);
}

const Verb verb_doors = {
    .name = "doors",
    .arguments = "",
    .summary = "Check the configuration, and show its doors",
    .details = "It also warns of a GPIO line or a program that this machine does not have.",
    .example = "doors",
    .run = run,
};
