/* Runs another program with no shell, and ends it if its time runs out. */
#include "child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <unistd.h>

#define GRACE_MS 1000

typedef struct {
    char *name;
    pid_t group;
    GCancellable *limit;
    gulong limit_handler;
    guint grace_timer;
    ChildDone done;
    gpointer data;
} Run;

static gboolean on_grace_over(gpointer data)
{
    Run *run = data;

    run->grace_timer = 0;
    kill(-run->group, SIGKILL);
    return G_SOURCE_REMOVE;
}

static void on_limit(GCancellable *limit, gpointer data)
{
    Run *run = data;

    kill(-run->group, SIGTERM);
    run->grace_timer = g_timeout_add(GRACE_MS, on_grace_over, run);
}

static void on_end(GPid child, int status, gpointer data)
{
    Run *run = data;
    g_autofree char *problem = NULL;

    if (g_cancellable_is_cancelled(run->limit)) {
        kill(-run->group, SIGKILL);
        problem = g_strdup_printf("%s ran out of time, and was ended", run->name);
    } else if (WIFSIGNALED(status)) {
        problem = g_strdup_printf("%s was ended by signal %d", run->name, WTERMSIG(status));
    } else if (WEXITSTATUS(status) != 0) {
        problem = g_strdup_printf("%s exited with status %d", run->name, WEXITSTATUS(status));
    }
    g_clear_handle_id(&run->grace_timer, g_source_remove);
    g_cancellable_disconnect(run->limit, run->limit_handler);
    run->done(problem, run->data);
    g_free(run->name);
    g_free(run);
}

/* Not g_spawn_async(), which can give a process a group of its own only after a slow fork(). */
static int spawn(char **command, char **environment, int output, pid_t *child)
{
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t files;
    sigset_t all;

    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (output != STDOUT_FILENO)
        posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);

    int failure = posix_spawn(child, *command, &files, &attributes, command, environment);

    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

void child_run(char **command, char **environment, int output, GCancellable *limit, ChildDone done,
               gpointer data)
{
    pid_t child = 0;
    int failure = spawn(command, environment, output, &child);

    if (failure) {
        g_autofree char *problem =
            g_strdup_printf("%s cannot be run: %s", *command,
                            failure == ENOEXEC ? "a script must start with a line like #!/bin/sh"
                                               : g_strerror(failure));

        done(problem, data);
        return;
    }

    Run *run = g_new(Run, 1);

    *run = (Run){g_strdup(*command), child, limit, 0, 0, done, data};
    run->limit_handler = g_cancellable_connect(limit, G_CALLBACK(on_limit), run, NULL);
    g_child_watch_add(child, on_end, run);
}
