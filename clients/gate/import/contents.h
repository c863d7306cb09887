/* What the cells of a column hold. */
#pragma once

#include "import/sheet.h"

/* Whether the cell could be a badge's number; with `long_only`, not a year or a count too. */
gboolean contents_is_number(const char *cell, gboolean long_only);

/* The numbers in a cell such as "0040856634, 0030788590"; NULL unless it has several. */
GStrv contents_split_cards(const char *cell);

typedef enum {
    HOLDS_NOTHING,
    HOLDS_LONG_NUMBERS,
    HOLDS_SHORT_NUMBERS,
    HOLDS_DATES,
    HOLDS_STATUS, /* words such as "active" and "lost" */
    HOLDS_YES_OR_NO,
    HOLDS_NOTATIONS,
    HOLDS_DOORS,
    HOLDS_SCHEDULES,
    HOLDS_ADDRESSES,
    HOLDS_TEXT,
    HOLDS_COUNT,
} Holds;

/* By a sample of the filled cells. */
typedef struct {
    Holds holds; /* as most of them; a column of 0 and 1 holds yes or no */
    guint counts[HOLDS_COUNT];
    gboolean has_dates;   /* also if they are bare numbers, such as 20301231 */
    gboolean has_cards;   /* their form shows them to be cards' numbers, and not members' */
    gboolean counts_rows; /* 1, 2, 3 and so on */
} Contents;

Contents contents_of_column(const Sheet *sheet, guint first_row, int column,
                            const char *const *doors);
