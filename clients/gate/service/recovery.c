/* Locks what a gate that crashed may have left unlocked. */
#include "service/recovery.h"

#include "service/gpio.h"
#include "service/recovery-file.h"

#include <signal.h>
#include <unistd.h>

#define MAX_SEARCHES 100
#define SEARCH_PAUSE_USEC 10000

typedef struct {
    char *door, *path;
    RecoveryReport report;
} Attempt;

static gboolean has_variable(const char *process, const GPtrArray *paths)
{
    g_autofree char *file = g_strdup_printf("/proc/%s/environ", process);
    g_autofree char *environment = NULL;
    gsize size = 0;

    if (!g_file_get_contents(file, &environment, &size, NULL))
        return FALSE;
    for (const char *each = environment; each < environment + size; each += strlen(each) + 1)
        if (g_str_has_prefix(each, RECOVERY_VARIABLE "="))
            return g_ptr_array_find_with_equal_func((GPtrArray *)paths, strchr(each, '=') + 1,
                                                    g_str_equal, NULL);
    return FALSE;
}

/* Returns whether there were any. */
static gboolean kill_programs_once(const GPtrArray *paths)
{
    g_autoptr(GDir) processes = g_dir_open("/proc", 0, NULL);
    gboolean found = FALSE;

    for (const char *name; processes && (name = g_dir_read_name(processes));) {
        pid_t process = (pid_t)g_ascii_strtoll(name, NULL, 10);
        pid_t group = process > 0 && has_variable(name, paths) ? getpgid(process) : -1;

        if (group > 1 && group != getpgrp())
            found |= kill(-group, SIGKILL) == 0;
    }
    return found;
}

/*
 * A program that is still unlocking would undo the lock. systemd ends such programs too, but the
 * gate may run without it. A process shows no environment during an exec(), so this looks twice.
 */
static void kill_programs(const GPtrArray *paths)
{
    for (guint count = 0; count < MAX_SEARCHES && (kill_programs_once(paths) || !count); count++)
        g_usleep(SEARCH_PAUSE_USEC);
}

static void on_locked(const char *problem, gpointer data)
{
    Attempt *attempt = data;

    if (problem) {
        g_autoptr(GString) sentence = g_string_new(NULL);

        g_string_printf(sentence, "The door %s may still be unlocked: %s", attempt->door, problem);
        if (attempt->path && access(attempt->path, F_OK) == 0)
            g_string_append_printf(sentence, ". If you lock it by hand, delete %s", attempt->path);
        attempt->report(sentence->str);
    } else if (attempt->path) {
        unlink(attempt->path);
    }
    g_free(attempt->door);
    g_free(attempt->path);
    g_free(attempt);
}

/* A line that cannot be taken is gone or belongs to another program, so no later try would help. */
static void release_line(const DoorConfig *door, RecoveryReport report)
{
    g_autoptr(GError) error = NULL;
    int line = gpio_take_output(door->gpio, door->active_low, &error);

    if (line >= 0) {
        close(line);
        return;
    }
    g_prefix_error(&error, "The door %s ", door->name);
    report(error->message);
}

void recovery_lock_door(DoorConfig *door, const char *recovery_path, ActionQueue *queue,
                        RecoveryReport report)
{
    Entry entry = {.text = {[ENTRY_DOOR] = door->name, [ENTRY_REASON] = "release"}};
    Attempt attempt = {g_strdup(door->name), g_strdup(recovery_path), report};

    if (door->gpio)
        release_line(door, report);
    action_queue_lock(queue, door, action_environment(&entry, TRUE), on_locked,
                      g_memdup2(&attempt, sizeof attempt));
}

static void lock_former_door(const char *path, ActionQueue *queue, RecoveryReport report)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(DoorConfig) door = recovery_file_load(path, &error);

    if (door) {
        recovery_lock_door(door, path, queue, report);
        return;
    }
    g_prefix_error(&error, "Lock the door that belongs to %s by hand, and then delete that file. ",
                   path);
    report(error->message);
}

void recovery_lock_former_doors(const Config *config, ActionQueue *queue, RecoveryReport report)
{
    g_autoptr(GPtrArray) paths = recovery_file_list();

    if (paths->len)
        kill_programs(paths);
    for (guint i = 0; i < config->doors->len; i++) {
        g_autofree char *path = recovery_file_path(config->doors->pdata[i]);
        guint index = 0;

        if (path && g_ptr_array_find_with_equal_func(paths, path, g_str_equal, &index))
            g_ptr_array_remove_index(paths, index);
    }
    for (guint i = 0; i < paths->len; i++)
        lock_former_door(paths->pdata[i], queue, report);
}
