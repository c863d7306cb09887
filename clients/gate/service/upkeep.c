/* Work on the databases that waits for the disk, in a thread. */
#include "service/upkeep.h"

#include "store/audit.h"
#include "store/badges.h"
#include "store/changes.h"

struct Upkeep {
    GThread *thread;
    GMutex lock;
    GCond changed;
    gint64 due; /* on the monotonic clock */
    guint keep_days;
    gboolean is_ending;
};

/* TRUE where more is to do. It reports nothing: what fails here fails for the next entry too. */
static gboolean work(guint keep_days)
{
    g_autoptr(Database) audit = database_open(&audit_format, FALSE, PATIENCE_OF_A_TAP_MS, NULL);
    g_autoptr(Database) badges = database_open(&badges_format, FALSE, PATIENCE_OF_A_TAP_MS, NULL);

    if (!audit)
        return FALSE;
    if (badges)
        changes_move(badges, audit, NULL);

    gboolean more =
        keep_days && audit_expire(audit, g_get_real_time() - keep_days * G_TIME_SPAN_DAY);

    audit_settle(audit, FALSE);
    return more;
}

static gpointer run(gpointer data)
{
    Upkeep *upkeep = data;

    g_mutex_lock(&upkeep->lock);
    while (!upkeep->is_ending) {
        guint keep_days = upkeep->keep_days;

        if (g_get_monotonic_time() < upkeep->due) {
            g_cond_wait_until(&upkeep->changed, &upkeep->lock, upkeep->due);
            continue;
        }
        upkeep->due = g_get_monotonic_time() + G_TIME_SPAN_HOUR;
        g_mutex_unlock(&upkeep->lock);

        gboolean more = work(keep_days);

        g_mutex_lock(&upkeep->lock);
        upkeep->due = more ? 0 : upkeep->due;
    }
    g_mutex_unlock(&upkeep->lock);
    return NULL;
}

Upkeep *upkeep_new(guint keep_days)
{
    Upkeep *upkeep = g_new0(Upkeep, 1);

    g_mutex_init(&upkeep->lock);
    g_cond_init(&upkeep->changed);
    upkeep->keep_days = keep_days;
    upkeep->thread = g_thread_new("upkeep", run, upkeep);
    return upkeep;
}

void upkeep_free(Upkeep *upkeep)
{
    g_mutex_lock(&upkeep->lock);
    upkeep->is_ending = TRUE;
    g_cond_signal(&upkeep->changed);
    g_mutex_unlock(&upkeep->lock);
    g_thread_join(upkeep->thread);
    g_cond_clear(&upkeep->changed);
    g_mutex_clear(&upkeep->lock);
    g_free(upkeep);
}

void upkeep_set_keep_days(Upkeep *upkeep, guint keep_days)
{
    g_mutex_lock(&upkeep->lock);
    upkeep->keep_days = keep_days;
    g_mutex_unlock(&upkeep->lock);
    upkeep_ask(upkeep);
}

void upkeep_ask(Upkeep *upkeep)
{
    g_mutex_lock(&upkeep->lock);
    upkeep->due = MIN(upkeep->due, g_get_monotonic_time() + G_TIME_SPAN_SECOND);
    g_cond_signal(&upkeep->changed);
    g_mutex_unlock(&upkeep->lock);
}
