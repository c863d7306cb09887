/* What is known of each column of a sheet before it gets a role. */
#include "import/survey.h"

#include "import/header.h"

Survey *survey_new(const Sheet *sheet, const char *const *doors, Layout *layout)
{
    Survey *survey = g_new0(Survey, 1);

    survey->sheet = sheet;
    survey->doors = doors;
    survey->layout = layout;
    survey->count = (int)sheet->filled;
    header_find(sheet, doors, layout);
    for (int column = 0; column < survey->count; column++) {
        survey->headings[column] = heading_read(layout_heading(layout, sheet, column), doors);
        survey->contents[column] = contents_of_column(sheet, layout->first_row, column, doors);
    }
    return survey;
}

gboolean survey_is_free(const Survey *survey, int column)
{
    return survey->layout->roles[column] == ROLE_NONE && !survey->layout->is_ignored[column];
}

gboolean survey_has_cards(const Survey *survey)
{
    for (int column = 0; column < survey->count; column++) {
        const Heading *heading = &survey->headings[column];
        const Contents *contents = &survey->contents[column];
        gboolean may_be_cards =
            heading->role == ROLE_NUMBER ? heading->rank > RANK_ID : survey->layout->header < 0;

        if ((contents->has_cards && heading->topic != TOPIC_PLAIN) ||
            (may_be_cards && contents->holds == HOLDS_LONG_NUMBERS) ||
            (heading->rank >= RANK_CARD && contents->holds == HOLDS_SHORT_NUMBERS))
            return TRUE;
    }
    return FALSE;
}
