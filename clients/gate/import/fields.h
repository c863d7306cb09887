/* Reads from a row all of a badge but its number: the name, the limits and the status. */
#pragma once

#include "import/import.h"

typedef struct Fields Fields;

/* `rows` holds the positions of the rows that have a card. */
Fields *fields_new(const Source *source, const GArray *rows, const DateStyle *dates);
void fields_free(Fields *fields);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fields, fields_free)

/* The cell of the first column that has the role; empty if there is none. */
const char *fields_cell(const Fields *fields, guint row, Role role);

char *fields_name(const Fields *fields, guint row);

gboolean fields_read(const Fields *fields, guint row, Imported *imported, GError **error);

/* The order of day and month that the dates show. */
guint fields_date_order(const Fields *fields);
