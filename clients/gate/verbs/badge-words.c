/* Badges on the command line: named, given limits, and shown. */
#include "verbs/badge-words.h"

#include "common/error.h"
#include "common/number.h"
#include "options.h"
#include "output.h"
#include "store/badges.h"
#include "store/other-notation.h"

gboolean words_key(const char *number, Key *key, GError **error)
{
    RfidReadings readings;

    if (!rfid_number_parse(number, option_value(OPTION_NOTATION), &readings, error) ||
        !rfid_readings_check_default(&readings, error))
        return FALSE;
    key_of_reading(key, readings.each);
    return TRUE;
}

gboolean words_find(Database *badges, const Key *key, Badge **badge, GError **error)
{
    g_autoptr(GPtrArray) found = badges_find(badges, key);

    if (!database_check(badges, error))
        return FALSE;
    if (found->len > 1)
        return badge_fail_ambiguous(key, found->pdata[0], found->pdata[1], error);
    *badge = found->len ? badge_copy(found->pdata[0]) : NULL;
    return TRUE;
}

char *words_hint(Database *badges, const char *number, const Key *key)
{
    char *hint = other_notation_of_tag(badges, key);
    RfidReadings readings;

    if (!hint && rfid_number_parse(number, option_value(OPTION_NOTATION), &readings, NULL))
        hint = other_notation_of_number(badges, &readings.number);
    return hint;
}

gboolean words_set(Badge *badge, Field field, const char *text, GError **error)
{
    g_autofree char *trimmed = badge_trim(text);
    DateStyle dates = option_date_style();

    return badge_set(badge, field, trimmed, &dates, error);
}

gboolean words_apply_options(Badge *badge, const Config *config, GError **error)
{
    Option doors = option_given(OPTION_DOOR) ? OPTION_DOOR : OPTION_DOORS;
    const Option options[FIELD_COUNT] = {
        [FIELD_NAME] = OPTION_NAME,         [FIELD_FROM] = OPTION_FROM,
        [FIELD_UNTIL] = OPTION_UNTIL,       [FIELD_DOORS] = doors,
        [FIELD_SCHEDULE] = OPTION_SCHEDULE,
    };

    for (Field field = 0; field < FIELD_COUNT; field++)
        if (option_given(options[field]) &&
            !words_set(badge, field, option_value(options[field]), error))
            return FALSE;
    if (option_given(doors))
        words_warn_of_doors(config, badge->doors);
    return badge_check(badge, error);
}

void words_warn_of_doors(const Config *config, const char *doors)
{
    g_auto(GStrv) names = g_strsplit(doors, ";", -1);

    for (char **name = names; *name && !g_str_equal(doors, NO_DOORS); name++)
        if (!config_find_door(config, *name))
            note("%s has no door \"%s\" yet.", site_config_path(), *name);
}

static void set_or_null(JsonObject *object, const char *name, char *owned)
{
    if (owned && *owned)
        json_object_set_string_member(object, name, owned);
    else
        json_object_set_null_member(object, name);
    g_free(owned);
}

JsonObject *words_json(const Badge *badge)
{
    JsonObject *object = json_object_new();
    JsonArray *doors = json_array_new();
    g_auto(GStrv) names = g_strsplit(badge->doors, ";", -1);

    for (char **name = names; *name; name++)
        json_array_add_string_element(doors, *name);
    json_object_set_string_member(object, "id", badge->key.text);
    set_or_null(object, "number", key_show(&badge->key));
    set_or_null(object, "printed", key_number(&badge->key, "dez10"));
    json_object_set_string_member(object, "matches", key_scope(&badge->key).text);
    json_object_set_string_member(object, "name", badge->name);
    set_or_null(object, "from", boundary_show(badge->from, AS_START));
    set_or_null(object, "until", boundary_show(badge->until, AS_END));
    json_object_set_array_member(object, "doors", doors);
    set_or_null(object, "schedule", g_strdup(badge->schedule));
    set_or_null(object, "source", badge_is_synced(badge) ? g_strdup(badge->source) : NULL);
    json_object_set_string_member(object, "status", badge_status(badge, moment_now()));
    return object;
}

void words_report(const char *done, const Badge *badge)
{
    g_autofree char *title = badge_title(badge);
    g_autofree char *limits = badge_differences(NULL, badge);

    if (option_given(OPTION_JSON))
        say_json_object(words_json(badge));
    else
        say("%s %s: %s%s%s.", done, title, key_scope(&badge->key).text, *limits ? "; " : "",
            limits);
}

gboolean edit_begin(Edit *edit, const char *number, GError **error)
{
    Key key;

    edit->config = site_config();
    if (!words_key(number, &key, error) ||
        !(edit->badges = site_open(edit->config, &badges_format, error)))
        return FALSE;
    edit->changes = changes_begin(edit->badges);
    if (!words_find(edit->badges, &key, &edit->old, error))
        return FALSE;
    if (!edit->old) {
        g_autofree char *hint = words_hint(edit->badges, number, &key);

        return rfid_fail(error, RFID_ERROR_FAILED, "There is no badge %s; %s", number,
                         hint ? hint
                              : "\"rfid-gate list NAME\" finds a badge by its holder's name");
    }
    edit->badge = badge_copy(edit->old);
    return TRUE;
}

void edit_end(Edit *edit)
{
    g_clear_pointer(&edit->badge, badge_free);
    g_clear_pointer(&edit->old, badge_free);
    g_clear_pointer(&edit->badges, database_free);
    g_clear_pointer(&edit->config, config_free);
}
