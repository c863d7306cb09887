/* The readers that there should be: who names each, what it is called, and where it is now. */
#include "daemon/registry/reader-list.h"

#include "common/baud.h"
#include "daemon/system/clock.h"
#include "daemon/system/log.h"
#include "protocols/auto.h"
#include "protocols/driver-lookup.h"

#define AT_ONCE RFID_MS(5000)

static const char *const source_names[] = {
    [RFID_SOURCE_CONFIG] = "config",
    [RFID_SOURCE_UDEV] = "udev",
    [RFID_SOURCE_ADOPTED] = "adopted",
    [RFID_SOURCE_AUTO_PROBE] = "auto-probe",
};

typedef struct {
    RfidReaderList *list;
    const RfidReaderList *previous;
    const RfidConfig *config;
    RfidPorts *ports;
    GPtrArray *profiles;
} Builder;

static void entry_free(RfidEntry *entry)
{
    rfid_spec_free(entry->spec);
    g_free(entry->node);
    g_free(entry);
}

const RfidEntry *rfid_reader_list_find_name(const RfidReaderList *list, const char *name)
{
    for (guint i = 0; list && i < list->entries->len; i++)
        if (g_strcmp0(((RfidEntry *)list->entries->pdata[i])->spec->name, name) == 0)
            return list->entries->pdata[i];
    return NULL;
}

const RfidEntry *rfid_reader_list_find_node(const RfidReaderList *list, const char *node)
{
    for (guint i = 0; node && i < list->entries->len; i++)
        if (g_strcmp0(((RfidEntry *)list->entries->pdata[i])->node, node) == 0)
            return list->entries->pdata[i];
    return NULL;
}

static const RfidEntry *find_profile(const RfidReaderList *list, const RfidProfile *profile)
{
    for (guint i = 0; list && profile && i < list->entries->len; i++)
        if (((RfidEntry *)list->entries->pdata[i])->profile == profile)
            return list->entries->pdata[i];
    return NULL;
}

static gboolean is_name_taken(gconstpointer data, const char *name)
{
    const Builder *builder = data;

    return rfid_reader_list_find_name(builder->list, name) ||
           rfid_profile_find_name(builder->profiles, name);
}

char *rfid_reader_list_free_name(const RfidReaderList *list, GPtrArray *profiles)
{
    return rfid_name_next_free(is_name_taken,
                               &(Builder){.list = (RfidReaderList *)list, .profiles = profiles});
}

G_GNUC_PRINTF(2, 3) static void warn_once(Builder *builder, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    char *text = g_strdup_vprintf(format, args);
    va_end(args);
    if (!builder->previous || !g_hash_table_contains(builder->previous->warnings, text))
        rfid_log(LOG_WARNING, "ports", NULL, "%s", text);
    g_hash_table_add(builder->list->warnings, text);
}

/* Takes the spec. */
static RfidEntry *add(Builder *builder, RfidSource source, RfidSpec *spec, const char *node,
                      RfidProfile *profile)
{
    RfidEntry *entry = g_new0(RfidEntry, 1);

    spec->source = source_names[source];
    *entry =
        (RfidEntry){.spec = spec, .source = source, .node = g_strdup(node), .profile = profile};
    g_ptr_array_add(builder->list->entries, entry);
    return entry;
}

static const RfidEntry *find_conflict(const RfidReaderList *list, const RfidSpec *spec,
                                      const char *node)
{
    for (guint i = 0; i < list->entries->len; i++) {
        const RfidEntry *other = list->entries->pdata[i];

        if (g_strcmp0(other->node, node) == 0 && !rfid_spec_can_share(other->spec, spec))
            return other;
    }
    return NULL;
}

static void add_configured(Builder *builder, const RfidSpec *spec)
{
    g_autofree char *node = rfid_device_node(spec->device);
    const RfidPort *port = node ? rfid_ports_find(builder->ports, node) : NULL;
    const RfidEntry *conflict = node ? find_conflict(builder->list, spec, node) : NULL;
    gboolean is_early = node && !port && rfid_ports_will_describe(node);

    builder->list->awaits_udev |= is_early;
    if (conflict)
        warn_once(builder,
                  "The readers %s and %s are both on %s, so %s is left out. Give each a port of "
                  "its own.",
                  conflict->spec->name, spec->name, node, spec->name);
    if (!node || conflict || is_early) {
        add(builder, RFID_SOURCE_CONFIG, rfid_spec_copy(spec), NULL, NULL);
        return;
    }

    RfidPlace place = {spec->device, node, port, spec->station};
    add(builder, RFID_SOURCE_CONFIG, rfid_spec_copy(spec), node,
        rfid_identity_obtain(builder->profiles, &place));
}

