/* Finds the separator of a text file, and the row that is a sheet's header. */
#include "import/header.h"

#include "import/contents.h"
#include "import/headings.h"

#include <string.h>

#define TOP_ROWS 30 /* among which the header is */
#define MAX_HEADING 80

static gboolean has_number(const Sheet *sheet, guint row, gboolean long_only)
{
    for (int column = 0; column < (int)sheet_row(sheet, row)->filled; column++)
        if (contents_is_number(sheet_cell(sheet, row, column), long_only))
            return TRUE;
    return FALSE;
}

/* `*names_cards` is set if one of the headings is that of a card's number. */
static guint count_headings(const Sheet *sheet, guint row, const char *const *doors,
                            gboolean *names_cards)
{
    guint count = 0;

    *names_cards = FALSE;
    for (int column = 0; column < (int)sheet_row(sheet, row)->filled; column++) {
        const char *cell = sheet_cell(sheet, row, column);

        if (!*cell || strlen(cell) > MAX_HEADING)
            continue;

        Heading heading = heading_read(cell, doors);

        /* Any title, or a whole line that was not split, may have "card" among its words. */
        if (heading.role == ROLE_NUMBER &&
            (strpbrk(cell, ",;|") || (heading.rank == RANK_WORDY && sheet->filled == 1)))
            continue;
        count += heading.role != ROLE_NONE || heading.topic == TOPIC_PERSON || heading.door;
        *names_cards |= heading.role == ROLE_NUMBER && heading.rank >= RANK_CARD;
    }
    return count;
}

/* Every row with a number counts for a separator, and every heading that is known. */
static guint score(const char *text, char separator)
{
    g_autoptr(Sheet) top = sheet_read_top(text, separator, TOP_ROWS);
    gboolean names_cards = FALSE;
    guint points = 0;

    for (guint row = 0; row < top->rows->len; row++)
        points += has_number(top, row, TRUE)
                      ? 2
                      : count_headings(top, row, (const char *[]){NULL}, &names_cards) +
                            has_number(top, row, FALSE);
    /* A line that is left whole may pass for a heading, as in "Card<tab>Status". */
    return 2 * points + (points && top->filled > 1 && separator != ',');
}

/* In a tie the comma loses, as a number can hold one: 111,27706. */
Sheet *header_read_sheet(const char *text, GError **error)
{
    char separator = '\n';
    guint best = 0;

    if (g_str_has_prefix(text, "sep=") && text[4] && strchr(",;|\t", text[4]) && text[5] == '\n')
        return sheet_read(text + strlen("sep=;"), text[4], error); /* Excel's way to name it */
    for (const char *each = "\n\t;|,"; *each; each++) {
        guint points = score(text, *each);

        separator = points > best ? *each : separator;
        best = MAX(best, points);
    }
    return sheet_read(text, separator, error);
}

/*
 * The row with the most known headings above the first long number. One that names the cards'
 * column comes first, and of equals the last, as a title may be "Badges". Below a number a row
 * needs two headings, as a member who has no card may be called "Key".
 */
static int find_header(const Sheet *sheet, const char *const *doors)
{
    gboolean is_below_number = FALSE;
    int header = -1;
    guint best = 0;

    for (guint row = 0; row < MIN(sheet->rows->len, TOP_ROWS); row++) {
        if (has_number(sheet, row, TRUE)) {
            if (header >= 0)
                break;
            is_below_number = TRUE;
            continue;
        }

        gboolean names_cards = FALSE;
        guint count = count_headings(sheet, row, doors, &names_cards);
        guint points = 2 * count + names_cards;
        gboolean has_short_number = has_number(sheet, row, FALSE);

        if (points >= best && count >= (is_below_number || has_short_number ? 2U : 1U) &&
            (header < 0 || !sheet_rows_equal(sheet, header, row)) &&
            (sheet_row(sheet, row)->filled > 1 || sheet->filled == 1)) {
            header = (int)row;
            best = points;
        } else if (has_short_number && best >= 4) {
            break;
        }
    }
    return header;
}

/* Below a title, or a header that is in no language we know. */
static guint first_with_number(const Sheet *sheet)
{
    guint top = MIN(sheet->rows->len, TOP_ROWS);

    for (guint row = 0; row < top; row++)
        if (has_number(sheet, row, sheet_row(sheet, row)->filled == 1 && sheet->filled > 1))
            return row;
    return 0;
}

void header_find(const Sheet *sheet, const char *const *doors, Layout *layout)
{
    layout_init(layout);
    layout->header = find_header(sheet, doors);
    layout->first_row = layout->header < 0 ? first_with_number(sheet) : (guint)layout->header + 1;
    if (layout->header >= 0 && sheet->is_text)
        layout->width = sheet_row(sheet, layout->header)->width;
}
