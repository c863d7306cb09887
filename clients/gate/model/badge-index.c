/* All badges in memory, for finding many keys quickly. */
#include "model/badge-index.h"

#include <string.h>

BadgeIndex *badge_index_new(GPtrArray *badges)
{
    BadgeIndex *index = g_new(BadgeIndex, 1);

    index->badges = badges ? badges : g_ptr_array_new();
    index->places = g_new(KeyPlace, index->badges->len);
    index->starts = g_new(guint64, index->badges->len);
    for (guint i = 0; i < index->badges->len; i++) {
        index->places[i] = key_place(&((Badge *)index->badges->pdata[i])->key);
        index->starts[i] = key_place_start(&index->places[i]);
    }
    return index;
}

void badge_index_free(BadgeIndex *index)
{
    g_ptr_array_unref(index->badges);
    g_free(index->places);
    g_free(index->starts);
    g_free(index);
}

guint badge_index_find(const BadgeIndex *index, const Key *key, guint *first)
{
    KeyPlace place = key_place(key);
    guint64 start = key_place_start(&place);
    guint low = 0;
    guint high = index->badges->len;

    while (low < high) {
        guint middle = low + (high - low) / 2;

        if (index->starts[middle] == start ? strcmp(index->places[middle].text, place.text) < 0
                                           : index->starts[middle] < start)
            low = middle + 1;
        else
            high = middle;
    }
    /* A badge that covers the key lies just before its place, and those that it covers follow. */
    if (low > 0 && g_str_has_prefix(place.text, index->places[low - 1].text)) {
        *first = low - 1;
        return 1;
    }
    while (high < index->badges->len && g_str_has_prefix(index->places[high].text, place.text))
        high++;
    *first = low;
    return high - low;
}
