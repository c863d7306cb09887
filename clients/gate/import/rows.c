/* From the rows of a sheet to badges. */
#include "import/rows.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "csv.h"
#include "import/answers.h"
#include "import/contents.h"
#include "import/fields.h"
#include "import/gaps.h"
#include "import/mentions.h"
#include "import/numbers.h"

#include <string.h>

#define MAX_EXAMPLES 16

/* The first number that was read in a notation, and how many were. */
typedef struct {
    const char *notation;
    RfidExcerpt text;
    Key key;
    guint count;
} Example;

typedef struct {
    Import *import;
    const Source *source;
    Fields *fields;
    Gaps gaps;
    Numbers *numbers[SHEET_MAX_COLUMNS]; /* for each column of cards */
    const char *badge_source;
    gint64 now;
    Example examples[MAX_EXAMPLES];
    Mentions by_known_badge;
} Rows;

/* What is done with each card of a row. */
typedef gboolean (*CardFunction)(Rows *rows, Numbers *numbers, const NumberCell *cell,
                                 gpointer data, GError **error);

/* A header that repeats, a comment, or a sum at the end. */
static gboolean is_no_member(const Source *source, guint row)
{
    const Sheet *sheet = source->sheet;
    const char *first = sheet_cell(sheet, row, 0);

    if (source->is_from_a_program)
        return FALSE;
    if (row + 1 == sheet->rows->len &&
        g_regex_match_simple("^(grand )?(total|summe|count)\\b[^a-z]*$", first, G_REGEX_CASELESS,
                             0)) {
        int column = layout_column(&source->layout, ROLE_NUMBER);

        return column == 0 || strlen(sheet_cell(sheet, row, column)) < strlen("100000");
    }
    return (source->layout.header >= 0 && sheet_rows_equal(sheet, source->layout.header, row)) ||
           (sheet_row(sheet, row)->filled == 1 && *first == '#' && !g_ascii_isalnum(first[1]));
}

static gboolean has_card(const Source *source, guint row)
{
    for (int column = 0; column < (int)sheet_row(source->sheet, row)->filled; column++)
        if (source->layout.roles[column] == ROLE_NUMBER &&
            !answer_is_no_card(sheet_cell(source->sheet, row, column)))
            return TRUE;
    return FALSE;
}

/* The positions of the rows that have a card. A row with too many cells is kept, to be refused. */
static GArray *select_rows(Import *import, const Source *source)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(guint));
    Mentions skipped = {0};

    for (guint row = source->layout.first_row; row < source->sheet->rows->len; row++) {
        const SheetRow *cells = sheet_row(source->sheet, row);

        if ((has_card(source, row) || cells->filled > source->layout.width) &&
            !is_no_member(source, row))
            g_array_append_val(rows, row);
        else if (mentions_add(&skipped))
            mentions_name(&skipped, "%s %u", source->place.unit, cells->number);
    }
    mentions_tell(&skipped, import->warnings, "Skipped for having no badge number", "");
    return rows;
}

static gboolean for_each_card(Rows *rows, guint row, NumberCell cell, CardFunction function,
                              gpointer data, GError **error)
{
    const Source *source = rows->source;

    cell.facility = fields_cell(rows->fields, row, ROLE_FACILITY);
    cell.notation = fields_cell(rows->fields, row, ROLE_NOTATION);
    for (int column = 0; column < (int)sheet_row(source->sheet, row)->filled; column++) {
        const char *text = sheet_cell(source->sheet, row, column);

        if (!rows->numbers[column] || answer_is_no_card(text))
            continue;

        /* With no header, two numbers in a cell may be a member's and a card's. */
        g_auto(GStrv) several = source->layout.header >= 0 ? contents_split_cards(text) : NULL;
        const char *const one[] = {text, NULL};

        for (const char *const *each = several ? (const char *const *)several : one; *each;
             each++) {
            cell.text = *each;
            if (!function(rows, rows->numbers[column], &cell, data, error))
                return FALSE;
        }
    }
    return TRUE;
}

