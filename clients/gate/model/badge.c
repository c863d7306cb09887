/* A badge, and the rules for each of its fields. */
#include "model/badge.h"

#include "common/error.h"
#include "common/excerpt.h"
#include "model/schedule.h"

#include <stdlib.h>
#include <string.h>

static Badge unlimited(const Key *key)
{
    char *empty = (char *)"";

    return (Badge){*key,  empty, NO_START_BOUNDARY, NO_END_BOUNDARY,
                   empty, empty, NOT_REVOKED,       SOURCE_BY_HAND};
}

Badge *badge_new(const Key *key)
{
    Badge blank = unlimited(key);

    return badge_copy(&blank);
}

Badge *badge_copy(const Badge *badge)
{
    Badge *copy = g_memdup2(badge, sizeof *badge);

    copy->name = g_strdup(badge->name);
    copy->doors = g_strdup(badge->doors);
    copy->schedule = g_strdup(badge->schedule);
    return copy;
}

void badge_free(Badge *badge)
{
    g_free(badge->name);
    g_free(badge->doors);
    g_free(badge->schedule);
    g_free(badge);
}

char *badge_trim(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *plain = g_string_new(NULL);

    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        gboolean joins = (character == 0x200C || character == 0x200D) && plain->len &&
                         plain->str[plain->len - 1] & 0x80;

        if (joins || g_unichar_type(character) != G_UNICODE_FORMAT)
            g_string_append_unichar(plain, g_unichar_isspace(character) ? ' ' : character);
    }
    return g_strstrip(g_string_free(plain, FALSE));
}

static char *normal_name(const char *text, GError **error)
{
    const char *problem = NULL;

    for (const char *at = text; *at; at = g_utf8_next_char(at))
        if (g_unichar_iscntrl(g_utf8_get_char(at)))
            problem = "holds a control character";
    if (g_utf8_strlen(text, -1) > BADGE_MAX_NAME)
        problem = "is longer than " G_STRINGIFY(BADGE_MAX_NAME) " characters";
    if (problem)
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS, "The name %s", problem);
    return problem ? NULL : g_strdup(text);
}

gboolean door_name_is_valid(const char *name)
{
    gsize length = strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_.");

    return g_ascii_isalnum(*name) && !name[length] && length <= DOOR_MAX_NAME &&
           g_ascii_strcasecmp(name, "all") != 0;
}

static int compare_names(const void *one, const void *other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static char *normal_doors(const char *text, GError **error)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);

    if (!*lower || g_str_equal(lower, "all") || g_str_equal(lower, "*"))
        return g_strdup("");
    if (g_str_equal(lower, NO_DOORS))
        return g_strdup(NO_DOORS);

    g_auto(GStrv) names = g_strsplit_set(lower, ";,|", BADGE_MAX_DOORS + 1);
    g_autoptr(GString) doors = g_string_new(NULL);
    guint count = g_strv_length(names);
    gboolean valid = count <= BADGE_MAX_DOORS;

    for (guint i = 0; i < count; i++)
        g_strstrip(names[i]);
    qsort(names, count, sizeof *names, compare_names);
    for (guint i = 0; i < count; i++) {
        if (!*names[i] || (i > 0 && g_str_equal(names[i], names[i - 1])))
            continue;
        valid = valid && door_name_is_valid(names[i]);
        g_string_append(doors, doors->len ? ";" : "");
        g_string_append(doors, names[i]);
    }
    if (valid && doors->len)
        return g_strdup(doors->str);
    g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                "\"%s\" is not a list of doors; write \"all\", or up to %d names from gate.conf "
                "as in \"front,workshop\"",
                rfid_excerpt(text).text, BADGE_MAX_DOORS);
    return NULL;
}

static gboolean replace(char **field, char *value)
{
    if (value) {
        g_free(*field);
        *field = value;
    }
    return value != NULL;
}

gboolean badge_set(Badge *badge, Field field, const char *text, const DateStyle *dates,
                   GError **error)
{
    switch (field) {
    case FIELD_NAME:
        return replace(&badge->name, normal_name(text, error));
    case FIELD_FROM:
        return date_read(dates, text, AS_START, &badge->from, error);
    case FIELD_UNTIL:
        return date_read(dates, text, AS_END, &badge->until, error);
    case FIELD_DOORS:
        return replace(&badge->doors, normal_doors(text, error));
    default:
        return replace(&badge->schedule, schedule_normalize(text, error));
    }
}

void badge_take(Badge *badge, const Badge *source, guint fields)
{
    if (fields & 1U << FIELD_NAME)
        replace(&badge->name, g_strdup(source->name));
    if (fields & 1U << FIELD_FROM)
        badge->from = source->from;
    if (fields & 1U << FIELD_UNTIL)
        badge->until = source->until;
    if (fields & 1U << FIELD_DOORS)
        replace(&badge->doors, g_strdup(source->doors));
    if (fields & 1U << FIELD_SCHEDULE)
        replace(&badge->schedule, g_strdup(source->schedule));
}

