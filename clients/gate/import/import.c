/* Badges read from files of any kind that we take, before they meet the database. */
#include "import/import.h"

#include "common/error.h"
#include "import/decode.h"
#include "import/guess.h"
#include "import/source.h"

#include <string.h>

static void imported_free(gpointer data)
{
    Imported *imported = data;

    if (imported)
        badge_free(imported->badge);
    g_free(imported);
}

Import *import_new(const ImportOptions *options)
{
    Import import = {*options,
                     g_ptr_array_new_with_free_func(imported_free),
                     g_ptr_array_new_with_free_func(g_free),
                     g_ptr_array_new_with_free_func(g_free),
                     g_ptr_array_new_with_free_func(g_free),
                     0};

    return g_memdup2(&import, sizeof import);
}

void import_free(Import *import)
{
    g_ptr_array_unref(import->badges);
    g_ptr_array_unref(import->readings);
    g_ptr_array_unref(import->warnings);
    g_ptr_array_unref(import->problems);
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

static char *describe(const Place *place)
{
    return place->number ? g_strdup_printf("%s, %s %u", place->file, place->unit, place->number)
                         : g_strdup(place->file);
}

void import_complain(Import *import, const Place *place, GError *error)
{
    if (import->problem_count++ < IMPORT_MAX_PROBLEMS) {
        g_autofree char *where = describe(place);

        g_ptr_array_add(import->problems, g_strdup_printf("%s: %s", where, error->message));
    }
    g_error_free(error);
}

static void tell_of_columns(Import *import, const Source *source)
{
    const Layout *layout = &source->layout;
    g_autoptr(GString) taken = g_string_new(NULL);
    g_autoptr(GString) ignored = g_string_new(NULL);
    guint above = layout->header < 0 ? layout->first_row : (guint)layout->header;

    for (int column = 0; column < (int)source->sheet->filled; column++) {
        g_autofree char *name = columns_name(source->sheet, layout, column);
        Role role = layout_role(layout, column);
        Holds holds = role == ROLE_NONE
                          ? guess_column(source->sheet, layout->first_row, column, NULL)
                          : HOLDS_NOTHING;

        if (role != ROLE_NONE)
            g_string_append_printf(taken, "%s%s from %s", taken->len ? ", " : "", role_words[role],
                                   name);
        else if (holds != HOLDS_NOTHING)
            g_string_append_printf(ignored, "%s%s%s", ignored->len ? ", " : "", name,
                                   holds == HOLDS_DATES ? " (dates)" : "");
    }
    import_tell(import->readings, "%s: %s.", source->place.file, taken->str);
    if (ignored->len)
        import_tell(import->warnings, "Not used: %s; --columns changes that.", ignored->str);
    if (above)
        import_tell(import->readings, "The list starts at row %u.",
                    sheet_row(source->sheet, above)->number);
}

static gboolean read_sheet(Import *import, const char *text, Source *source, GError **error)
{
    if (esp_rfid_is(text) || flipper_is(text)) {
        source->sheet = sheet_new();
        source->is_from_a_program = TRUE;
        return flipper_is(text) ? flipper_read(text, source, error)
                                : esp_rfid_read(import, text, source, error);
    }
    if (!(source->sheet = columns_read_sheet(text, error)) ||
        !columns_find(source->sheet, import->options.columns, import->options.doors,
                      &source->layout, error))
        return FALSE;
    tell_of_columns(import, source);
    return TRUE;
}

/* With a name to judge the guess by. */
static void tell_of_fallback(Import *import, guint first)
{
    const char *name = "";

    for (guint i = first; i < import->badges->len && g_str_is_ascii(name); i++)
        name = ((Imported *)import->badges->pdata[i])->badge->name;
    if (!g_str_is_ascii(name))
        import_tell(import->warnings,
                    "The file is not UTF-8, and was read as " FALLBACK_ENCODING
                    "; if \"%s\" looks wrong, import it again with --encoding.",
                    name);
}

void import_read(Import *import, const char *file, GBytes *contents)
{
    Source source = {.place = {file, "row", 0}, .layout = layout_new()};
    guint first = import->badges->len;
    gboolean fell_back = FALSE;
    GError *error = NULL;
    g_autofree char *text = decode_text(contents, import->options.encoding, &fell_back, &error);

    if (text && read_sheet(import, text, &source, &error))
        rows_read(import, &source);
    else
        import_complain(import, &source.place, error);
    if (fell_back)
        tell_of_fallback(import, first);
    g_clear_pointer(&source.sheet, sheet_free);
}

static int compare_order(gconstpointer one, gconstpointer other)
{
    return strcmp((*(Imported *const *)one)->order.text, (*(Imported *const *)other)->order.text);
}

static void check_repeat(Import *import, const Imported *first, const Imported *again)
{
    g_autofree char *differences = badge_differences(first->badge, again->badge);
    g_autofree char *where = describe(&first->place);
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

    g_ptr_array_sort(badges, compare_order);
    for (guint i = 0; i < badges->len; i++) {
        Imported *each = g_steal_pointer(&badges->pdata[i]);
        const Imported *before = kept ? badges->pdata[kept - 1] : NULL;

        if (before && key_overlaps(&before->badge->key, &each->badge->key)) {
            check_repeat(import, before, each);
            imported_free(each);
        } else {
            badges->pdata[kept++] = each;
        }
    }
    if (kept < badges->len)
        import_tell(import->readings, "Listed more than once, and taken once: %u.",
                    badges->len - kept);
    g_ptr_array_set_size(badges, (int)kept);
}
