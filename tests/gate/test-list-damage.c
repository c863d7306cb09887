/*
 * Damages good lists at random, and checks that no card gets in that the intact list shuts out.
 * RFID_LIST_ROUNDS sets how many lists; each round's number is its seed.
 *
 * Some damage is a valid change, which nobody could tell from an edit. is_valid_change() names
 * those cases from the damaged text alone, with none of the gate's code.
 */
#include "tests/gate/lists.h"

#include <string.h>

#define DEFAULT_ROUNDS 600
#define MAX_MEMBERS 8
#define MAX_COLUMNS 8
#define PICK(dice, list) ((list)[g_rand_int_range(dice, 0, G_N_ELEMENTS(list))])

typedef struct {
    const char *heading;
    const char *admitting, *shutting;
    const char *valid; /* a pattern for the cells that a person could have meant */
} Limit;

#define YES_OR_NO "(?i)[ _/-]*(y|n|t|f|x|0|1|n[ _/-]?o|o[ _/-]?n|non|n/?a)?[ _/-]*"
#define ISO_DATE "\\d{4}\\W+\\d\\d?\\W+\\d\\d?\\W*"

static const Limit limits[] = {
    {"Status", "active", "lost", "$."},
    {"Membership status", "Current", "Lapsed", "$."},
    {"Is Barred", "FALSE", "TRUE", "$."},
    {"Suspended", "No", "Yes", YES_OR_NO},
    {"Blocked", "", "x", YES_OR_NO},
    {"Enabled", "1", "0", YES_OR_NO},
    {"Paid", "yes", "no", YES_OR_NO},
    {"Expiry date", "2037-11-23", "2024-01-15", ISO_DATE},
    {"Renewal due", "23.11.2037", "15.01.2024", "\\d\\d?\\W+\\d\\d?\\W+\\d{4}"},
    {"Valid from", "2020-01-15", "2036-11-23", ISO_DATE},
    {"Shop", "Y", "N", YES_OR_NO},
    {"Doors", "front|shop", "front", "$."},
    {"Schedule", "Wed 08:00-18:00", "Wed 14:00-18:00", "Wed.*\\d.*-.*\\d.*"},
};

static const char *const extras[][2] = {{"Email", "a@example.org"}, {"Joined", "2019-03-04"},
                                        {"Member ID", "51000001"},  {"Newsletter", "no"},
                                        {"Phone", "0123456789"},    {"Notes", ""}};

typedef struct {
    char *cells[MAX_MEMBERS + 1][MAX_COLUMNS]; /* the header first */
    const Limit *limits[MAX_COLUMNS];
    char ids[MAX_MEMBERS + 1][11];
    guint rows, columns;
    char separator;
} List;

static void list_clear(List *list)
{
    for (guint row = 0; row < list->rows; row++)
        for (guint column = 0; column < list->columns; column++)
            g_free(list->cells[row][column]);
}

static char *write_number(const char *id, guint notation)
{
    guint64 value = g_ascii_strtoull(id, NULL, 16);

    switch (notation) {
    case 0:
        return g_strdup(id);
    case 1:
        return g_strdup_printf("%010u", (guint32)value);
    case 2:
        return g_strdup_printf("%u", (guint32)value);
    default:
        return g_strdup_printf("%03u:%05u", (guint8)(value >> 16), (guint16)value);
    }
}

static void swap_columns(List *list, guint one, guint other, guint first_row)
{
    const Limit *limit = list->limits[one];

    list->limits[one] = list->limits[other];
    list->limits[other] = limit;
    for (guint row = first_row; row < list->rows; row++) {
        char *cell = list->cells[row][one];

        list->cells[row][one] = list->cells[row][other];
        list->cells[row][other] = cell;
    }
}

