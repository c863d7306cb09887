/* The first few of the rows or badges that a warning is about, and how many there are. */
#pragma once

#include <glib.h>

#define MENTIONS_TO_NAME 10

/* It starts as zeros. */
typedef struct {
    GString *text;
    guint count;
} Mentions;

/* Counts one more. Returns whether it is among the first, and so needs a mentions_name(). */
gboolean mentions_add(Mentions *mentions);
void mentions_name(Mentions *mentions, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* If there are any, adds the sentence "`before`: a, b and 5 more. `after`". Clears them. */
void mentions_tell(Mentions *mentions, GPtrArray *sentences, const char *before, const char *after);
