/* The steps that import and sync share. */
#include "verbs/list-job.h"

#include "common/error.h"
#include "common/text-file.h"
#include "import/files.h"
#include "options.h"
#include "output.h"
#include "store/badges.h"
#include "verbs/badge-words.h"

#include <string.h>

static gboolean check_problems(const ListJob *job, GError **error)
{
    const Import *import = job->import;
    const char *undone = job->options.source ? "changed" : "imported";

    if (import->problem_count == 1)
        return rfid_fail(error, RFID_ERROR_FAILED, "%s. Nothing was %s.",
                         (char *)import->problems->pdata[0], undone);
    for (guint i = 0; i < import->problems->len; i++)
        note("%s", (char *)import->problems->pdata[i]);
    return !import->problem_count ||
           rfid_fail(error, RFID_ERROR_FAILED, "Nothing was %s, because of %u problems", undone,
                     import->problem_count);
}

static gboolean load_known(ListJob *job, GError **error)
{
    if (!(job->badges = site_open(job->config, &badges_format, error)))
        return FALSE;
    job->changes = changes_begin(job->badges);
    g_clear_pointer(&job->known, badge_index_free);
    job->known = badges_index(job->badges);
    return database_check(job->badges, error);
}

static ImportOptions import_options(const ListJob *job)
{
    return (ImportOptions){
        .notation = option_value(OPTION_NOTATION),
        .encoding = option_value(OPTION_ENCODING),
        .columns = option_value(OPTION_COLUMNS),
        .ignored = option_values(OPTION_IGNORE),
        .sheets = option_values(OPTION_SHEET),
        .dates = option_date_style(),
        .doors = (const char *const *)job->doors,
        .are_doors_unsure = job->config->problems->len || !job->config->doors->len,
        .is_sync = job->options.source != NULL,
        .known = job->known,
    };
}

/* The files are loaded while root is still root. A list that is refused creates no database. */
gboolean list_job_plan(ListJob *job, char **files, GError **error)
{
    g_autoptr(GPtrArray) contents = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);

    for (char **file = files; *file; file++) {
        GBytes *bytes = rfid_file_load_up_to(*file, IMPORT_MAX_MEBIBYTES, error);

        if (!bytes)
            return FALSE;
        g_ptr_array_add(contents, bytes);
    }

    g_autofree char *names = config_door_names(job->config);

    job->doors = g_strsplit(names, ", ", -1);
    job->known = badge_index_new(NULL);
    if (site_has_badges(NULL) && !load_known(job, error))
        return FALSE;

    ImportOptions options = import_options(job);

    job->import = import_new(&options);
    for (guint i = 0; files[i]; i++)
        files_read(job->import, files[i], contents->pdata[i]);
    import_finish(job->import);
    if (!check_problems(job, error) || (!job->badges && !load_known(job, error)))
        return FALSE;
    job->merge = merge_new(job->import, job->known, &job->options);
    return check_problems(job, error);
}

static char *counts(const Merge *merge)
{
    return g_strdup_printf("%u added, %u changed, %u unchanged", merge->added, merge->changed,
                           merge->unchanged);
}

void list_job_store(ListJob *job, const char *event)
{
    const Merge *merge = job->merge;
    g_autofree char *summary = counts(merge);
    g_autoptr(GString) detail = g_string_new(summary);

    for (guint i = 0; i < merge->changes->len; i++) {
        const Change *change = &g_array_index(merge->changes, Change, i);

        changes_put(&job->changes, change->old, change->badge, change->why);
    }
    for (guint i = 0; i < merge->adopted->len; i++)
        badges_set_source(job->badges, merge->adopted->pdata[i], job->options.source);
    if (merge->adopted->len)
        g_string_append_printf(detail, ", of which %u taken over", merge->adopted->len);
    if (job->options.source)
        g_string_append_printf(detail, "; the list \"%s\"", job->options.source);
    if (merge->changes->len || merge->adopted->len)
        changes_note(&job->changes, event, detail->str);
}

