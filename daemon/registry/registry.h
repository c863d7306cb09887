/* Keeps the running readers in step with the configuration, udev, the paths and adoptions. */
#pragma once

#include "daemon/engine/reader.h"
#include "daemon/registry/config.h"
#include "daemon/system/notify.h"

typedef struct RfidRegistry RfidRegistry;

/* refreshed is called from the main loop when readers may have come or gone, or a port closed. */
RfidRegistry *rfid_registry_new(const RfidReaderContext *context, void (*refreshed)(gpointer data),
                                gpointer data);
/* Only once it has stopped, or before it was configured. */
void rfid_registry_free(RfidRegistry *registry);

/* Takes the configuration and puts it in force. flags has the RfidSpecs of --reader to add. */
void rfid_registry_configure(RfidRegistry *registry, RfidConfig *config, GPtrArray *flags);

void rfid_registry_set_asleep(RfidRegistry *registry, gboolean asleep);
gboolean rfid_registry_has_open_port(const RfidRegistry *registry);
void rfid_registry_stop(RfidRegistry *registry);
gboolean rfid_registry_has_stopped(const RfidRegistry *registry);

/* Whether a reader of that name is known, present or not. */
gboolean rfid_registry_knows(const RfidRegistry *registry, const char *name);
/* The USB adapter of the reader of that name, without its serial number, for a bug report. */
char *rfid_registry_describe_adapter(const RfidRegistry *registry, const char *name);
RfidReaderCounts rfid_registry_count_readers(const RfidRegistry *registry);

/* ListPorts, AddReader and RemoveReader. Each takes the call. */
void rfid_registry_list_ports(RfidRegistry *registry, RfidCall *call);
void rfid_registry_add_reader(RfidRegistry *registry, RfidCall *call);
void rfid_registry_remove_reader(RfidRegistry *registry, RfidCall *call);
