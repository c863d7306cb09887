/* A debounced GPIO input. Its failures go to the status. */
#pragma once

#include "door-config.h"

typedef enum {
    INPUT_UNKNOWN, /* not read yet, missing, failed or too noisy */
    INPUT_INACTIVE,
    INPUT_ACTIVE,
} InputLevel;

/* `began_usec` is the monotonic time of the first edge of this change. */
typedef void (*InputChanged)(InputLevel old, InputLevel new, gint64 began_usec, gpointer data);

typedef struct InputLine InputLine;

/* `role` names the input in the status, as in "exit button". */
InputLine *input_line_new(const DoorConfig *door, const InputConfig *input, const char *role,
                          InputChanged changed, gpointer data);
void input_line_free(InputLine *line);

/* Tries again to take a line that has failed. */
void input_line_review(InputLine *line);

/* Names a trouble that the caller has found in the status, until the level changes. */
void input_line_report(InputLine *line, const char *trouble);
