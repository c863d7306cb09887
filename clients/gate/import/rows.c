/* From the rows of a sheet to badges. */
#include "import/source.h"

#include "common/error.h"
#include "csv.h"
#include "import/numbers.h"

#include <string.h>

#define MAX_NOTATIONS 16
#define ROWS_TO_NAME 10

/* The first number that was read in a notation, and how many were. */
typedef struct {
    const char *notation, *text;
    Key key;
    guint count;
} Example;

typedef struct {
    Import *import;
    const Source *source;
    guint row;
    Numbers *numbers;
    DateStyle dates;
    Example examples[MAX_NOTATIONS];
} Reading;

static const char *cell(const Reading *reading, Role role)
{
    return sheet_cell(reading->source->sheet, reading->row, reading->source->layout.columns[role]);
}

static gboolean has(const Reading *reading, Role role)
{
    return reading->source->layout.columns[role] >= 0;
}

/* A header that repeats, a comment, or a sum at the end. */
static gboolean is_no_badge(const Reading *reading)
{
    const Sheet *sheet = reading->source->sheet;
    int header = reading->source->layout.header;
    const char *first = sheet_cell(sheet, reading->row, 0);
    guint filled = sheet_row(sheet, reading->row)->filled;

    if (reading->source->is_from_a_program)
        return FALSE;
    if (reading->row + 1 == sheet->rows->len &&
        g_regex_match_simple("^(grand )?(total|summe|count)\\b[^a-z]*$", first, G_REGEX_CASELESS,
                             0))
        return strlen(cell(reading, ROLE_NUMBER)) < strlen("100000") ||
               reading->source->layout.columns[ROLE_NUMBER] == 0;
    return (header >= 0 && sheet_rows_equal(sheet, header, reading->row)) ||
           (filled == 1 && *first == '#' && !g_ascii_isalnum(first[1]));
}

static NumberCell number_cell(const Reading *reading)
{
    return (NumberCell){cell(reading, ROLE_NUMBER), cell(reading, ROLE_FACILITY),
                        cell(reading, ROLE_NOTATION), "", FALSE};
}

static void survey(Reading *reading)
{
    NumberCell number = number_cell(reading);

    numbers_count(reading->numbers, &number);
    date_survey(&reading->dates, cell(reading, ROLE_FROM));
    date_survey(&reading->dates, cell(reading, ROLE_UNTIL));
}

static void count_example(Reading *reading, const char *notation, const Key *key)
{
    Example *example = reading->examples;

    while (example->count && (!g_str_equal(example->notation, notation) ||
                              strlen(example->key.text) != strlen(key->text)))
        if (++example == reading->examples + MAX_NOTATIONS)
            return;
    if (!example->count++)
        *example = (Example){notation, cell(reading, ROLE_NUMBER), *key, 1};
}

static gboolean read_key(Reading *reading, Key *key, GError **error)
{
    const char *number = cell(reading, ROLE_NUMBER);
    NumberCell number_in_row = number_cell(reading);
    NumberRead read;

    /* As a badge it would let in blank cards, and a reader's misreading. */
    if (g_str_equal(number, "0") && !*cell(reading, ROLE_NOTATION))
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "0 is hardly a badge's number; empty the cell where there is no card");
    if (!numbers_read(reading->numbers, &number_in_row, &read, error))
        return FALSE;
    *key = read.key;
    count_example(reading, read.notation, key);
    return TRUE;
}

/* Beside only one of the halves, a column "Name" is the other. */
static char *whole_name(const Reading *reading)
{
    const char *first = cell(reading, has(reading, ROLE_FIRST_NAME) ? ROLE_FIRST_NAME : ROLE_NAME);
    const char *last = cell(reading, has(reading, ROLE_LAST_NAME) ? ROLE_LAST_NAME : ROLE_NAME);
    gboolean in_halves =
        has(reading, ROLE_FIRST_NAME) != has(reading, ROLE_LAST_NAME) || !*cell(reading, ROLE_NAME);
    char *name = in_halves ? g_strstrip(g_strconcat(first, " ", last, NULL))
                           : g_strdup(cell(reading, ROLE_NAME));

    if (!reading->source->is_from_a_program)
        csv_unguard(name);
    return name;
}

static gboolean read_fields(const Reading *reading, Imported *imported, GError **error)
{
    static const Role roles[FIELD_COUNT] = {[FIELD_NAME] = ROLE_NAME,
                                            [FIELD_FROM] = ROLE_FROM,
                                            [FIELD_UNTIL] = ROLE_UNTIL,
                                            [FIELD_DOORS] = ROLE_DOORS,
                                            [FIELD_SCHEDULE] = ROLE_SCHEDULE};
    g_autofree char *name = whole_name(reading);

    for (Field field = 0; field < FIELD_COUNT; field++) {
        if (field == FIELD_NAME ? !*name : !has(reading, roles[field]))
            continue;
        imported->fields |= 1U << field;
        if (!badge_set(imported->badge, field,
                       field == FIELD_NAME ? name : cell(reading, roles[field]), &reading->dates,
                       error))
            return FALSE;
    }
    return badge_check(imported->badge, error);
}

