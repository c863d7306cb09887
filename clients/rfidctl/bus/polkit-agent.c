/* Lets polkit ask for a password on the terminal, where the desktop has no agent of its own. */
#include "bus/polkit-agent.h"

#include "options.h"

#include <glib-unix.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#define NOTIFY_FD 3
#define REGISTRATION_TIMEOUT_MS 10000

static GPid agent;

static void end_with_parent(gpointer unused)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

void polkit_agent_start(void)
{
    static gboolean tried;
    /* With no subject named, it speaks for its parent. It talks through /dev/tty. */
    const char *const argv[] = {"pkttyagent", "--fallback", "--notify-fd", G_STRINGIFY(NOTIFY_FD),
                                NULL};
    int ends[2];

    if (tried || option_given(OPTION_SESSION) || !isatty(STDIN_FILENO) ||
        !g_unix_open_pipe(ends, FD_CLOEXEC, NULL))
        return;
    tried = TRUE;
    g_spawn_async_with_pipes_and_fds(NULL, argv, NULL,
                                     G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                                         G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL,
                                     end_with_parent, NULL, -1, -1, -1, &ends[1],
                                     (const int[]){NOTIFY_FD}, 1, &agent, NULL, NULL, NULL, NULL);
    close(ends[1]);
    /* It closes its end once polkit knows of it; a call made sooner would be refused. */
    g_poll(&(GPollFD){.fd = ends[0], .events = G_IO_IN}, 1, REGISTRATION_TIMEOUT_MS);
    close(ends[0]);
}

void polkit_agent_stop(void)
{
    if (!agent)
        return;
    kill(agent, SIGTERM);
    waitpid(agent, NULL, 0);
    agent = 0;
}
