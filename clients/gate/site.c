/* The configuration and the databases of this installation, as the options name them. */
#include "site.h"

#include "common/error.h"
#include "options.h"
#include "output.h"
#include "store/audit.h"
#include "store/badges.h"
#include "store/journal.h"
#include "store/state.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

const char *site_config_path(void)
{
    static char *in_home;

    if (option_given(OPTION_CONFIG))
        return option_value(OPTION_CONFIG);
    if (!option_given(OPTION_SESSION))
        return SYSCONFDIR "/rfidd/gate.conf";
    if (!in_home)
        in_home = g_build_filename(g_get_user_config_dir(), "rfidd", "gate.conf", NULL);
    return in_home;
}

Config *site_config(void)
{
    return config_load(site_config_path(), option_given(OPTION_CONFIG));
}

/* Not $STATE_DIRECTORY: a command that another service gives would take that one's. */
static char *state_directory(void)
{
    if (option_given(OPTION_STATE_DIR))
        return g_strdup(option_value(OPTION_STATE_DIR));
    return g_build_filename(option_given(OPTION_SESSION) ? g_get_user_state_dir()
                                                         : LOCALSTATEDIR "/lib",
                            "rfid-gate", NULL);
}

gboolean site_enter(const Config *config, gboolean service, GError **error)
{
    g_autofree char *directory = state_directory();
    gboolean under_systemd = g_log_writer_is_journald(STDERR_FILENO);

    journal_use((under_systemd || !option_given(OPTION_SESSION) ? TO_JOURNAL : 0) |
                (service && !under_systemd ? TO_STANDARD_ERROR : 0) |
                (config->journal_names ? 0 : WITHOUT_NAMES));
    /* A limit on the size of files is then a failed write, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    entry_user();
    return state_enter(directory, error);
}

gboolean site_has_badges(GError **error)
{
    g_autofree char *directory = state_directory();
    g_autofree char *path = g_build_filename(directory, badges_format.file, NULL);

    /* Any other failure shows when it is opened. */
    return access(path, F_OK) == 0 || errno != ENOENT ||
           rfid_fail(error, RFID_ERROR_FAILED,
                     "%s does not exist, so there are no badges; check --state-dir and --session",
                     access(directory, F_OK) == 0 ? path : directory);
}

Database *site_open(const Config *config, const Format *format, GError **error)
{
    if (!site_enter(config, FALSE, error))
        return NULL;
    return database_open(format, TRUE, COMMAND_TIMEOUT_MS, error);
}

gboolean site_audit_changes(Database *badges, GError **error)
{
    g_autoptr(Database) audit = database_open(&audit_format, TRUE, COMMAND_TIMEOUT_MS, error);

    return audit && changes_move(badges, audit, error);
}

gboolean site_commit(Changes *changes, GError **error)
{
    g_autoptr(GError) failure = NULL;

    if (!changes_commit(changes, error))
        return FALSE;
    if (!site_audit_changes(changes->badges, &failure))
        note("The change was made, but the audit cannot be written now; the entry will be added "
             "later: %s",
             failure->message);
    return TRUE;
}

void site_note_problems(const Config *config)
{
    for (guint i = 0; i < config->problems->len; i++)
        note("%s", (char *)config->problems->pdata[i]);
}

const DoorConfig *site_door(const Config *config, const char *name, GError **error)
{
    const DoorConfig *door = config_find_door(config, name);
    g_autofree char *names = config_door_names(config);

    if (door)
        return door;
    site_note_problems(config);
    g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "%s has no door \"%s\"; it has %s",
                site_config_path(), name, *names ? names : "none");
    return NULL;
}
