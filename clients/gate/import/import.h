/* The badges that have been read from files, and all that there is to say about them. */
#pragma once

#include "import/layout.h"
#include "model/badge-index.h"

#define IMPORT_MAX_MEBIBYTES 32
#define IMPORT_MAX_PROBLEMS 20

typedef struct {
    const char *notation, *encoding, *columns;  /* or NULL */
    const char *const *ignored, *const *sheets; /* or NULL */
    DateStyle dates;
    const char *const *doors;  /* those of the configuration */
    gboolean are_doors_unsure; /* the configuration has none, or has mistakes */
    gboolean is_sync;          /* nobody is watching, so less is left to a warning */
    const BadgeIndex *known;
} ImportOptions;

typedef struct {
    const char *file;
    const char *unit; /* "row" or "entry" */
    guint number;     /* 0 for the file as a whole */
} Place;

/* Each kind of file becomes a sheet, and all sheets become badges in the same way. */
typedef struct {
    Place place;
    const Sheet *sheet;
    Layout layout;
    const char *notation;       /* if the format fixes it */
    gboolean is_from_a_program; /* no spreadsheet has touched it */
    gboolean is_from_wiegand;   /* a short number holds an ID's last 24 bits */
} Source;

typedef struct {
    Badge *badge;
    guint fields;      /* a bit for each Field that the file gives */
    gboolean is_short; /* its row may have lost cells, so it must not lift a limit */
    char *why;         /* the cell that revokes it, in words; or NULL */
    Place place;
    KeyPlace order;
} Imported;

typedef struct {
    ImportOptions options;
    GPtrArray *badges;   /* of Imported */
    GPtrArray *readings; /* sentences on how the files were read */
    GPtrArray *warnings; /* and on what may be amiss */
    GPtrArray *problems; /* the first IMPORT_MAX_PROBLEMS */
    guint problem_count;
    guint first_problem_row; /* 0 if that problem is with a file as a whole */
    GPtrArray *limits;       /* a word for each column that limits access */
    GStringChunk *texts;
} Import;

Import *import_new(const ImportOptions *options);
void import_free(Import *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Import, import_free)

/* Drops badges that repeat, and complains of those that contradict each other. */
void import_finish(Import *import);

/* Complains if two rows for one badge say different things. */
void import_check_repeat(Import *import, const Imported *first, const Imported *again);

/* Adds a sentence to the readings or the warnings. */
void import_tell(GPtrArray *sentences, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Frees the error. */
void import_complain(Import *import, const Place *place, GError *error);

/* Such as "members.csv, row 7". */
char *import_describe(const Place *place);