static char *common_doors(const Badge *one, const Badge *other)
{
    if (!*one->doors)
        return g_strdup(other->doors);

    g_auto(GStrv) names = g_strsplit(one->doors, ";", -1);
    g_autoptr(GString) doors = g_string_new(NULL);

    for (char **name = names; *name; name++)
        if (badge_opens(other, *name))
            g_string_append_printf(doors, "%s%s", doors->len ? ";" : "", *name);
    return g_strdup(doors->len ? doors->str : NO_DOORS);
}

void badge_tighten(Badge *badge, const Badge *source, guint fields)
{
    if (fields & 1U << FIELD_FROM)
        badge->from = boundary_stricter(badge->from, source->from, AS_START);
    if (fields & 1U << FIELD_UNTIL)
        badge->until = boundary_stricter(badge->until, source->until, AS_END);
    if (fields & 1U << FIELD_DOORS)
        replace(&badge->doors, common_doors(badge, source));
    badge_take(badge, source,
               fields & (1U << FIELD_NAME | (*badge->schedule ? 0 : 1U << FIELD_SCHEDULE)));
}

gboolean badge_check(const Badge *badge, GError **error)
{
    if (boundary_is_before(badge->from, badge->until))
        return TRUE;

    g_autofree char *from = boundary_show(badge->from, AS_START);
    g_autofree char *until = boundary_show(badge->until, AS_END);

    return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                     "The badge would end (%s) before it starts (%s); correct one of the dates",
                     until, from);
}

gboolean badge_depends_on_clock(const Badge *badge)
{
    return badge->from.seconds != NO_START || badge->until.seconds != NO_END || *badge->schedule;
}

gboolean badge_opens(const Badge *badge, const char *door)
{
    if (!door || !*badge->doors)
        return !g_str_equal(badge->doors, NO_DOORS);

    g_auto(GStrv) names = g_strsplit(badge->doors, ";", -1);
    g_autofree char *name = g_ascii_strdown(door, -1);

    return g_strv_contains((const char *const *)names, name);
}

const char *badge_status(const Badge *badge, gint64 now)
{
    if (badge->revoked)
        return "revoked";
    if (!boundary_is_before((Boundary){now, FALSE}, badge->until))
        return "expired";
    return boundary_is_before((Boundary){now, FALSE}, badge->from) ? "not-yet-valid" : "active";
}

gboolean badge_is_admitted(const Badge *badge, gint64 now)
{
    return !badge_is_shut_out(badge, now) &&
           !boundary_is_before((Boundary){now, FALSE}, badge->from);
}

gboolean badge_is_shut_out(const Badge *badge, gint64 now)
{
    return badge->revoked || !boundary_is_before((Boundary){now, FALSE}, badge->until) ||
           !badge_opens(badge, NULL);
}

gboolean badge_equal(const Badge *one, const Badge *other)
{
    return g_str_equal(one->name, other->name) && boundary_equal(one->from, other->from) &&
           boundary_equal(one->until, other->until) && g_str_equal(one->doors, other->doors) &&
           g_str_equal(one->schedule, other->schedule) && one->revoked == other->revoked;
}

gboolean badge_is_synced(const Badge *badge)
{
    return g_ascii_isalnum(*badge->source);
}

char *badge_title(const Badge *badge)
{
    g_autofree char *number = key_show(&badge->key);

    return *badge->name ? g_strdup_printf("%s (%s)", number, badge->name) : g_strdup(number);
}

gboolean badge_fail_ambiguous(const Key *key, const Badge *one, const Badge *other, GError **error)
{
    g_autofree char *number = key_show(key);
    g_autofree char *one_title = badge_title(one);
    g_autofree char *other_title = badge_title(other);

    return rfid_fail(error, RFID_ERROR_FAILED, "%s matches both %s and %s; give the whole ID",
                     number, one_title, other_title);
}

static void add_difference(GString *text, const char *label, const char *value, const char *blank)
{
    g_string_append(text, text->len ? ", " : "");
    g_string_append(text, *value ? label : blank);
    g_string_append(text, value);
}

static void add_boundary(GString *text, Boundary old, Boundary new, Edge edge)
{
    if (boundary_equal(old, new))
        return;

    g_autofree char *shown = boundary_show(new, edge);

    add_difference(text, edge == AS_END ? "until " : "from ", shown,
                   edge == AS_END ? "no end" : "no start");
}

static const char *revocation_word(Revoked old, Revoked new)
{
    if (!new)
        return "revived";
    return old && new == REVOKED_BY_HAND ? "revoked by hand" : "revoked";
}

char *badge_differences(const Badge *old, const Badge *new)
{
    Badge blank = unlimited(&new->key);
    GString *text = g_string_new(NULL);

    blank.name = new->name;
    old = old ? old : &blank;
    if (!g_str_equal(old->name, new->name))
        add_difference(text, "", "", *new->name ? "new name" : "no name");
    add_boundary(text, old->from, new->from, AS_START);
    add_boundary(text, old->until, new->until, AS_END);
    if (!g_str_equal(old->doors, new->doors))
        add_difference(text, "doors ", new->doors, "all doors");
    if (!g_str_equal(old->schedule, new->schedule))
        add_difference(text, "schedule ", new->schedule, "all hours");
    if (old->revoked != new->revoked)
        add_difference(text, "", "", revocation_word(old->revoked, new->revoked));
    return g_string_free(text, FALSE);
}
