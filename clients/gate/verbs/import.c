/* rfid-gate import: brings the badges of files into the database, all or none. */
#include "import/import.h"

#include "common/error.h"
#include "common/text-file.h"
#include "output.h"
#include "store/badges.h"
#include "verb.h"
#include "verbs/badge-words.h"

typedef struct {
    Import *import;
    Changes changes;
    guint added, changed, unchanged;
    guint revoked, kept_revoked; /* among those */
    GPtrArray *preview;          /* a line for each change of a dry run, else NULL */
} Merge;

/*
 * A fuller number takes a printed one's place. Not so for a revoked badge, which must go on
 * shutting out every tag that it stood for.
 */
static Badge *merged(Merge *merge, const Badge *old, const Imported *imported)
{
    Badge *badge = badge_copy(old);

    badge_take(badge, imported->badge, imported->fields);
    badge->revoked = imported->badge->revoked || (old->revoked && !option_given(OPTION_REVIVE));
    merge->kept_revoked += badge->revoked && !imported->badge->revoked;
    if (!badge->revoked && key_unknown(&imported->badge->key) < key_unknown(&old->key))
        badge->key = imported->badge->key;
    return badge;
}

static void preview(Merge *merge, const Badge *old, const Badge *badge)
{
    g_autofree char *title = badge_title(badge);
    g_autofree char *differences = badge_differences(old, badge);

    g_ptr_array_add(merge->preview, g_strdup_printf("%s %s%s%s", old ? "change" : "add", title,
                                                    *differences ? ": " : "", differences));
}

static gboolean merge_one(Merge *merge, const Imported *imported, GError **error)
{
    g_autoptr(GPtrArray) found = badges_find(merge->changes.badges, &imported->badge->key);
    const Badge *old = found->len ? found->pdata[0] : NULL;
    g_autoptr(Badge) updated = old ? merged(merge, old, imported) : NULL;
    const Badge *badge = old ? updated : imported->badge;

    if (!badges_check_single(found, &imported->badge->key, error) || !badge_check(badge, error))
        return FALSE;
    if (!changes_put(&merge->changes, old, badge)) {
        merge->unchanged++;
        return TRUE;
    }
    ++*(old ? &merge->changed : &merge->added);
    merge->revoked += badge->revoked && !(old && old->revoked);
    if (merge->preview)
        preview(merge, old, badge);
    return TRUE;
}

static gboolean check_problems(const Import *import, GError **error)
{
    if (import->problem_count == 1)
        return rfid_fail(error, RFID_ERROR_FAILED, "%s. Nothing was imported.",
                         (char *)import->problems->pdata[0]);
    for (guint i = 0; i < import->problems->len; i++)
        note("%s", (char *)import->problems->pdata[i]);
    return !import->problem_count ||
           rfid_fail(error, RFID_ERROR_FAILED, "Nothing was imported, because of %u problems",
                     import->problem_count);
}

static char *counts(const Merge *merge)
{
    return g_strdup_printf("%u added, %u changed, %u unchanged", merge->added, merge->changed,
                           merge->unchanged);
}

/* A dry run does all the same, and does not commit. */
static gboolean merge_all(Merge *merge, const Config *config, GError **error)
{
    g_autoptr(Database) badges = site_open(config, &badges_format, error);

    if (!badges)
        return FALSE;
    merge->changes = changes_begin(badges);
    for (guint i = 0; i < merge->import->badges->len; i++) {
        const Imported *imported = merge->import->badges->pdata[i];
        GError *problem = NULL;

        if (!merge_one(merge, imported, &problem))
            import_complain(merge->import, &imported->place, problem);
    }

    g_autofree char *detail = counts(merge);

    if (merge->added + merge->changed)
        changes_note(&merge->changes, "import", detail);
    return database_check(badges, error) && check_problems(merge->import, error) &&
           (merge->preview || site_commit(&merge->changes, error));
}

