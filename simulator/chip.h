/* What each chip lets a reader do to its memory: locks, one-way bits and passwords. */
#pragma once

#include "settings.h"
#include "tag.h"

/* Hitag S page 1, in air order. */
enum {
    HITAG_S_CON0,
    HITAG_S_CON1,
    HITAG_S_CON2,
};

enum {
    CON1_AUTHENTICATE = 0x80,
    CON1_TALK_FIRST_MODE = 0x0C,
    CON1_LCON = 0x02,
    CON1_LKP = 0x01,
};

/* A configuration page as the chip obeys it now. */
const guint8 *chip_config(const Tag *tag, const Settings *settings, guint page);
/* Whether it is configured into a mode that none of these readers speaks. */
gboolean chip_locked_out(const Tag *tag, const Settings *settings);
gboolean chip_login(Tag *tag, const guint8 *password);
gboolean chip_read(const Tag *tag, const Settings *settings, guint page, guint8 *data);
/* Whether a read gives zeros in place of this page's contents. */
gboolean chip_hides(const Tag *tag, const Settings *settings, guint page);
gboolean chip_write(Tag *tag, const Settings *settings, guint page, const guint8 *data);
