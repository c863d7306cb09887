/* The options of a method call. */
#include "daemon/engine/call.h"

#define LONGEST_TIMEOUT_MS 600000

/* An option has one type, whichever method takes it. */
static const struct {
    const char *key;
    const char *type;
} option_types[] = {
    {"baud", "u"},
    {"dry-run", "b"},
    {"encryption", "b"},
    {"encryption-seed", "s"},
    {"force", "b"},
    {"fresh", "b"},
    {"hitag2-password", "s"},
    {"hitag2-tag-password", "s"},
    {"name", "s"},
    {"password", "s"},
    {"polling-delay-ms", "u"},
    {"read", "b"},
    {"reader", "s"},
    {"required", "b"},
    {"rf", "b"},
    {"timeout-ms", "u"},
    {"token", "s"},
};

static const char *type_of(const char *key)
{
    for (guint i = 0; i < G_N_ELEMENTS(option_types); i++)
        if (g_str_equal(key, option_types[i].key))
            return option_types[i].type;
    g_return_val_if_reached("v");
}

gboolean rfid_call_check_options(const RfidCall *call, const char *known, GError **error)
{
    g_auto(GStrv) keys = g_strsplit(known ? known : "", " ", -1);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (gsize i = 0; i < g_variant_n_children(call->options); i++) {
        g_autoptr(GVariant) value = NULL;
        g_autofree char *key = NULL;

        g_variant_get_child(call->options, i, "{sv}", &key, &value);
        if (!g_strv_contains((const char *const *)keys, key)) {
            g_autofree char *list = g_strjoinv(", ", keys);

            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "There is no option \"%s\" here. The options are: %s.", key, list);
        }
        if (!g_variant_is_of_type(value, G_VARIANT_TYPE(type_of(key))))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The option %s must have the D-Bus type \"%s\", not \"%s\".", key,
                             type_of(key), g_variant_get_type_string(value));
        if (g_str_equal(key, "timeout-ms") && g_variant_get_uint32(value) > LONGEST_TIMEOUT_MS)
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The option timeout-ms can be %d at most.", LONGEST_TIMEOUT_MS);
        if (!g_hash_table_add(seen, g_strdup(key)))
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "The option %s is given twice. Give it once.", key);
    }
    return TRUE;
}

gboolean rfid_call_flag(const RfidCall *call, const char *key)
{
    gboolean value = FALSE;

    g_variant_lookup(call->options, key, "b", &value);
    return value;
}

const char *rfid_call_text(const RfidCall *call, const char *key)
{
    const char *value = NULL;

    g_variant_lookup(call->options, key, "&s", &value);
    return value;
}