static gboolean count_card(Rows *rows, Numbers *numbers, const NumberCell *cell, gpointer data,
                           GError **error)
{
    numbers_count(numbers, cell);
    return TRUE;
}

static void count_numbers(Rows *rows, const GArray *selected)
{
    const Source *source = rows->source;
    const ImportOptions *options = &rows->import->options;
    NumberStyle style = {options->notation ? options->notation : source->notation,
                         source->is_from_wiegand, FALSE, options->known};

    for (guint i = 0; i < selected->len; i++)
        style.has_facilities |=
            *fields_cell(rows->fields, g_array_index(selected, guint, i), ROLE_FACILITY) != '\0';
    for (int column = 0; column < SHEET_MAX_COLUMNS; column++)
        if (source->layout.roles[column] == ROLE_NUMBER)
            rows->numbers[column] = numbers_new(&style);
    for (guint i = 0; i < selected->len; i++) {
        guint row = g_array_index(selected, guint, i);
        g_autofree char *name = fields_name(rows->fields, row);

        for_each_card(rows, row, (NumberCell){.name = name}, count_card, NULL, NULL);
    }
}

static void add_example(Rows *rows, const char *text, const NumberRead *read)
{
    Example *example = rows->examples;

    while (example->count && (!g_str_equal(example->notation, read->notation) ||
                              strlen(example->key.text) != strlen(read->key.text)))
        if (++example == rows->examples + MAX_EXAMPLES)
            return;
    if (!example->count++)
        *example = (Example){read->notation, rfid_excerpt(text), read->key, 1};
}

/* A row, read but for its cards. */
typedef struct {
    guint row;
    Imported imported;
} Member;

static gboolean add_card(Rows *rows, Numbers *numbers, const NumberCell *cell, gpointer data,
                         GError **error)
{
    const Member *member = data;
    Imported imported = member->imported;
    NumberRead read;
    guint position = 0;

    /* As a badge it would let in blank cards, and a reader's misreading. */
    if (!cell->text[strspn(cell->text, "0")] && !*cell->notation && !*cell->facility)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "0 is not accepted as a badge number; empty the cell if there is no card");
    if (!numbers_read(numbers, cell, &read, error))
        return FALSE;
    if (imported.is_short && !badge_index_find(rows->import->options.known, &read.key, &position) &&
        !gaps_check_new(&rows->gaps, member->row, error))
        return FALSE;
    if (read.is_by_known_badge && mentions_add(&rows->by_known_badge))
        mentions_name(&rows->by_known_badge, "%s as %s", rfid_excerpt(cell->text).text,
                      read.notation);
    add_example(rows, cell->text, &read);
    imported.badge = badge_copy(imported.badge);
    imported.badge->key = read.key;
    imported.why = g_strdup(imported.why);
    imported.order = key_place(&read.key);
    g_ptr_array_add(rows->import->badges, g_memdup2(&imported, sizeof imported));
    return TRUE;
}

/* A line through a row may mean that its member has left, and that would be lost. */
static gboolean check_struck(const Source *source, guint row, GError **error)
{
    for (int column = 0; column < (int)sheet_row(source->sheet, row)->filled; column++)
        if (source->layout.roles[column] != ROLE_NONE &&
            sheet_is_struck(source->sheet, row, column))
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "\"%s\" is struck through, but the gate ignores formatting. Delete "
                             "what is no longer valid, or revoke the badge in a status column",
                             rfid_excerpt(sheet_cell(source->sheet, row, column)).text);
    return TRUE;
}

static gboolean read_member(Rows *rows, Member *member, GError **error)
{
    const Source *source = rows->source;
    guint filled = sheet_row(source->sheet, member->row)->filled;
    const Badge *badge = member->imported.badge;

    if (filled > source->layout.width)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The row has %u cells, but there are %u columns; put quotes around a cell "
                         "that holds the separator",
                         filled, source->layout.width);
    if (!fields_read(rows->fields, member->row, &member->imported, error))
        return FALSE;

    NumberCell cell = {.name = badge->name, .shuts_out = badge_is_shut_out(badge, rows->now)};

    return (cell.shuts_out || check_struck(source, member->row, error)) &&
           for_each_card(rows, member->row, cell, add_card, member, error);
}

