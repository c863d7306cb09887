/* The state file: every reader's profile, saved atomically and off the main loop. */
#pragma once

#include "daemon/state/profile.h"

typedef struct RfidStore RfidStore;

/* error is NULL once what was in the profiles at the call is on disk. */
typedef void (*RfidSaved)(const GError *error, gpointer data);

/* A file that cannot be read whole is logged, and is then never overwritten. */
RfidStore *rfid_store_open(const char *directory);
void rfid_store_free(RfidStore *store);

/* The RfidProfiles, to look at and to add to. They live as long as the store. */
GPtrArray *rfid_store_profiles(RfidStore *store);

/* saved may be NULL. It is called from the main loop, never from here. */
void rfid_store_save(RfidStore *store, RfidSaved saved, gpointer data);
/* Takes back the callbacks that have this data. */
void rfid_store_cancel(RfidStore *store, gpointer data);
