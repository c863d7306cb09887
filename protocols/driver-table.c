/* The list of drivers, and questions about their classes. */
#include "protocols/driver-table.h"

#include "common/error.h"
#include "protocols/auto.h"

extern const RfidDriverClass rfid_driver_rwd_qt, rfid_driver_tagtracer, rfid_driver_lf1s,
    rfid_driver_rdm6300, rfid_driver_rdm630, rfid_driver_id12, rfid_driver_parallax,
    rfid_driver_7941e;

/* auto asks in this order: "z" with flow control, "z" without, and only then an LF1S frame. */
const RfidDriverClass *const rfid_driver_table[] = {
    &rfid_driver_rwd_qt,   &rfid_driver_tagtracer,
    &rfid_driver_lf1s,     &rfid_driver_rdm6300,
    &rfid_driver_rdm630,   &rfid_driver_id12,
    &rfid_driver_parallax, &rfid_driver_7941e,
    &rfid_driver_auto,     NULL,
};

GStrv rfid_driver_names(void)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++)
        g_strv_builder_add(names, (*klass)->name);
    return g_strv_builder_end(names);
}

const RfidDriverClass *rfid_driver_find(const char *name, GError **error)
{
    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++)
        if (g_str_equal(name, (*klass)->name))
            return *klass;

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
        if (*klass != &rfid_driver_auto && rfid_driver_check_types(*klass, types, NULL))
            return TRUE;
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "No reader serves these types together: %s. Name fewer.", names);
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
    if (!klass->families)
        return TRUE;

    g_autoptr(GString) choices = g_string_new(NULL);
    for (const RfidTagTypes *family = klass->families; *family; family++) {
        g_autofree char *names = rfid_tag_types_format(*family);

        if (!(types & ~*family))
            return TRUE;
        g_string_append_printf(choices, "%s%s", choices->len ? "; " : "", names);
    }
    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "The %s serves one family of tags at a time. Choose within one of: %s.",
                     klass->title, choices->str);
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
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Name at least one tag type of: %s.",
                         known);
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