static void read_row(Rows *rows, guint index)
{
    guint row = g_array_index(rows->gaps.rows, guint, index);
    g_autoptr(Badge) badge = badge_new(&(Key){0});
    Member member = {
        row, {badge, .is_short = gaps_is_short(&rows->gaps, row), .place = rows->source->place}};
    GError *error = NULL;

    badge->source = rows->badge_source;
    member.imported.place.number = sheet_row(rows->source->sheet, row)->number;
    if (!gaps_check_split(&rows->gaps, index, &error) || !read_member(rows, &member, &error))
        import_complain(rows->import, &member.imported.place, error);
    g_free(member.imported.why);
}

static gboolean check_end(Rows *rows)
{
    const Source *source = rows->source;
    guint last = source->sheet->rows->len - 1;
    Place place = source->place;
    GError *error = NULL;

    if (!source->sheet->rows->len || last < source->layout.first_row ||
        is_no_member(source, last) || gaps_check_end(&rows->gaps, last, &error))
        return TRUE;
    place.number = sheet_row(source->sheet, last)->number;
    import_complain(rows->import, &place, error);
    return FALSE;
}

static void tell_of_readings(Rows *rows)
{
    GPtrArray *readings = rows->import->readings;
    guint order = fields_date_order(rows->fields);

    for (const Example *each = rows->examples; each < rows->examples + MAX_EXAMPLES && each->count;
         each++) {
        g_autofree char *number = key_show(&each->key);

        import_tell(readings, "%u number%s read as %s (%s): %s is %s, %s.", each->count,
                    each->count == 1 ? "" : "s", rfid_notation_explain(each->notation),
                    each->notation, each->text.text, number, key_scope(&each->key).text);
    }
    mentions_tell(&rows->by_known_badge, readings,
                  "Read in another notation than the rest of their column, because they then match "
                  "known badges",
                  "");
    if (order == ORDER_DAY_FIRST || order == ORDER_MONTH_FIRST)
        import_tell(readings, "Dates were read with the %s first.",
                    order == ORDER_DAY_FIRST ? "day" : "month");
}

static void note_limits(Import *import, const Layout *layout)
{
    for (int column = 0; column < SHEET_MAX_COLUMNS; column++)
        if (role_limits(layout->roles[column]))
            g_ptr_array_add(import->limits, g_strdup(role_words[layout->roles[column]]));
}

/* An export with no column for the source may hold badges that were added by hand. */
static gboolean is_own_export(const Source *source)
{
    for (int column = 0; column < CSV_BADGE_COLUMNS; column++)
        if (!g_str_equal(layout_heading(&source->layout, source->sheet, column),
                         csv_badge_header[column]))
            return FALSE;
    return TRUE;
}

void rows_read(Import *import, const Source *source)
{
    g_autoptr(GArray) selected = select_rows(import, source);
    g_autoptr(Fields) fields = fields_new(source, selected, &import->options.dates);
    g_autofree Rows *rows = g_new(Rows, 1);

    *rows = (Rows){import,
                   source,
                   fields,
                   gaps_find(source, selected),
                   .badge_source = is_own_export(source) ? SOURCE_BY_HAND : SOURCE_IMPORT,
                   .now = moment_now()};
    if (!check_end(rows))
        return;
    note_limits(import, &source->layout);
    count_numbers(rows, selected);
    for (guint i = 0; i < selected->len; i++)
        read_row(rows, i);
    tell_of_readings(rows);
    for (int column = 0; column < SHEET_MAX_COLUMNS; column++)
        g_clear_pointer(&rows->numbers[column], numbers_free);
}