/* The profile's own name. If a stronger source has taken that name, a temporary one. */
static char *name_from_profile(Builder *builder, RfidProfile *profile)
{
    const RfidEntry *before = find_profile(builder->previous, profile);

    if (!profile->name) {
        profile->name = rfid_reader_list_free_name(builder->list, builder->profiles);
        profile->was_moved = TRUE;
    }
    if (!rfid_reader_list_find_name(builder->list, profile->name))
        return g_strdup(profile->name);

    char *name = before && !rfid_reader_list_find_name(builder->list, before->spec->name) &&
                         !rfid_profile_find_name(builder->profiles, before->spec->name)
                     ? g_strdup(before->spec->name)
                     : rfid_reader_list_free_name(builder->list, builder->profiles);
    warn_once(
        builder,
        "Two readers are named %s, so the reader on %s is called %s for now. Rename one of them.",
        profile->name, profile->device, name);
    return name;
}

static RfidEntry *add_named_by_profile(Builder *builder, RfidSource source,
                                       const RfidDriverClass *klass, const char *node,
                                       RfidProfile *profile, const char *device)
{
    g_autofree char *name = name_from_profile(builder, profile);
    RfidSpec *spec = rfid_spec_new(name, device, klass);

    spec->baud = source == RFID_SOURCE_ADOPTED ? profile->baud : 0;
    return add(builder, source, spec, node, profile);
}

static gboolean check_marked_name(Builder *builder, const RfidPort *port)
{
    g_autoptr(GError) error = NULL;

    if (!port->marked_name)
        return FALSE;
    if (!rfid_name_check(port->marked_name, &error))
        warn_once(builder, "The udev rule for %s: RFIDD_NAME: %s", port->device, error->message);
    else if (rfid_reader_list_find_name(builder->list, port->marked_name))
        warn_once(
            builder,
            "The udev rule for %s: RFIDD_NAME: Another reader is named %s. Rename one of them.",
            port->device, port->marked_name);
    else
        return TRUE;
    return FALSE;
}

static void add_marked(Builder *builder, const RfidPlace *place)
{
    const RfidPort *port = place->port;
    g_autoptr(GError) error = NULL;
    const RfidDriverClass *klass = rfid_driver_find(port->marked_driver, &error);
    guint baud = 0;

    if (!klass) {
        warn_once(builder, "The udev rule for %s: RFIDD_DRIVER: %s", port->device, error->message);
        return;
    }
    if (port->marked_baud && !(rfid_baud_parse(port->marked_baud, &baud, &error) &&
                               rfid_spec_check_baud(klass, baud, &error))) {
        warn_once(builder, "The udev rule for %s: RFIDD_BAUD: %s", port->device, error->message);
        return;
    }

    RfidProfile *profile = rfid_identity_obtain(builder->profiles, place);
    RfidEntry *entry =
        check_marked_name(builder, port)
            ? add(builder, RFID_SOURCE_UDEV, rfid_spec_new(port->marked_name, port->device, klass),
                  port->node, profile)
            : add_named_by_profile(builder, RFID_SOURCE_UDEV, klass, port->node, profile,
                                   port->device);
    entry->spec->baud = baud;
}

/* So that a newcomer cannot take the name of a reader that is running. */
static void add_if_marked_before(Builder *builder, const RfidPlace *place)
{
    if (place->port->marked_driver && builder->previous &&
        rfid_reader_list_find_node(builder->previous, place->node))
        add_marked(builder, place);
}

static void add_if_newly_marked(Builder *builder, const RfidPlace *place)
{
    if (place->port->marked_driver &&
        !(builder->previous && rfid_reader_list_find_node(builder->previous, place->node)))
        add_marked(builder, place);
}

static void add_if_adopted(Builder *builder, const RfidPlace *place)
{
    RfidProfile *profile =
        place->port->is_usb ? rfid_identity_find(builder->profiles, place) : NULL;

    if (profile && profile->adopted && !find_profile(builder->list, profile))
        add_named_by_profile(builder, RFID_SOURCE_ADOPTED, profile->adopted, place->node,
                             rfid_identity_obtain(builder->profiles, place), place->device);
}

