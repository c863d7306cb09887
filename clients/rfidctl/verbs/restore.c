/* rfidctl restore: writes a dump file back to a tag. */
#include "bus/change.h"
#include "image/file.h"
#include "image/plan.h"
#include "verb.h"

typedef struct {
    Operation *operation;
    Plan plan;
    RfidPages agreed; /* the dangerous ones, once the user has said yes */
    RfidPages written, unverified;
    RfidPages locked; /* to be unlocked first */
} Restore;

static GVariant *write_arguments(const Plan *plan, guint first, guint count)
{
    return g_variant_new("(u@ay)", first,
                         g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE,
                                                   plan->data + first * PAGE_BYTES,
                                                   count * PAGE_BYTES, 1));
}

static gboolean rehearse(Restore *restore, RfidPages pages, GError **error)
{
    for (guint first, count; pages_first_run(pages, &first, &count);) {
        gboolean forced = FALSE;
        g_autoptr(GVariant) verdict = change_send_carefully(
            restore->operation, "Write", write_arguments(&restore->plan, first, count), TRUE,
            &forced, error);

        if (!verdict)
            return FALSE;
        restore->agreed |= forced ? rfid_pages_range(first, count) : RFID_NO_PAGES;
        pages &= ~rfid_pages_range(first, count);
    }
    return TRUE;
}

static void report_failure(const Restore *restore, RfidPages call, GError *failure)
{
    Outcome outcome = change_outcome(restore->operation, call, failure);

    outcome.written |= restore->written & ~outcome.unknown;
    outcome.unwritten |=
        (restore->plan.user | restore->plan.special) & ~restore->written & ~call & ~outcome.unknown;
    change_report_failure(restore->operation, outcome, failure);
}

static gboolean write_pages(Restore *restore, RfidPages pages, GError **error)
{
    for (guint first, count; pages_first_run(pages, &first, &count);) {
        g_autoptr(GError) failure = NULL;
        g_autoptr(GVariant) result =
            change_send(restore->operation, "Write", write_arguments(&restore->plan, first, count),
                        rfid_pages_has(restore->agreed, first), FALSE, &failure);

        if (!result) {
            report_failure(restore, rfid_pages_range(first, count), failure);
            g_propagate_error(error, g_steal_pointer(&failure));
            return FALSE;
        }
        change_note_warning(result);
        restore->written |= rfid_pages_lookup(result, "written");
        restore->unverified |= rfid_pages_lookup(result, "unverified");
        pages &= ~rfid_pages_range(first, count);
    }
    return TRUE;
}

/* Whole runs of locked pages, as the chip's locks cover groups of pages. */
static RfidPages locks_in_the_way(const Plan *plan, const Image *tag)
{
    RfidPages locked = RFID_NO_PAGES;
    RfidPages in_the_way = RFID_NO_PAGES;

    for (guint page = 0; page < tag->count; page++)
        if (g_str_equal(tag->pages[page].role, "user") &&
            g_str_has_suffix(tag->pages[page].access, "locked"))
            locked |= RFID_PAGE(page);
    for (guint first, count; pages_first_run(locked, &first, &count);) {
        if (rfid_pages_any(plan->user & rfid_pages_range(first, count)))
            in_the_way |= rfid_pages_range(first, count);
        locked &= ~rfid_pages_range(first, count);
    }
    return in_the_way;
}

/* The dry run gets the user's consent for the real one. */
static gboolean unlock(Restore *restore, gboolean dry_run, GError **error)
{
    RfidPages pages = restore->locked;

    for (guint first, count; pages_first_run(pages, &first, &count);) {
        GVariant *range = g_variant_new("(uu)", first, count);
        g_autoptr(GVariant) result =
            dry_run ? change_send_carefully(restore->operation, "Unlock", range, TRUE, NULL, error)
                    : change_send(restore->operation, "Unlock", range, TRUE, FALSE, error);

        if (!result)
            return FALSE;
        restore->written |= rfid_pages_lookup(result, "written");
        pages &= ~rfid_pages_range(first, count);
    }
    return TRUE;
}

