/* The door that the screen shows, as events. */
#include "screen/door.h"

#include "bridge/events.h"
#include "bridge/follower.h"
#include "common/boottime.h"
#include "output.h"

struct Door {
    Follower *gate;
    const char *wanted;
    DoorHandler handler;
    gpointer data;
    gboolean is_missing; /* the gate runs, and has no door that we can show */
};

/* The door's properties, or NULL. The gate takes a door's name in either case. */
static GVariant *find(const Door *door)
{
    g_autoptr(GList) names = follower_names(door->gate);

    for (GList *link = names; link; link = link->next)
        if (door->wanted ? g_ascii_strcasecmp(link->data, door->wanted) == 0 : !names->next)
            return follower_properties(door->gate, link->data);
    return NULL;
}

static gboolean is_shown(const Door *door, const char *name)
{
    GVariant *properties = find(door);

    return properties && g_str_equal(dict_text(properties, "Name"), name);
}

static void add_properties(JsonObject *json, GVariant *properties)
{
    guint64 ends = dict_usec(properties, "EndsUsec");
    guint64 now = rfid_boottime_usec();

    door_add_state(json, properties);
    json_object_set_string_member(json, "holder", dict_text(properties, "Holder"));
    json_object_set_int_member(json, "session-ms", dict_usec(properties, "SessionUsec") / 1000);
    if (ends)
        json_object_set_int_member(json, "remaining-ms", (MAX(ends, now) - now) / 1000);
    else
        json_object_set_null_member(json, "remaining-ms");
}

JsonObject *door_state(const Door *door)
{
    g_autoptr(GVariant) none = g_variant_ref_sink(g_variant_new("a{sv}", NULL));
    GVariant *properties = find(door);
    JsonObject *json = event_json_new("state");

    add_properties(json, properties ? properties : none);
    if (!properties)
        json_object_set_string_member(json, "fault-code",
                                      follower_is_running(door->gate) ? "no-door" : "gate");
    return json;
}

static void note_missing(const Door *door)
{
    g_autofree char *list = follower_list_names(door->gate);

    if (!*list)
        note("The gate has no door");
    else if (door->wanted)
        note("The gate has no door %s. Set Door= in screen.conf to one of: %s", door->wanted, list);
    else
        note("The gate has several doors. Set Door= in screen.conf to one of: %s", list);
}

static void on_changed(const char *name, gpointer data)
{
    Door *door = data;
    gboolean was_missing = door->is_missing;

    door->is_missing = follower_is_running(door->gate) && !find(door);
    if (door->is_missing && !was_missing)
        note_missing(door);
    if (!name || door->is_missing != was_missing || is_shown(door, name)) {
        g_autoptr(JsonObject) state = door_state(door);

        door->handler(state, door->data);
    }
}

static void on_signal(const char *name, const char *member, GVariant *arguments, gpointer data)
{
    Door *door = data;
    g_autoptr(JsonObject) event =
        is_shown(door, name) ? door_event_new(name, member, arguments) : NULL;

    if (event)
        door->handler(event, door->data);
}

gboolean door_call(Door *door, const char *method)
{
    GVariant *properties = find(door);

    if (!properties || !dict_flag(properties, "InSession"))
        return FALSE;
    follower_call(door->gate, dict_text(properties, "Name"), method);
    return TRUE;
}

Door *door_new(GDBusConnection *bus, const char *name, DoorHandler handler, gpointer data)
{
    static const FollowerHandlers handlers = {on_changed, on_signal};
    Door *door = g_new(Door, 1);

    *door = (Door){follower_new(bus, &followed_doors, &handlers, door), name, handler, data, FALSE};
    return door;
}

void door_free(Door *door)
{
    follower_free(door->gate);
    g_free(door);
}
