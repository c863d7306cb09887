/* A door's lock: what it is unlocked for, and the order of each change. */
#include "service/lock.h"

#include "service/door-actions.h"
#include "service/door-object.h"
#include "service/outcome.h"
#include "service/output-line.h"
#include "service/scheduled-unlock.h"

/* A contact that flickers must leave a good badge the time to open the door. */
#define SHORTEST_PULSE_MS 1000

struct Lock {
    DoorConfig *door;
    Databases *databases;
    ActionQueue *queue;
    RfidBusDoor1 *object;
    OutputLine *line;
    DoorActions *actions;
    /* At most one of these three is set. */
    Session *session;
    ScheduledUnlock *scheduled;
    guint pulse_timer;
    gint64 pulse_began_usec;
    LockChanged changed;
    gpointer data;
};

LockState lock_state(const Lock *lock)
{
    return lock->session || lock->scheduled ? UNLOCKED_TO_STAY
           : lock->pulse_timer              ? UNLOCKED_FOR_A_PULSE
                                            : LOCKED;
}

/* Returns the entry for the end of the session or the hours, or NULL if there are neither. */
static Entry *end_session_or_hours(Lock *lock, const Cause *cause, gint64 *length_usec)
{
    if (lock->session)
        return session_end(g_steal_pointer(&lock->session), cause, length_usec);
    return lock->scheduled ? scheduled_unlock_end(g_steal_pointer(&lock->scheduled), cause) : NULL;
}

/* When another badge takes over, the line stays active, so that a machine keeps its power. */
static void end_unlock(Lock *lock, const Cause *cause, gboolean is_taken_over, ActionDone done,
                       gpointer data)
{
    g_autoptr(GError) error = NULL;
    gboolean had_session = lock->session != NULL;
    gint64 session_usec = 0;

    if (!is_taken_over)
        output_line_drive(lock->line, FALSE, &error);
    g_clear_handle_id(&lock->pulse_timer, g_source_remove);

    g_autoptr(Entry) end = end_session_or_hours(lock, cause, &session_usec);
    Entry plain = {.time_usec = g_get_real_time(),
                   .text = {[ENTRY_EVENT] = "lock",
                            [ENTRY_DOOR] = lock->door->name,
                            [ENTRY_REASON] = cause->word,
                            [ENTRY_USER] = cause->user}};
    const Entry *entry = end ? end : &plain;
    /* The end of a pulse is not audited. */
    Outcome *outcome =
        end || cause->user ? outcome_begin(lock->databases, entry, done, data) : NULL;

    if (outcome && error)
        outcome_add_problem(outcome, error->message);
    if (!is_taken_over)
        lock->changed(lock->data);
    if (had_session)
        door_object_send_session_ended(lock->object, end, session_usec);
    door_actions_lock(lock->actions, entry, outcome ? outcome_finish : done,
                      outcome ? outcome : data);
}

void lock_close(Lock *lock, const Cause *cause, ActionDone done, gpointer data)
{
    end_unlock(lock, cause, FALSE, done, data);
}

static void on_over(const Cause *cause, gpointer lock)
{
    lock_close(lock, cause, NULL, NULL);
}

static gboolean on_pulse_over(gpointer lock)
{
    lock_close(lock, &(Cause){"pulse", NULL, NULL}, NULL, NULL);
    return G_SOURCE_REMOVE;
}

static void on_unlock_failed(gpointer data)
{
    Lock *lock = data;

    if (lock->session)
        lock_close(lock, &(Cause){"failed", "the door could not be unlocked", NULL}, NULL, NULL);
}

/* The result may have changed lock_has_failed(). */
static void on_lock_ended(gpointer data)
{
    Lock *lock = data;

    if (lock_state(lock) == LOCKED)
        lock->changed(lock->data);
}

static void set_pulse_timer(Lock *lock, guint ms)
{
    g_clear_handle_id(&lock->pulse_timer, g_source_remove);
    lock->pulse_timer = g_timeout_add_full(G_PRIORITY_HIGH, ms, on_pulse_over, lock, NULL);
}

