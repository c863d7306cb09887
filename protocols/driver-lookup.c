/* Finds drivers by name, auto included, and answers questions about them. */
#include "protocols/driver-lookup.h"

#include "common/error.h"
#include "protocols/auto.h"

GStrv rfid_driver_names(void)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++)
        g_strv_builder_add(names, (*klass)->name);
    g_strv_builder_add(names, rfid_driver_auto.name);
    return g_strv_builder_end(names);
}

const RfidDriverClass *rfid_driver_find(const char *name, GError **error)
{
    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++)
        if (g_str_equal(name, (*klass)->name))
            return *klass;
    if (g_str_equal(name, rfid_driver_auto.name))
        return &rfid_driver_auto;

    g_auto(GStrv) names = rfid_driver_names();
    g_autofree char *list = g_strjoinv(", ", names);
    g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                "There is no driver \"%s\". Use one of: %s.", name, list);
    return NULL;
}

static RfidTagTypes types_of(const RfidDriverClass *klass)
{
    RfidTagTypes types = klass->types;

    if (klass == &rfid_driver_auto)
        for (const RfidDriverClass *const *each = rfid_driver_table; *each; each++)
            types |= (*each)->types;
    return types;
}

static gboolean check_types_of_any(RfidTagTypes types, GError **error)
{
    g_autofree char *names = rfid_tag_types_format(types);

    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++)
        if (rfid_driver_check_types(*klass, types, NULL))
            return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "No reader supports these types together: %s. Name fewer types.", names);
}

gboolean rfid_driver_check_types(const RfidDriverClass *klass, RfidTagTypes types, GError **error)
{
    if (klass == &rfid_driver_auto)
        return check_types_of_any(types, error);
    if (types & ~klass->types) {
        g_autofree char *foreign = rfid_tag_types_format(types & ~klass->types);
        g_autofree char *known = rfid_tag_types_format(klass->types);

        return rfid_fail(error, RFID_ERROR_NOT_SUPPORTED, "The %s cannot read %s. Choose from: %s.",
                         klass->title, foreign, known);
    }
    return !klass->check_types || klass->check_types(types, error);
}

gboolean rfid_driver_parse_types(const RfidDriverClass *klass, const char *const *names,
                                 RfidTagTypes *types, GError **error)
{
    g_autofree char *known = rfid_tag_types_format(types_of(klass));

    *types = 0;
    for (; *names; names++) {
        RfidTagType type = rfid_tag_type_from_name(*names);

        if (!type)
            return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                             "There is no tag type \"%s\". Choose from: %s.", *names, known);
        *types |= type;
    }
    if (!*types)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "Name at least one of these tag types: %s.", known);
    return rfid_driver_check_types(klass, *types, error);
}

GStrv rfid_driver_capability_names(const RfidDriverClass *klass)
{
    /* In the order of RfidCapability's bits. */
    static const char *const words[] = {
        "presence", "read",      "write", "login",     "halt",       "beep",
        "led",      "field-off", "reset", "configure", "allow-list", "factory-reset",
    };
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (guint bit = 0; bit < G_N_ELEMENTS(words); bit++)
        if (klass->capabilities & 1 << bit)
            g_strv_builder_add(names, words[bit]);
    return g_strv_builder_end(names);
}

GPtrArray *rfid_driver_switches(const RfidDriverClass *klass)
{
    GPtrArray *keys = g_ptr_array_new();

    for (const RfidDriverClass *const *each = rfid_driver_table; *each; each++)
        if (klass == *each || klass == &rfid_driver_auto)
            for (const char *const *key = (*each)->switches; key && *key; key++)
                g_ptr_array_add(keys, (gpointer)*key);
    return keys;
}
