/* rfidctl allow-list: the tags that switch an RWD QT's relay. */
#include "bus/change.h"
#include "format/allowed.h"
#include "table.h"
#include "verb.h"

static guint printed_number(const char *entry)
{
    return g_ascii_strtoull(entry, NULL, 16);
}

static void print_list(const char *state, GVariant *list)
{
    g_autofree const char **entries = g_variant_get_strv(list, NULL);
    g_autoptr(Table) table = table_new("", "ID PRINTED");

    if (g_str_equal(state, "unknown")) {
        say("The list is unknown: rfidd has not written a list, and cannot read it from the "
            "reader.");
    } else if (g_str_equal(state, "interrupted")) {
        say("The last update did not finish; run \"allow-list set\" again.");
    } else if (g_str_equal(state, "empty")) {
        say("The list is empty, so every tag switches the relay.");
    } else {
        for (const char **entry = entries; *entry; entry++) {
            table_cell(table, STYLE_PLAIN, "0x%s", *entry);
            table_cell(table, STYLE_PLAIN, "%010u", printed_number(*entry));
            table_end_row(table);
        }
        table_print(table);
    }
}

/* One ID a line, as --file takes them. */
static gboolean print_ids(const char *state, GVariant *list, GError **error)
{
    g_autofree const char **entries = g_variant_get_strv(list, NULL);
    gboolean hex = g_str_equal(option_value(OPTION_FORMAT), "hex");

    if (!hex && !g_str_equal(option_value(OPTION_FORMAT), "dez10"))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The list can be printed only as hex or dez10");
    if (!g_str_equal(state, "set"))
        return rfid_fail(error, RFID_ERROR_FAILED, "There are no IDs to print: the list is %s",
                         state);
    for (const char **entry = entries; *entry; entry++)
        if (hex)
            say("0x%s", *entry);
        else
            say("%010u", printed_number(*entry));
    return TRUE;
}

static gboolean show(GError **error)
{
    g_autoptr(Target) target = target_reader(NULL, "allow-list", error);

    if (!target)
        return FALSE;

    const char *state = object_text(target->reader, "AllowListState");
    g_autoptr(GVariant) list = object_get(target->reader, "AllowList");

    if (option_given(OPTION_FORMAT))
        return print_ids(state, list, error);
    if (option_given(OPTION_JSON)) {
        JsonObject *json = json_object_new();

        json_object_set_string_member(json, "reader", target->name);
        json_object_set_string_member(json, "state", state);
        output_set_member(json, "ids", list);
        say_json_object(json);
    } else {
        print_list(state, list);
    }
    return TRUE;
}

static gboolean gather(GPtrArray *entries, const char *action, char **typed, GError **error)
{
    if (g_str_equal(action, "clear"))
        return (!*typed && !option_given(OPTION_FILE)) ||
               rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "clear takes no IDs; did you mean remove?");
    if (option_given(OPTION_FILE) && !allowed_add_file(entries, option_value(OPTION_FILE), error))
        return FALSE;
    for (char **text = typed; *text; text++)
        if (!allowed_add_typed(entries, *text, error))
            return FALSE;
    return entries->len > 0 ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "%s needs at least one ID; \"allow-list clear\" empties the list", action);
}

static gboolean take_stored(GPtrArray *list, const Object *reader, GError **error)
{
    const char *state = object_text(reader, "AllowListState");
    g_autoptr(GVariant) stored = object_get(reader, "AllowList");
    g_autofree const char **entries = g_variant_get_strv(stored, NULL);

    if (!g_str_equal(state, "set") && !g_str_equal(state, "empty"))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "It is not known what the reader's list holds; give the whole list with "
                         "\"allow-list set\"");
    for (const char **entry = entries; *entry; entry++)
        allowed_add(list, g_strdup(*entry));
    return TRUE;
}

static gboolean apply(GPtrArray *list, const char *action, GPtrArray *given, GError **error)
{
    for (guint i = 0, at = 0; i < given->len; i++) {
        if (!g_str_equal(action, "remove"))
            allowed_add(list, g_strdup(given->pdata[i]));
        else if (g_ptr_array_find_with_equal_func(list, given->pdata[i], g_str_equal, &at))
            g_ptr_array_remove_index(list, at);
        else
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "0x%s is not on the list; nothing was changed",
                             (const char *)given->pdata[i]);
    }
    return TRUE;
}

static gboolean change(const char *action, char **typed, GError **error)
{
    g_autoptr(GPtrArray) given = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) list = g_ptr_array_new_with_free_func(g_free);
    gboolean edits = g_str_equal(action, "add") || g_str_equal(action, "remove");
    g_autoptr(Operation) operation =
        gather(given, action, typed, error) ? operation_on_rwd_qt("allow-list", error) : NULL;

    if (!operation || (edits && !take_stored(list, operation->target->reader, error)) ||
        !apply(list, action, given, error))
        return FALSE;

    g_autofree char *done =
        list->len
            ? g_strdup_printf("the allow list has %u tag%s.", list->len, list->len == 1 ? "" : "s")
            : g_strdup("the allow list is empty, so every tag switches the relay.");

    return change_reader(
        operation, "SetAllowList",
        g_variant_new("(@as)", g_variant_new_strv((const char *const *)list->pdata, list->len)),
        done, error);
}

static gboolean run(char **arguments, GError **error)
{
    if (!*arguments && !option_given(OPTION_FILE))
        return show(error);
    if (!*arguments ||
        !g_strv_contains((const char *[]){"set", "add", "remove", "clear", NULL}, *arguments))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "Say what to do with the list: set, add, remove or clear");
    if (option_given(OPTION_JSON) || option_given(OPTION_FORMAT))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "--json and --format work only when showing the list");
    return change(*arguments, arguments + 1, error);
}

const Verb verb_allow_list = {
    .name = "allow-list",
    .arguments = "[set|add|remove ID... | clear]",
    .max_arguments = ANY_NUMBER,
    .options =
        WITH(READER) | WITH(FILE) | WITH(NOTATION) | FOR_A_CHANGE | WITH(FORMAT) | WITH(JSON),
    .summary = "Show or change the tags that switch the reader's relay",
    .details =
        "An ID with only digits is read as the number printed on a card. With a letter or 0x,\n"
        "it is read as hex. The list holds up to 58 tags, and the reader does not report the\n"
        "IDs of other tags. An empty list lets every tag in. --format hex or dez10 prints a\n"
        "list for --file.",
    .example = "allow-list set 0040856634 21A5B473",
    .run = run,
};