static void warn_of_doors(const ListJob *job)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const GPtrArray *badges = job->import->badges;
    const char *before = "";

    for (guint i = 0; i < badges->len && g_hash_table_size(seen) < BADGE_MAX_DOORS; i++) {
        const char *list = ((Imported *)badges->pdata[i])->badge->doors;
        g_auto(GStrv) doors = g_str_equal(list, before) ? NULL : g_strsplit(list, ";", -1);

        for (char **door = doors; door && *door; door++)
            if (g_hash_table_add(seen, g_strdup(*door)))
                words_warn_of_doors(job->config, *door);
        before = list;
    }
}

static void set_sentences(JsonObject *object, const char *name, const GPtrArray *sentences)
{
    JsonArray *array = json_array_new();

    for (guint i = 0; i < sentences->len; i++)
        json_array_add_string_element(array, sentences->pdata[i]);
    json_object_set_array_member(object, name, array);
}

static void report_json(const ListJob *job)
{
    const Merge *merge = job->merge;
    JsonObject *object = json_object_new();

    json_object_set_boolean_member(object, "dry-run", option_given(OPTION_DRY_RUN));
    json_object_set_int_member(object, "added", merge->added);
    json_object_set_int_member(object, "changed", merge->changed);
    json_object_set_int_member(object, "unchanged", merge->unchanged);
    json_object_set_int_member(object, "revoked", merge->revoked);
    json_object_set_int_member(object, "revived", merge->revived);
    json_object_set_int_member(object, "kept-revoked", merge->kept_revoked);
    if (job->options.source) {
        json_object_set_string_member(object, "source", job->options.source);
        json_object_set_int_member(object, "not-owned", merge->not_owned);
    }
    set_sentences(object, "readings", job->import->readings);
    set_sentences(object, "warnings", job->import->warnings);
    say_json_object(object);
}

static int compare_lines(gconstpointer one, gconstpointer other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static void preview(const Merge *merge)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < merge->changes->len; i++) {
        const Change *change = &g_array_index(merge->changes, Change, i);
        g_autofree char *title = badge_title(change->badge);
        g_autofree char *differences = badge_differences(change->old, change->badge);
        gboolean has_why = change->badge->revoked && change->why;

        g_ptr_array_add(lines, g_strdup_printf("%s %s%s%s%s%s", change->old ? "change" : "add",
                                               title, *differences ? ": " : "", differences,
                                               has_why ? "; " : "", has_why ? change->why : ""));
    }
    g_ptr_array_sort(lines, compare_lines);
    for (guint i = 0; i < lines->len; i++)
        say("%s", (char *)lines->pdata[i]);
}

void list_job_report(const ListJob *job, const char *done)
{
    const Merge *merge = job->merge;
    g_autofree char *summary = counts(merge);

    for (guint i = 0; i < job->import->warnings->len; i++)
        note("%s", (char *)job->import->warnings->pdata[i]);
    warn_of_doors(job);
    if (option_given(OPTION_JSON)) {
        report_json(job);
        return;
    }
    if (option_given(OPTION_DRY_RUN))
        preview(merge);
    for (guint i = 0; i < job->import->readings->len; i++)
        say("%s", (char *)job->import->readings->pdata[i]);
    if (merge->revoked)
        say("Revoked by this list: %u.", merge->revoked);
    if (merge->revived)
        say("Let in again: %u.", merge->revived);
    if (merge->kept_revoked)
        say("Revoked earlier, and still revoked: %u; %s makes them valid again.",
            merge->kept_revoked, job->options.source ? "\"rfid-gate edit --revive\"" : "--revive");
    say("%s: %s.", option_given(OPTION_DRY_RUN) ? "Dry run, nothing written" : done, summary);
}

ListJob *list_job_begin(const MergeOptions *options)
{
    static ListJob job;

    job.options = *options;
    job.options.now = moment_now();
    job.config = site_config();
    return &job;
}

void list_job_end(ListJob *job)
{
    g_clear_pointer(&job->badges, database_free);
}
