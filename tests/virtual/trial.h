/*
 * A damaged trial: the daemon's engine and operations against a simulated reader, on a virtual
 * clock. All chance comes from one seed, so a trial can be repeated exactly.
 */
#pragma once

#include "daemon/engine/line.h"
#include "simulator/simulation.h"

#define SECONDS(count) RFID_MS(1000 * (gint64)(count))
#define MOST_ANTENNAS 2

typedef struct {
    const char *name;
    const char *model;    /* The simulator's reader */
    const char *tags;     /* The types that are presented, with spaces between */
    const char *settings; /* The simulator's, as NAME=VALUE with spaces between */
    const char *driver;   /* NULL: the model's own */
    guint stations;       /* 0: one reader alone on its line */
    guint confirm;        /* Confirm= */
    gboolean is_slow;     /* It is not at factory settings, and need not be back in 2 s */
} Scenario;

typedef struct {
    const Scenario *scenario;
    guint32 seed;
    guint exchanges;         /* The trial ends after so many... */
    gint64 duration;         /* ...or, where this is not 0, after so long */
    guint one_in;            /* Of exchanges, how few are damaged; 0 for none */
    gboolean is_calm;        /* No stalls or outages, and tags are never snatched */
    gboolean has_no_clients; /* No clients */
    gboolean is_traced;
} Plan;

typedef struct {
    guint exchanges, damaged, outages, stalls, replugs, opens;
    guint presentations, arrivals;
    guint calls, reads, writes, failed_writes, pages_read, write_commands, torn_writes;
    guint eeprom_writes;
    gint64 slowest_recovery;

    /* What a wire with no checksum lets through. */
    guint invented_ids, misnamed, wrong_reads, stray_writes;
    guint strays_to_settings, strays_undone, strays_in_good_calls;
    guint strays_named, strays_unnamed, settings_left_changed; /* After calls that failed */

    guint violations; /* Of the invariants */
    guint digest;     /* Of everything that the daemon sent and said, and when */
} Totals;

/* One reader object, and the antenna that it stands for. */
typedef struct {
    int station;
    RfidProfile *profile;
    RfidReader *reader; /* NULL while it is unplugged */
    GArray *reported;   /* RfidTag: arrived and not left */
    GPtrArray *badges;  /* Badge */
    guint turn;
    Tag *lying;
    gint64 change_at;
} Antenna;

typedef struct {
    Plan plan;
    Totals totals;
    GRand *random;
    gint64 now;
    Simulation *sim;
    RfidLine *line;
    Antenna antennas[MOST_ANTENNAS];
    guint n_antennas;
    gboolean is_recovering; /* The line has cleared, and the reader is left in peace */
} Trial;

/* The functions that replace the daemon's clock and port take no context, so there is one trial at
 * a time. */
extern Trial trial;

Totals trial_run(const Plan *plan);

/* From low to high, both included. */
guint trial_roll(guint low, guint high);
gboolean trial_chance(guint one_in);
gint64 trial_after_ms(guint low, guint high);
gboolean trial_has_checksums(void);
void trial_trace(const char *format, ...) G_GNUC_PRINTF(1, 2);
void trial_digest(const void *bytes, gsize len);
void trial_violation(const char *format, ...) G_GNUC_PRINTF(1, 2);
