/* Exec=: a program, with no shell, and with the opening in its environment. */
#include "service/actions.h"

#include "child.h"

#include <unistd.h>

static GStrv environment_of(const Entry *entry)
{
    static const char *const not_passed_on[] = {"NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC"};
    static const EntryField passed[] = {ENTRY_DOOR, ENTRY_READER, ENTRY_TYPE, ENTRY_ID, ENTRY_NAME};
    GStrv environment = g_get_environ();

    for (guint i = 0; i < G_N_ELEMENTS(not_passed_on); i++)
        environment = g_environ_unsetenv(environment, not_passed_on[i]);
    for (guint i = 0; i < G_N_ELEMENTS(passed); i++) {
        g_autofree char *name = entry_variable(passed[i]);

        environment = g_environ_setenv(environment, name, entry_text(entry, passed[i]), TRUE);
    }
    return environment;
}

void action_run_program(char **command, const Entry *entry, GCancellable *limit, ActionDone done,
                        gpointer data)
{
    g_auto(GStrv) environment = environment_of(entry);

    child_run(command, environment, STDOUT_FILENO, limit, done, data);
}
