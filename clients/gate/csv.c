/* CSV that a spreadsheet opens without taking anyone's text for a formula. */
#include "csv.h"

#include <glib.h>
#include <string.h>

const char *const csv_badge_header[] = {"number",   "notation", "name",
                                        "from",     "until",    "doors",
                                        "schedule", "status",   "rfid-gate source"};

/* Text that has such an apostrophe of its own gets one more, so that it comes back the same. */
static gboolean looks_like_formula(const char *text)
{
    text += strspn(text, "'\" ");
    return *text && strchr("=+-@", *text);
}

/* Where the separator is a semicolon, a spreadsheet starts a cell after each, quoted or not. */
static gboolean may_start_cell(const char *cell, const char *at)
{
    return at == cell || at[-1] == ';';
}

static void put_cell(FILE *file, const char *cell)
{
    const char *quote = strpbrk(cell, ",;\"\t\r\n") ? "\"" : "";

    fputs(quote, file);
    for (const char *at = cell; *at; at++) {
        if (may_start_cell(cell, at) && looks_like_formula(at))
            fputc('\'', file);
        if (*at == '"')
            fputc('"', file);
        fputc(g_ascii_iscntrl(*at) ? ' ' : *at, file);
    }
    fputs(quote, file);
}

void csv_put_row(FILE *file, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        put_cell(file, cells[i] ? cells[i] : "");
        fputc(i + 1 < count ? ',' : '\n', file);
    }
}

void csv_unguard(char *cell)
{
    char *kept = cell;
    gboolean at_start = TRUE;

    for (const char *at = cell; *at; at++) {
        gboolean is_guard = at_start && *at == '\'' && looks_like_formula(at);

        at_start = *at == ';';
        if (!is_guard)
            *kept++ = *at;
    }
    *kept = '\0';
}