/* Unlocking changes the configuration, so the plan is made again. It puts back the file's locks. */
static gboolean unlock_and_plan_again(Restore *restore, Image *file, GError **error)
{
    g_autofree char *pages = pages_format(restore->locked);

    if (!unlock(restore, FALSE, error))
        return FALSE;
    note("Unlocked %s.", pages);
    g_variant_dict_remove(restore->operation->options, "force");
    g_variant_dict_remove(restore->operation->options, "dry-run");

    g_autoptr(Image) tag = image_from_tag(restore->operation, error);

    return tag && plan_make(&restore->plan, file, tag, TRUE, error) &&
           (!rfid_pages_any(restore->plan.special & ~restore->agreed) ||
            rehearse(restore, restore->plan.special, error));
}

static void report_json(const Restore *restore)
{
    const Plan *plan = &restore->plan;
    JsonObject *json = operation_json(restore->operation);

    output_set_member(json, "written", rfid_pages_to_variant(restore->written));
    output_set_member(json, "planned", rfid_pages_to_variant(plan->user | plan->special));
    output_set_member(json, "unverified", rfid_pages_to_variant(restore->unverified));
    output_set_member(json, "unchanged", rfid_pages_to_variant(plan->same));
    output_set_member(json, "skipped", rfid_pages_to_variant(plan->unread | plan->left_out));
    json_object_set_boolean_member(json, "dry-run", option_given(OPTION_DRY_RUN));
    say_json_object(json);
}

static void report(const Restore *restore, const Image *tag)
{
    const Plan *plan = &restore->plan;
    g_autofree char *planned = pages_format(plan->user | plan->special | restore->written);
    g_autofree char *same = pages_format(plan->same);
    g_autofree char *unread = pages_format(plan->unread);
    g_autofree char *left_out = pages_format(plan->left_out);
    gboolean has_same = rfid_pages_any(plan->same);

    if (option_given(OPTION_JSON))
        report_json(restore);
    else if (!rfid_pages_any(plan->user | plan->special) && has_same)
        say("Nothing to write: %s of %s %s matched already.", same, tag->type, tag->id);
    else
        say("%s %s of %s %s%s%s%s.", option_given(OPTION_DRY_RUN) ? "Would write" : "Wrote",
            planned, tag->type, tag->id, has_same ? "; " : "", has_same ? same : "",
            has_same ? " matched already" : "");
    if (rfid_pages_any(plan->unread))
        note("Skipped %s, for which the file has no reliable data.", unread);
    if (rfid_pages_any(plan->left_out))
        note("Skipped %s, as only --all writes configuration and passwords.", left_out);
    change_note_unverified(restore->unverified);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Image) file = file_load(*arguments, error);
    g_autoptr(Operation) operation = file ? operation_on_tag(error) : NULL;
    gboolean dry_run = option_given(OPTION_DRY_RUN);
    Restore restore = {.operation = operation};

    /* The claim keeps others from changing the tag between our reading and our writing. */
    if (!operation || (!dry_run && !bus_do(CALL_PRIVILEGED, operation->target->reader->path,
                                           READER_INTERFACE, "Claim", NULL, error)))
        return FALSE;

    g_autoptr(Image) tag = image_from_tag(operation, error);

    if (!tag || !plan_make(&restore.plan, file, tag, option_given(OPTION_ALL), error))
        return FALSE;
    if (*file->id && !g_str_equal(file->id, tag->id))
        note("The file is from tag %s, and this is %s, which keeps its ID.", file->id, tag->id);
    if (option_given(OPTION_ALL))
        restore.locked = locks_in_the_way(&restore.plan, tag);
    if (!unlock(&restore, TRUE, error) ||
        !rehearse(&restore, restore.plan.user & ~restore.locked, error) ||
        !rehearse(&restore, restore.plan.special, error))
        return FALSE;
    if (!dry_run && rfid_pages_any(restore.locked) && !unlock_and_plan_again(&restore, file, error))
        return FALSE;
    if (!dry_run && (!write_pages(&restore, restore.plan.user, error) ||
                     !write_pages(&restore, restore.plan.special, error)))
        return FALSE;
    report(&restore, tag);
    return TRUE;
}

const Verb verb_restore = {
    .name = "restore",
    .arguments = "FILE",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = FOR_MEMORY | FOR_A_CHANGE | WITH(ALL),
    .summary = "Write a dump file back to a tag",
    .details = "FILE is from \"rfidctl dump\", a Proxmark (JSON or .bin), libnfc (.mfd) or a\n"
               "Flipper (.nfc). Chip, size and locks are checked before the first write. Only\n"
               "user pages that differ are written, so a restore that was cut short can simply\n"
               "be run again.",
    .example = "restore badge.json",
    .synonyms = "load clone copy",
    .run = run,
};
