/* Where in a sheet the badges are, and what each column is for. */
#include "import/layout.h"

#include "common/excerpt.h"

#include <string.h>

const char *const role_words[] = {"-",    "number",   "facility", "notation", "name",       "first",
                                  "last", "source",   "from",     "until",    "paid-until", "doors",
                                  "door", "schedule", "status",   "active",   "revoked",    NULL};

G_STATIC_ASSERT(G_N_ELEMENTS(role_words) == ROLE_COUNT + 1);

gboolean role_limits(Role role)
{
    return role >= ROLE_FROM;
}

gboolean role_repeats(Role role)
{
    return role == ROLE_NONE || role == ROLE_NUMBER ||
           (role_limits(role) && role != ROLE_DOORS && role != ROLE_SCHEDULE);
}

void layout_init(Layout *layout)
{
    *layout = (Layout){.header = -1, .width = SHEET_MAX_COLUMNS};
}

int layout_column(const Layout *layout, Role role)
{
    for (int column = 0; column < SHEET_MAX_COLUMNS; column++)
        if (layout->roles[column] == role)
            return column;
    return -1;
}

const char *layout_heading(const Layout *layout, const Sheet *sheet, int column)
{
    return layout->header < 0 ? "" : sheet_cell(sheet, layout->header, column);
}

char *layout_name(const Layout *layout, const Sheet *sheet, int column)
{
    const char *heading = layout_heading(layout, sheet, column);

    return *heading ? g_strdup_printf("\"%s\"", rfid_excerpt(heading).text)
                    : g_strdup_printf("column %d", column + 1);
}

/* A number stands in for a heading that a shell would act on, or that is not this column's alone.
 */
char *layout_ignore_option(const Layout *layout, const Sheet *sheet, int column)
{
    const char *heading = layout_heading(layout, sheet, column);
    gboolean is_usable = *heading && *heading != '-' && strlen(heading) <= RFID_EXCERPT_BYTES &&
                         !strpbrk(heading, "\"\\$`!%");

    for (const char *at = heading; *at; at = g_utf8_next_char(at))
        is_usable &= !g_unichar_iscntrl(g_utf8_get_char(at));
    for (int other = 0; other < (int)sheet->filled; other++)
        is_usable &=
            other == column || g_ascii_strcasecmp(heading, layout_heading(layout, sheet, other));
    return is_usable ? g_strdup_printf("--ignore \"%s\"", heading)
                     : g_strdup_printf("--ignore %d", column + 1);
}
