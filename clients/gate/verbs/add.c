/* rfid-gate add: a new badge, by its number or from a tap. */
#include "common/typed.h"
#include "output.h"
#include "reach.h"
#include "store/badges.h"
#include "verb.h"
#include "verbs/badge-words.h"

#define DEFAULT_WAIT_SECONDS 60
#define MAX_WAIT_SECONDS 86400

static gboolean wait_for_tap(Key *key, GError **error)
{
    gboolean session = option_given(OPTION_SESSION);
    guint seconds = DEFAULT_WAIT_SECONDS;

    if (option_given(OPTION_TIMEOUT) &&
        !rfid_typed_number(option_value(OPTION_TIMEOUT), "--timeout", 1, MAX_WAIT_SECONDS, &seconds,
                           error))
        return FALSE;

    g_autoptr(GDBusConnection) bus = reach_bus(session, error);
    g_autoptr(GError) failure = NULL;
    GVariantDict options;
    const char *type = NULL;
    const char *id = NULL;

    if (!bus)
        return FALSE;
    g_variant_dict_init(&options, NULL);
    g_variant_dict_insert(&options, "fresh", "b", TRUE);
    if (option_given(OPTION_READER))
        g_variant_dict_insert(&options, "reader", "s", option_value(OPTION_READER));
    note("Hold the badge to the reader.");

    g_autoptr(GVariant) tag = g_dbus_connection_call_sync(
        bus, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "WaitForTag",
        g_variant_new("(u@a{sv})", seconds * 1000, g_variant_dict_end(&options)),
        G_VARIANT_TYPE("(oss)"), G_DBUS_CALL_FLAGS_NONE, G_MAXINT, NULL, &failure);

    if (!tag) {
        reach_explain(failure, MANAGER_PATH, session, error);
        return FALSE;
    }
    g_variant_get(tag, "(&o&s&s)", NULL, &type, &id);
    if (!key_of_tag(key, type, id))
        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED, "A tag of type %s cannot be a badge",
                         type);
    return TRUE;
}

static gboolean check_usage(char **arguments, const char *name, GError **error)
{
    gboolean tap = option_given(OPTION_TAP);

    if (tap ? g_strv_length(arguments) > 1 : !*arguments)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "add takes either the badge's number or --tap, and then a name in quotes");
    if (name && option_given(OPTION_NAME))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Give the name once");
    return tap || !(option_given(OPTION_READER) || option_given(OPTION_TIMEOUT)) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "--reader and --timeout work only with --tap");
}

static gboolean store(Database *badges, const Badge *badge, GError **error)
{
    Changes changes = changes_begin(badges);
    g_autoptr(Badge) known = NULL;

    if (!key_check_not_random(&badge->key, error) ||
        !words_find(badges, &badge->key, &known, error))
        return FALSE;
    if (known) {
        g_autofree char *title = badge_title(known);

        return rfid_fail(
            error, RFID_ERROR_FAILED, "That is the badge %s%s", title,
            known->revoked ? ", which is revoked; \"rfid-gate edit --revive\" makes it valid again"
                           : " already; \"rfid-gate edit\" changes it");
    }
    changes_put(&changes, NULL, badge, NULL);
    return site_commit(&changes, error);
}

static gboolean run(char **arguments, GError **error)
{
    gboolean tap = option_given(OPTION_TAP);
    const char *name = tap || !*arguments ? *arguments : arguments[1];
    g_autoptr(Config) config = site_config();
    g_autoptr(Badge) badge = badge_new(&(Key){0});

    if (!check_usage(arguments, name, error) ||
        (name && !words_set(badge, FIELD_NAME, name, error)) ||
        !words_apply_options(badge, config, error) ||
        (!tap && !words_key(*arguments, &badge->key, error)))
        return FALSE;

    g_autoptr(Database) badges = site_open(config, &badges_format, error);

    if (!badges || (tap && !wait_for_tap(&badge->key, error)) || !store(badges, badge, error))
        return FALSE;
    words_report("Added", badge);
    return TRUE;
}

const Verb verb_add = {
    .name = "add",
    .arguments = "NUMBER|--tap [NAME]",
    .max_arguments = 2,
    .options = FOR_A_BADGE | WITH(TAP) | WITH(READER) | WITH(TIMEOUT),
    .summary = "Add a badge",
    .details =
        "A NUMBER with only digits is read as the number printed on the card. With a letter\n"
        "or 0x, it is read as hex.\n"
        "Without limits, the badge opens every door at all hours.",
    .example =
        "add 0040856634 \"Night cleaner\" --until 2030-06-30 --schedule \"Mon-Fri 22:00-02:00\"",
    .run = run,
};
