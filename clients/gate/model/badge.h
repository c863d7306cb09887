/* A badge, and the rules for each of its fields. */
#pragma once

#include "model/date.h"
#include "model/key.h"

#define BADGE_MAX_NAME 200
#define BADGE_MAX_DOORS 64
#define DOOR_MAX_NAME 64

/* Badge.doors of a badge that opens none. */
#define NO_DOORS "(none)"

/* Badge.source of a badge that no sync has brought. */
#define SOURCE_BY_HAND ""
#define SOURCE_IMPORT "(import)"

/* These numbers are stored. */
typedef enum {
    NOT_REVOKED = 0,
    REVOKED_BY_HAND = 1, /* also by an import; no sync undoes it */
    REVOKED_BY_ROW = 2,  /* its source's list shuts it out */
    REVOKED_UNLISTED = 3 /* its source's list no longer has it */
} Revoked;

/* No text is NULL. */
typedef struct {
    Key key;
    char *name;
    Boundary from, until; /* `from` is inside the valid time, and `until` is not */
    char *doors;          /* in lower case, sorted and separated by ";"; empty for all */
    char *schedule;       /* empty for all hours */
    Revoked revoked;
    const char *source; /* a constant, or from g_intern_string() */
} Badge;

typedef enum {
    FIELD_NAME,
    FIELD_FROM,
    FIELD_UNTIL,
    FIELD_DOORS,
    FIELD_SCHEDULE,
    FIELD_COUNT,
} Field;

/* One with no name that opens every door at all times. */
Badge *badge_new(const Key *key);
Badge *badge_copy(const Badge *badge);
void badge_free(Badge *badge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Badge, badge_free)

/* As rfid_typed_trim(), but it keeps the joiners that Persian names and emoji are spelled with. */
char *badge_trim(const char *text);

/* Sets a field from trimmed text. Empty text lifts that limit. */
gboolean badge_set(Badge *badge, Field field, const char *text, const DateStyle *dates,
                   GError **error);

/* Copies the fields whose bits are set. */
void badge_take(Badge *badge, const Badge *source, guint fields);

/* The same, but only as far as that gives less access. */
void badge_tighten(Badge *badge, const Badge *source, guint fields);

/* Fails where the badge could never be valid. */
gboolean badge_check(const Badge *badge, GError **error);

gboolean badge_depends_on_clock(const Badge *badge);

/* For a NULL door, whether it opens any. */
gboolean badge_opens(const Badge *badge, const char *door);

/* "revoked", "expired", "not-yet-valid" or "active". */
const char *badge_status(const Badge *badge, gint64 now);

/* Whether it is revoked, has expired or opens no door. */
gboolean badge_is_shut_out(const Badge *badge, gint64 now);

/* Whether it is not shut out, and has started. */
gboolean badge_is_admitted(const Badge *badge, gint64 now);

/* Apart from their keys and sources. */
gboolean badge_equal(const Badge *one, const Badge *other);

gboolean badge_is_synced(const Badge *badge);

/* The error for a printed number that overlaps both badges. Returns FALSE. */
gboolean badge_fail_ambiguous(const Key *key, const Badge *one, const Badge *other, GError **error);

/* Its number, and its name where it has one. */
char *badge_title(const Badge *badge);

/*
 * What differs from `old`, or for NULL from a badge with no limits; empty for nothing. It holds no
 * name, as names can be erased.
 */
char *badge_differences(const Badge *old, const Badge *new);

gboolean door_name_is_valid(const char *name);
