/* Publishes the listed readers: their scans, removals, presence and availability. */
#include "mqtt/readers.h"

#include "bridge/events.h"
#include "common/notation.h"
#include "mqtt/publish.h"
#include "output.h"

static const Entity scanner = {"tag", "scanner", "scan", "{{ value_json.tag }}", NULL, NULL};
static const Entity presence = {"binary_sensor", "presence", "presence", NULL, "Tag present", NULL};

struct Readers {
    const MqttConfig *config;
    Broker *broker;
    Follower *daemon;
    GHashTable *scanned; /* the paths of the tags that were a scan, and are still there */
};

static gboolean is_listed(const Readers *readers, const char *name)
{
    return g_strv_contains((const char *const *)readers->config->readers, name);
}

/* Only a reader that is ready has shown what it can do. */
static void publish_presence(Readers *readers, const Source *source, GVariant *ready)
{
    g_autofree const char **capabilities = NULL;
    g_autofree const char **tags = NULL;

    if (!ready || !g_variant_lookup(ready, "Capabilities", "^a&s", &capabilities) ||
        !g_variant_lookup(ready, "Tags", "^a&o", &tags)) {
        publish_entity(readers->broker, source, &presence, ENTITY_UNKNOWN);
        publish_state(readers->broker, source, presence.leaf, "OFF");
        return;
    }

    gboolean can_tell = g_strv_contains(capabilities, "presence");

    publish_entity(readers->broker, source, &presence, can_tell ? ENTITY_EXISTS : ENTITY_IS_ABSENT);
    publish_state(readers->broker, source, presence.leaf, !can_tell ? "" : *tags ? "ON" : "OFF");
}

static void publish_reader(Readers *readers, const char *name)
{
    const Source source = {readers->config, "reader", name};
    GVariant *properties = follower_properties(readers->daemon, name);
    gboolean is_ready = properties && g_str_equal(dict_text(properties, "State"), "ready");

    /* Presence is true whenever the reader is shown as online. */
    if (!is_ready)
        publish_state(readers->broker, &source, "status", OFFLINE);
    publish_entity(readers->broker, &source, &scanner, ENTITY_EXISTS);
    publish_presence(readers, &source, is_ready ? properties : NULL);
    if (is_ready)
        publish_state(readers->broker, &source, "status", ONLINE);
}

static void on_changed(const char *name, gpointer data)
{
    Readers *readers = data;

    for (char **listed = readers->config->readers; *listed; listed++)
        if (!name || g_str_equal(name, *listed))
            publish_reader(readers, *listed);
    if (!name) {
        g_hash_table_remove_all(readers->scanned);
        note_missing_sources(readers->daemon, "reader", readers->config->readers);
    }
}

/* A tag that has no number in the notation is given in hex. */
static char *format_tag(const char *id, const char *notation)
{
    g_autofree char *number = rfid_id_format(id, notation);
    GString *text = g_string_new(number ? number : id);

    for (gsize at = 2; g_str_equal(notation, NOTATION_DASHED) && at < text->len; at += 3)
        g_string_insert_c(text, (gssize)at, '-');
    return g_string_free(text, FALSE);
}

static JsonObject *new_event(const Readers *readers, const char *event, const char *reader,
                             const char *type, const char *id)
{
    g_autofree char *tag = format_tag(id, readers->config->notation);
    JsonObject *json = event_json_new(event);

    json_object_set_string_member(json, "reader", reader);
    json_object_set_string_member(json, "type", type);
    json_object_set_string_member(json, "id", id);
    json_object_set_string_member(json, "tag", tag);
    output_set_member(json, "notations", rfid_id_notations(id));
    return json;
}

/* Home Assistant would keep each random ID as a new tag. A missing detail counts against the tap.
 */
static gboolean is_scan(GVariant *details)
{
    gboolean initial = TRUE;

    g_variant_lookup(details, "initial", "b", &initial);
    return !initial && !dict_flag(details, "random-id") && details_are_recent(details);
}

static void on_signal(const char *name, const char *member, GVariant *arguments, gpointer data)
{
    Readers *readers = data;
    const Source source = {readers->config, "reader", name};
    g_autoptr(GVariant) details = NULL;
    g_autoptr(JsonObject) event = NULL;
    const char *path = NULL;
    const char *type = NULL;
    const char *id = NULL;

    if (!is_listed(readers, name) || !g_variant_is_of_type(arguments, G_VARIANT_TYPE("(ossa{sv})")))
        return;
    g_variant_get(arguments, "(&o&s&s@a{sv})", &path, &type, &id, &details);
    if (g_str_equal(member, "TagDetected") && is_scan(details)) {
        g_hash_table_add(readers->scanned, g_strdup(path));
        event = new_event(readers, "tag-detected", name, type, id);
        publish_event(readers->broker, &source, scanner.leaf, event);
    } else if (g_str_equal(member, "TagRemoved") && g_hash_table_remove(readers->scanned, path)) {
        event = new_event(readers, "tag-removed", name, type, id);
        json_object_set_string_member(event, "reason", dict_text(details, "reason"));
        publish_event(readers->broker, &source, "removal", event);
    }
}

Readers *readers_new(const MqttConfig *config, GDBusConnection *bus, Broker *broker)
{
    static const FollowerHandlers handlers = {on_changed, on_signal};
    Readers *readers = g_new(Readers, 1);

    *readers = (Readers){config, broker, follower_new(bus, &followed_readers, &handlers, readers),
                         g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    on_changed(NULL, readers);
    return readers;
}

void readers_free(Readers *readers)
{
    follower_free(readers->daemon);
    g_hash_table_unref(readers->scanned);
    g_free(readers);
}
