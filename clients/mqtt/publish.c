/* Publishes for one reader or door: its states, its events, and its parts in Home Assistant. */
#include "mqtt/publish.h"

#include "bridge/events.h"
#include "output.h"

static void set_if_given(JsonObject *json, const char *member, const char *text)
{
    if (text)
        json_object_set_string_member(json, member, text);
}

static void set_and_free(JsonObject *json, const char *member, char *text)
{
    json_object_set_string_member(json, member, text);
    g_free(text);
}

static JsonObject *describe_device(const Source *source)
{
    g_autofree char *identifier = source_identifier(source, NULL);
    JsonObject *device = json_object_new();
    JsonArray *identifiers = json_array_new();

    json_array_add_string_element(identifiers, identifier);
    json_object_set_array_member(device, "identifiers", identifiers);
    set_and_free(device, "name",
                 g_strdup_printf("%s %s on %s", source->name, source->kind, source->config->node));
    set_and_free(device, "model", g_strconcat("rfidd ", source->kind, NULL));
    json_object_set_string_member(device, "sw_version", RFIDD_VERSION);
    return device;
}

/* A sensor is available while both the bridge and its reader or door are. */
static JsonArray *describe_availability(const Source *source)
{
    char *topics[] = {topic_of_node(source->config, "status"), topic_of_source(source, "status")};
    JsonArray *availability = json_array_new();

    for (guint i = 0; i < G_N_ELEMENTS(topics); i++) {
        JsonObject *entry = json_object_new();

        set_and_free(entry, "topic", topics[i]);
        json_array_add_object_element(availability, entry);
    }
    return availability;
}

static char *describe_entity(const Source *source, const Entity *entity)
{
    g_autoptr(JsonObject) json = json_object_new();
    gboolean is_scanner = g_str_equal(entity->component, "tag");

    set_and_free(json, is_scanner ? "topic" : "state_topic", topic_of_source(source, entity->leaf));
    set_if_given(json, "value_template", entity->value_template);
    set_if_given(json, "name", entity->title);
    set_if_given(json, "device_class", entity->device_class);
    json_object_set_object_member(json, "device", describe_device(source));
    if (!is_scanner) {
        set_and_free(json, "unique_id", source_identifier(source, entity->part));
        json_object_set_array_member(json, "availability", describe_availability(source));
        json_object_set_string_member(json, "availability_mode", "all");
    }
    /* Each decision counts, even if it is the same as the last, and its details are attributes. */
    if (g_str_equal(entity->leaf, "decision")) {
        json_object_set_boolean_member(json, "force_update", TRUE);
        set_and_free(json, "json_attributes_topic", topic_of_source(source, entity->leaf));
    }
    return json_object_to_line(json);
}

void publish_entity(Broker *broker, const Source *source, const Entity *entity, Existence existence)
{
    if (!source->config->discovery_prefix)
        return;

    g_autofree char *topic = topic_of_discovery(source, entity->component, entity->part);
    g_autofree char *payload = existence == ENTITY_EXISTS ? describe_entity(source, entity) : NULL;

    broker_retain(broker, topic, existence == ENTITY_IS_ABSENT ? "" : payload);
}

void publish_state(Broker *broker, const Source *source, const char *leaf, const char *payload)
{
    g_autofree char *topic = topic_of_source(source, leaf);

    broker_retain(broker, topic, payload);
}

void publish_event(Broker *broker, const Source *source, const char *leaf, JsonObject *event)
{
    g_autofree char *topic = topic_of_source(source, leaf);

    json_object_set_string_member(event, "node", source->config->node);

    g_autofree char *payload = json_object_to_line(event);

    broker_send_event(broker, topic, payload);
}

void note_missing_sources(const Follower *follower, const char *kind, char **listed)
{
    g_autofree char *present = follower_list_names(follower);

    for (char **name = listed; *name && follower_is_running(follower); name++)
        if (!follower_properties(follower, *name))
            note("There is no %s %s now, so it is offline. The %ss are: %s", kind, *name, kind,
                 *present ? present : "none");
}
