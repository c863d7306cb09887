/* Reads from a row all of a badge but its number. */
#include "import/fields.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "csv.h"
#include "import/answers.h"
#include "model/origin.h"

#define MAX_REMEMBERED 4096

struct Fields {
    const Source *source;
    DateStyle dates;
    int first[ROLE_COUNT];
    /* Most rows repeat another's dates, doors and hours. For each field: a Badge by the cell. */
    GHashTable *remembered[FIELD_COUNT];
    gboolean needs_cell[SHEET_MAX_COLUMNS]; /* the other rows show that an empty one is a gap */
};

static gboolean is_date(Role role)
{
    return role >= ROLE_FROM && role <= ROLE_PAID_UNTIL;
}

/*
 * An empty cell means "active" only in a column that marks nothing but the exceptions. In a column
 * that also marks those who may enter, it is a gap.
 */
static gboolean find_needs_cell(const Source *source, const GArray *rows, int column)
{
    Role role = source->layout.roles[column];
    guint admitting = 0;
    guint empty = 0;

    if (role != ROLE_STATUS && role != ROLE_REVOKED)
        return role == ROLE_ACTIVE;
    for (guint i = 0; i < rows->len; i++) {
        const char *cell = sheet_cell(source->sheet, g_array_index(rows, guint, i), column);
        Answer answer = answer_read(cell);

        empty += answer == ANSWER_NONE && answer_is_nothing(cell);
        admitting +=
            answer == ANSWER_ACTIVE || answer == (role == ROLE_STATUS ? ANSWER_YES : ANSWER_NO);
    }
    return role == ROLE_STATUS ? admitting > 0 : admitting >= empty;
}

Fields *fields_new(const Source *source, const GArray *rows, const DateStyle *dates)
{
    Fields *fields = g_new0(Fields, 1);

    fields->source = source;
    fields->dates = *dates;
    fields->dates.in_sheet = !source->is_from_a_program;
    for (Field field = 0; field < FIELD_COUNT; field++)
        fields->remembered[field] =
            g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)badge_free);
    for (Role role = 0; role < ROLE_COUNT; role++)
        fields->first[role] = layout_column(&source->layout, role);
    for (int column = 0; column < (int)source->sheet->filled; column++) {
        fields->needs_cell[column] = find_needs_cell(source, rows, column);
        for (guint i = 0; i < rows->len && is_date(source->layout.roles[column]); i++)
            date_survey(&fields->dates,
                        sheet_cell(source->sheet, g_array_index(rows, guint, i), column));
    }
    return fields;
}

void fields_free(Fields *fields)
{
    for (Field field = 0; field < FIELD_COUNT; field++)
        g_hash_table_unref(fields->remembered[field]);
    g_free(fields);
}

guint fields_date_order(const Fields *fields)
{
    return fields->dates.order;
}

const char *fields_cell(const Fields *fields, guint row, Role role)
{
    return sheet_cell(fields->source->sheet, row, fields->first[role]);
}

/* Beside only one of the halves, a column "Name" is the other. */
char *fields_name(const Fields *fields, guint row)
{
    gboolean has_first = fields->first[ROLE_FIRST_NAME] >= 0;
    gboolean has_last = fields->first[ROLE_LAST_NAME] >= 0;
    const char *whole = fields_cell(fields, row, ROLE_NAME);
    const char *first = has_first ? fields_cell(fields, row, ROLE_FIRST_NAME) : whole;
    const char *last = has_last ? fields_cell(fields, row, ROLE_LAST_NAME) : whole;
    char *name = has_first != has_last || !*whole ? g_strstrip(g_strconcat(first, " ", last, NULL))
                                                  : g_strdup(whole);

    if (!fields->source->is_from_a_program)
        csv_unguard(name);
    return name;
}

static gboolean fail_cell(const Fields *fields, int column, const char *cell, const char *question,
                          const char *answers, GError **error)
{
    g_autofree char *name = layout_name(&fields->source->layout, fields->source->sheet, column);

    return rfid_fail(error, RFID_ERROR_FAILED, "\"%s\" does not say %s; write %s in %s",
                     rfid_excerpt(cell).text, question, answers, name);
}

