/* Dates and times as people and spreadsheets write them. */
#pragma once

#include "model/boundary.h"

typedef enum {
    ORDER_UNKNOWN = 0,
    ORDER_DAY_FIRST = 1,
    ORDER_MONTH_FIRST = 2
} DateOrder;

/* How the dates of one file, or one command, are read. */
typedef struct {
    guint order;               /* the DateOrders that were given or seen; both is a contradiction */
    guint deciding, undecided; /* how many of the dates that need an order show one, and do not */
    gboolean is_given;         /* by --date-order */
    gboolean in_sheet; /* a spreadsheet adds 00:00:00 to dates, and may write a count of days */
} DateStyle;

/* Whether the text is a date, leaving aside bare numbers. */
gboolean date_is_likely(const char *text);

/* Learns the order from a date that can be read in only one. */
void date_survey(DateStyle *style, const char *text);

/* Nothing, "-", for an end "never" and its like, and in a sheet 0 give NO_START or NO_END. */
gboolean date_read(const DateStyle *style, const char *text, Edge edge, Boundary *boundary,
                   GError **error);
