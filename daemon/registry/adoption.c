/* AddReader and RemoveReader: one change at a time, and none that could not be stored. */
#include "daemon/port/serial.h"
#include "daemon/registry/registry-private.h"
#include "protocols/driver-lookup.h"

#define MOST_WAITING 128

typedef struct Change Change;

struct Change {
    RfidRegistry *registry;
    RfidCall *call;
    gboolean (*make)(Change *change, GError **error);
    gboolean has_begun, is_stored;
    RfidRecord *record; /* NULL where nothing has to change */
    RfidChoices before;
    char *name; /* Of the reader that AddReader returns */
};

static GPtrArray *records_of(const Change *change)
{
    return rfid_store_records(change->registry->world->store);
}

static void choose(Change *change, RfidRecord *record, RfidChoices choices)
{
    change->record = record;
    change->before = rfid_record_swap_choices(record, choices);
}

static gboolean check_device(const char *device, const char *node, GError **error)
{
    if (!g_path_is_absolute(device))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "\"%s\" is not an absolute path, such as /dev/ttyUSB0.", device);
    if (!node)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s is absent, or hidden from rfidd. Plug the reader in; \"rfidctl "
                         "ports\" lists the ports.",
                         device);
    if (!rfid_serial_may_be_port(device))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "%s is not a serial port. \"rfidctl ports\" lists those that are.",
                         device);
    return TRUE;
}

static gboolean check_name(Change *change, const char *name, const RfidRecord *record,
                           GError **error)
{
    const RfidEntry *entry = rfid_roster_find_name(change->registry->roster, name);
    const RfidRecord *holder = rfid_record_find_name(records_of(change), name);

    if ((entry && entry->record != record) || (holder && holder != record && holder->adopted))
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "Another reader is named %s. Choose another name, or forget that one "
                         "first.",
                         name);
    return TRUE;
}

static gboolean adopt(Change *change, GError **error)
{
    RfidRegistry *registry = change->registry;
    const char *name = rfid_call_text(change->call, "name");
    const char *device, *driver;

    g_variant_get(change->call->arguments, "(&s&sa{sv})", &device, &driver, NULL);

    g_autofree char *node = rfid_device_node(device);
    const RfidDriverClass *klass = rfid_driver_find(driver, error);
    if (!klass || !check_device(device, node, error) ||
        (name && !rfid_spec_check_name(name, error)))
        return FALSE;

    const RfidEntry *entry = rfid_roster_find_node(registry->roster, node);
    if (entry && entry->source < RFID_SOURCE_ADOPTED) {
        change->name = g_strdup(entry->spec->name);
        return TRUE;
    }

    RfidPlace place = {device, node, rfid_ports_find(registry->ports, node), 0};
    if (!place.port && rfid_ports_will_describe(node))
        return rfid_fail(error, RFID_ERROR_BUSY, "udev is still setting up %s. Try again.", device);

    RfidRecord *record = rfid_identity_obtain(records_of(change), &place);
    if (!name)
        name = entry ? entry->spec->name : record->name;
    if (name && !check_name(change, name, record, error))
        return FALSE;
    change->name =
        name ? g_strdup(name) : rfid_roster_free_name(registry->roster, records_of(change));
    choose(change, record,
           (RfidChoices){g_strdup(change->name), klass, record->disabled, record->types});
    return TRUE;
}

static gboolean forget(Change *change, GError **error)
{
    static const char *const ways_out[] = {
        [RFID_SOURCE_CONFIG] = "the configuration or a --reader flag. Remove it there, and reload "
                               "rfidd",
        [RFID_SOURCE_UDEV] = "a udev rule that sets RFIDD_DRIVER. Remove the rule, and plug the "
                             "reader in again",
        [RFID_SOURCE_AUTO_PROBE] = "AutoProbe=true in the configuration. Turn that off, and reload "
                                   "rfidd",
    };
    const char *name;

    g_variant_get(change->call->arguments, "(&s)", &name);

    const RfidEntry *entry = rfid_roster_find_name(change->registry->roster, name);
    if (entry && entry->source != RFID_SOURCE_ADOPTED)
        return rfid_fail(error, RFID_ERROR_FAILED, "The reader %s comes from %s.", name,
                         ways_out[entry->source]);

    RfidRecord *record = entry ? entry->record : rfid_record_find_name(records_of(change), name);
    if (!record)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "No reader is named \"%s\". \"rfidctl ports\" lists them.", name);
    choose(change, record, (RfidChoices){0});
    return TRUE;
}

static void end(Change *change, const GError *error)
{
    g_autofree char *path = change->name ? rfid_reader_path(change->name) : NULL;

    g_queue_remove(&change->registry->changes, change);
    if (error)
        rfid_call_return_error(change->call, error);
    else
        rfid_call_return(change->call, path ? g_variant_new("(o)", path) : NULL);
    g_free(change->before.name);
    g_free(change->name);
    g_free(change);
}

static void on_saved(const GError *error, gpointer data)
{
    Change *change = data;
    RfidRegistry *registry = change->registry;

    if (error) {
        change->before = rfid_record_swap_choices(change->record, change->before);
        end(change, error);
    } else {
        change->is_stored = TRUE;
    }
    rfid_registry_refresh(registry);
}

static void begin(Change *change)
{
    g_autoptr(GError) error = NULL;

    change->has_begun = TRUE;
    if (change->registry->is_stopping)
        g_set_error_literal(&error, RFID_ERROR, RFID_ERROR_READER_LOST, RFID_STOPPING);
    if (error || !change->make(change, &error) || !change->record)
        end(change, error);
    else
        rfid_store_save(change->registry->world->store, on_saved, change);
}

void rfid_adoption_go_on(RfidRegistry *registry)
{
    for (Change *change; (change = g_queue_peek_head(&registry->changes));) {
        if (!change->has_begun)
            begin(change);
        else if (change->is_stored && rfid_lines_are_settled(registry->lines))
            end(change, NULL);
        else
            break;
    }
}

static void submit(RfidRegistry *registry, RfidCall *call, gboolean (*make)(Change *, GError **))
{
    if (registry->changes.length >= MOST_WAITING) {
        rfid_call_fail(call, RFID_ERROR_BUSY,
                       "%d readers are being added or removed. Wait for that.", MOST_WAITING);
        return;
    }

    Change *change = g_new0(Change, 1);
    *change = (Change){.registry = registry, .call = call, .make = make};
    g_queue_push_tail(&registry->changes, change);
    rfid_adoption_go_on(registry);
}

void rfid_registry_add_reader(RfidRegistry *registry, RfidCall *call)
{
    submit(registry, call, adopt);
}

void rfid_registry_remove_reader(RfidRegistry *registry, RfidCall *call)
{
    submit(registry, call, forget);
}
