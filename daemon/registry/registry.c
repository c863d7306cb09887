/* Keeps the running readers in step with the configuration, udev, the paths and adoptions. */
#include "daemon/registry/registry.h"

#include "daemon/registry/adoption.h"
#include "daemon/registry/listing.h"
#include "daemon/registry/path-watch.h"
#include "daemon/system/clock.h"

#define LOOK_AGAIN_MS 1000

struct RfidRegistry {
    void (*refreshed)(gpointer data);
    gpointer data;
    RfidConfig *config;
    RfidInventory inventory;
    RfidPathWatch *watch;
    RfidAdoptions adoptions;
    guint timer;
    gint64 refresh_at;
};

static void refresh(RfidRegistry *registry);

static gboolean on_timer(gpointer data)
{
    RfidRegistry *registry = data;

    registry->timer = 0;
    if (registry->inventory.list->awaits_udev)
        rfid_ports_enumerate(registry->inventory.ports);
    refresh(registry);
    return G_SOURCE_REMOVE;
}

static void refresh_in(gpointer data, guint ms)
{
    RfidRegistry *registry = data;
    gint64 time = rfid_now() + RFID_MS(ms);

    if (registry->timer && registry->refresh_at <= time)
        return;
    g_clear_handle_id(&registry->timer, g_source_remove);
    registry->refresh_at = time;
    registry->timer = g_timeout_add(ms, on_timer, registry);
}

/* At once, before a line can open a node that has become another adapter's. */
static void on_changed(gpointer data)
{
    refresh(data);
}

static gboolean watch_paths(RfidRegistry *registry)
{
    GPtrArray *profiles = rfid_store_profiles(registry->inventory.store);
    g_autoptr(GPtrArray) paths = g_ptr_array_new();

    for (guint i = 0; i < registry->config->readers->len; i++)
        g_ptr_array_add(paths, ((RfidSpec *)registry->config->readers->pdata[i])->device);
    for (guint i = 0; i < profiles->len; i++) {
        const RfidProfile *profile = profiles->pdata[i];

        if (profile->adopted && !profile->usb_model)
            g_ptr_array_add(paths, profile->device);
    }
    return rfid_path_watch_set(registry->watch, paths);
}

static void save_if_moved(RfidStore *store)
{
    GPtrArray *profiles = rfid_store_profiles(store);

    for (guint i = 0; i < profiles->len; i++) {
        RfidProfile *profile = profiles->pdata[i];

        if (profile->was_moved)
            rfid_store_save(store, NULL, NULL);
        profile->was_moved = FALSE;
    }
}

static void renew_list(RfidRegistry *registry)
{
    RfidReaderList *previous = registry->inventory.list;
    gboolean is_watched = watch_paths(registry);

    registry->inventory.list =
        rfid_reader_list_make(registry->config, registry->inventory.ports,
                              rfid_store_profiles(registry->inventory.store), previous);
    g_clear_pointer(&previous, rfid_reader_list_free);
    save_if_moved(registry->inventory.store);
    if (!is_watched || registry->inventory.list->awaits_udev)
        refresh_in(registry, LOOK_AGAIN_MS);
}

static void refresh(RfidRegistry *registry)
{
    g_clear_handle_id(&registry->timer, g_source_remove);
    if (!registry->inventory.is_stopping)
        renew_list(registry);
    rfid_lines_follow(registry->inventory.lines,
                      registry->inventory.is_stopping ? NULL : registry->inventory.list);
    rfid_adoptions_continue(&registry->adoptions);
    registry->refreshed(registry->data);
}

RfidRegistry *rfid_registry_new(const RfidReaderContext *context, void (*refreshed)(gpointer data),
                                gpointer data)
{
    RfidRegistry *registry = g_new0(RfidRegistry, 1);

    registry->inventory.store = context->store;
    registry->adoptions =
        (RfidAdoptions){.inventory = &registry->inventory, .changed = on_changed, .data = registry};
    registry->refreshed = refreshed;
    registry->data = data;
    registry->inventory.ports = rfid_ports_new(on_changed, registry);
    registry->watch = rfid_path_watch_new(on_changed, registry);
    registry->inventory.lines = rfid_lines_new(context, refresh_in, registry);
    return registry;
}

