/* Events as JSON, and those that a door's signals give. */
#pragma once

#include <json-glib/json-glib.h>

#define EVENT_DECIDED "decided"
#define EVENT_SESSION_ENDED "session-ended"

/* An object with the members "event" and "time". */
JsonObject *event_json_new(const char *event);

/*
 * The event for a signal of org.rfidd.Door1, or NULL. A decision gives none if it is old, or if it
 * is about a tag that nobody has just presented.
 */
JsonObject *door_event_new(const char *door, const char *member, GVariant *arguments);

/* The object on one line. */
char *json_object_to_line(JsonObject *json);
