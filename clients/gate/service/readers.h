/* Which of the daemon's readers are ready, and which of them tell when a tag leaves. */
#pragma once

#include "door-config.h"

#include <gio/gio.h>

typedef struct Readers Readers;

Readers *readers_new(GDBusConnection *bus, void (*changed)(gpointer data), gpointer data);
void readers_free(Readers *readers);

/* TRUE only if the reader is known not to tell when a tag leaves. */
gboolean readers_lacks_presence(const Readers *readers, const char *name);

/* The door's FaultCode as far as the readers go, or NULL. */
const char *readers_fault(const Readers *readers, const DoorConfig *door);
