/* Tags that come, go and swap, and the check on what the daemon reports of them. */
#pragma once

#include "tests/virtual/night.h"

typedef struct {
    Tag *tag;
    RfidTag name; /* As the daemon should call it */
    gint64 left_at;
    guint8 issued[MAX_PAGES][PAGE_BYTES];
    guint8 known[MAX_PAGES][PAGE_BYTES]; /* Its memory when it was last looked at */
    guint known_writes;
} Badge;

extern const RfidReaderListener field_listener;

void field_init(Spot *spot);
void field_clear(Spot *spot);
void field_tick(Spot *spot);
/* NULL for a tag that the daemon invented. */
Badge *field_find(const Spot *spot, const RfidTag *name);
gboolean field_is_ready(const Spot *spot);
/* Whether the tag that lies there is reported, where the reader can see that it does. */
gboolean field_is_known(const Spot *spot);