/* The same seed gives the same members. With `shuts_out`, about half of them are shut out. */
static List make_list(guint32 seed, gboolean shuts_out)
{
    static const char *const card_headings[] = {"Card Number", "RFID", "Fob"};
    g_autoptr(GRand) dice = g_rand_new_with_seed(seed);
    List list = {.rows = g_rand_int_range(dice, 5, MAX_MEMBERS + 2),
                 .columns = g_rand_int_range(dice, 3, 6),
                 .separator = ",;\t"[g_rand_int_range(dice, 0, 3)]};
    guint notation = g_rand_int_range(dice, 0, 4);
    guint first_limit = g_rand_int_range(dice, 0, G_N_ELEMENTS(limits));

    list.cells[0][0] = g_strdup("Name");
    list.cells[0][1] = g_strdup(PICK(dice, card_headings));
    for (guint column = 2; column < list.columns; column++) {
        list.limits[column] = &limits[(first_limit + 5 * column) % G_N_ELEMENTS(limits)];
        list.cells[0][column] = g_strdup(list.limits[column]->heading);
    }
    for (guint row = 1; row < list.rows; row++) {
        guint cause = g_rand_boolean(dice) ? g_rand_int_range(dice, 2, list.columns) : 0;

        g_snprintf(list.ids[row], sizeof list.ids[row], "3A%08X", g_rand_int(dice) | 1U << 28);
        list.cells[row][0] = g_strdup_printf("Member %c", 'K' + row);
        list.cells[row][1] = write_number(list.ids[row], notation);
        for (guint column = 2; column < list.columns; column++)
            list.cells[row][column] =
                g_strdup(shuts_out && column == cause && row > 2 ? list.limits[column]->shutting
                                                                 : list.limits[column]->admitting);
    }
    for (guint column = 1; column < list.columns; column++)
        swap_columns(&list, column, g_rand_int_range(dice, 0, column + 1), 0);
    return list;
}

static GString *write_list(const List *list)
{
    GString *text = g_string_new(NULL);

    for (guint row = 0; row < list->rows; row++)
        for (guint column = 0; column < list->columns; column++)
            g_string_append_printf(text, "%s%c", list->cells[row][column],
                                   column + 1 < list->columns ? list->separator : '\n');
    return text;
}

static void mistype(GString *text, GRand *dice)
{
    static const char keys[] = "abcdefghijklmnopqrstuvwxyzAEFO0123456789 ,;.-/\"\t\n";
    gsize at = g_rand_int_range(dice, 0, text->len - 1);
    char key = keys[g_rand_int_range(dice, 0, sizeof keys - 1)];

    switch (g_rand_int_range(dice, 0, 4)) {
    case 0:
        text->str[at] = key;
        break;
    case 1:
        g_string_insert_c(text, at, key);
        break;
    case 2:
        g_string_erase(text, at, 1);
        break;
    default:
        key = text->str[at];
        text->str[at] = text->str[at + 1];
        text->str[at + 1] = key;
    }
}

/* With `first_row` 1 the header stays as it was, as when new rows are pasted under an old one. */
static void add_column(List *list, GRand *dice, guint first_row)
{
    const char *const *extra = PICK(dice, extras);
    guint place = g_rand_int_range(dice, 0, list->columns + 1);

    for (guint row = 0; row < list->rows; row++)
        list->cells[row][list->columns] = g_strdup(row < first_row ? "" : extra[row > 0]);
    for (guint column = list->columns++; column > place; column--)
        swap_columns(list, column, column - 1, first_row);
}

static GString *damage(List *list, GRand *dice)
{
    guint kind = g_rand_int_range(dice, 0, 10);

    if (kind == 0)
        swap_columns(list, g_rand_int_range(dice, 0, list->columns),
                     g_rand_int_range(dice, 0, list->columns), 0);
    if (kind == 1)
        add_column(list, dice, g_rand_boolean(dice));

    GString *text = write_list(list);

    if (kind == 2 || kind == 3)
        g_string_truncate(text, g_rand_int_range(dice, 0, text->len));
    if (kind > 3)
        mistype(text, dice);
    return text;
}

