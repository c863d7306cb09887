/* rfid-gate list: the badges. */
#include "store/badges.h"
#include "table.h"
#include "verb.h"
#include "verbs/badge-words.h"

static GPtrArray *select_badges(Database *badges, const char *wanted)
{
    GPtrArray *all = badges_all(badges);
    Key key;

    if (!wanted)
        return all;

    GPtrArray *chosen = g_ptr_array_new_with_free_func((GDestroyNotify)badge_free);
    gboolean is_number = words_key(wanted, &key, NULL);

    for (guint i = 0; i < all->len; i++) {
        const Badge *badge = all->pdata[i];

        if ((is_number && key_overlaps(&key, &badge->key)) ||
            g_str_match_string(wanted, badge->name, TRUE))
            g_ptr_array_add(chosen, badge_copy(badge));
    }
    g_ptr_array_unref(all);
    return chosen;
}

static void add_row(Table *table, const Badge *badge, gint64 now)
{
    g_autofree char *printed = key_number(&badge->key, "dez10");
    g_autofree char *number = key_show(&badge->key);
    g_autofree char *from = moment_show(badge->from, AS_START);
    g_autofree char *until = moment_show(badge->until, AS_END);
    const char *status = badge_status(badge, now);
    KeyScope scope = key_scope(&badge->key);
    const char *cells[] = {number,
                           printed,
                           badge->name,
                           status,
                           from,
                           until,
                           *badge->doors ? badge->doors : "all",
                           *badge->schedule ? badge->schedule : "always",
                           scope.text};

    for (guint i = 0; i < G_N_ELEMENTS(cells); i++)
        table_cell(table, g_str_equal(status, "active") ? STYLE_PLAIN : STYLE_DIM, "%s",
                   cells[i] && *cells[i] ? cells[i] : "-");
    table_end_row(table);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autoptr(Database) badges = site_open(config, &badges_format, error);
    g_autoptr(GPtrArray) chosen = badges ? select_badges(badges, *arguments) : NULL;

    if (!badges || !database_check(badges, error))
        return FALSE;
    g_clear_pointer(&badges, database_free);
    if (option_given(OPTION_JSON)) {
        JsonArray *array = json_array_new();

        for (guint i = 0; i < chosen->len; i++)
            json_array_add_object_element(array, words_json(chosen->pdata[i]));
        say_json_array(array);
        return TRUE;
    }

    g_autoptr(Table) table =
        table_new("", "BADGE PRINTED NAME STATUS FROM UNTIL DOORS SCHEDULE MATCHES");

    for (guint i = 0; i < chosen->len; i++)
        add_row(table, chosen->pdata[i], moment_now());
    if (chosen->len)
        table_print(table);
    else
        note(
            *arguments
                ? "No badge has that name or number."
                : "There are no badges yet; \"rfid-gate add\" and \"rfid-gate import\" make them.");
    return TRUE;
}

const Verb verb_list = {
    .name = "list",
    .arguments = "[NAME|NUMBER]",
    .max_arguments = 1,
    .options = WITH(NOTATION) | WITH(JSON),
    .summary = "Show the badges",
    .example = "list cleaner",
    .run = run,
};
