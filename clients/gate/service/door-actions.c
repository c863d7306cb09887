/* The program and the unit of one door, and what they may have left unlocked. */
#include "service/door-actions.h"

#include "service/recovery-file.h"
#include "service/status.h"

#include <unistd.h>

/* Each request that is under way holds a reference. */
struct DoorActions {
    DoorConfig *door;
    ActionQueue *queue;
    char *recovery_path; /* or NULL */
    char *file_subject, *lock_subject;
    guint requests;
    gboolean has_failed_to_lock;
    const ActionHandlers *handlers; /* NULL while there is no door to tell */
    gpointer data;
};

typedef struct {
    DoorActions *actions;
    guint number;
    ActionDone done;
    gpointer data;
} Request;

static void clear(gpointer data)
{
    DoorActions *actions = data;

    if (actions->recovery_path && !actions->has_failed_to_lock)
        unlink(actions->recovery_path);
    door_config_unref(actions->door);
    g_free(actions->recovery_path);
    g_free(actions->file_subject);
    g_free(actions->lock_subject);
}

static Request *request_new(DoorActions *actions, ActionDone done, gpointer data)
{
    Request request = {g_rc_box_acquire(actions), ++actions->requests, done, data};

    return g_memdup2(&request, sizeof request);
}

static gboolean is_latest(const Request *request)
{
    return request->number == request->actions->requests;
}

static void request_finish(Request *request, const char *problem)
{
    if (request->done)
        request->done(problem, request->data);
    g_rc_box_release_full(request->actions, clear);
    g_free(request);
}

static void save_recovery_file(DoorActions *actions)
{
    g_autoptr(GError) error = NULL;

    if (!actions->recovery_path)
        return;
    recovery_file_save(actions->door, actions->recovery_path, &error);

    g_autofree char *trouble =
        error ? g_strconcat("cannot be saved: ", error->message, NULL) : NULL;

    status_set(actions->file_subject, trouble);
}

static void on_unlocked(const char *problem, gpointer data)
{
    Request *request = data;
    DoorActions *actions = g_rc_box_acquire(request->actions);
    gboolean is_current_failure = problem && is_latest(request);

    request_finish(request, problem);
    if (is_current_failure && actions->handlers)
        actions->handlers->unlock_failed(actions->data);
    g_rc_box_release_full(actions, clear);
}

void door_actions_unlock(DoorActions *actions, const Entry *entry, ActionDone done, gpointer data)
{
    GStrv environment = action_environment(entry, FALSE);

    if (door_config_has_lock_actions(actions->door))
        environment =
            g_environ_setenv(environment, RECOVERY_VARIABLE, actions->recovery_path, TRUE);
    actions->has_failed_to_lock = FALSE;
    status_forget(actions->lock_subject);
    save_recovery_file(actions);
    action_queue_unlock(actions->queue, actions->door, environment, on_unlocked,
                        request_new(actions, done, data));
}

static void on_locked(const char *problem, gpointer data)
{
    Request *request = data;
    DoorActions *actions = request->actions;
    g_autofree char *trouble = problem ? g_strconcat("may still be open: ", problem, NULL) : NULL;

    if (is_latest(request)) {
        actions->has_failed_to_lock = problem != NULL;
        status_set(actions->lock_subject, trouble);
        if (actions->handlers)
            actions->handlers->lock_ended(actions->data);
    }
    request_finish(request, problem);
}

void door_actions_lock(DoorActions *actions, const Entry *entry, ActionDone done, gpointer data)
{
    Request *request = request_new(actions, done, data);

    if (door_config_has_lock_actions(actions->door))
        action_queue_lock(actions->queue, actions->door, action_environment(entry, TRUE), on_locked,
                          request);
    else
        request_finish(request, NULL);
}

static void lock_again(DoorActions *actions, const char *reason)
{
    Entry entry = {.text = {[ENTRY_DOOR] = actions->door->name, [ENTRY_REASON] = reason}};

    door_actions_lock(actions, &entry, NULL, NULL);
}

gboolean door_actions_have_failed(const DoorActions *actions)
{
    return actions->has_failed_to_lock;
}

void door_actions_review(DoorActions *actions)
{
    save_recovery_file(actions);
    if (actions->has_failed_to_lock && !action_queue_count(actions->queue, actions->door->name))
        lock_again(actions, "retry");
}

DoorActions *door_actions_new(DoorConfig *door, ActionQueue *queue, const ActionHandlers *handlers,
                              gpointer data)
{
    DoorActions *actions = g_rc_box_new(DoorActions);

    *actions = (DoorActions){.door = door_config_ref(door),
                             .queue = queue,
                             .recovery_path = recovery_file_path(door),
                             .file_subject = g_strconcat("The recovery file of ", door->name, NULL),
                             .lock_subject = g_strconcat("The lock of ", door->name, NULL),
                             .data = data};
    if (actions->recovery_path && access(actions->recovery_path, F_OK) == 0)
        lock_again(actions, "release");
    save_recovery_file(actions);
    actions->handlers = handlers;
    return actions;
}

void door_actions_free(DoorActions *actions)
{
    actions->handlers = NULL;
    status_forget(actions->file_subject);
    g_rc_box_release_full(actions, clear);
}
