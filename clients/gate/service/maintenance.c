/* Work on the databases that waits for the disk, in a thread. */
#include "service/maintenance.h"

#include "store/audit.h"
#include "store/badges.h"
#include "store/changes.h"

struct Maintenance {
    GThread *thread;
    GMutex lock;
    GCond changed;
    gint64 due; /* on the monotonic clock */
    guint keep_days;
    gboolean is_ending;
};

/* TRUE if more is to do. A failure is not reported, as the next audit entry will report it. */
static gboolean work(guint keep_days)
{
    g_autoptr(Database) audit = database_open(&audit_format, FALSE, TAP_TIMEOUT_MS, NULL);
    g_autoptr(Database) badges = database_open(&badges_format, FALSE, TAP_TIMEOUT_MS, NULL);

    if (!audit)
        return FALSE;
    if (badges)
        changes_move(badges, audit, NULL);

    gboolean more =
        keep_days && audit_expire(audit, g_get_real_time() - keep_days * G_TIME_SPAN_DAY);

    audit_checkpoint(audit, FALSE);
    return more;
}

static gpointer run(gpointer data)
{
    Maintenance *maintenance = data;

    g_mutex_lock(&maintenance->lock);
    while (!maintenance->is_ending) {
        guint keep_days = maintenance->keep_days;

        if (g_get_monotonic_time() < maintenance->due) {
            g_cond_wait_until(&maintenance->changed, &maintenance->lock, maintenance->due);
            continue;
        }
        maintenance->due = g_get_monotonic_time() + G_TIME_SPAN_HOUR;
        g_mutex_unlock(&maintenance->lock);

        gboolean more = work(keep_days);

        g_mutex_lock(&maintenance->lock);
        maintenance->due = more ? 0 : maintenance->due;
    }
    g_mutex_unlock(&maintenance->lock);
    return NULL;
}

Maintenance *maintenance_new(guint keep_days)
{
    Maintenance *maintenance = g_new0(Maintenance, 1);

    g_mutex_init(&maintenance->lock);
    g_cond_init(&maintenance->changed);
    maintenance->keep_days = keep_days;
    maintenance->thread = g_thread_new("maintenance", run, maintenance);
    return maintenance;
}

void maintenance_free(Maintenance *maintenance)
{
    g_mutex_lock(&maintenance->lock);
    maintenance->is_ending = TRUE;
    g_cond_signal(&maintenance->changed);
    g_mutex_unlock(&maintenance->lock);
    g_thread_join(maintenance->thread);
    g_cond_clear(&maintenance->changed);
    g_mutex_clear(&maintenance->lock);
    g_free(maintenance);
}

void maintenance_set_keep_days(Maintenance *maintenance, guint keep_days)
{
    g_mutex_lock(&maintenance->lock);
    maintenance->keep_days = keep_days;
    g_mutex_unlock(&maintenance->lock);
    maintenance_ask(maintenance);
}

void maintenance_ask(Maintenance *maintenance)
{
    g_mutex_lock(&maintenance->lock);
    maintenance->due = MIN(maintenance->due, g_get_monotonic_time() + G_TIME_SPAN_SECOND);
    g_cond_signal(&maintenance->changed);
    g_mutex_unlock(&maintenance->lock);
}