void rfid_registry_free(RfidRegistry *registry)
{
    g_clear_handle_id(&registry->timer, g_source_remove);
    rfid_lines_free(registry->inventory.lines);
    rfid_path_watch_free(registry->watch);
    rfid_ports_free(registry->inventory.ports);
    g_clear_pointer(&registry->inventory.list, rfid_reader_list_free);
    g_clear_pointer(&registry->config, rfid_config_free);
    g_free(registry);
}

void rfid_registry_configure(RfidRegistry *registry, RfidConfig *config, GPtrArray *flags)
{
    rfid_config_add_flags(config, flags, rfid_store_profiles(registry->inventory.store));
    g_clear_pointer(&registry->config, rfid_config_free);
    registry->config = config;
    refresh(registry);
}

void rfid_registry_set_asleep(RfidRegistry *registry, gboolean asleep)
{
    rfid_lines_set_asleep(registry->inventory.lines, asleep);
    refresh_in(registry, 0);
}

gboolean rfid_registry_has_open_port(const RfidRegistry *registry)
{
    return !rfid_lines_are_closed(registry->inventory.lines);
}

void rfid_registry_stop(RfidRegistry *registry)
{
    registry->inventory.is_stopping = TRUE;
    refresh(registry);
}

gboolean rfid_registry_has_stopped(const RfidRegistry *registry)
{
    return registry->inventory.is_stopping && rfid_lines_are_empty(registry->inventory.lines) &&
           rfid_adoptions_are_idle(&registry->adoptions);
}

gboolean rfid_registry_knows(const RfidRegistry *registry, const char *name)
{
    return rfid_reader_list_find_name(registry->inventory.list, name) != NULL;
}

char *rfid_registry_describe_adapter(const RfidRegistry *registry, const char *name)
{
    const RfidEntry *entry = rfid_reader_list_find_name(registry->inventory.list, name);
    const char *node = entry ? entry->node : NULL;
    const RfidPort *port = node ? rfid_ports_find(registry->inventory.ports, node) : NULL;

    if (!port || !port->is_usb)
        return g_strdup_printf("%s (not USB)", node ? node : "unknown");

    const char *words[] = {port->vendor_id, port->product_id, port->vendor, port->product,
                           port->kernel_driver};
    for (guint i = 0; i < G_N_ELEMENTS(words); i++)
        words[i] = words[i] ? words[i] : "?";
    return g_strdup_printf("%s:%s %s %s (%s)", words[0], words[1], words[2], words[3], words[4]);
}

RfidReaderCounts rfid_registry_count_readers(const RfidRegistry *registry)
{
    RfidReaderCounts counts = {0};

    for (guint i = 0; i < registry->inventory.list->entries->len; i++) {
        const RfidEntry *entry = registry->inventory.list->entries->pdata[i];
        const RfidReader *reader =
            rfid_lines_find_reader(registry->inventory.lines, entry->spec->name);

        if (!reader)
            counts.absent++;
        else if (rfid_reader_status(reader)->fault_code)
            counts.faulty++;
        else if (g_str_equal(rfid_reader_status(reader)->state, "ready"))
            counts.ready++;
        else
            counts.other++;
    }
    return counts;
}

void rfid_registry_list_ports(RfidRegistry *registry, RfidCall *call)
{
    rfid_call_return(call, rfid_list_ports(&registry->inventory));
}

void rfid_registry_add_reader(RfidRegistry *registry, RfidCall *call)
{
    rfid_adoptions_add(&registry->adoptions, call);
}

void rfid_registry_remove_reader(RfidRegistry *registry, RfidCall *call)
{
    rfid_adoptions_remove(&registry->adoptions, call);
}
