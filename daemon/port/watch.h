/* Waits in the main loop for a port's input, its worker and its wake time. */
#pragma once

#include "daemon/port/worker.h"

typedef struct {
    /* The owner sets these. The times are those of rfid_now(). */
    void (*run)(gpointer data);
    gpointer data;
    const RfidWorker *worker; /* Causes runs while it is done */
    gint64 wake_at;           /* Causes one run, and is then G_MAXINT64, which means never */
    gint64 rest_until;        /* Before this time, input causes no run */

    /* The owner only reads these. */
    GPollFD poll; /* The descriptor, and during a run its events */
    gboolean is_in_epoll, is_due;
} RfidWatch;

/* Starts with no descriptor. The struct must not move until it is stopped. */
void rfid_watch_start(RfidWatch *watch);
/* May be called during any watch's run. */
void rfid_watch_stop(RfidWatch *watch);
/* With -1, the old descriptor is not touched again. That must come before it is closed. */
void rfid_watch_set_fd(RfidWatch *watch, int fd);
