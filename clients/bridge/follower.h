/*
 * Follows the daemon's readers or the gate's doors: their properties and their signals. It carries
 * on across restarts, and believes only the program that owns the service's bus name.
 */
#pragma once

#include <gio/gio.h>

typedef struct {
    const char *program;
    const char *bus_name;
    const char *root; /* the object manager's path */
    const char *interface;
    const char *group; /* one that the bus policy lets in */
} Followed;

extern const Followed followed_readers, followed_doors;

/* An object's name is its property Name. */
typedef struct {
    /* The object came, changed or went. The name is NULL if the whole service came or went. */
    void (*changed)(const char *name, gpointer data);
    /* The object sent a signal of its interface. The arguments' types have not been checked. */
    void (*signal)(const char *name, const char *member, GVariant *arguments, gpointer data);
} FollowerHandlers;

typedef struct Follower Follower;

/* No handler is called before this has returned. */
Follower *follower_new(GDBusConnection *bus, const Followed *followed,
                       const FollowerHandlers *handlers, gpointer data);
void follower_free(Follower *follower);

/* Whether the service is running, and has listed its objects. */
gboolean follower_is_running(const Follower *follower);

/* The objects' names, in no order. Free only the list. */
GList *follower_names(const Follower *follower);

/* The names for a message: sorted, and with commas between them. */
char *follower_list_names(const Follower *follower);

/* The object's properties as a{sv}, or NULL if there is none. They last until the next change. */
GVariant *follower_properties(const Follower *follower, const char *name);

/* Calls a method that has no arguments, and logs a failure. The object must exist. */
void follower_call(Follower *follower, const char *name, const char *method);

/* A value in an a{sv}. If it is missing or has another type, they give "", FALSE and 0. */
const char *dict_text(GVariant *dict, const char *key);
gboolean dict_flag(GVariant *dict, const char *key);
guint64 dict_usec(GVariant *dict, const char *key);

/* Whether a signal's detail boottime-usec is within the last two seconds. */
gboolean details_are_recent(GVariant *details);