static void warn_of_doors(const Import *import, const Config *config)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (guint i = 0; i < import->badges->len && g_hash_table_size(seen) < BADGE_MAX_DOORS; i++) {
        g_auto(GStrv) doors =
            g_strsplit(((Imported *)import->badges->pdata[i])->badge->doors, ";", -1);

        for (char **door = doors; *door; door++)
            if (g_hash_table_add(seen, g_strdup(*door)))
                words_warn_of_doors(config, *door);
    }
}

static void report_json(const Merge *merge)
{
    JsonObject *object = json_object_new();
    JsonArray *readings = json_array_new();

    for (guint i = 0; i < merge->import->readings->len; i++)
        json_array_add_string_element(readings, merge->import->readings->pdata[i]);
    json_object_set_boolean_member(object, "dry-run", merge->preview != NULL);
    json_object_set_int_member(object, "added", merge->added);
    json_object_set_int_member(object, "changed", merge->changed);
    json_object_set_int_member(object, "unchanged", merge->unchanged);
    json_object_set_int_member(object, "revoked", merge->revoked);
    json_object_set_int_member(object, "kept-revoked", merge->kept_revoked);
    json_object_set_array_member(object, "readings", readings);
    say_json_object(object);
}

static int compare_lines(gconstpointer one, gconstpointer other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static void report(const Merge *merge)
{
    g_autofree char *summary = counts(merge);

    if (merge->preview)
        g_ptr_array_sort(merge->preview, compare_lines);
    for (guint i = 0; merge->preview && i < merge->preview->len; i++)
        say("%s", (char *)merge->preview->pdata[i]);
    for (guint i = 0; i < merge->import->readings->len; i++)
        say("%s", (char *)merge->import->readings->pdata[i]);
    if (merge->revoked)
        say("Revoked, as the file says: %u.", merge->revoked);
    if (merge->kept_revoked)
        say("Revoked earlier, and left so: %u; --revive lets them in again.", merge->kept_revoked);
    say("%s: %s.", merge->preview ? "Dry run, nothing written" : "Imported", summary);
}

static gboolean read_files(Import *import, char **files, GError **error)
{
    for (char **file = files; *file; file++) {
        g_autoptr(GBytes) contents = rfid_file_load_up_to(*file, IMPORT_MAX_MEBIBYTES, error);

        if (!contents)
            return FALSE;
        import_read(import, *file, contents);
    }
    import_finish(import);
    return check_problems(import, error);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autofree char *names = config_door_names(config);
    g_auto(GStrv) doors = g_strsplit(names, ", ", -1);
    ImportOptions options = {option_value(OPTION_NOTATION), option_value(OPTION_ENCODING),
                             option_value(OPTION_COLUMNS), option_date_style(),
                             (const char *const *)doors};
    g_autoptr(Import) import = import_new(&options);
    g_autoptr(GPtrArray) lines =
        option_given(OPTION_DRY_RUN) ? g_ptr_array_new_with_free_func(g_free) : NULL;
    Merge merge = {.import = import, .preview = lines};

    if (!read_files(import, arguments, error) || !merge_all(&merge, config, error))
        return FALSE;
    for (guint i = 0; i < import->warnings->len; i++)
        note("%s", (char *)import->warnings->pdata[i]);
    warn_of_doors(import, config);
    if (option_given(OPTION_JSON))
        report_json(&merge);
    else
        report(&merge);
    return TRUE;
}

const Verb verb_import = {
    .name = "import",
    .arguments = "FILE...",
    .min_arguments = 1,
    .max_arguments = ANY_NUMBER,
    .options = WITH(DRY_RUN) | WITH(NOTATION) | WITH(DATE_ORDER) | WITH(COLUMNS) | WITH(ENCODING) |
               WITH(REVIVE) | WITH(JSON),
    .summary = "Add and update badges from CSV, esp-rfid backups or Flipper keys",
    .details =
        "It takes all or nothing, and can be repeated. Badges that the file lacks stay.\n"
        "--columns takes number, facility, notation, name, first, last, from, until, doors,\n"
        "schedule, status, active, revoked, and - for a column to leave out.",
    .example = "import --dry-run members.csv",
    .run = run,
};
