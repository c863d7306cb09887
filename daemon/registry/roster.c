/* The readers that there should be: who names each, what it is called, and where it is now. */
#include "daemon/registry/roster.h"

#include "daemon/clock.h"
#include "daemon/log.h"
#include "protocols/auto.h"
#include "protocols/driver-lookup.h"

#define AT_ONCE RFID_MS(5000)

typedef struct {
    RfidRoster *roster;
    const RfidRoster *previous;
    const RfidConfig *config;
    RfidPorts *ports;
    GPtrArray *records;
} Making;

static void entry_free(RfidEntry *entry)
{
    rfid_spec_free(entry->spec);
    g_free(entry->node);
    g_free(entry);
}

const RfidEntry *rfid_roster_find_name(const RfidRoster *roster, const char *name)
{
    for (guint i = 0; roster && i < roster->entries->len; i++)
        if (g_strcmp0(((RfidEntry *)roster->entries->pdata[i])->spec->name, name) == 0)
            return roster->entries->pdata[i];
    return NULL;
}

const RfidEntry *rfid_roster_find_node(const RfidRoster *roster, const char *node)
{
    for (guint i = 0; node && i < roster->entries->len; i++)
        if (g_strcmp0(((RfidEntry *)roster->entries->pdata[i])->node, node) == 0)
            return roster->entries->pdata[i];
    return NULL;
}

static const RfidEntry *find_record(const RfidRoster *roster, const RfidRecord *record)
{
    for (guint i = 0; roster && record && i < roster->entries->len; i++)
        if (((RfidEntry *)roster->entries->pdata[i])->record == record)
            return roster->entries->pdata[i];
    return NULL;
}

char *rfid_roster_free_name(const RfidRoster *roster, GPtrArray *records)
{
    for (guint number = 0;; number++) {
        g_autofree char *name = g_strdup_printf("reader%u", number);

        if (!rfid_roster_find_name(roster, name) && !rfid_record_find_name(records, name))
            return g_steal_pointer(&name);
    }
}

G_GNUC_PRINTF(2, 3) static void complain(Making *making, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    char *text = g_strdup_vprintf(format, args);
    va_end(args);
    if (!making->previous || !g_hash_table_contains(making->previous->complaints, text))
        rfid_log(LOG_WARNING, "ports", NULL, "%s", text);
    g_hash_table_add(making->roster->complaints, text);
}

/* Takes the spec. */
static RfidEntry *enter(Making *making, RfidSource source, RfidSpec *spec, const char *node,
                        RfidRecord *record)
{
    RfidEntry *entry = g_new0(RfidEntry, 1);

    *entry = (RfidEntry){.spec = spec, .source = source, .node = g_strdup(node), .record = record};
    g_ptr_array_add(making->roster->entries, entry);
    return entry;
}

static const RfidEntry *find_rival(const RfidRoster *roster, const RfidSpec *spec, const char *node)
{
    for (guint i = 0; i < roster->entries->len; i++) {
        const RfidEntry *other = roster->entries->pdata[i];

        if (g_strcmp0(other->node, node) == 0 && !rfid_spec_can_share(other->spec, spec))
            return other;
    }
    return NULL;
}

static void enter_configured(Making *making, const RfidSpec *spec)
{
    g_autofree char *node = rfid_device_node(spec->device);
    const RfidPort *port = node ? rfid_ports_find(making->ports, node) : NULL;
    const RfidEntry *rival = node ? find_rival(making->roster, spec, node) : NULL;
    gboolean is_early = node && !port && rfid_ports_will_describe(node);

    making->roster->awaits_udev |= is_early;
    if (rival)
        complain(making,
                 "The readers %s and %s are both on %s, so %s is left out. Give each a port of "
                 "its own.",
                 rival->spec->name, spec->name, node, spec->name);
    if (!node || rival || is_early) {
        enter(making, RFID_SOURCE_CONFIG, rfid_spec_copy(spec), NULL, NULL);
        return;
    }

    RfidPlace place = {spec->device, node, port, spec->station};
    enter(making, RFID_SOURCE_CONFIG, rfid_spec_copy(spec), node,
          rfid_identity_obtain(making->records, &place));
}

