/* The directory that holds the databases and the running gate's socket. */
#include "store/state.h"

#include "common/error.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define RETRY_MS 20

static char *path;
static int descriptor = -1;

static gboolean become_owner(void)
{
    struct stat status;

    if (fstat(descriptor, &status) != 0)
        return FALSE;
    if (geteuid() != 0 || status.st_uid == 0)
        return TRUE;

    const struct passwd *user = getpwuid(status.st_uid);

    return (user ? initgroups(user->pw_name, status.st_gid) : setgroups(0, NULL)) == 0 &&
           setgid(status.st_gid) == 0 && setuid(status.st_uid) == 0;
}

gboolean state_enter(const char *directory, GError **error)
{
    if (path)
        return TRUE;
    /* A badge's number is a door key. */
    umask(0077);
    if (g_mkdir_with_parents(directory, 0700) != 0 ||
        (descriptor = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0 || !become_owner())
        return rfid_fail(
            error, RFID_ERROR_FAILED, "Cannot use %s: %s; %s", directory, g_strerror(errno),
            errno == EACCES ? "run this with sudo" : "name another directory with --state-dir");
    path = g_canonicalize_filename(directory, NULL);
    return TRUE;
}

char *state_path(const char *name)
{
    return g_build_filename(path, name, NULL);
}

char *state_short_path(const char *name)
{
    return g_strdup_printf("/proc/self/fd/%d/%s", descriptor, name);
}

/* A program that a killed gate was just starting shares the lock until its exec(). */
gboolean state_lock(guint timeout_ms, GError **error)
{
    for (guint ms = 0; ms < timeout_ms && flock(descriptor, LOCK_EX | LOCK_NB) != 0; ms += RETRY_MS)
        g_usleep(RETRY_MS * G_TIME_SPAN_MILLISECOND);
    return flock(descriptor, LOCK_EX | LOCK_NB) == 0 ||
           rfid_fail(error, RFID_ERROR_BUSY, "Another rfid-gate is running on %s; stop it first",
                     path);
}

/* A lock on the directory needs no room on the disk, and ends with its process. */
void state_claim_turn(gboolean claimed)
{
    fcntl(descriptor, F_OFD_SETLK, &(struct flock){.l_type = claimed ? F_RDLCK : F_UNLCK});
}

/* Asked as the process, to which even its own lock of an open file is another's. */
gboolean state_turn_is_claimed(void)
{
    struct flock lock = {.l_type = F_WRLCK};

    return fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}
