/* Reaching the daemon, and saying why it cannot be reached. */
#pragma once

#include "common/error.h"

#include <gio/gio.h>

#define BUS_NAME "org.rfidd"
#define MANAGER_PATH "/org/rfidd"
#define MANAGER_INTERFACE "org.rfidd.Manager1"
#define READER_INTERFACE "org.rfidd.Reader1"
#define RWD_QT_INTERFACE "org.rfidd.RwdQt1"
#define TAG_INTERFACE "org.rfidd.Tag1"
#define NDEF_INTERFACE "org.rfidd.Ndef1"
#define MEMORY_INTERFACE "org.rfidd.Memory1"
#define OBJECT_MANAGER_INTERFACE "org.freedesktop.DBus.ObjectManager"
#define PROPERTIES_INTERFACE "org.freedesktop.DBus.Properties"

/* The group that the bus policy lets in. */
#define BUS_GROUP "rfid"

GDBusConnection *reach_bus(gboolean session, GError **error);

/* Turns the failure of a call to that object into a sentence for the user. */
void reach_explain(GError *failure, const char *path, gboolean session, GError **error);
