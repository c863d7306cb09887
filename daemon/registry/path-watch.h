/* Tells when one of some paths may have come or gone. */
#pragma once

#include <glib.h>

typedef struct RfidPathWatch RfidPathWatch;

RfidPathWatch *rfid_path_watch_new(void (*changed)(gpointer data), gpointer data);
void rfid_path_watch_free(RfidPathWatch *watch);

/*
 * To be called again after each change, before looking at the paths. FALSE where one cannot be
 * watched, and the caller has to look by itself now and then.
 */
gboolean rfid_path_watch_set(RfidPathWatch *watch, const GPtrArray *paths);
