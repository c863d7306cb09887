/* A command with verbs: finds the verb, checks its arguments, runs it, and gives the status. */
#pragma once

#include "flags.h"

#define ANY_NUMBER G_MAXUINT

typedef struct {
    const char *name;
    const char *arguments; /* as the usage line shows them */
    guint min_arguments, max_arguments;
    guint options;
    const char *summary;
    const char *details;  /* may be NULL */
    const char *example;  /* what follows the program's name */
    const char *synonyms; /* what people may try instead, set apart by spaces; may be NULL */
    /*
     * RFID_ERROR_INVALID_ARGS is wrong usage. A verb that has told of its failure itself returns
     * FALSE and sets no error.
     */
    gboolean (*run)(char **arguments, GError **error);
} Verb;

typedef struct {
    const char *title;
    const Verb *verbs[10];
} VerbGroup;

typedef struct {
    const char *name;
    const char *introduction;
    const VerbGroup *groups; /* ends with one that has no title */
    const OptionSpec *options;
    guint option_count;
    guint help_option, version_option;
    guint for_any_verb;
    gboolean (*check_values)(GError **error);
} Program;

/* Tells of a failure on standard error, and returns the exit status. */
int program_run(const Program *program, char **argv);
