/* Writes: getting the user's consent to a dangerous one, and telling how far one got. */
#include "bus/change.h"

#include "options.h"
#include "terminal/prompt.h"

GVariant *change_send(Operation *operation, const char *method, GVariant *arguments, gboolean force,
                      gboolean dry_run, GError **error)
{
    g_variant_dict_insert(operation->options, "force", "b", force);
    g_variant_dict_insert(operation->options, "dry-run", "b", dry_run);
    return operation_call(operation, dry_run ? CALL_PRIVILEGED : CALL_WRITE, method, arguments,
                          error);
}

/* Drops the end of the daemon's message, where we say the same in our own way. */
static void cut_at(char *message, const char *words)
{
    char *found = strstr(message, words);

    if (found)
        *found = '\0';
}

static gboolean get_consent(char *explanation, GError **error)
{
    cut_at(explanation, " It needs force to go ahead.");
    note("%s", explanation);
    if (option_given(OPTION_FORCE))
        return TRUE;
    if (!prompt_possible() || option_given(OPTION_DRY_RUN))
        return rfid_fail(error, RFID_ERROR_DANGEROUS,
                         "Nothing was written; add --force if you mean it");
    return prompt_confirm("Go ahead?") ||
           rfid_fail(error, RFID_ERROR_DANGEROUS, "Nothing was written");
}

GVariant *change_send_carefully(Operation *operation, const char *method, GVariant *arguments,
                                gboolean dry_run, gboolean *forced, GError **error)
{
    g_autoptr(GVariant) held = arguments ? g_variant_ref_sink(arguments) : NULL;
    g_autoptr(GError) failure = NULL;
    GVariant *result = change_send(operation, method, held, FALSE, dry_run, &failure);
    gboolean dangerous = g_error_matches(failure, RFID_ERROR, RFID_ERROR_DANGEROUS);

    if (forced)
        *forced = dangerous;
    if (!dangerous) {
        if (failure)
            g_propagate_error(error, g_steal_pointer(&failure));
        return result;
    }
    if (!get_consent(failure->message, error))
        return NULL;
    return change_send(operation, method, held, TRUE, dry_run, error);
}

Outcome change_outcome(const Operation *operation, RfidPages planned, const GError *failure)
{
    if (operation->failure)
        return (Outcome){rfid_pages_lookup(operation->failure, "written"),
                         rfid_pages_lookup(operation->failure, "unwritten"),
                         rfid_pages_lookup(operation->failure, "unknown")};
    return bus_went_unanswered(failure) ? (Outcome){.unknown = planned}
                                        : (Outcome){.unwritten = planned};
}

static void note_pages(const char *label, RfidPages pages, const char *advice)
{
    g_autofree char *text = pages_format(pages);

    note("%-12s %s%s", label, text, rfid_pages_any(pages) ? advice : "");
}

void change_report_failure(const Operation *operation, Outcome outcome, GError *failure)
{
    cut_at(failure->message, " Written: ");
    if (option_given(OPTION_JSON)) {
        JsonObject *json = operation_json(operation);

        json_object_set_string_member(json, "error", failure->message);
        output_set_member(json, "written", rfid_pages_to_variant(outcome.written));
        output_set_member(json, "unwritten", rfid_pages_to_variant(outcome.unwritten));
        output_set_member(json, "unknown", rfid_pages_to_variant(outcome.unknown));
        say_json_object(json);
    }
    note_pages("Written:", outcome.written, "");
    note_pages("Not written:", outcome.unwritten, "");
    note_pages("Unknown:", outcome.unknown, " (read them to find out)");
}

void change_note_unverified(RfidPages unverified)
{
    g_autofree char *text = pages_format(unverified);

    if (rfid_pages_any(unverified))
        note("The tag accepted %s, but does not allow reading the data back.", text);
}

void change_note_warning(GVariant *result)
{
    const char *warning = NULL;

    if (g_variant_lookup(result, "warning", "&s", &warning))
        note("Warning: %s", warning);
}

static void report_json(const Operation *operation, GVariant *result)
{
    JsonObject *json = operation_json(operation);
    GVariantIter iterator;
    const char *key = NULL;
    GVariant *value = NULL;

    g_variant_iter_init(&iterator, result);
    while (g_variant_iter_loop(&iterator, "{&sv}", &key, &value))
        output_set_member(json, key, value);
    say_json_object(json);
}

static void report(const Operation *operation, GVariant *result, const char *effect)
{
    gboolean dry_run = dict_flag(result, "dry-run");
    g_autofree char *pages =
        pages_format(rfid_pages_lookup(result, dry_run ? "planned" : "written"));
    const Object *tag = operation->target->tag;

    change_note_unverified(rfid_pages_lookup(result, "unverified"));
    change_note_warning(result);
    if (option_given(OPTION_JSON))
        report_json(operation, result);
    else if (!rfid_pages_any(rfid_pages_lookup(result, "planned")))
        say("%s", dict_text(result, "summary"));
    else
        say("%s %s of %s %s%s%s.", dry_run ? "Would write" : "Wrote", pages,
            object_text(tag, "Type"), object_text(tag, "Id"), effect ? ", to " : "",
            effect ? effect : "");
}

gboolean change_tag(Operation *operation, const char *method, GVariant *arguments,
                    const char *effect, GError **error)
{
    gboolean dry_run = option_given(OPTION_DRY_RUN);
    g_autoptr(GError) failure = NULL;
    g_autoptr(GVariant) result =
        change_send_carefully(operation, method, arguments, dry_run, NULL, &failure);

    if (!failure) {
        report(operation, result, effect);
        return TRUE;
    }
    if (operation->failure)
        change_report_failure(operation, change_outcome(operation, RFID_NO_PAGES, failure),
                              failure);
    else if (bus_went_unanswered(failure) && !dry_run)
        note("It is not known what was written; read the tag to find out.");
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
}

gboolean change_lock(const char *method, const char *range, GError **error)
{
    guint first = 0;
    guint count = 0;
    g_autoptr(Operation) operation =
        pages_parse_range(range, &first, &count, error) ? operation_on_tag(error) : NULL;

    if (!operation)
        return FALSE;
    if (option_given(OPTION_HIDE))
        g_variant_dict_insert(operation->options, "read", "b", TRUE);

    g_autofree char *pages = pages_format(rfid_pages_range(first, count));
    g_autofree char *effect =
        g_strdup_printf("%s %s", g_str_equal(method, "Lock") ? "lock" : "unlock", pages);

    return change_tag(operation, method, g_variant_new("(uu)", first, count), effect, error);
}

gboolean change_reader(Operation *operation, const char *method, GVariant *arguments,
                       const char *done, GError **error)
{
    gboolean dry_run = option_given(OPTION_DRY_RUN);
    g_autoptr(GVariant) result =
        change_send_carefully(operation, method, arguments, dry_run, NULL, error);

    if (result)
        say("%s: %s", operation->target->name,
            dry_run ? "the change passes every check; nothing was written." : done);
    return result != NULL;
}