static void add_to_probe(Builder *builder, const RfidPlace *place)
{
    RfidProfile *profile =
        place->port->is_usb ? rfid_identity_obtain(builder->profiles, place) : NULL;

    if (profile && !find_profile(builder->list, profile))
        add_named_by_profile(builder, RFID_SOURCE_AUTO_PROBE, &rfid_driver_auto, place->node,
                             profile, place->device);
}

static void for_each_free_port(Builder *builder, void (*consider)(Builder *, const RfidPlace *))
{
    GPtrArray *ports = rfid_ports_list(builder->ports);

    for (guint i = 0; i < ports->len; i++) {
        const RfidPort *port = ports->pdata[i];

        if (port->node && !rfid_reader_list_find_node(builder->list, port->node))
            consider(builder, &(RfidPlace){port->device, port->node, port, 0});
    }
}

static void add_other_adopted(Builder *builder)
{
    for (guint i = 0; i < builder->profiles->len; i++) {
        RfidProfile *profile = builder->profiles->pdata[i];

        if (!profile->adopted || find_profile(builder->list, profile))
            continue;

        g_autofree char *node = profile->usb_model ? NULL : rfid_device_node(profile->device);
        /* An absent one whose name is taken is most likely the reader that has taken it. */
        if (node ? !rfid_reader_list_find_node(builder->list, node)
                 : !rfid_reader_list_find_name(builder->list, profile->name))
            add_named_by_profile(builder, RFID_SOURCE_ADOPTED, profile->adopted, node, profile,
                                 profile->device);
    }
}

/* Marks and AutoProbe name only ports that are there, but their readers stay known. */
static void keep_if_departed(Builder *builder, const RfidEntry *old)
{
    gboolean is_still_named =
        old->source == RFID_SOURCE_UDEV ||
        (old->source == RFID_SOURCE_AUTO_PROBE && builder->config->auto_probe);
    const RfidPort *port = old->node ? rfid_ports_find(builder->ports, old->node) : NULL;
    gboolean lost_its_mark =
        port && rfid_identity_find(builder->profiles,
                                   &(RfidPlace){port->device, port->node, port, 0}) == old->profile;

    if (is_still_named && !lost_its_mark && !find_profile(builder->list, old->profile) &&
        !rfid_reader_list_find_name(builder->list, old->spec->name))
        add(builder, old->source, rfid_spec_copy(old->spec), NULL, old->profile);
}

static void track_plugging(RfidEntry *entry, const RfidReaderList *previous)
{
    const RfidEntry *old = rfid_reader_list_find_name(previous, entry->spec->name);
    const char *name = entry->spec->name, *driver = entry->spec->klass->name;

    if (entry->node) {
        entry->appeared_at = old && old->node ? old->appeared_at : rfid_now() * (previous != NULL);
    } else if (!old) {
        rfid_log(LOG_INFO, name, driver, "Waiting for %s", entry->spec->device);
    } else if (!old->node) {
        entry->left_at_once = old->left_at_once;
    } else {
        entry->left_at_once =
            old->profile->usb_model && old->appeared_at && rfid_now() - old->appeared_at < AT_ONCE;
        rfid_log(entry->left_at_once ? LOG_WARNING : LOG_INFO, name, driver, "%s is gone.%s",
                 old->spec->device, entry->left_at_once ? " " RFID_VANISHED_HINT : "");
    }
}

RfidReaderList *rfid_reader_list_make(const RfidConfig *config, RfidPorts *ports,
                                      GPtrArray *profiles, const RfidReaderList *previous)
{
    RfidReaderList *list = g_new0(RfidReaderList, 1);
    Builder builder = {list, previous, config, ports, profiles};

    list->entries = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free);
    list->warnings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    rfid_ports_look(ports);
    rfid_identity_note_twins(profiles, ports);

    for (guint i = 0; i < config->readers->len; i++)
        add_configured(&builder, config->readers->pdata[i]);
    for_each_free_port(&builder, add_if_marked_before);
    for_each_free_port(&builder, add_if_newly_marked);
    for_each_free_port(&builder, add_if_adopted);
    add_other_adopted(&builder);
    if (config->auto_probe)
        for_each_free_port(&builder, add_to_probe);
    for (guint i = 0; previous && i < previous->entries->len; i++)
        keep_if_departed(&builder, previous->entries->pdata[i]);

    for (guint i = 0; i < list->entries->len; i++)
        track_plugging(list->entries->pdata[i], previous);
    return list;
}

void rfid_reader_list_free(RfidReaderList *list)
{
    g_ptr_array_unref(list->entries);
    g_hash_table_unref(list->warnings);
    g_free(list);
}
