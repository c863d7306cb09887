/* What a verb is. Each is defined in a file of its own under verbs/, and listed in main.c. */
#pragma once

#include "options.h"

#define ANY_NUMBER G_MAXUINT

typedef struct {
    const char *name;
    const char *arguments; /* as the usage line shows them */
    guint min_arguments, max_arguments;
    guint options;
    const char *summary;
    const char *details; /* may be NULL */
    const char *example; /* what follows "rfidctl" */
    /*
     * RFID_ERROR_INVALID_ARGS is wrong usage. A verb that has told of its failure itself returns
     * FALSE and sets no error.
     */
    gboolean (*run)(char **arguments, GError **error);
} Verb;

extern const Verb verb_list, verb_watch;