static void begin_unlock(Lock *lock, const Grant *grant)
{
    if (grant->starts_session && lock->session)
        end_unlock(lock, &(Cause){"taken-over", "another badge took over", NULL}, TRUE, NULL, NULL);
    if (grant->starts_session)
        lock->session = session_new(lock->door, lock->databases, grant->entry, grant->tap,
                                    grant->badge, on_over, lock);
    else if (grant->badge && !lock->scheduled)
        lock->scheduled = scheduled_unlock_try(lock->door, lock->databases, on_over, lock);
    g_clear_handle_id(&lock->pulse_timer, g_source_remove);
    lock->pulse_began_usec = g_get_monotonic_time();
    if (lock_state(lock) == LOCKED)
        set_pulse_timer(lock, lock->door->open_ms);
}

static const char *find_obstacle(const Lock *lock, const Grant *grant)
{
    /* Writing the audit may have taken a while. */
    if (tap_is_stale(grant->boottime_usec))
        return "it was asked for more than 2 s ago";
    if (action_queue_count(lock->queue, lock->door->name) >= MAX_STEPS)
        return G_STRINGIFY(MAX_STEPS) " openings of this door have not ended yet";
    return NULL;
}

void lock_open(Lock *lock, const Grant *grant, ActionDone done, gpointer data)
{
    Outcome *outcome = outcome_begin(lock->databases, grant->entry, done, data);
    const char *obstacle = find_obstacle(lock, grant);
    g_autoptr(GError) error = NULL;

    /* The exit button during a session finds the door unlocked, and has nothing to do. */
    if (obstacle || (lock->session && !grant->starts_session)) {
        door_object_send_decided(lock->object, grant->entry, grant->boottime_usec);
        outcome_finish(obstacle, outcome);
        return;
    }
    begin_unlock(lock, grant);
    if (!output_line_drive(lock->line, TRUE, &error))
        outcome_add_problem(outcome, error->message);
    lock->changed(lock->data);
    door_object_send_decided(lock->object, grant->entry, grant->boottime_usec);
    if (error && lock->session) {
        outcome_finish(NULL, outcome);
        on_unlock_failed(lock);
    } else {
        door_actions_unlock(lock->actions, grant->entry, outcome_finish, outcome);
    }
}

void lock_shorten_pulse(Lock *lock)
{
    gint64 ms = (g_get_monotonic_time() - lock->pulse_began_usec) / G_TIME_SPAN_MILLISECOND;

    if (lock->pulse_timer && lock->door->open_ms > SHORTEST_PULSE_MS)
        set_pulse_timer(lock, MAX(0, SHORTEST_PULSE_MS - ms));
}

void lock_reload(Lock *lock)
{
    if (lock->pulse_timer)
        lock_close(lock, &(Cause){"reload", NULL, NULL}, NULL, NULL);
    if (lock_state(lock) == LOCKED)
        output_line_retake(lock->line);
}

Session *lock_session(const Lock *lock)
{
    return lock->session;
}

gboolean lock_has_failed(const Lock *lock)
{
    return output_line_has_failed(lock->line) || door_actions_have_failed(lock->actions);
}

void lock_review(Lock *lock)
{
    if (output_line_has_failed(lock->line))
        output_line_drive(lock->line, lock_state(lock) != LOCKED, NULL);
    if (lock->session)
        session_save_length(lock->session);
    door_actions_review(lock->actions);
}

Lock *lock_new(DoorConfig *door, Databases *databases, ActionQueue *queue, RfidBusDoor1 *object,
               LockChanged changed, gpointer data)
{
    static const ActionHandlers handlers = {on_unlock_failed, on_lock_ended};
    Lock *lock = g_new(Lock, 1);

    *lock = (Lock){.door = door,
                   .databases = databases,
                   .queue = queue,
                   .object = object,
                   .line = output_line_new(door),
                   .changed = changed,
                   .data = data};
    lock->actions = door_actions_new(door, queue, &handlers, lock);
    return lock;
}

void lock_free(Lock *lock, const Cause *cause)
{
    if (lock_state(lock) != LOCKED)
        lock_close(lock, cause, NULL, NULL);
    else if (!output_line_has_failed(lock->line))
        output_line_drive(lock->line, FALSE, NULL);
    door_actions_free(lock->actions);
    output_line_free(lock->line);
    g_free(lock);
}
