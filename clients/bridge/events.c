/* Events and a door's state, as JSON. */
#include "events.h"

#include "follower.h"

JsonObject *event_json_new(const char *event)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *time = g_date_time_format_iso8601(now);
    JsonObject *json = json_object_new();

    json_object_set_string_member(json, "event", event);
    json_object_set_string_member(json, "time", time);
    return json;
}

static JsonObject *new_event(const char *event, const char *door, GVariant *details)
{
    JsonObject *json = event_json_new(event);

    json_object_set_string_member(json, "door", door);
    json_object_set_string_member(json, "name", dict_text(details, "name"));
    return json;
}

static JsonObject *new_decision(const char *door, GVariant *arguments)
{
    static const char *const nobody_is_waiting[] = {"initial", "held", "stale", NULL};
    g_autoptr(GVariant) details = NULL;
    const char *decision = NULL;
    const char *reason = NULL;

    g_variant_get(arguments, "(&s&s@a{sv})", &decision, &reason, &details);
    if (g_strv_contains(nobody_is_waiting, reason) || !details_are_recent(details))
        return NULL;

    JsonObject *json = new_event("decided", door, details);

    json_object_set_string_member(json, "decision", decision);
    json_object_set_string_member(json, "reason", reason);
    json_object_set_string_member(json, "reader", dict_text(details, "reader"));
    return json;
}

static JsonObject *new_session_end(const char *door, GVariant *arguments)
{
    g_autoptr(GVariant) details = NULL;
    const char *cause = NULL;

    g_variant_get(arguments, "(&s@a{sv})", &cause, &details);

    JsonObject *json = new_event("session-ended", door, details);

    json_object_set_string_member(json, "cause", cause);
    json_object_set_int_member(json, "length-ms", dict_usec(details, "length-usec") / 1000);
    return json;
}

JsonObject *door_event_new(const char *door, const char *member, GVariant *arguments)
{
    const char *types = g_variant_get_type_string(arguments);

    if (g_str_equal(member, "Decided") && g_str_equal(types, "(ssa{sv})"))
        return new_decision(door, arguments);
    if (g_str_equal(member, "SessionEnded") && g_str_equal(types, "(sa{sv})"))
        return new_session_end(door, arguments);
    return NULL;
}

void door_add_state(JsonObject *json, GVariant *properties)
{
    static const char *const members[][2] = {{"door", "Name"},   {"mode", "Mode"},
                                             {"state", "State"}, {"contact", "Contact"},
                                             {"alarm", "Alarm"}, {"fault-code", "FaultCode"}};

    for (guint i = 0; i < G_N_ELEMENTS(members); i++)
        json_object_set_string_member(json, members[i][0], dict_text(properties, members[i][1]));
    json_object_set_boolean_member(json, "in-session", dict_flag(properties, "InSession"));
}

char *json_object_to_line(JsonObject *json)
{
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), json);

    return json_to_string(node, FALSE);
}
