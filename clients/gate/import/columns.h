/* Where in a sheet the badges are: the separator, the header, and each column's role. */
#pragma once

#include "import/roles.h"
#include "import/sheet.h"

typedef struct {
    int columns[ROLE_NONE]; /* -1 for none */
    int header;             /* its row, or -1 */
    guint first_row;
    guint width; /* a row with more has a separator too many */
} Layout;

/* One with no header and no column. */
Layout layout_new(void);

Role layout_role(const Layout *layout, int column);

/* Reads CSV with whichever separator makes the most sense of it. */
Sheet *columns_read_sheet(const char *text, GError **error);

/* `given` is the value of --columns, or NULL. `doors` are those of the configuration. */
gboolean columns_find(const Sheet *sheet, const char *given, const char *const *doors,
                      Layout *layout, GError **error);

/* Its heading in quotes, or else its number. */
char *columns_name(const Sheet *sheet, const Layout *layout, int column);

/* The layout as --columns would take it. */
char *columns_option(const Sheet *sheet, const Layout *layout);
