/* rfid-gate check: what the gate would decide, and why. */
#include "model/decision.h"
#include "output.h"
#include "service/clock.h"
#include "store/audit.h"
#include "store/badges.h"
#include "verb.h"
#include "verbs/badge-words.h"

static Reason check_clock(const Config *config)
{
    g_autoptr(Database) audit = database_open(&audit_format, FALSE, TAP_TIMEOUT_MS, NULL);
    gint64 newest_usec = AUDIT_TIME_UNKNOWN;

    return clock_judge(audit_trusts_clock(audit, &newest_usec), config->require_confirmed_clock);
}

static void report(const Key *key, const Badge *badge, const char *door, Reason reason,
                   const char *hint)
{
    const char *decision = reason_decision(reason);
    g_autofree char *explanation =
        badge ? reason_explain(reason, badge) : reason_explain_unknown(hint);
    g_autofree char *title = badge ? badge_title(badge) : key_show(key);
    g_autofree char *limits =
        badge && reason_grants(reason) ? badge_differences(NULL, badge) : NULL;

    if (!option_given(OPTION_JSON)) {
        say("%s %s%s%s: %s%s%s", decision, title, door ? " at " : "", door ? door : "", explanation,
            limits && *limits ? "; " : "", limits ? limits : "");
        return;
    }

    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "id", key->text);
    json_object_set_string_member(object, "door", door);
    json_object_set_string_member(object, "decision", decision);
    json_object_set_string_member(object, "reason", reason_word(reason));
    json_object_set_string_member(object, "detail", explanation);
    json_object_set_object_member(object, "badge", badge ? words_json(badge) : NULL);
    say_json_object(object);
}

static gboolean run(char **arguments, GError **error)
{
    g_autoptr(Config) config = site_config();
    const char *door = option_value(OPTION_DOOR);
    gint64 moment = moment_now();
    Key key;

    if (!words_key(*arguments, &key, error) ||
        (option_given(OPTION_AT) && !option_moment(OPTION_AT, &moment, error)) ||
        (door && config->doors->len && !site_door(config, door, error)))
        return FALSE;

    g_autoptr(Database) badges = site_open(config, &badges_format, error);
    g_autoptr(Badge) badge = NULL;

    if (!badges || !words_find(badges, &key, &badge, error))
        return FALSE;

    Reason reason =
        decide(badge, door, moment, option_given(OPTION_AT) ? REASON_OK : check_clock(config));
    g_autofree char *hint = badge ? NULL : words_hint(badges, *arguments, &key);

    report(&key, badge, door, reason, hint);
    return reason_grants(reason);
}

const Verb verb_check = {
    .name = "check",
    .arguments = "NUMBER",
    .min_arguments = 1,
    .max_arguments = 1,
    .options = WITH(DOOR) | WITH(AT) | WITH(NOTATION) | WITH(DATE_ORDER) | WITH(JSON),
    .summary = "Explain whether a badge would be let in",
    .details = "It opens nothing, and exits with 0 for granted and 1 for denied.",
    .example = "check 0040856634 --door front --at \"2030-01-05 23:30\"",
    .run = run,
};
