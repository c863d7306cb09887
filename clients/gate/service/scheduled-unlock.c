/* The time for which UnlockSchedule= holds a door open. */
#include "service/scheduled-unlock.h"

#include "common/boottime.h"
#include "model/schedule.h"

/* After a suspend or a jump of the clock, the hours may be those of another day. */
#define MAX_JUMP_SECONDS 60

struct ScheduledUnlock {
    const DoorConfig *door;
    Entry *start;
    gint64 began_usec;
    gint64 last_check;
    guint timer;
    void (*over)(const Cause *cause, gpointer data);
    gpointer data;
};

static gboolean is_in_hours(const DoorConfig *door, gint64 moment)
{
    moment_reload_zone();

    g_autoptr(GDateTime) local = moment_local(moment);

    return schedule_covers(door->unlock_schedule, local);
}

static gboolean on_check(gpointer data)
{
    ScheduledUnlock *unlock = data;
    gint64 now = moment_now();
    gboolean has_jumped = ABS(now - unlock->last_check) > MAX_JUMP_SECONDS;

    unlock->last_check = now;
    if (has_jumped)
        unlock->over(&(Cause){"clock", "the clock has jumped", NULL}, unlock->data);
    else if (!is_in_hours(unlock->door, now))
        unlock->over(&(Cause){"schedule", "the hours have ended", NULL}, unlock->data);
    return G_SOURCE_CONTINUE;
}

ScheduledUnlock *scheduled_unlock_try(const DoorConfig *door, Databases *databases,
                                      void (*over)(const Cause *cause, gpointer data),
                                      gpointer data)
{
    gint64 now = moment_now();

    if (!door->unlock_schedule || !is_in_hours(door, now) ||
        databases_check_clock(databases) != REASON_OK)
        return NULL;

    ScheduledUnlock *unlock = g_new(ScheduledUnlock, 1);

    *unlock = (ScheduledUnlock){
        .door = door,
        .start = entry_derive(&(Entry){.text = {[ENTRY_DOOR] = door->name}}, "schedule-start"),
        .began_usec = rfid_boottime_usec(),
        .last_check = now,
        .timer = g_timeout_add_seconds(1, on_check, unlock),
        .over = over,
        .data = data};
    entry_set(unlock->start, ENTRY_DETAIL, door->unlock_schedule);
    databases_write(databases, unlock->start);
    return unlock;
}

Entry *scheduled_unlock_end(ScheduledUnlock *unlock, const Cause *cause)
{
    Entry *end = cause_entry(cause, unlock->start, "schedule-end",
                             rfid_boottime_usec() - unlock->began_usec);

    g_source_remove(unlock->timer);
    entry_free(unlock->start);
    g_free(unlock);
    return end;
}
