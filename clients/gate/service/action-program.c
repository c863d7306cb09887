/* What Exec= and ExecLock= find in their environment. */
#include "service/actions.h"

static GStrv pass(GStrv environment, const Entry *entry, EntryField field)
{
    g_autofree char *name = entry_variable(field);

    return g_environ_setenv(environment, name, entry_text(entry, field), TRUE);
}

GStrv action_environment(const Entry *entry, gboolean locks)
{
    static const char *const not_passed_on[] = {"NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC"};
    static const EntryField passed[] = {ENTRY_DOOR, ENTRY_READER, ENTRY_TYPE, ENTRY_ID, ENTRY_NAME};
    GStrv environment = g_get_environ();

    for (guint i = 0; i < G_N_ELEMENTS(not_passed_on); i++)
        environment = g_environ_unsetenv(environment, not_passed_on[i]);
    for (guint i = 0; i < G_N_ELEMENTS(passed); i++)
        environment = pass(environment, entry, passed[i]);
    return locks ? pass(pass(environment, entry, ENTRY_REASON), entry, ENTRY_SECONDS) : environment;
}
