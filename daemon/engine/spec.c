/* How one reader is to be run, whoever named it. */
#include "daemon/engine/spec.h"

#include "common/baud.h"
#include "common/error.h"
#include "protocols/auto.h"
#include "protocols/driver-lookup.h"

RfidSpec *rfid_spec_new(const char *name, const char *device, const RfidDriverClass *klass)
{
    RfidSpec *spec = g_new0(RfidSpec, 1);

    spec->name = g_strdup(name);
    spec->device = g_strdup(device);
    spec->klass = klass;
    spec->source = "config";
    return spec;
}

RfidSpec *rfid_spec_copy(const RfidSpec *spec)
{
    RfidSpec *copy = g_memdup2(spec, sizeof *spec);

    copy->name = g_strdup(spec->name);
    copy->device = g_strdup(spec->device);
    copy->file = g_strdup(spec->file);
    return copy;
}

gboolean rfid_spec_equal(const RfidSpec *a, const RfidSpec *b)
{
    return g_str_equal(a->name, b->name) && g_str_equal(a->device, b->device) &&
           a->klass == b->klass && a->types == b->types && a->station == b->station &&
           a->confirm == b->confirm && a->removal_ms == b->removal_ms && a->baud == b->baud &&
           memcmp(&a->switched_off, &b->switched_off, sizeof a->switched_off) == 0;
}

gboolean rfid_spec_can_share(const RfidSpec *a, const RfidSpec *b)
{
    return a->klass == b->klass && a->station && b->station && a->station != b->station;
}

gboolean rfid_spec_check_baud(const RfidDriverClass *klass, guint baud, GError **error)
{
    if (!klass->is_read_only && klass != &rfid_driver_auto)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "The %s always uses %u baud. A baud rate is only for read-only readers.",
                         klass->title, klass->baud);
    return rfid_baud_check(baud, error);
}

static char *number_or_default(guint number)
{
    return number ? g_strdup_printf("%u", number) : g_strdup("default");
}

char *rfid_spec_describe(const RfidSpec *spec)
{
    g_autofree char *types = spec->types ? rfid_tag_types_format(spec->types) : g_strdup("default");
    g_autofree char *confirm = number_or_default(spec->confirm);
    g_autofree char *removal = number_or_default(spec->removal_ms);
    g_autofree char *baud = number_or_default(spec->baud);
    g_autoptr(GPtrArray) switches = rfid_driver_switches(&rfid_driver_auto);
    GString *text = g_string_new(NULL);

    g_string_printf(text,
                    "[reader %s] Device=%s Driver=%s TagTypes=%s Station=%u Confirm=%s "
                    "RemovalMs=%s",
                    spec->name, spec->device, spec->klass->name, types, spec->station, confirm,
                    removal);
    for (guint i = 0; i < switches->len; i++) {
        const char *key = switches->pdata[i];

        g_string_append_printf(text, " %s=%s", key,
                               rfid_switches_contain(&spec->switched_off, key) ? "false" : "true");
    }
    g_string_append_printf(text, " Baud=%s", baud);
    return g_string_free(text, FALSE);
}

void rfid_spec_free(RfidSpec *spec)
{
    g_free(spec->name);
    g_free(spec->device);
    g_free(spec->file);
    g_free(spec);
}
