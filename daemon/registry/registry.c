/* Keeps the running readers in step with the configuration, udev, the paths and adoptions. */
#include "daemon/clock.h"
#include "daemon/registry/registry-private.h"

#define LOOK_AGAIN_MS 1000

static gboolean on_timer(gpointer data)
{
    RfidRegistry *registry = data;

    registry->timer = 0;
    if (registry->roster->awaits_udev)
        rfid_ports_enumerate(registry->ports);
    rfid_registry_refresh(registry);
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
    rfid_registry_refresh(data);
}

static gboolean watch_paths(RfidRegistry *registry)
{
    GPtrArray *records = rfid_store_records(registry->world->store);
    g_autoptr(GPtrArray) paths = g_ptr_array_new();

    for (guint i = 0; i < registry->config->readers->len; i++)
        g_ptr_array_add(paths, ((RfidSpec *)registry->config->readers->pdata[i])->device);
    for (guint i = 0; i < records->len; i++) {
        const RfidRecord *record = records->pdata[i];

        if (record->adopted && !record->usb_model)
            g_ptr_array_add(paths, record->device);
    }
    return rfid_path_watch_set(registry->watch, paths);
}

static void renew_roster(RfidRegistry *registry)
{
    RfidRoster *previous = registry->roster;
    gboolean is_watched = watch_paths(registry);

    registry->roster = rfid_roster_make(registry->config, registry->ports,
                                        rfid_store_records(registry->world->store), previous);
    g_clear_pointer(&previous, rfid_roster_free);
    rfid_store_save(registry->world->store, NULL, NULL);
    if (!is_watched || registry->roster->awaits_udev)
        refresh_in(registry, LOOK_AGAIN_MS);
}

void rfid_registry_refresh(RfidRegistry *registry)
{
    g_clear_handle_id(&registry->timer, g_source_remove);
    if (!registry->is_stopping)
        renew_roster(registry);
    rfid_lines_follow(registry->lines, registry->is_stopping ? NULL : registry->roster);
    rfid_adoption_go_on(registry);
    registry->refreshed(registry->data);
}

RfidRegistry *rfid_registry_new(const RfidWorld *world, void (*refreshed)(gpointer data),
                                gpointer data)
{
    RfidRegistry *registry = g_new0(RfidRegistry, 1);

    registry->world = world;
    registry->refreshed = refreshed;
    registry->data = data;
    registry->ports = rfid_ports_new(on_changed, registry);
    registry->watch = rfid_path_watch_new(on_changed, registry);
    registry->lines = rfid_lines_new(world, refresh_in, registry);
    return registry;
}

void rfid_registry_free(RfidRegistry *registry)
{
    g_clear_handle_id(&registry->timer, g_source_remove);
    rfid_lines_free(registry->lines);
    rfid_path_watch_free(registry->watch);
    rfid_ports_free(registry->ports);
    g_clear_pointer(&registry->roster, rfid_roster_free);
    g_clear_pointer(&registry->config, rfid_config_free);
    g_free(registry);
}

void rfid_registry_configure(RfidRegistry *registry, RfidConfig *config, GPtrArray *flags)
{
    rfid_config_add_flags(config, flags, rfid_store_records(registry->world->store));
    g_clear_pointer(&registry->config, rfid_config_free);
    registry->config = config;
    rfid_registry_refresh(registry);
}

void rfid_registry_set_asleep(RfidRegistry *registry, gboolean asleep)
{
    rfid_lines_set_asleep(registry->lines, asleep);
    refresh_in(registry, 0);
}

gboolean rfid_registry_has_open_port(const RfidRegistry *registry)
{
    return !rfid_lines_are_closed(registry->lines);
}

void rfid_registry_stop(RfidRegistry *registry)
{
    registry->is_stopping = TRUE;
    rfid_registry_refresh(registry);
}

gboolean rfid_registry_has_stopped(const RfidRegistry *registry)
{
    return registry->is_stopping && rfid_lines_are_empty(registry->lines) &&
           !registry->changes.length;
}

gboolean rfid_registry_knows(const RfidRegistry *registry, const char *name)
{
    return rfid_roster_find_name(registry->roster, name) != NULL;
}

RfidCensus rfid_registry_census(const RfidRegistry *registry)
{
    RfidCensus census = {0};

    for (guint i = 0; i < registry->roster->entries->len; i++) {
        const RfidEntry *entry = registry->roster->entries->pdata[i];
        const RfidReader *reader = rfid_lines_find_reader(registry->lines, entry->spec->name);

        if (!reader)
            census.absent++;
        else if (rfid_reader_status(reader)->fault_code)
            census.faulty++;
        else if (g_str_equal(rfid_reader_status(reader)->state, "ready"))
            census.ready++;
        else
            census.other++;
    }
    return census;
}
