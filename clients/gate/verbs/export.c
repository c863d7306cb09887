/* rfid-gate export: the badges as CSV that imports back unchanged. */
#include "common/error.h"
#include "csv.h"
#include "output.h"
#include "site.h"
#include "store/badges.h"
#include "verb.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\uFEFF" /* without it, Excel takes the file for its own code page */

/* Each number is in a form that a spreadsheet cannot turn into another badge's. */
static void put_badge(FILE *file, const Badge *badge)
{
    const char *exact = key_notation(&badge->key);
    const char *notation = g_str_equal(exact, "wiegand26") ? "dez8" : exact;
    g_autofree char *number = g_str_equal(notation, RFID_NOTATION_HEX)
                                  ? g_strconcat("0x", badge->key.text, NULL)
                                  : key_number(&badge->key, notation);
    g_autofree char *from = moment_show(badge->from, AS_START);
    g_autofree char *until = moment_show(badge->until, AS_END);
    const char *cells[] = {
        number, notation,     badge->name,     from,
        until,  badge->doors, badge->schedule, badge->revoked ? "revoked" : "active"};

    csv_put_row(file, cells, G_N_ELEMENTS(cells));
}

static void put_badges(FILE *file, const GPtrArray *all)
{
    const char *header[] = {"number", "notation", "name",     "from",
                            "until",  "doors",    "schedule", "status"};

    csv_put_row(file, header, G_N_ELEMENTS(header));
    for (guint i = 0; i < all->len; i++)
        put_badge(file, all->pdata[i]);
}

static GPtrArray *read_badges(GError **error)
{
    g_autoptr(Config) config = site_config();
    g_autoptr(Database) badges = site_open(config, &badges_format, error);
    g_autoptr(GPtrArray) all = badges ? badges_all(badges) : NULL;

    return badges && database_check(badges, error) ? g_steal_pointer(&all) : NULL;
}

static gboolean replace_contents(FILE *file, const GPtrArray *all)
{
    gboolean is_ascii = TRUE;

    for (guint i = 0; i < all->len; i++)
        is_ascii = is_ascii && g_str_is_ascii(((Badge *)all->pdata[i])->name);
    /* EINVAL is for a pipe or a terminal. */
    if (ftruncate(fileno(file), 0) != 0 && errno != EINVAL)
        return FALSE;
    fputs(is_ascii ? "" : BYTE_ORDER_MARK, file);
    put_badges(file, all);
    return fflush(file) == 0 && !ferror(file);
}

/* The file is opened while root is still root, and emptied only once the badges are read. */
static gboolean export_to(const char *path, GError **error)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    g_autoptr(GPtrArray) all = file ? read_badges(error) : NULL;
    gboolean done = all && replace_contents(file, all);

    if (done)
        say("Wrote %u badge%s to %s.", all->len, all->len == 1 ? "" : "s", path);
    else if (!file || all)
        g_set_error(error, RFID_ERROR, RFID_ERROR_FAILED, "Cannot write %s: %s", path,
                    g_strerror(errno));
    if (file)
        fclose(file);
    return done;
}

static gboolean run(char **arguments, GError **error)
{
    if (*arguments && !g_str_equal(*arguments, "-"))
        return export_to(*arguments, error);

    g_autoptr(GPtrArray) all = read_badges(error);

    if (all)
        put_badges(stdout, all);
    return all != NULL;
}

const Verb verb_export = {
    .name = "export",
    .arguments = "[FILE]",
    .max_arguments = 1,
    .summary = "Write the badges as CSV",
    .details = "It imports back unchanged, so it serves as a backup. Its numbers are door keys.",
    .example = "export badges.csv",
    .run = run,
};
