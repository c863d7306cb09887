/* Events and a door's state, as JSON. */
#pragma once

#include <json-glib/json-glib.h>

/* An object with the members "event" and "time". */
JsonObject *event_json_new(const char *event);

/*
 * The event for a signal of org.rfidd.Door1, or NULL. A decision gives none if it is old, or if it
 * is about a tag that nobody has just presented.
 */
JsonObject *door_event_new(const char *door, const char *member, GVariant *arguments);

/* Adds members for those properties of a door that say nothing of a person. */
void door_add_state(JsonObject *json, GVariant *properties);

/* The object on one line. */
char *json_object_to_line(JsonObject *json);
