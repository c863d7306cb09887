/* A gate's badges in memory, for tests that import and sync many lists in one process. */
#include "tests/gate/lists.h"

#include "import/files.h"
#include "model/decision.h"

#include <string.h>

Lists *lists_new(void)
{
    return g_memdup2(&(Lists){badge_index_new(NULL), g_string_new(NULL)}, sizeof(Lists));
}

void lists_free(Lists *lists)
{
    badge_index_free(lists->known);
    g_string_free(lists->said, TRUE);
    g_free(lists);
}

static int compare_places(gconstpointer one, gconstpointer other)
{
    return strcmp(key_place(&(*(Badge *const *)one)->key).text,
                  key_place(&(*(Badge *const *)other)->key).text);
}

static void apply(Lists *lists, const Merge *merge)
{
    GPtrArray *badges = g_ptr_array_new_with_free_func((GDestroyNotify)badge_free);
    g_autoptr(GHashTable) replaced = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < merge->changes->len; i++) {
        const Change *change = &g_array_index(merge->changes, Change, i);

        g_ptr_array_add(badges, badge_copy(change->badge));
        g_hash_table_add(replaced, (gpointer)change->old);
    }
    for (guint i = 0; i < lists->known->badges->len; i++)
        if (!g_hash_table_contains(replaced, lists->known->badges->pdata[i]))
            g_ptr_array_add(badges, badge_copy(lists->known->badges->pdata[i]));
    g_ptr_array_sort(badges, compare_places);
    badge_index_free(lists->known);
    lists->known = badge_index_new(badges);
}

gboolean lists_take(Lists *lists, const char *text, ImportOptions options)
{
    static const char *const doors[] = {"front", "shop", NULL};
    MergeOptions how = {options.is_sync ? "members" : NULL, .now = LISTS_NOW};
    g_autoptr(GBytes) contents = g_bytes_new(text, strlen(text));

    options.doors = doors;
    options.known = lists->known;

    g_autoptr(Import) import = import_new(&options);

    files_read(import, "list", contents);
    import_finish(import);

    g_autoptr(Merge) merge = import->problem_count ? NULL : merge_new(import, lists->known, &how);
    const GPtrArray *said = import->problem_count ? import->problems : import->warnings;

    g_string_truncate(lists->said, 0);
    for (guint i = 0; i < said->len; i++)
        g_string_append_printf(lists->said, "%s\n", (char *)said->pdata[i]);
    if (!import->problem_count)
        apply(lists, merge);
    return !import->problem_count;
}

gboolean lists_admit(const Lists *lists, const char *id, const char *door)
{
    guint position = 0;
    Key key;

    g_assert_true(key_set(&key, id));
    return badge_index_find(lists->known, &key, &position) == 1 &&
           decide(lists->known->badges->pdata[position], door, LISTS_NOW, REASON_OK) == REASON_OK;
}