/* The record's own name. Where a stronger source has taken that, one that lasts while it does. */
static char *name_from_record(Making *making, RfidRecord *record)
{
    const RfidEntry *before = find_record(making->previous, record);

    if (!record->name)
        record->name = rfid_roster_free_name(making->roster, making->records);
    if (!rfid_roster_find_name(making->roster, record->name))
        return g_strdup(record->name);

    char *name = before && !rfid_roster_find_name(making->roster, before->spec->name) &&
                         !rfid_record_find_name(making->records, before->spec->name)
                     ? g_strdup(before->spec->name)
                     : rfid_roster_free_name(making->roster, making->records);
    complain(making, "Two readers are named %s, so the one on %s is %s for now. Rename one.",
             record->name, record->device, name);
    return name;
}

static void enter_named_by_record(Making *making, RfidSource source, const RfidDriverClass *klass,
                                  const char *node, RfidRecord *record, const char *device)
{
    g_autofree char *name = name_from_record(making, record);

    enter(making, source, rfid_spec_new(name, device, klass), node, record);
}

static gboolean check_marked_name(Making *making, const RfidPort *port)
{
    g_autoptr(GError) error = NULL;

    if (!port->marked_name)
        return FALSE;
    if (!rfid_spec_check_name(port->marked_name, &error))
        complain(making, "The udev rule for %s: RFIDD_NAME: %s", port->device, error->message);
    else if (rfid_roster_find_name(making->roster, port->marked_name))
        complain(making,
                 "The udev rule for %s: RFIDD_NAME: Another reader is named %s. Rename one.",
                 port->device, port->marked_name);
    else
        return TRUE;
    return FALSE;
}

static void enter_marked(Making *making, const RfidPlace *place)
{
    const RfidPort *port = place->port;
    g_autoptr(GError) error = NULL;
    const RfidDriverClass *klass = rfid_driver_find(port->marked_driver, &error);

    if (!klass) {
        complain(making, "The udev rule for %s: RFIDD_DRIVER: %s", port->device, error->message);
        return;
    }

    RfidRecord *record = rfid_identity_obtain(making->records, place);
    if (check_marked_name(making, port))
        enter(making, RFID_SOURCE_UDEV, rfid_spec_new(port->marked_name, port->device, klass),
              port->node, record);
    else
        enter_named_by_record(making, RFID_SOURCE_UDEV, klass, port->node, record, port->device);
}

/* So that a newcomer cannot take the name of a reader that is running. */
static void enter_if_marked_before(Making *making, const RfidPlace *place)
{
    if (place->port->marked_driver && making->previous &&
        rfid_roster_find_node(making->previous, place->node))
        enter_marked(making, place);
}

static void enter_if_newly_marked(Making *making, const RfidPlace *place)
{
    if (place->port->marked_driver &&
        !(making->previous && rfid_roster_find_node(making->previous, place->node)))
        enter_marked(making, place);
}

static void enter_if_adopted(Making *making, const RfidPlace *place)
{
    RfidRecord *record = place->port->is_usb ? rfid_identity_find(making->records, place) : NULL;

    if (record && record->adopted && !find_record(making->roster, record))
        enter_named_by_record(making, RFID_SOURCE_ADOPTED, record->adopted, place->node,
                              rfid_identity_obtain(making->records, place), place->device);
}

static void enter_to_probe(Making *making, const RfidPlace *place)
{
    RfidRecord *record = place->port->is_usb ? rfid_identity_obtain(making->records, place) : NULL;

    if (record && !find_record(making->roster, record))
        enter_named_by_record(making, RFID_SOURCE_AUTO_PROBE, &rfid_driver_auto, place->node,
                              record, place->device);
}

