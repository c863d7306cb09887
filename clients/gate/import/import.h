/* Badges read from files of any kind that we take, before they meet the database. */
#pragma once

#include "model/badge.h"

#define IMPORT_MAX_MEBIBYTES 32
#define IMPORT_MAX_PROBLEMS 20

typedef struct {
    const char *notation, *encoding, *columns; /* or NULL */
    DateStyle dates;
    const char *const *doors; /* those of the configuration */
} ImportOptions;

typedef struct {
    const char *file;
    const char *unit; /* "row" or "entry" */
    guint number;     /* 0 for the file as a whole */
} Place;

typedef struct {
    Badge *badge;
    guint fields; /* a bit for each Field that the file gives */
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
} Import;

Import *import_new(const ImportOptions *options);
void import_free(Import *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Import, import_free)

/* The name must outlive the import. */
void import_read(Import *import, const char *file, GBytes *contents);

/* Drops badges that repeat, and complains of those that contradict each other. */
void import_finish(Import *import);

/* Adds a sentence to the readings or the warnings. */
void import_tell(GPtrArray *sentences, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Frees the error. */
void import_complain(Import *import, const Place *place, GError *error);
