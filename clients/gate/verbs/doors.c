/* rfid-gate doors: the configuration as it is understood. */
#include "site.h"
#include "table.h"
#include "verb.h"

#include <errno.h>
#include <unistd.h>

static void add_actions(Table *table, const DoorConfig *door)
{
    g_autoptr(GString) text = g_string_new(NULL);

    if (door->gpio_chip)
        g_string_append_printf(text, ", drive line %u of %s %s for %g s", door->gpio_line,
                               door->gpio_chip, door->active_low ? "low" : "high",
                               door->open_ms / 1000.0);
    if (door->unit)
        g_string_append_printf(text, ", start %s", door->unit);
    for (char **word = door->command; word && *word; word++)
        g_string_append_printf(text, strchr(*word, ' ') ? "%s \"%s\"" : "%s %s",
                               word == door->command ? ", run" : "", *word);
    if (door->unit || door->command)
        g_string_append_printf(text, " (at most %g s)", door->timeout_ms / 1000.0);
    table_cell(table, STYLE_PLAIN, "%s", text->str + strlen(", "));
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autoptr(Table) table = table_new("", "DOOR READERS ACTIONS");

    for (guint i = 0; i < config->doors->len; i++) {
        const DoorConfig *door = config->doors->pdata[i];
        g_autofree char *readers = g_strjoinv(",", door->readers);

        table_cell(table, STYLE_PLAIN, "%s", door->name);
        table_cell(table, STYLE_PLAIN, "%s", readers);
        add_actions(table, door);
        table_end_row(table);
        if (door->command && *door->command && access(*door->command, X_OK) != 0)
            note("The door %s cannot run %s: %s", door->name, *door->command, g_strerror(errno));
    }
    if (config->doors->len)
        table_print(table);
    site_note_problems(config);
    return !config->problems->len && config_check_doors(config, site_config_path(), error);
}

const Verb verb_doors = {
    .name = "doors",
    .arguments = "",
    .summary = "Check the configuration, and show its doors",
    .example = "doors",
    .run = run,
};
