/* Chooses by their headings the columns that hold the cards' numbers. */
#include "import/card-columns.h"

#include "common/error.h"

static gboolean holds_long_numbers(const Survey *survey, int column)
{
    return survey->contents[column].holds == HOLDS_LONG_NUMBERS;
}

static gboolean has_facilities(const Survey *survey)
{
    return layout_column(survey->layout, ROLE_FACILITY) >= 0;
}

/* "Tags" may hold labels, and "Key" yes or no. */
static gboolean holds_numbers(const Survey *survey, int column)
{
    const Contents *contents = &survey->contents[column];

    return contents->counts[HOLDS_LONG_NUMBERS] + contents->counts[HOLDS_SHORT_NUMBERS] > 0;
}

static gboolean is_candidate(const Survey *survey, int column)
{
    return survey->headings[column].role == ROLE_NUMBER && survey_is_free(survey, column) &&
           (!survey->contents[column].counts_rows || has_facilities(survey));
}

/* Higher is better. An empty column of cards still beats a full one of members' numbers. */
static guint merit(const Survey *survey, int column)
{
    Rank rank = MIN(survey->headings[column].rank, RANK_CARD);
    gboolean is_possible =
        holds_numbers(survey, column) || survey->contents[column].holds == HOLDS_NOTHING;

    return is_possible * 100 + rank * 10 + holds_numbers(survey, column) +
           holds_long_numbers(survey, column);
}

/* Whether a column such as "ID" or "Number" can be trusted to hold cards. */
static gboolean is_vague_one_clear(const Survey *survey, int chosen, gboolean has_notation)
{
    const Layout *layout = survey->layout;
    Rank rank = survey->headings[chosen].rank;

    if (survey->count == 1 || has_facilities(survey) || layout_column(layout, ROLE_NOTATION) >= 0 ||
        layout->first_row == survey->sheet->rows->len)
        return TRUE;
    for (int column = 0; column < survey->count && rank < RANK_UID; column++)
        if (column != chosen && survey_is_free(survey, column) &&
            holds_long_numbers(survey, column) && survey->headings[column].topic == TOPIC_UNKNOWN &&
            survey->headings[column].rank != RANK_ID)
            return FALSE;
    return survey->contents[chosen].has_cards ||
           (holds_long_numbers(survey, chosen) && (rank > RANK_ID || has_notation));
}

static gboolean fail_in_doubt(const Survey *survey, int one, int other, GError **error)
{
    g_autofree char *one_name = layout_name(survey->layout, survey->sheet, MIN(one, other));
    g_autofree char *other_name = layout_name(survey->layout, survey->sheet, MAX(one, other));

    return rfid_fail(
        error, RFID_ERROR_FAILED,
        "Both %s and %s could hold the card numbers. If only one does, leave the other out with "
        "--ignore. If both do, give them the headings \"Card 1\" and \"Card 2\"",
        one_name, other_name);
}

/* "Second card", or "Fob" beside "Card". */
static gboolean is_another_card(const Heading *first, const Heading *other)
{
    return first->rank == RANK_EXTRA_CARD || other->rank == RANK_EXTRA_CARD ||
           (first->rank == RANK_CARD && other->rank == RANK_CARD && first->object &&
            other->object && first->object != other->object);
}

gboolean card_columns_choose(Survey *survey, gboolean has_notation, GError **error)
{
    int best = -1;

    for (int column = 0; column < survey->count; column++)
        if (is_candidate(survey, column) &&
            (best < 0 || merit(survey, column) > merit(survey, best)))
            best = column;
    if (best < 0 || (survey->headings[best].rank < RANK_WORDY &&
                     !is_vague_one_clear(survey, best, has_notation)))
        return TRUE;

    const Heading *first = &survey->headings[best];

    survey->layout->roles[best] = ROLE_NUMBER;
    for (int column = 0; column < survey->count; column++) {
        const Heading *other = &survey->headings[column];
        gboolean is_alike = holds_long_numbers(survey, column) ||
                            (holds_numbers(survey, column) && !holds_long_numbers(survey, best));

        if (!is_candidate(survey, column) || other->rank < MIN(first->rank, RANK_WORDY) ||
            !(is_alike || other->rank == RANK_EXTRA_CARD))
            continue;
        if (!is_another_card(first, other) || other->rank == RANK_WORDY)
            return fail_in_doubt(survey, best, column, error);
        survey->layout->roles[column] = ROLE_NUMBER;
    }
    return TRUE;
}
