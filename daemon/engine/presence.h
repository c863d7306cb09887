/* Turns reads and misses into one arrival and one removal for each presentation. No I/O. */
#pragma once

#include "protocols/driver.h"

typedef struct {
    /* A tag of type 0 is one whose ID the reader withholds. */
    void (*arrived)(gpointer data, const RfidTag *tag, gboolean initial, gint64 time);
    void (*resized)(gpointer data, const RfidTag *tag);
    void (*left)(gpointer data, const RfidTag *tag, const char *reason);
} RfidPresenceListener;

typedef struct {
    gboolean present;
    RfidTag tag;
    gint64 last_seen;
    gboolean has_left; /* The reader has said so */
    guint misses;      /* Chances gone by since the tag was seen */
    RfidTag candidate;
    gint64 first_read; /* Of the candidate */
    guint streak;
    gint64 last_heard; /* Anything at all */
    guint silences;    /* Chances gone by since then */
} RfidChannel;

typedef struct {
    /* For the owner to set. */
    const RfidPresenceListener *listener;
    gpointer data;
    const RfidDriverClass *klass;
    guint confirm;  /* 0: the class's */
    gint64 removal; /* 0: the default for the class */

    /* Private. */
    gboolean initial;
    gint64 initial_until;
    RfidChannel channels[RFID_MAX_CHANNELS];
} RfidPresence;

void rfid_presence_seen(RfidPresence *presence, guint index, const RfidTag *tag, gint64 time);
void rfid_presence_missed(RfidPresence *presence, guint index, gint64 time);
/* For a reader that announces_removal. */
void rfid_presence_left(RfidPresence *presence, guint index);
/* When rfid_presence_tick() is next due. */
gint64 rfid_presence_deadline(const RfidPresence *presence);
void rfid_presence_tick(RfidPresence *presence, gint64 now);

/* We were not watching: whatever is found next may have been lying there. */
void rfid_presence_distrust(RfidPresence *presence, gint64 now);
/* The same, but only for a tag that is first read by this time. Later taps stay fresh. */
void rfid_presence_distrust_until(RfidPresence *presence, gint64 time);
/* The field is known to have been empty. */
void rfid_presence_trust(RfidPresence *presence);
/* Time spent on commands is not time unseen. */
void rfid_presence_excuse(RfidPresence *presence, gint64 from, gint64 to);
/* Removes the tags of these types at once, and any whose ID is withheld. */
void rfid_presence_drop(RfidPresence *presence, RfidTagTypes types, const char *reason);

/* Whether the field was seen empty, or a tag found in it, since the last distrust. */
gboolean rfid_presence_has_verdict(const RfidPresence *presence);
/* Whether further scans are needed to confirm an arrival or a removal. */
gboolean rfid_presence_is_in_doubt(const RfidPresence *presence);
/* Whether a tag is present, or has been read and awaits confirming. */
gboolean rfid_presence_has_anything(const RfidPresence *presence);
/* Whether the field is known to be empty, so that a further miss would tell nothing. */
gboolean rfid_presence_is_idle(const RfidPresence *presence);
