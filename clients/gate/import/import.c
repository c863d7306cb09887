/* The badges that have been read from files, and all that there is to say about them. */
#include "import/import.h"

#include "common/error.h"

#include <string.h>

static void imported_free(gpointer data)
{
    Imported *imported = data;

    if (!imported)
        return;
    badge_free(imported->badge);
    g_free(imported->why);
    g_free(imported);
}

Import *import_new(const ImportOptions *options)
{
    Import import = {
        .options = *options,
        .badges = g_ptr_array_new_with_free_func(imported_free),
        .readings = g_ptr_array_new_with_free_func(g_free),
        .warnings = g_ptr_array_new_with_free_func(g_free),
        .problems = g_ptr_array_new_with_free_func(g_free),
        .limits = g_ptr_array_new_with_free_func(g_free),
        .texts = g_string_chunk_new(256),
    };

    return g_memdup2(&import, sizeof import);
}

void import_free(Import *import)
{
    g_ptr_array_unref(import->badges);
    g_ptr_array_unref(import->readings);
    g_ptr_array_unref(import->warnings);
    g_ptr_array_unref(import->problems);
    g_ptr_array_unref(import->limits);
    g_string_chunk_free(import->texts);
    g_free(import);
}

void import_tell(GPtrArray *sentences, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(sentences, g_utf8_make_valid(text, -1));
}

char *import_describe(const Place *place)
{
    return place->number ? g_strdup_printf("%s, %s %u", place->file, place->unit, place->number)
                         : g_strdup(place->file);
}

void import_complain(Import *import, const Place *place, GError *error)
{
    if (!import->problem_count)
        import->first_problem_row = place->number;
    if (import->problem_count++ < IMPORT_MAX_PROBLEMS) {
        g_autofree char *where = import_describe(place);

        g_ptr_array_add(import->problems, g_strdup_printf("%s: %s", where, error->message));
    }
    g_error_free(error);
}

/* With the start of the place at hand, the sort seldom has to follow the pointer. */
typedef struct {
    guint64 start;
    Imported *imported;
} Sorted;

static int compare_order(gconstpointer one, gconstpointer other)
{
    const Sorted *first = one;
    const Sorted *second = other;

    if (first->start != second->start)
        return first->start < second->start ? -1 : 1;
    return strcmp(first->imported->order.text, second->imported->order.text);
}

static void sort_badges(GPtrArray *badges)
{
    g_autoptr(GArray) sorted = g_array_sized_new(FALSE, FALSE, sizeof(Sorted), badges->len);

    for (guint i = 0; i < badges->len; i++) {
        Imported *imported = badges->pdata[i];

        g_array_append_vals(sorted, &(Sorted){key_place_start(&imported->order), imported}, 1);
    }
    g_array_sort(sorted, compare_order);
    for (guint i = 0; i < badges->len; i++)
        badges->pdata[i] = g_array_index(sorted, Sorted, i).imported;
}

void import_check_repeat(Import *import, const Imported *first, const Imported *again)
{
    g_autofree char *differences = badge_differences(first->badge, again->badge);
    g_autofree char *where = import_describe(&first->place);
    g_autofree char *number = key_show(&again->badge->key);

    if (*differences)
        import_complain(
            import, &again->place,
            g_error_new(RFID_ERROR, RFID_ERROR_FAILED,
                        "%s is the same badge as in %s, and the two differ (%s); keep one", number,
                        where, differences));
}

/* The sort is stable, and the order that of the database, which makes the writing quick. */
void import_finish(Import *import)
{
    GPtrArray *badges = import->badges;
    guint kept = 0;

    sort_badges(badges);
    for (guint i = 0; i < badges->len; i++) {
        Imported *each = g_steal_pointer(&badges->pdata[i]);
        const Imported *before = kept ? badges->pdata[kept - 1] : NULL;

        if (before && g_str_has_prefix(each->order.text, before->order.text)) {
            import_check_repeat(import, before, each);
            imported_free(each);
        } else {
            badges->pdata[kept++] = each;
        }
    }
    if (kept < badges->len)
        import_tell(import->readings, "Duplicate entries that were skipped: %u.",
                    badges->len - kept);
    g_ptr_array_set_size(badges, (int)kept);
}
