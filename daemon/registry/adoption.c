/* AddReader and RemoveReader. They run one at a time, and are undone if they cannot be stored. */
#include "daemon/registry/adoption.h"

#include "daemon/port/serial.h"
#include "protocols/driver-lookup.h"

#define MOST_WAITING 128

typedef struct Change Change;

struct Change {
    RfidAdoptions *adoptions;
    const RfidInventory *inventory;
    RfidCall *call;
    gboolean (*make)(Change *change, GError **error);
    gboolean has_begun, is_stored;
    RfidProfile *profile; /* NULL where nothing has to change */
    RfidChoices before;
    char *name; /* Of the reader that AddReader returns */
};

static GPtrArray *profiles_of(const Change *change)
{
    return rfid_store_profiles(change->inventory->store);
}

static void choose(Change *change, RfidProfile *profile, RfidChoices choices)
{
    change->profile = profile;
    change->before = rfid_profile_swap_choices(profile, choices);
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
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, RFID_NOT_SERIAL_FORMAT, device);
    return TRUE;
}

static gboolean check_name(Change *change, const char *name, const RfidProfile *profile,
                           GError **error)
{
    const RfidEntry *entry = rfid_reader_list_find_name(change->inventory->list, name);
    const RfidProfile *holder = rfid_profile_find_name(profiles_of(change), name);

    if ((entry && entry->profile != profile) || (holder && holder != profile && holder->adopted))
        return rfid_fail(
            error, RFID_ERROR_INVALID_ARGS,
            "Another reader is named %s. Choose another name, or forget that reader first.", name);
    return TRUE;
}

static gboolean adopt(Change *change, GError **error)
{
    const RfidInventory *inventory = change->inventory;
    const char *name = rfid_call_text(change->call, "name");
    const char *device, *driver;

    g_variant_get(change->call->arguments, "(&s&sa{sv})", &device, &driver, NULL);

    g_autofree char *node = rfid_device_node(device);
    const RfidDriverClass *klass = rfid_driver_find(driver, error);
    if (!klass || !check_device(device, node, error) || (name && !rfid_name_check(name, error)))
        return FALSE;

    guint baud = 0;
    if (g_variant_lookup(change->call->options, "baud", "u", &baud) &&
        !rfid_spec_check_baud(klass, baud, error))
        return FALSE;

    const RfidEntry *entry = rfid_reader_list_find_node(inventory->list, node);
    if (entry && entry->source < RFID_SOURCE_ADOPTED) {
        change->name = g_strdup(entry->spec->name);
        return TRUE;
    }

    RfidPlace place = {device, node, rfid_ports_find(inventory->ports, node), 0};
    if (!place.port && rfid_ports_will_describe(node))
        return rfid_fail(error, RFID_ERROR_BUSY, "udev is still setting up %s. Try again.", device);

    RfidProfile *profile = rfid_identity_obtain(profiles_of(change), &place);
    if (!name)
        name = entry ? entry->spec->name : profile->name;
    if (name && !check_name(change, name, profile, error))
        return FALSE;
    change->name =
        name ? g_strdup(name) : rfid_reader_list_free_name(inventory->list, profiles_of(change));
    choose(change, profile,
           (RfidChoices){g_strdup(change->name), klass, profile->disabled, profile->types, baud,
                         profile->found});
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

    const RfidEntry *entry = rfid_reader_list_find_name(change->inventory->list, name);
    if (entry && entry->source != RFID_SOURCE_ADOPTED)
        return rfid_fail(error, RFID_ERROR_FAILED, "The reader %s comes from %s.", name,
                         ways_out[entry->source]);

    RfidProfile *profile =
        entry ? entry->profile : rfid_profile_find_name(profiles_of(change), name);
    if (!profile)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, RFID_UNKNOWN_READER_FORMAT, name);
    choose(change, profile, (RfidChoices){0});
    return TRUE;
}

static void end(Change *change, const GError *error)
{
    g_autofree char *path = change->name ? rfid_reader_path(change->name) : NULL;

    g_queue_remove(&change->adoptions->changes, change);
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
    RfidAdoptions *adoptions = change->adoptions;

    if (error) {
        change->before = rfid_profile_swap_choices(change->profile, change->before);
        end(change, error);
    } else {
        change->is_stored = TRUE;
    }
    adoptions->changed(adoptions->data);
}

static void begin(Change *change)
{
    g_autoptr(GError) error = NULL;

    change->has_begun = TRUE;
    if (change->inventory->is_stopping)
        g_set_error_literal(&error, RFID_ERROR, RFID_ERROR_READER_LOST, RFID_STOPPING);
    if (error || !change->make(change, &error) || !change->profile)
        end(change, error);
    else
        rfid_store_save(change->inventory->store, on_saved, change);
}

void rfid_adoptions_continue(RfidAdoptions *adoptions)
{
    for (Change *change; (change = g_queue_peek_head(&adoptions->changes));) {
        if (!change->has_begun)
            begin(change);
        else if (change->is_stored && rfid_lines_are_settled(adoptions->inventory->lines))
            end(change, NULL);
        else
            break;
    }
}

static void submit(RfidAdoptions *adoptions, RfidCall *call, gboolean (*make)(Change *, GError **))
{
    if (adoptions->changes.length >= MOST_WAITING) {
        rfid_call_fail(
            call, RFID_ERROR_BUSY,
            "%d readers are already being added or removed. Try again when that is done.",
            MOST_WAITING);
        return;
    }

    Change *change = g_new0(Change, 1);
    *change = (Change){
        .adoptions = adoptions, .inventory = adoptions->inventory, .call = call, .make = make};
    g_queue_push_tail(&adoptions->changes, change);
    rfid_adoptions_continue(adoptions);
}

void rfid_adoptions_add(RfidAdoptions *adoptions, RfidCall *call)
{
    submit(adoptions, call, adopt);
}

void rfid_adoptions_remove(RfidAdoptions *adoptions, RfidCall *call)
{
    submit(adoptions, call, forget);
}

gboolean rfid_adoptions_are_idle(const RfidAdoptions *adoptions)
{
    return adoptions->changes.length == 0;
}