/* In a column of crosses, nothing means no; so under "Active" it must not be taken for yes. */
static gboolean read_status(const Reading *reading, Imported *imported, GError **error)
{
    for (Role role = ROLE_STATUS; role <= ROLE_REVOKED; role++) {
        const char *text = cell(reading, role);
        gboolean is_cross = role != ROLE_STATUS && g_ascii_strcasecmp(text, "x") == 0;
        Answer answer = is_cross ? ANSWER_YES : role_answer(text);

        if (!has(reading, role) || (!*text && role != ROLE_ACTIVE))
            continue;
        if (answer == ANSWER_NONE)
            return rfid_fail(error, RFID_ERROR_FAILED,
                             "\"%s\" does not say whether the badge is active; write %s", text,
                             role == ROLE_STATUS ? "active or revoked" : "yes or no");
        imported->badge->revoked |=
            answer == ANSWER_REVOKED || answer == (role == ROLE_REVOKED ? ANSWER_YES : ANSWER_NO);
    }
    return TRUE;
}

static gboolean check_width(const Reading *reading, GError **error)
{
    guint filled = sheet_row(reading->source->sheet, reading->row)->filled;

    return filled <= reading->source->layout.width ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "It has %u cells, and there are %u columns; put quotes around a cell that "
                     "holds the separator",
                     filled, reading->source->layout.width);
}

static void read_row(Reading *reading)
{
    Imported imported = {.badge = badge_new(&(Key){""}), .place = reading->source->place};
    GError *error = NULL;

    imported.place.number = sheet_row(reading->source->sheet, reading->row)->number;
    if (check_width(reading, &error) && read_key(reading, &imported.badge->key, &error) &&
        read_fields(reading, &imported, &error) && read_status(reading, &imported, &error)) {
        imported.order = key_place(&imported.badge->key);
        g_ptr_array_add(reading->import->badges, g_memdup2(&imported, sizeof imported));
    } else {
        import_complain(reading->import, &imported.place, error);
        badge_free(imported.badge);
    }
}

static void tell_of_readings(const Reading *reading)
{
    for (const Example *each = reading->examples;
         each < reading->examples + MAX_NOTATIONS && each->count; each++) {
        g_autofree char *number = key_show(&each->key);

        import_tell(reading->import->readings, "%u number%s read as %s (%s): %s is %s, %s.",
                    each->count, each->count == 1 ? "" : "s", rfid_notation_explain(each->notation),
                    each->notation, each->text, number, key_scope(&each->key).text);
    }
    if (reading->dates.order == ORDER_DAY_FIRST || reading->dates.order == ORDER_MONTH_FIRST)
        import_tell(reading->import->readings, "Dates were read with the %s first.",
                    reading->dates.order == ORDER_DAY_FIRST ? "day" : "month");
}

void rows_read(Import *import, const Source *source)
{
    Reading reading = {import, source, .dates = import->options.dates};
    g_autoptr(GString) skipped = g_string_new(NULL);
    guint skipped_count = 0;

    g_autoptr(BadgeIndex) known = badge_index_new(NULL);
    NumberStyle style = {import->options.notation ? import->options.notation : source->notation,
                         .known = known};

    for (reading.row = source->layout.first_row; reading.row < source->sheet->rows->len;
         reading.row++)
        style.has_facilities |= *cell(&reading, ROLE_FACILITY) && !is_no_badge(&reading);
    reading.numbers = numbers_new(&style);
    reading.dates.in_sheet = !source->is_from_a_program;
    for (reading.row = source->layout.first_row; reading.row < source->sheet->rows->len;
         reading.row++)
        if (!is_no_badge(&reading))
            survey(&reading);
    for (reading.row = source->layout.first_row; reading.row < source->sheet->rows->len;
         reading.row++) {
        if (*cell(&reading, ROLE_NUMBER) && !is_no_badge(&reading))
            read_row(&reading);
        else if (skipped_count++ < ROWS_TO_NAME)
            g_string_append_printf(skipped, "%s%u", skipped->len ? ", " : "",
                                   sheet_row(source->sheet, reading.row)->number);
    }
    numbers_free(reading.numbers);
    tell_of_readings(&reading);
    if (skipped_count)
        import_tell(import->warnings, "Skipped for having no badge number: %s %s%s.",
                    source->place.unit, skipped->str,
                    skipped_count > ROWS_TO_NAME ? " and more" : "");
}
