/* A reader, its tags and its serial line on one clock. Like the models, it does no I/O. */
#pragma once

#include "triggers.h"
#include "wire.h"

/* How the host has set up its port. */
typedef struct {
    guint baud;
    gboolean crtscts;
    gboolean open;
} HostPort;

typedef struct {
    void (*event)(const char *text, gpointer user_data);
    void (*trigger)(const Trigger *trigger, gpointer user_data);
    gpointer user_data;
} SimulationHooks;

typedef struct {
    Environment environment;
    Reader *reader;
    SimulationHooks hooks;
    gint64 now;
    gboolean powered;
    guint power_ups;
    gboolean tracing;

    HostPort host;
    Wire to_reader;
    Wire to_host;
    gboolean listening; /* when the byte now on its way to the reader began */
    GByteArray *batch;  /* what the bridge keeps until its latency timer runs out */
    gint64 batch_due;
    GByteArray *output; /* what has reached the host, for the caller to take */
    GRand *noise;

    GQueue triggers;
    guint last_trigger;

    guint opens;
    guint commands;
    guint bytes_received;
    guint bytes_lost;
    guint bytes_sent;
    GHashTable *command_counts; /* by name */
} Simulation;

Simulation *simulation_new(const ReaderClass *class, SimulationHooks hooks);
void simulation_free(Simulation *sim);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Simulation, simulation_free)

void simulation_power(Simulation *sim, gboolean on);
void simulation_host_opened(Simulation *sim);
void simulation_host_closed(Simulation *sim);
void simulation_host_wrote(Simulation *sim, const guint8 *bytes, gsize length);
/* Whether the bridge is keeping bytes back until CTS comes. */
gboolean simulation_holds_bytes(const Simulation *sim);

/* Bytes for the host that come from no reader model. */
void simulation_send(Simulation *sim, const guint8 *bytes, gsize length);
void simulation_send_noise(Simulation *sim, guint length);

gint64 simulation_deadline(const Simulation *sim);
/* Plays everything that is due up to that time, in order. */
void simulation_advance(Simulation *sim, gint64 until);
void simulation_describe(const Simulation *sim, GString *json);
