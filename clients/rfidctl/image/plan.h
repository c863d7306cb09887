/* Works out which pages a restore must write, from the file and from what the tag holds now. */
#pragma once

#include "image/image.h"

typedef struct {
    RfidPages user; /* written first */
    RfidPages
        special;    /* one run, written last and in one call, so that the daemon orders its pages */
    RfidPages same; /* the tag holds them already */
    RfidPages unread;   /* the file has no sure data for them */
    RfidPages left_out; /* they differ, and only --all would write them */
    guint8 data[RFID_MAX_PAGES * PAGE_BYTES];
} Plan;

/* Fails where the file is of another chip or size. */
gboolean plan_make(Plan *plan, Image *file, const Image *tag, gboolean all, GError **error);
