/* Works out how the badges that were read change the known ones. */
#include "import/merge.h"

#include "import/mentions.h"

typedef struct {
    Merge *merge;
    Import *import;
    const MergeOptions *options;
    Mentions unknown, short_rows, not_owned, still_open;
} Work;

static gboolean is_own(const Work *work, const Badge *badge)
{
    return g_strcmp0(badge->source, work->options->source) == 0;
}

static void mention(Mentions *mentions, const Imported *imported, const Badge *badge)
{
    if (!mentions_add(mentions))
        return;

    g_autofree char *title = badge_title(badge);

    mentions_name(mentions, "%s in %s %u", title, imported->place.unit, imported->place.number);
}

static char *explain(const Work *work, const Badge *old, const Badge *badge, const char *cell)
{
    const char *source = work->options->source;
    gboolean is_revoked_now = badge->revoked && (!old || old->revoked != badge->revoked);

    if (!source)
        return is_revoked_now ? g_strdup(cell) : NULL;
    if (badge->revoked == REVOKED_UNLISTED)
        return g_strdup_printf("the list \"%s\" no longer has it", source);
    return is_revoked_now ? g_strdup_printf("in the list \"%s\", %s", source, cell)
                          : g_strdup_printf("from the list \"%s\"", source);
}

/* Takes over the badge. `cell` is the one that revokes it, in words. */
static void add_change(Work *work, const Badge *old, Badge *badge, const char *cell)
{
    Merge *merge = work->merge;
    Change change = {old, badge, explain(work, old, badge, cell)};
    gint64 now = work->options->now;

    g_array_append_val(merge->changes, change);
    ++*(old ? &merge->changed : &merge->added);
    merge->revoked += badge->revoked && !(old && old->revoked);
    merge->revived += !badge->revoked && old && old->revoked;
    merge->shut_out += old && badge_is_admitted(old, now) && !badge_is_admitted(badge, now);
}

static void add_new(Work *work, const Imported *imported)
{
    Badge *badge = badge_copy(imported->badge);

    if (work->options->source) {
        badge->source = work->options->source;
        badge->revoked = badge->revoked ? REVOKED_BY_ROW : NOT_REVOKED;
    }
    if (badge_is_shut_out(badge, work->options->now))
        mention(&work->unknown, imported, badge);
    add_change(work, NULL, badge, imported->why);
}

static Revoked revocation_after(const Work *work, const Badge *old, const Imported *imported)
{
    if (imported->badge->revoked && work->options->source)
        return REVOKED_BY_ROW;
    /* An export that is imported again leaves a badge to its source. */
    if (imported->badge->revoked)
        return old->revoked == REVOKED_BY_HAND || !badge_is_synced(old) ? REVOKED_BY_HAND
                                                                        : imported->badge->revoked;
    return work->options->source || work->options->revive ? NOT_REVOKED : old->revoked;
}

/* The key stays as it is, so a known badge never comes to match other cards. */
static Badge *updated(Work *work, const Badge *old, const Imported *imported)
{
    Badge *badge = badge_copy(old);

    badge_take(badge, imported->badge, imported->fields);
    badge->revoked = revocation_after(work, old, imported);
    if (!imported->is_short)
        return badge;

    g_autoptr(Badge) as_written = badge;

    badge = badge_copy(old);
    badge_tighten(badge, imported->badge, imported->fields);
    badge->revoked = as_written->revoked ? as_written->revoked : old->revoked;
    if (!badge_equal(as_written, badge))
        mention(&work->short_rows, imported, old);
    return badge;
}

/* Whether a sync may change the badge. */
static gboolean may_sync(Work *work, const Badge *old, const Imported *imported)
{
    gboolean may_adopt = work->options->adopt || g_str_equal(old->source, SOURCE_IMPORT);

    if (is_own(work, old) || may_adopt)
        return old->revoked != REVOKED_BY_HAND;
    if (old->revoked == REVOKED_BY_HAND)
        return FALSE;
    work->merge->not_owned++;
    mention(badge_is_shut_out(imported->badge, work->options->now) &&
                    badge_is_admitted(old, work->options->now)
                ? &work->still_open
                : &work->not_owned,
            imported, old);
    return FALSE;
}

