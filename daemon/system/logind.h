/* Hears from logind that the system is going to sleep, and makes it wait for us. */
#pragma once

#include <gio/gio.h>

typedef struct RfidLogind RfidLogind;

RfidLogind *rfid_logind_new(GDBusConnection *connection,
                            void (*changed)(gpointer data, gboolean asleep), gpointer data);
void rfid_logind_free(RfidLogind *logind);

/* No port is open: where the system is waiting for us, it may sleep now. */
void rfid_logind_allow_sleep(RfidLogind *logind);
