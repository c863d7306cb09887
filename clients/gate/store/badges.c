/* The badges' database. */
#include "store/badges.h"

#define COLUMNS                                                                                    \
    "id, name, valid_from, from_is_day, valid_until, until_is_day, doors, schedule, revoked, "     \
    "source"
#define SELECT_BADGES "SELECT " COLUMNS ", place FROM badges "

/*
 * Version 2 has calendar days and sources. Version 1 stored a date as the moment of its local
 * midnight, and did not say how a badge came, so each counts as added by hand. Its 4-byte IDs
 * were those of Hitags and EM4x50s, and must not begin to match 13.56 MHz cards.
 */
static void migrate_to_2(Database *badges)
{
    database_run_script(badges,
                        "ALTER TABLE badges ADD from_is_day INTEGER NOT NULL DEFAULT 0;"
                        "ALTER TABLE badges ADD until_is_day INTEGER NOT NULL DEFAULT 0;"
                        "ALTER TABLE badges ADD source TEXT NOT NULL DEFAULT '';"
                        "CREATE TABLE sources (name TEXT PRIMARY KEY, good_time INTEGER NOT NULL,"
                        " limits TEXT NOT NULL, refused_time INTEGER NOT NULL,"
                        " refusal TEXT NOT NULL);"
                        "UPDATE badges SET place = place || '" KEY_SERIAL_MARK "'"
                        " WHERE length(id) = 8");

    /* SQLite may return a row again after its update, so the condition leaves those out. */
    g_auto(Query) query = database_query(badges,
                                         "SELECT place, valid_from, valid_until FROM badges"
                                         " WHERE NOT from_is_day AND NOT until_is_day",
                                         "");

    while (query_next(&query)) {
        Boundary from = boundary_of_moment(query_number(&query, 1));
        Boundary until = boundary_of_moment(query_number(&query, 2));
        g_autofree char *place = g_strdup(query_text(&query, 0));

        if (from.is_day || until.is_day)
            database_run(badges,
                         "UPDATE badges SET valid_from = ?, from_is_day = ?, valid_until = ?,"
                         " until_is_day = ? WHERE place = ?",
                         "iiiis", from.seconds, (gint64)from.is_day, until.seconds,
                         (gint64)until.is_day, place);
    }
}

const Format badges_format = {
    .file = "badges.db",
    .application_id = 0x72666742, /* "rfgB" */
    .version = 2,
    .migrations = (const Migration[]){migrate_to_2},
    .schema = "CREATE TABLE badges (place TEXT PRIMARY KEY, id TEXT NOT NULL, name TEXT NOT NULL,"
              " valid_from INTEGER NOT NULL, valid_until INTEGER NOT NULL, doors TEXT NOT NULL,"
              " schedule TEXT NOT NULL, revoked INTEGER NOT NULL) WITHOUT ROWID;"
              "CREATE TABLE changes (serial INTEGER PRIMARY KEY AUTOINCREMENT,"
              " time INTEGER NOT NULL, event TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL,"
              " user TEXT NOT NULL, detail TEXT NOT NULL)",
    /* The page size applies to a new file. Large pages save an import most of its system calls. */
    .settings = "PRAGMA page_size = 16384; PRAGMA synchronous = FULL; PRAGMA cache_size = -32768",
};

gboolean badges_next(Query *query, Badge *badge)
{
    if (!query_next(query))
        return FALSE;

    gint64 revoked = query_number(query, 8);

    *badge = (Badge){
        .name = (char *)query_text(query, 1),
        .from = {query_number(query, 2), query_number(query, 3) != 0},
        .until = {query_number(query, 4), query_number(query, 5) != 0},
        .doors = (char *)query_text(query, 6),
        .schedule = (char *)query_text(query, 7),
        .revoked = revoked >= 0 && revoked <= REVOKED_UNLISTED ? revoked : REVOKED_BY_HAND,
        .source = g_intern_string(query_text(query, 9)),
    };
    if (key_set_stored(&badge->key, query_text(query, 0), query_text(query, 10)))
        return TRUE;
    database_set_damaged(query->database);
    return FALSE;
}

static GPtrArray *collect(Query *query)
{
    GPtrArray *found = g_ptr_array_new_with_free_func((GDestroyNotify)badge_free);
    Badge badge;

    while (badges_next(query, &badge))
        g_ptr_array_add(found, badge_copy(&badge));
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

Query badges_by_name(Database *badges)
{
    return database_query(badges, SELECT_BADGES "ORDER BY name COLLATE NOCASE, id", "");
}

BadgeIndex *badges_index(Database *badges)
{
    g_auto(Query) query = database_query(badges, SELECT_BADGES "ORDER BY place", "");

    return badge_index_new(collect(&query));
}

void badges_put(Database *badges, const Badge *badge)
{
    KeyPlace place = key_place(&badge->key);

    database_run(badges, "REPLACE INTO badges (place, " COLUMNS ") VALUES (?,?,?,?,?,?,?,?,?,?,?)",
                 "sssiiiissis", place.text, badge->key.text, badge->name, badge->from.seconds,
                 (gint64)badge->from.is_day, badge->until.seconds, (gint64)badge->until.is_day,
                 badge->doors, badge->schedule, (gint64)badge->revoked, badge->source);
}

void badges_set_source(Database *badges, const Badge *badge, const char *source)
{
    KeyPlace place = key_place(&badge->key);

    database_run(badges, "UPDATE OR FAIL badges SET source = ? WHERE place = ?", "ss", source,
                 place.text);
}

gboolean badges_have_synced(Database *badges)
{
    return database_run(badges, "SELECT 1 FROM badges WHERE source NOT IN (?, ?)", "ss",
                        SOURCE_BY_HAND, SOURCE_IMPORT) != 0;
}

void badges_remove(Database *badges, const Badge *badge)
{
    KeyPlace place = key_place(&badge->key);

    database_run(badges, "DELETE FROM badges WHERE place = ?", "s", place.text);
}
