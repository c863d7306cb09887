/* A badge, and the rules for each of its fields. */
#pragma once

#include "model/date.h"
#include "model/key.h"

#define BADGE_MAX_NAME 200
#define BADGE_MAX_DOORS 64
#define DOOR_MAX_NAME 64

/* No text is NULL. */
typedef struct {
    Key key;
    char *name;
    gint64 from, until; /* it is valid from the one, up to and without the other */
    char *doors;        /* in lower case, sorted and set apart by ";"; empty for all */
    char *schedule;     /* empty for all hours */
    gboolean revoked;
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

/* Fails where the badge could never be valid. */
gboolean badge_check(const Badge *badge, GError **error);

gboolean badge_depends_on_clock(const Badge *badge);
gboolean badge_opens(const Badge *badge, const char *door);

/* "revoked", "expired", "not-yet-valid" or "active". */
const char *badge_status(const Badge *badge, gint64 now);

/* Its number, and its name where it has one. */
char *badge_title(const Badge *badge);

/*
 * What differs from `old`, or for NULL from a badge with no limits; empty for nothing. It holds no
 * name, as names can be erased.
 */
char *badge_differences(const Badge *old, const Badge *new);

gboolean door_name_is_valid(const char *name);
