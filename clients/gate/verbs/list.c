/* rfid-gate list: the badges. */
#include "store/badges.h"
#include "table.h"
#include "verb.h"
#include "verbs/badge-words.h"

#include <stdio.h>

/* `key` is NULL if the text is no number. */
static gboolean is_wanted(const Badge *badge, const char *text, const Key *key)
{
    return !text || (key && key_overlaps(key, &badge->key)) ||
           g_str_match_string(text, badge->name, TRUE);
}

/* One at a time, as a tree of them all would take many times the memory. */
static void put_json(const Badge *badge, gboolean is_first)
{
    g_autoptr(JsonObject) object = words_json(badge);
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    g_autofree char *text = json_to_string(node, FALSE);

    printf("%c%s", is_first ? '[' : ',', text);
}

static void add_row(Table *table, const Badge *badge, gint64 now)
{
    g_autofree char *printed = key_number(&badge->key, "dez10");
    g_autofree char *number = key_show(&badge->key);
    g_autofree char *from = boundary_show(badge->from, AS_START);
    g_autofree char *until = boundary_show(badge->until, AS_END);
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
    g_autoptr(Table) table =
        table_new("", "BADGE PRINTED NAME STATUS FROM UNTIL DOORS SCHEDULE MATCHES");
    Key key;
    gboolean is_number = *arguments && words_key(*arguments, &key, NULL);
    guint count = 0;

    if (!badges)
        return FALSE;

    g_auto(Query) query = badges_by_name(badges);

    for (Badge badge; badges_next(&query, &badge);) {
        if (!is_wanted(&badge, *arguments, is_number ? &key : NULL))
            continue;
        if (option_given(OPTION_JSON))
            put_json(&badge, count == 0);
        else
            add_row(table, &badge, moment_now());
        count++;
    }
    if (!database_check(badges, error))
        return FALSE;
    g_clear_pointer(&badges, database_free);
    if (option_given(OPTION_JSON))
        say(count ? "]" : "[]");
    else if (count)
        table_print(table);
    else
        note(*arguments ? "No badge has that name or number."
                        : "There are no badges yet; \"rfid-gate add\" and \"rfid-gate import\" "
                          "create them.");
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
