/* Publishes the listed doors: their state, alarms, decisions and availability. */
#include "mqtt/doors.h"

#include "bridge/events.h"
#include "mqtt/publish.h"

#define ON_IF(condition) "{{ 'ON' if " condition " else 'OFF' }}"

static const Entity entities[] = {
    {"binary_sensor", "lock", "state", ON_IF("value_json.state == 'unlocked'"), "Lock", "lock"},
    {"binary_sensor", "alarm", "state", ON_IF("value_json.alarm"), "Alarm", "problem"},
    {"binary_sensor", "fault", "state", ON_IF("value_json['fault-code']"), "Fault", "problem"},
    {"sensor", "decision", "decision", "{{ value_json.decision }}", "Last decision", NULL},
};

/* Home Assistant shows "None" as unknown. */
static const Entity contact = {
    "binary_sensor", "contact",
    "state",         "{{ {'open': 'ON', 'closed': 'OFF'}.get(value_json.contact, 'None') }}",
    "Door",          "door"};

struct Doors {
    const MqttConfig *config;
    Broker *broker;
    Follower *gate;
};

static void publish_door(Doors *doors, const char *name)
{
    const Source source = {doors->config, "door", name};
    GVariant *properties = follower_properties(doors->gate, name);
    g_autoptr(JsonObject) json = json_object_new();
    g_autofree char *state = NULL;

    /* It is retained, so the holder's name is not in it. */
    if (properties) {
        door_add_state(json, properties);
        state = json_object_to_line(json);
    }

    /* A contact that is broken for the moment looks like no contact, so it is never withdrawn. */
    gboolean has_contact = properties && !g_str_equal(dict_text(properties, "Contact"), "none");

    for (guint i = 0; i < G_N_ELEMENTS(entities); i++)
        publish_entity(doors->broker, &source, &entities[i], ENTITY_EXISTS);
    publish_entity(doors->broker, &source, &contact, has_contact ? ENTITY_EXISTS : ENTITY_UNKNOWN);
    publish_state(doors->broker, &source, "state", state);
    publish_state(doors->broker, &source, "status", properties ? ONLINE : OFFLINE);
}

static void on_changed(const char *name, gpointer data)
{
    Doors *doors = data;

    for (char **listed = doors->config->doors; *listed; listed++)
        if (!name || g_str_equal(name, *listed))
            publish_door(doors, *listed);
    if (!name)
        note_missing_sources(doors->gate, "door", doors->config->doors);
}

static void on_signal(const char *name, const char *member, GVariant *arguments, gpointer data)
{
    Doors *doors = data;
    const Source source = {doors->config, "door", name};
    g_autoptr(JsonObject) event = door_event_new(name, member, arguments);

    if (event && g_strv_contains((const char *const *)doors->config->doors, name))
        publish_event(doors->broker, &source,
                      g_str_equal(member, "Decided") ? "decision" : "session-end", event);
}

Doors *doors_new(const MqttConfig *config, GDBusConnection *bus, Broker *broker)
{
    static const FollowerHandlers handlers = {on_changed, on_signal};
    Doors *doors = g_new(Doors, 1);

    *doors = (Doors){config, broker, follower_new(bus, &followed_doors, &handlers, doors)};
    on_changed(NULL, doors);
    return doors;
}

void doors_free(Doors *doors)
{
    follower_free(doors->gate);
    g_free(doors);
}