static void for_each_free_port(Making *making, void (*consider)(Making *, const RfidPlace *))
{
    GPtrArray *list = rfid_ports_list(making->ports);

    for (guint i = 0; i < list->len; i++) {
        const RfidPort *port = list->pdata[i];

        if (port->node && !rfid_roster_find_node(making->roster, port->node))
            consider(making, &(RfidPlace){port->device, port->node, port, 0});
    }
}

static void enter_other_adopted(Making *making)
{
    for (guint i = 0; i < making->records->len; i++) {
        RfidRecord *record = making->records->pdata[i];

        if (!record->adopted || find_record(making->roster, record))
            continue;

        g_autofree char *node = record->usb_model ? NULL : rfid_device_node(record->device);
        /* An absent one whose name is taken is most likely the reader that has taken it. */
        if (node ? !rfid_roster_find_node(making->roster, node)
                 : !rfid_roster_find_name(making->roster, record->name))
            enter_named_by_record(making, RFID_SOURCE_ADOPTED, record->adopted, node, record,
                                  record->device);
    }
}

/* Marks and AutoProbe name only ports that are there, but their readers stay known. */
static void keep_if_departed(Making *making, const RfidEntry *old)
{
    gboolean is_still_named = old->source == RFID_SOURCE_UDEV ||
                              (old->source == RFID_SOURCE_AUTO_PROBE && making->config->auto_probe);
    const RfidPort *port = old->node ? rfid_ports_find(making->ports, old->node) : NULL;
    gboolean lost_its_mark =
        port && rfid_identity_find(making->records,
                                   &(RfidPlace){port->device, port->node, port, 0}) == old->record;

    if (is_still_named && !lost_its_mark && !find_record(making->roster, old->record) &&
        !rfid_roster_find_name(making->roster, old->spec->name))
        enter(making, old->source, rfid_spec_copy(old->spec), NULL, old->record);
}

static void follow_comings_and_goings(RfidEntry *entry, const RfidRoster *previous)
{
    const RfidEntry *old = rfid_roster_find_name(previous, entry->spec->name);
    const char *name = entry->spec->name, *driver = entry->spec->klass->name;

    if (entry->node) {
        entry->appeared_at = old && old->node ? old->appeared_at : rfid_now() * (previous != NULL);
    } else if (!old) {
        rfid_log(LOG_INFO, name, driver, "Waiting for %s", entry->spec->device);
    } else if (!old->node) {
        entry->left_at_once = old->left_at_once;
    } else {
        entry->left_at_once =
            old->record->usb_model && old->appeared_at && rfid_now() - old->appeared_at < AT_ONCE;
        rfid_log(entry->left_at_once ? LOG_WARNING : LOG_INFO, name, driver, "%s is gone.%s",
                 old->spec->device, entry->left_at_once ? " " RFID_VANISHED_HINT : "");
    }
}

RfidRoster *rfid_roster_make(const RfidConfig *config, RfidPorts *ports, GPtrArray *records,
                             const RfidRoster *previous)
{
    RfidRoster *roster = g_new0(RfidRoster, 1);
    Making making = {roster, previous, config, ports, records};

    roster->entries = g_ptr_array_new_with_free_func((GDestroyNotify)entry_free);
    roster->complaints = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    rfid_ports_look(ports);
    rfid_identity_note_twins(records, ports);

    for (guint i = 0; i < config->readers->len; i++)
        enter_configured(&making, config->readers->pdata[i]);
    for_each_free_port(&making, enter_if_marked_before);
    for_each_free_port(&making, enter_if_newly_marked);
    for_each_free_port(&making, enter_if_adopted);
    enter_other_adopted(&making);
    if (config->auto_probe)
        for_each_free_port(&making, enter_to_probe);
    for (guint i = 0; previous && i < previous->entries->len; i++)
        keep_if_departed(&making, previous->entries->pdata[i]);

    for (guint i = 0; i < roster->entries->len; i++)
        follow_comings_and_goings(roster->entries->pdata[i], previous);
    return roster;
}

void rfid_roster_free(RfidRoster *roster)
{
    g_ptr_array_unref(roster->entries);
    g_hash_table_unref(roster->complaints);
    g_free(roster);
}
