/* The badges' database. */
#include "store/badges.h"

#include "common/error.h"

#define SELECT_BADGES                                                                              \
    "SELECT id, name, valid_from, valid_until, doors, schedule, revoked FROM badges "

const Format badges_format = {
    .file = "badges.db",
    .application_id = 0x72666742, /* "rfgB" */
    .version = 1,
    .schema = "CREATE TABLE badges (place TEXT PRIMARY KEY, id TEXT NOT NULL, name TEXT NOT NULL,"
              " valid_from INTEGER NOT NULL, valid_until INTEGER NOT NULL, doors TEXT NOT NULL,"
              " schedule TEXT NOT NULL, revoked INTEGER NOT NULL) WITHOUT ROWID;"
              "CREATE TABLE changes (serial INTEGER PRIMARY KEY AUTOINCREMENT,"
              " time INTEGER NOT NULL, event TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL,"
              " user TEXT NOT NULL, detail TEXT NOT NULL)",
    .settings = "PRAGMA synchronous = FULL; PRAGMA cache_size = -32768",
};

static Badge *read_badge(const Query *query)
{
    Badge badge = {
        .name = (char *)query_text(query, 1),
        .from = query_number(query, 2),
        .until = query_number(query, 3),
        .doors = (char *)query_text(query, 4),
        .schedule = (char *)query_text(query, 5),
        .revoked = query_number(query, 6) != 0,
    };

    if (key_set(&badge.key, query_text(query, 0)))
        return badge_copy(&badge);
    database_set_damaged(query->database);
    return NULL;
}

static GPtrArray *collect(Query *query)
{
    GPtrArray *found = g_ptr_array_new_with_free_func((GDestroyNotify)badge_free);

    while (query_next(query)) {
        Badge *badge = read_badge(query);

        if (badge)
            g_ptr_array_add(found, badge);
    }
    return found;
}

/* As none overlap, a badge that covers the key can only be the one just before its place. */
GPtrArray *badges_find(Database *badges, const Key *key)
{
    KeyPlace place = key_place(key);
    g_auto(Query) query = database_query(
        badges,
        SELECT_BADGES
        "WHERE place >= coalesce((SELECT max(place) FROM badges WHERE place <= ?1), ?1)"
        " AND place < ?1 || 'G'",
        "s", place.text);
    GPtrArray *found = collect(&query);

    if (found->len && !key_overlaps(&((Badge *)found->pdata[0])->key, key))
        g_ptr_array_remove_index(found, 0);
    return found;
}

gboolean badges_check_single(const GPtrArray *found, const Key *key, GError **error)
{
    if (found->len < 2)
        return TRUE;

    g_autofree char *number = key_show(key);
    g_autofree char *one = badge_title(found->pdata[0]);
    g_autofree char *other = badge_title(found->pdata[1]);

    return rfid_fail(error, RFID_ERROR_FAILED, "%s fits both %s and %s; give the whole ID", number,
                     one, other);
}

GPtrArray *badges_all(Database *badges)
{
    g_auto(Query) query =
        database_query(badges, SELECT_BADGES "ORDER BY name COLLATE NOCASE, id", "");

    return collect(&query);
}

void badges_put(Database *badges, const Badge *old, const Badge *badge)
{
    KeyPlace place = key_place(&badge->key);

    if (old)
        badges_remove(badges, old);
    database_run(badges, "INSERT INTO badges VALUES (?,?,?,?,?,?,?,?)", "sssiissi", place.text,
                 badge->key.text, badge->name, badge->from, badge->until, badge->doors,
                 badge->schedule, (gint64)badge->revoked);
}

void badges_remove(Database *badges, const Badge *badge)
{
    KeyPlace place = key_place(&badge->key);

    database_run(badges, "DELETE FROM badges WHERE place = ?", "s", place.text);
}