static void update_known(Work *work, const Badge *old, const Imported *imported)
{
    Merge *merge = work->merge;
    const char *source = work->options->source;

    if (source && !may_sync(work, old, imported)) {
        merge->kept_revoked += old->revoked == REVOKED_BY_HAND && !imported->badge->revoked;
        merge->unchanged++;
        return;
    }

    g_autoptr(Badge) badge = updated(work, old, imported);
    GError *error = NULL;

    merge->kept_revoked += !source && badge->revoked && !imported->badge->revoked;
    merge->admitted += source && badge_is_admitted(old, work->options->now);
    badge->source = source ? source : badge->source;
    if (!badge_check(badge, &error)) {
        import_complain(work->import, &imported->place, error);
    } else if (!badge_equal(old, badge)) {
        add_change(work, old, g_steal_pointer(&badge), imported->why);
    } else {
        merge->unchanged++;
        if (source && !is_own(work, old))
            g_ptr_array_add(merge->adopted, (gpointer)old);
    }
}

static void revoke_unlisted(Work *work, const Badge *old)
{
    if (!is_own(work, old) || old->revoked == REVOKED_BY_HAND || old->revoked == REVOKED_UNLISTED)
        return;

    Badge *badge = badge_copy(old);

    badge->revoked = REVOKED_UNLISTED;
    work->merge->admitted += badge_is_admitted(old, work->options->now);
    add_change(work, old, badge, NULL);
}

static void tell_of_mentions(Work *work, gboolean has_known)
{
    GPtrArray *warnings = work->import->warnings;

    mentions_tell(&work->unknown, warnings,
                  "These rows deny someone access, but match no known badge",
                  has_known ? "If such a card works today, its badge has another number; find it "
                              "with \"rfid-gate list NAME\" and revoke it."
                            : "");
    mentions_tell(
        &work->short_rows, warnings,
        "These rows may have lost cells, so they do not remove any limit",
        "If they are complete, give each row a separator for every column, and a line break.");
    mentions_tell(&work->still_open, warnings,
                  "The list revokes these badges, but they STILL OPEN doors, because they were "
                  "added by hand or by another source",
                  "Revoke them, or give --adopt so that they follow this list.");
    mentions_tell(&work->not_owned, warnings,
                  "Not changed, because they were added by hand or by another source",
                  "--adopt makes them follow this list.");
}

static void change_clear(gpointer data)
{
    Change *change = data;

    badge_free(change->badge);
    g_free(change->why);
}

Merge *merge_new(Import *import, const BadgeIndex *known, const MergeOptions *options)
{
    Merge *merge = g_new0(Merge, 1);
    Work work = {merge, import, .options = options};
    Badge *const *badges = (Badge *const *)known->badges->pdata;
    g_autofree const Imported **rows = g_new0(const Imported *, known->badges->len);

    merge->changes = g_array_new(FALSE, FALSE, sizeof(Change));
    merge->adopted = g_ptr_array_new();
    g_array_set_clear_func(merge->changes, change_clear);
    for (guint i = 0; i < import->badges->len; i++) {
        const Imported *imported = import->badges->pdata[i];
        guint first = 0;
        guint count = badge_index_find(known, &imported->badge->key, &first);
        GError *error = NULL;

        if (count == 0) {
            add_new(&work, imported);
        } else if (count > 1) {
            badge_fail_ambiguous(&imported->badge->key, badges[first], badges[first + 1], &error);
            import_complain(import, &imported->place, error);
        } else if (rows[first]) {
            import_check_repeat(import, rows[first], imported);
        } else {
            update_known(&work, badges[first], rows[first] = imported);
        }
    }
    for (guint i = 0; options->source && i < known->badges->len; i++)
        if (!rows[i])
            revoke_unlisted(&work, badges[i]);
    tell_of_mentions(&work, known->badges->len > 0);
    return merge;
}

void merge_free(Merge *merge)
{
    g_array_unref(merge->changes);
    g_ptr_array_unref(merge->adopted);
    g_free(merge);
}
