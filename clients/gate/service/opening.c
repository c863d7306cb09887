/* Openings: each is logged, then its door's actions run, and then their outcome is logged. */
#include "service/opening.h"

typedef struct {
    Openings *all;
    Entry *entry;
    guint pending;
    GString *problems;
    GCancellable *limit;
    guint limit_timer;
    ActionDone done;
    gpointer data;
} Opening;

static void on_action_done(const char *problem, gpointer data)
{
    Opening *opening = data;
    GString *problems = opening->problems;

    if (problem)
        g_string_append_printf(problems, "%s%s", problems->len ? "; " : "", problem);
    if (--opening->pending)
        return;
    entry_set(opening->entry, ENTRY_ACTION, problems->len ? ACTION_FAILED : ACTION_OK);
    entry_set(opening->entry, ENTRY_DETAIL, problems->str);
    databases_write_outcome(opening->all->databases, opening->entry);
    opening->all->under_way = g_list_remove(opening->all->under_way, opening);
    opening->done(problems->len ? problems->str : NULL, opening->data);
    g_clear_handle_id(&opening->limit_timer, g_source_remove);
    g_object_unref(opening->limit);
    g_string_free(problems, TRUE);
    entry_free(opening->entry);
    g_free(opening);
}

static gboolean on_limit(gpointer data)
{
    Opening *opening = data;

    opening->limit_timer = 0;
    g_cancellable_cancel(opening->limit);
    return G_SOURCE_REMOVE;
}

static guint count_at(const Openings *openings, const char *door)
{
    guint count = 0;

    for (const GList *each = openings->under_way; each; each = each->next)
        count += g_str_equal(((Opening *)each->data)->entry->text[ENTRY_DOOR], door);
    return count;
}

static void act(Opening *opening, Door *door, GError **error)
{
    const DoorConfig *config = door_config(door);

    door_pulse(door, error);
    opening->limit_timer = g_timeout_add(config->timeout_ms, on_limit, opening);
    opening->pending += (config->unit != NULL) + (config->command != NULL);
    if (config->unit)
        action_start_unit(opening->all->bus, config->unit, opening->limit, on_action_done, opening);
    if (config->command)
        action_run_program(config->command, opening->entry, opening->limit, on_action_done,
                           opening);
}

void openings_begin(Openings *openings, Door *door, const Entry *entry, gint64 boottime_usec,
                    ActionDone done, gpointer data)
{
    Opening *opening = g_new(Opening, 1);
    g_autoptr(GError) error = NULL;

    *opening = (Opening){
        openings, entry_copy(entry), 1, g_string_new(NULL), g_cancellable_new(), 0, done, data};
    entry_set(opening->entry, ENTRY_ACTION, ACTION_RUNNING);
    openings->under_way = g_list_prepend(openings->under_way, opening);
    databases_write(openings->databases, opening->entry);
    /* Writing that may have taken a while. */
    if (tap_is_stale(boottime_usec)) {
        on_action_done("it was asked for more than 2 s ago", opening);
    } else if (count_at(openings, door_config(door)->name) > MAX_OPENINGS) {
        on_action_done(G_STRINGIFY(MAX_OPENINGS) " openings of this door have not ended yet",
                       opening);
    } else {
        act(opening, door, &error);
        on_action_done(error ? error->message : NULL, opening);
    }
}

void openings_begin_by_hand(Openings *openings, Door *door, const char *user, gint64 boottime_usec,
                            ActionDone done, gpointer data)
{
    Entry entry = {.time_usec = g_get_real_time(),
                   .text = {[ENTRY_EVENT] = "open",
                            [ENTRY_DOOR] = door_config(door)->name,
                            [ENTRY_DECISION] = reason_decision(REASON_BY_HAND),
                            [ENTRY_REASON] = reason_word(REASON_BY_HAND),
                            [ENTRY_USER] = user}};

    openings_begin(openings, door, &entry, boottime_usec, done, data);
}

static gboolean on_patience_over(gpointer data)
{
    const Openings *openings = data;

    for (const GList *each = openings->under_way; each; each = each->next)
        g_cancellable_cancel(((Opening *)each->data)->limit);
    return G_SOURCE_CONTINUE;
}

void openings_wait(Openings *openings, guint patience_ms)
{
    guint timer = g_timeout_add(patience_ms, on_patience_over, openings);

    while (openings->under_way)
        g_main_context_iteration(NULL, TRUE);
    g_source_remove(timer);
}
