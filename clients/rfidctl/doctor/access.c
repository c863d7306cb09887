/* Whether the daemon runs, and whether this user may talk to it. */
#include "doctor/doctor.h"

#include "options.h"

#include <grp.h>
#include <pwd.h>

static void report_group(void)
{
    const struct passwd *user = getpwuid(getuid());
    g_autofree char *name = user ? g_strdup(user->pw_name) : g_strdup_printf("%u", getuid());
    const struct group *group = getgrnam(BUS_GROUP);
    g_autofree char *join = g_strdup_printf(
        "Run this, then log out and in again:\n  sudo usermod -aG " BUS_GROUP " %s", name);

    if (!group)
        report_add(
            LEVEL_PROBLEM, "no-group",
            "Finish the installation:\n  sudo systemd-sysusers\n  sudo systemctl reload dbus",
            "D-Bus denies you access to rfidd, and the group " BUS_GROUP " does not exist");
    else if (group_member(group->gr_gid) || getegid() == group->gr_gid)
        report_add(LEVEL_PROBLEM, "bus-policy",
                   "Make D-Bus load rfidd's policy, org.rfidd.conf:\n"
                   "  sudo systemctl reload dbus",
                   "D-Bus denies you access to rfidd, although you are in the group " BUS_GROUP);
    else if (g_strv_contains((const char *const *)group->gr_mem, name))
        report_add(LEVEL_PROBLEM, "stale-login",
                   "Log out and in again, or in this terminal run:\n  newgrp " BUS_GROUP,
                   "%s was added to the group " BUS_GROUP " after this login began", name);
    else
        report_add(LEVEL_PROBLEM, "not-in-group", join,
                   "%s is not in the group " BUS_GROUP " and may not use rfidd", name);
}

Snapshot *check_access(void)
{
    gboolean session = option_given(OPTION_SESSION);
    g_autoptr(GError) error = NULL;

    if (!bus_get(&error)) {
        const char *cure = session ? "Run both rfidd and rfidctl inside one \"dbus-run-session\"."
                                   : "Start it:\n  sudo systemctl start dbus";

        report_add(LEVEL_PROBLEM, "no-bus", bus_check_session_not_meant(NULL) ? cure : NULL, "%s",
                   error->message);
        return NULL;
    }

    Snapshot *snapshot = snapshot_take(&error);
    guint pid = bus_daemon_pid();

    if (snapshot)
        report_add(LEVEL_OK, "daemon", NULL, "rfidd is running, and you may use it");
    else if (g_error_matches(error, RFID_ERROR, RFID_ERROR_NOT_AUTHORIZED))
        report_group();
    else if (pid)
        report_add(LEVEL_PROBLEM, "daemon-mute", "Restart it:\n  sudo systemctl restart rfidd",
                   "rfidd (pid %u) is running, but does not answer", pid);
    else if (!bus_check_session_not_meant(&error))
        report_add(LEVEL_PROBLEM, "no-daemon", NULL, "%s", error->message);
    else
        report_add(LEVEL_PROBLEM, "no-daemon",
                   session ? "Start it:\n  rfidd --session"
                           : "Start it, and if that fails, read its log:\n"
                             "  sudo systemctl start rfidd\n  sudo journalctl -u rfidd",
                   "rfidd is not running on the %s bus", session ? "session" : "system");
    return snapshot;
}
