/* Runs a port's blocking calls on another thread, one job at a time. */
#pragma once

#include <glib.h>

/* It starts as all zeros. */
typedef struct {
    void (*job)(gpointer data);
    gpointer data;
    int is_done; /* Atomic */
} RfidWorker;

/* Only while it is not busy. The job owns whatever it uses until rfid_worker_finish(). */
void rfid_worker_start(RfidWorker *worker, void (*job)(gpointer data), gpointer data);
gboolean rfid_worker_is_busy(const RfidWorker *worker);
/* The main loop wakes up when this becomes true. */
gboolean rfid_worker_is_done(const RfidWorker *worker);
/* If the job is done, the worker is no longer busy. Returns whether it was done. */
gboolean rfid_worker_finish(RfidWorker *worker);
