/* The objects on the bus: the manager, the readers and their tags. */
#pragma once

#include "daemon/engine/reader.h"

typedef struct RfidObjects RfidObjects;

/* What an object path stands for. */
typedef struct {
    const char *path;
    RfidReader *reader;
    RfidTag tag; /* Of type 0 for a reader */
} RfidTarget;

typedef struct {
    /* Takes the invocation. */
    void (*called)(gpointer data, GDBusMethodInvocation *invocation);
    void (*detected)(gpointer data, const RfidTarget *tag, gboolean initial);
    void (*changed)(gpointer data);
} RfidObjectsListener;

/* Its data is an RfidObjects. */
extern const RfidReaderListener rfid_objects_reader_listener;

RfidObjects *rfid_objects_new(GDBusConnection *connection, const RfidObjectsListener *listener,
                              gpointer data);
/* Only once the readers have gone. */
void rfid_objects_free(RfidObjects *objects);

/* NULL for the manager, and where there is no such object. */
const RfidTarget *rfid_objects_find(const RfidObjects *objects, const char *path);
/* The tag that came last, on the reader of this name or with NULL on any. NULL where none is. */
const RfidTarget *rfid_objects_find_tag(const RfidObjects *objects, const char *reader);
void rfid_objects_for_each_queue(const RfidObjects *objects,
                                 void (*visit)(RfidQueue *queue, const char *client),
                                 const char *client);