/*
 * Whether the member's row has all its cells, and one of them is now another valid value. For a
 * badge that is known already, an import that no longer has its number leaves it alone by design.
 */
static gboolean is_valid_change(const List *list, guint row, const char *text, gboolean may_be_left)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    const char separator[] = {list->separator, '\0'};
    guint card = 0;

    while (list->limits[card] || !strpbrk(list->cells[row][card], G_CSET_DIGITS) ||
           strchr(list->cells[row][card], '@') ||
           !strstr("Card Number RFID Fob", list->cells[0][card]))
        if (++card == list->columns)
            return FALSE;
    for (char **line = lines; *line; line++) {
        g_auto(GStrv) cells = g_strsplit(*line, separator, -1);

        if (g_strv_length(cells) <= card || !g_str_equal(cells[card], list->cells[row][card]))
            continue;
        for (guint column = 0; column < list->columns && g_strv_length(cells) == list->columns;
             column++) {
            const Limit *limit = list->limits[column];
            g_autofree char *pattern = limit ? g_strdup_printf("^(%s)$", limit->valid) : NULL;

            if (limit && !g_str_equal(cells[column], list->cells[row][column]) &&
                g_regex_match_simple(pattern, cells[column], 0, 0))
                return TRUE;
        }
        return FALSE;
    }
    return may_be_left;
}

typedef struct {
    guint refused, taken, valid_changes;
} Counts;

/* The gate knows nobody, or all as admitted, or all as the intact list has them. */
static void run_round(guint32 seed, Counts *counts)
{
    g_autoptr(GRand) dice = g_rand_new_with_seed(~seed);
    ImportOptions options = {.is_sync = g_rand_boolean(dice),
                             .ignored = (const char *[]){"Joined", "Newsletter", NULL}};
    guint history = g_rand_int_range(dice, 0, 3);
    List earlier = make_list(seed, history == 2);
    List list = make_list(seed, TRUE);
    g_autoptr(GString) before = write_list(&earlier);
    g_autoptr(GString) intact = write_list(&list);
    g_autoptr(GString) damaged = damage(&list, dice);
    g_autoptr(Lists) right = lists_new();
    g_autoptr(Lists) lists = lists_new();

    g_assert_true(lists_take(right, intact->str, options));
    g_assert_true(!history || lists_take(lists, before->str, options));

    gboolean is_taken = lists_take(lists, damaged->str, options);

    ++*(is_taken ? &counts->taken : &counts->refused);
    for (guint row = 1; is_taken && row < list.rows; row++) {
        if (!lists_admit(lists, list.ids[row], "shop") || lists_admit(right, list.ids[row], "shop"))
            continue;
        if (is_valid_change(&list, row, damaged->str, history == 1 && !options.is_sync)) {
            counts->valid_changes++;
            continue;
        }
        g_test_message("Round %u (sync %d, history %u) lets in row %u of\n%s\nwhich was\n%s", seed,
                       options.is_sync, history, row + 1, damaged->str, intact->str);
        g_test_fail();
    }
    list_clear(&earlier);
    list_clear(&list);
}

static void test_damage_lets_nobody_in(void)
{
    const char *given = g_getenv("RFID_LIST_ROUNDS");
    guint rounds = given ? g_ascii_strtoull(given, NULL, 10) : DEFAULT_ROUNDS;
    Counts counts = {0};

    for (guint seed = 0; seed < rounds; seed++)
        run_round(seed, &counts);
    g_test_message("%u refused, %u taken, %u cards let in by valid changes", counts.refused,
                   counts.taken, counts.valid_changes);
    /* A gate that refused everything would pass the rest. */
    g_assert_cmpuint(counts.taken, >, rounds / 4);
}

int main(int argc, char **argv)
{
    g_setenv("TZ", "UTC", TRUE);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lists/damage_lets_nobody_in", test_damage_lets_nobody_in);
    return g_test_run();
}
