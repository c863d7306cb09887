/*
 * The card numbers in one column of a list. A number with several readings is read as a badge that
 * is already known, or else as most of the column's cells show.
 */
#pragma once

#include "model/badge-index.h"

typedef struct {
    const char *notation;     /* as the user or the format names it, or NULL */
    gboolean is_from_wiegand; /* a short number in it holds an ID's last 24 bits */
    gboolean has_facilities;  /* there is a column of facility codes */
    const BadgeIndex *known;
} NumberStyle;

/* One card's number, and what its row says about it. */
typedef struct {
    const char *text;
    const char *facility, *notation, *name; /* each may be empty */
    gboolean shuts_out;
} NumberCell;

typedef struct {
    Key key;
    const char *notation;
    gboolean is_by_known_badge; /* nothing but a known badge speaks for this reading */
} NumberRead;

typedef struct Numbers Numbers;

Numbers *numbers_new(const NumberStyle *style);
void numbers_free(Numbers *numbers);

/* Every cell must be counted before the first is read. */
void numbers_count(Numbers *numbers, const NumberCell *cell);
gboolean numbers_read(const Numbers *numbers, const NumberCell *cell, NumberRead *read,
                      GError **error);