/* Of several columns for one field, the one that gives the least access holds. */
static gboolean read_limit(const Fields *fields, Field field, const char *cell, Imported *imported,
                           GError **error)
{
    GHashTable *remembered = fields->remembered[field];
    Badge *limited = g_hash_table_lookup(remembered, cell);

    if (!limited) {
        limited = badge_new(&imported->badge->key);
        if (!badge_set(limited, field, cell, &fields->dates, error)) {
            badge_free(limited);
            return FALSE;
        }
        if (g_hash_table_size(remembered) == MAX_REMEMBERED)
            g_hash_table_remove_all(remembered);
        g_hash_table_insert(remembered, (gpointer)cell, limited);
    }
    imported->fields |= 1U << field;
    badge_tighten(imported->badge, limited, 1U << field);
    return TRUE;
}

/* Any one status column can shut a badge out. */
static gboolean read_status(const Fields *fields, int column, const char *cell, Imported *imported,
                            GError **error)
{
    Role role = fields->source->layout.roles[column];
    Answer answer = answer_read(cell);

    if (answer == ANSWER_NONE && !fields->needs_cell[column] && answer_is_nothing(cell))
        return TRUE;
    if (answer == ANSWER_NONE || (answer == ANSWER_CROSS && role == ROLE_STATUS))
        return fail_cell(fields, column, cell, "whether the badge is active",
                         role == ROLE_STATUS ? "active or revoked" : "yes or no", error);

    gboolean shuts_out =
        role == ROLE_REVOKED ? answer == ANSWER_YES || answer == ANSWER_CROSS : answer == ANSWER_NO;

    if ((shuts_out || answer == ANSWER_REVOKED) && !imported->badge->revoked) {
        g_autofree char *name = layout_name(&fields->source->layout, fields->source->sheet, column);

        imported->badge->revoked = REVOKED_BY_HAND;
        imported->why = g_strdup_printf("%s is \"%s\"", name, rfid_excerpt(cell).text);
    }
    return TRUE;
}

static gboolean read_door(const Fields *fields, int column, const char *cell, GString *doors,
                          GError **error)
{
    Answer answer = answer_read(cell);

    if (answer == ANSWER_NONE && !answer_is_nothing(cell))
        return fail_cell(fields, column, cell, "whether the badge opens that door", "yes or no",
                         error);
    if (answer == ANSWER_YES || answer == ANSWER_CROSS || answer == ANSWER_ACTIVE)
        g_string_append(g_string_append_c(doors, ';'), fields->source->layout.doors[column]);
    return TRUE;
}

static gboolean read_cell(const Fields *fields, int column, const char *cell, Imported *imported,
                          GString *doors, GError **error)
{
    Role role = fields->source->layout.roles[column];

    if (role == ROLE_PAID_UNTIL && answer_is_nothing(cell))
        return fail_cell(fields, column, cell, "how long the badge is paid for",
                         "a date or \"forever\"", error);
    if (is_date(role))
        return read_limit(fields, role == ROLE_FROM ? FIELD_FROM : FIELD_UNTIL, cell, imported,
                          error);
    if (role == ROLE_DOORS || role == ROLE_SCHEDULE)
        return read_limit(fields, role == ROLE_DOORS ? FIELD_DOORS : FIELD_SCHEDULE, cell, imported,
                          error);
    if (role == ROLE_DOOR)
        return read_door(fields, column, cell, doors, error);
    return role < ROLE_STATUS || read_status(fields, column, cell, imported, error);
}

/* The columns named after doors narrow a column "Doors". */
static gboolean set_doors(Imported *imported, const GString *doors, GError **error)
{
    g_autoptr(Badge) marked = badge_new(&imported->badge->key);

    imported->fields |= 1U << FIELD_DOORS;
    if (!badge_set(marked, FIELD_DOORS, doors->len ? doors->str + 1 : NO_DOORS, NULL, error))
        return FALSE;
    badge_tighten(imported->badge, marked, 1U << FIELD_DOORS);
    return TRUE;
}

gboolean fields_read(const Fields *fields, guint row, Imported *imported, GError **error)
{
    const Sheet *sheet = fields->source->sheet;
    g_autofree char *name = fields_name(fields, row);
    g_autoptr(GString) doors = g_string_new(NULL);

    imported->fields |= *name ? 1U << FIELD_NAME : 0;
    if (!badge_set(imported->badge, FIELD_NAME, name, NULL, error))
        return FALSE;
    for (int column = 0; column < (int)sheet->filled; column++)
        if (!read_cell(fields, column, sheet_cell(sheet, row, column), imported, doors, error))
            return FALSE;
    return (fields->first[ROLE_DOOR] < 0 || set_doors(imported, doors, error)) &&
           (fields->first[ROLE_SOURCE] < 0 ||
            origin_read(imported->badge, fields_cell(fields, row, ROLE_SOURCE), error)) &&
           badge_check(imported->badge, error);
}
