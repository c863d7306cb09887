/* Tags that come, go and swap, and the check on what the daemon reports of them. */
#pragma once

#include "common/pages.h"
#include "tests/virtual/trial.h"

typedef struct {
    Tag *tag;
    RfidTag name; /* As the daemon should call it */
    gint64 left_at;
    guint8 issued[MAX_PAGES][PAGE_BYTES];
    guint8 known[MAX_PAGES][PAGE_BYTES]; /* Its memory when it was last looked at */
    RfidPages struck; /* Changed by a stray write, and not yet restored or reported */
    RfidPages torn;   /* Of those, the ones that hold half a write */
    guint8 unstruck[MAX_PAGES][PAGE_BYTES]; /* What they held before */
    guint known_writes;
} Badge;

extern const RfidReaderListener field_listener;

void field_init(Antenna *antenna);
void field_clear(Antenna *antenna);
void field_tick(Antenna *antenna);
/* NULL for a tag that the daemon invented. */
Badge *field_find(const Antenna *antenna, const RfidTag *name);
gboolean field_is_ready(const Antenna *antenna);
/* Whether the tag that lies there is reported, where the reader can see that it does. */
gboolean field_is_known(const Antenna *antenna);
