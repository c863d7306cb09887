/* rfidctl wait: one tag, for scripts. */
#include "bus/target.h"
#include "format/present.h"
#include "verb.h"

static gboolean is_any_waiting(const Snapshot *snapshot)
{
    for (guint i = 0; i < snapshot->tags->len && !option_given(OPTION_FRESH); i++)
        if (!option_given(OPTION_READER) ||
            g_str_equal(option_value(OPTION_READER),
                        snapshot_reader_of(snapshot, snapshot->tags->pdata[i])))
            return TRUE;
    return FALSE;
}

/* From the path, as a tag that was only tapped may have gone by now. */
static char *reader_name_in(const char *tag_path)
{
    g_autofree char *reader_path = g_path_get_dirname(tag_path);
    g_autofree char *escaped = g_path_get_basename(reader_path);

    return (char *)g_dbus_unescape_object_path(escaped);
}

static gboolean print_tag(GVariant *reply, GError **error)
{
    const char *path = NULL;
    const char *type = NULL;
    const char *id = NULL;

    g_variant_get(reply, "(&o&s&s)", &path, &type, &id);
    if (option_given(OPTION_FORMAT))
        return tag_say_number(type, id, error);

    g_autofree char *reader = reader_name_in(path);
    g_autoptr(GString) line = g_string_new(reader);

    if (option_given(OPTION_JSON)) {
        say_json_object(tag_json(reader, type, id));
    } else {
        tag_append(g_string_append(line, "  "), type, id);
        say_styled(line);
    }
    return TRUE;
}

/* Runs once the call has been sent, so a tag presented in answer to the note counts. */
static gboolean note_waiting(gpointer snapshot)
{
    if (!is_any_waiting(snapshot))
        target_note_waiting(snapshot);
    return G_SOURCE_REMOVE;
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Snapshot) snapshot = snapshot_take(error);
    g_auto(GVariantDict) options = G_VARIANT_DICT_INIT(NULL);
    g_autoptr(GError) failure = NULL;

    if (!snapshot || !target_check_reader(snapshot, error))
        return FALSE;
    if (option_given(OPTION_READER))
        g_variant_dict_insert(&options, "reader", "s", option_value(OPTION_READER));
    g_variant_dict_insert(&options, "fresh", "b", option_given(OPTION_FRESH));
    g_idle_add(note_waiting, snapshot);

    g_autoptr(GVariant) reply = bus_call(
        CALL_ENDLESS, MANAGER_PATH, MANAGER_INTERFACE, "WaitForTag",
        g_variant_new("(u@a{sv})", option_timeout_ms(), g_variant_dict_end(&options)), &failure);

    g_idle_remove_by_data(snapshot);
    if (reply)
        return print_tag(reply, error);
    if (g_error_matches(failure, RFID_ERROR, RFID_ERROR_TIMEOUT))
        return target_fail_timeout(error);
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
}

const Verb verb_wait = {
    .name = "wait",
    .arguments = "",
    .options = WITH(READER) | WITH(TIMEOUT) | WITH(FRESH) | WITH(FORMAT) | WITH(JSON),
    .summary = "Print the tag that is present, or else the next one",
    .details = "Exits with 1 if no tag is presented within --timeout.",
    .example = "wait --timeout 10 --format dez10",
    .run = run,
};
