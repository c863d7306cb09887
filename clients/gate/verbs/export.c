/* rfid-gate export: the badges as CSV that imports back unchanged. */
#include "common/error.h"
#include "common/real-path.h"
#include "csv.h"
#include "model/origin.h"
#include "output.h"
#include "site.h"
#include "store/badges.h"
#include "verb.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\uFEFF" /* without it, Excel takes the file for its own code page */

/* Each number is in a form that a spreadsheet cannot turn into another badge's. */
static void put_badge(FILE *file, const Badge *badge, guint columns)
{
    const char *exact = key_notation(&badge->key);
    const char *notation = g_str_equal(exact, "wiegand26") ? "dez8" : exact;
    g_autofree char *number = g_str_equal(notation, RFID_NOTATION_HEX)
                                  ? g_strconcat("0x", badge->key.text, NULL)
                                  : key_number(&badge->key, notation);
    const char *named =
        g_str_equal(notation, RFID_NOTATION_HEX) ? key_hex_notation(&badge->key) : notation;
    g_autofree char *from = boundary_write(badge->from, AS_START);
    g_autofree char *until = boundary_write(badge->until, AS_END);
    g_autofree char *origin = origin_write(badge);
    const char *status = badge->revoked ? "revoked" : "active";
    const char *cells[] = {number,       named,           badge->name, from,  until,
                           badge->doors, badge->schedule, status,      origin};

    csv_put_row(file, cells, columns);
}

static gboolean put_badges(FILE *file, GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autoptr(Database) badges =
        site_has_badges(error) ? site_open(config, &badges_format, error) : NULL;
    Badge badge;

    if (!badges)
        return FALSE;

    guint columns = CSV_BADGE_COLUMNS + badges_have_synced(badges);
    g_auto(Query) query = badges_by_name(badges);

    csv_put_row(file, csv_badge_header, columns);
    while (badges_next(&query, &badge))
        put_badge(file, &badge, columns);
    return database_check(badges, error);
}

/* The child of read_as_owner(). */
G_NORETURN static void write_to_parent(int descriptor)
{
    g_autoptr(GError) error = NULL;
    FILE *pipe = fdopen(descriptor, "w");
    gboolean is_done = pipe && put_badges(pipe, &error) && fclose(pipe) == 0;

    if (error)
        note("%s: %s", g_get_prgname(), error->message);
    _exit(!is_done);
}

/*
 * Root gives up its rights to read the badges, and still needs them to replace the file. So a child
 * process reads. Returns NULL if that has failed.
 */
static GString *read_as_owner(void)
{
    g_autoptr(GString) text = g_string_new(NULL);
    char buffer[BUFSIZ];
    int ends[2];
    int status = -1;
    ssize_t count = -1;

    if (pipe2(ends, O_CLOEXEC) != 0)
        return NULL;

    pid_t child = fork();

    if (child == 0) {
        close(ends[0]);
        write_to_parent(ends[1]);
    }
    close(ends[1]);
    while ((count = read(ends[0], buffer, sizeof buffer)) > 0)
        g_string_append_len(text, buffer, count);
    close(ends[0]);
    return child > 0 && waitpid(child, &status, 0) == child && status == 0 && count == 0
               ? g_steal_pointer(&text)
               : NULL;
}

/* For a pipe or a terminal. */
static gboolean write_in_place(const char *path, const GString *text)
{
    FILE *file = fopen(path, "we");
    gboolean is_written = file && fwrite(text->str, 1, text->len, file) == text->len;

    return file && fclose(file) == 0 && is_written;
}

/* The new file gets the owner and the mode of the old one. A symbolic link stays a link. */
static gboolean replace_file(const char *path, const struct stat *old, const GString *text,
                             GError **error)
{
    g_autofree char *target = old ? rfid_real_path(path) : NULL;
    g_autoptr(GError) failure = NULL;

    /* A limit on the size of files is then a failed write, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    if (!g_file_set_contents_full(target ? target : path, text->str, (gssize)text->len,
                                  G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE,
                                  0600, &failure))
        return rfid_fail(error, RFID_ERROR_FAILED, "Cannot write %s, so it was not changed: %s",
                         path, failure->message);
    if (old &&
        (chown(path, old->st_uid, old->st_gid) != 0 || chmod(path, old->st_mode & 0777) != 0))
        note("You are now the owner of %s, and only you can read it.", path);
    return TRUE;
}

static gboolean export_to(const char *path, GError **error)
{
    g_autoptr(GString) text = read_as_owner();
    struct stat old;
    gboolean exists = stat(path, &old) == 0;
    guint lines = 0;

    if (!text)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "The badges cannot be read, so %s was not written", path);
    for (const char *at = text->str; *at; at++)
        lines += *at == '\n';
    if (!g_str_is_ascii(text->str))
        g_string_prepend(text, BYTE_ORDER_MARK);
    if (lines == 1 && exists && S_ISREG(old.st_mode) && old.st_size > 0)
        return rfid_fail(error, RFID_ERROR_FAILED,
                         "There are no badges, so %s is left as it is; remove it first if you want "
                         "an empty list there",
                         path);
    if (exists && !S_ISREG(old.st_mode) && !write_in_place(path, text))
        return rfid_fail(error, RFID_ERROR_FAILED, "Cannot write %s: %s", path, g_strerror(errno));
    if ((!exists || S_ISREG(old.st_mode)) && !replace_file(path, exists ? &old : NULL, text, error))
        return FALSE;
    say("Wrote %u badge%s to %s.", lines - 1, lines == 2 ? "" : "s", path);
    return TRUE;
}

static gboolean run(char **arguments, GError **error)
{
    if (*arguments && !g_str_equal(*arguments, "-"))
        return export_to(*arguments, error);
    return put_badges(stdout, error);
}

const Verb verb_export = {
    .name = "export",
    .arguments = "[FILE]",
    .max_arguments = 1,
    .summary = "Write the badges as CSV",
    .details =
        "The file can be imported again without loss, so you can use it as a backup. Keep it\n"
        "secret: its numbers open doors. FILE is replaced only if the new list is complete\n"
        "and not empty.",
    .example = "export badges.csv",
    .run = run,
};
