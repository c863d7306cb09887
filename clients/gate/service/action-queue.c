/* Runs the programs and unit jobs of all doors, in order for each door name. */
#include "service/action-queue.h"

#include "child.h"

#include <unistd.h>

#define LAST_CHANCE_MS 1000

struct ActionQueue {
    GDBusConnection *bus;
    GList *steps; /* oldest first */
};

/* The actions that unlock a door once, or that lock it. They run side by side. */
typedef struct {
    ActionQueue *queue;
    DoorConfig *door;
    gboolean locks;
    GStrv environment;
    gboolean has_started, is_superseded;
    guint pending;
    GString *problems;
    GCancellable *limit;
    guint limit_timer, last_chance_timer;
    ActionDone done;
    gpointer data;
} Step;

static void start_ready_steps(ActionQueue *queue);

static gboolean is_of_door(const Step *step, const char *door)
{
    return g_ascii_strcasecmp(step->door->name, door) == 0;
}

static void on_action_done(const char *problem, gpointer data)
{
    Step *step = data;
    ActionQueue *queue = step->queue;
    GString *problems = step->problems;

    if (problem)
        g_string_append_printf(problems, "%s%s", problems->len ? "; " : "", problem);
    if (--step->pending)
        return;
    queue->steps = g_list_remove(queue->steps, step);
    step->done(problems->len ? problems->str : NULL, step->data);
    g_clear_handle_id(&step->limit_timer, g_source_remove);
    g_clear_handle_id(&step->last_chance_timer, g_source_remove);
    g_object_unref(step->limit);
    g_string_free(problems, TRUE);
    g_strfreev(step->environment);
    door_config_unref(step->door);
    g_free(step);
    start_ready_steps(queue);
}

/* The timer stays, so that the step's end can always remove it. */
static gboolean on_limit(gpointer limit)
{
    g_cancellable_cancel(limit);
    return G_SOURCE_CONTINUE;
}

static void start(Step *step)
{
    const DoorConfig *door = step->door;
    const char *unit = step->locks ? door_config_unit_to_stop(door) : door->unit;
    char **command = step->locks ? door->lock_command : door->command;

    step->has_started = TRUE;
    step->pending = 1;
    if (step->is_superseded) {
        on_action_done("the door locked again before its actions could start", step);
        return;
    }
    step->limit_timer = g_timeout_add(door->timeout_ms, on_limit, step->limit);
    step->pending += (unit != NULL) + (command != NULL);
    if (unit)
        (step->locks ? action_stop_unit : action_start_unit)(step->queue->bus, unit, step->limit,
                                                             on_action_done, step);
    if (command)
        child_run(command, step->environment, STDOUT_FILENO, step->limit, on_action_done, step);
    on_action_done(NULL, step);
}

/* Only unlocking runs beside other unlocking, as when a second badge is tapped during a pulse. */
static gboolean is_ready(const GList *link)
{
    const Step *step = link->data;

    for (const GList *earlier = link->prev; earlier; earlier = earlier->prev) {
        const Step *other = earlier->data;

        if (is_of_door(other, step->door->name) && (step->locks || other->locks))
            return FALSE;
    }
    return !step->has_started;
}

/* A step may end at once and change the list, so the search begins again after each start. */
static void start_ready_steps(ActionQueue *queue)
{
    for (GList *each = queue->steps; each;) {
        if (is_ready(each)) {
            start(each->data);
            each = queue->steps;
        } else {
            each = each->next;
        }
    }
}

static void add(ActionQueue *queue, DoorConfig *door, gboolean locks, GStrv environment,
                ActionDone done, gpointer data)
{
    Step *step = g_new(Step, 1);

    *step = (Step){.queue = queue,
                   .door = door_config_ref(door),
                   .locks = locks,
                   .environment = environment,
                   .problems = g_string_new(NULL),
                   .limit = g_cancellable_new(),
                   .done = done,
                   .data = data};
    queue->steps = g_list_append(queue->steps, step);
    start_ready_steps(queue);
}

void action_queue_unlock(ActionQueue *queue, DoorConfig *door, GStrv environment, ActionDone done,
                         gpointer data)
{
    add(queue, door, FALSE, environment, done, data);
}

void action_queue_lock(ActionQueue *queue, DoorConfig *door, GStrv environment, ActionDone done,
                       gpointer data)
{
    for (const GList *each = queue->steps; each; each = each->next) {
        Step *step = each->data;

        if (is_of_door(step, door->name) && !step->locks && !step->is_superseded) {
            step->is_superseded = TRUE;
            step->last_chance_timer = g_timeout_add(LAST_CHANCE_MS, on_limit, step->limit);
        }
    }
    add(queue, door, TRUE, environment, done, data);
}

guint action_queue_count(const ActionQueue *queue, const char *door)
{
    guint count = 0;

    for (const GList *each = queue->steps; each; each = each->next)
        count += is_of_door(each->data, door);
    return count;
}

ActionQueue *action_queue_new(GDBusConnection *bus)
{
    ActionQueue *queue = g_new0(ActionQueue, 1);

    queue->bus = bus;
    return queue;
}

static gboolean on_patience_over(gpointer data)
{
    const ActionQueue *queue = data;

    for (const GList *each = queue->steps; each; each = each->next)
        if (((Step *)each->data)->has_started)
            g_cancellable_cancel(((Step *)each->data)->limit);
    return G_SOURCE_CONTINUE;
}

void action_queue_free(ActionQueue *queue, guint timeout_ms)
{
    guint timer = g_timeout_add(timeout_ms, on_patience_over, queue);

    while (queue->steps)
        g_main_context_iteration(NULL, TRUE);
    g_source_remove(timer);
    g_free(queue);
}
