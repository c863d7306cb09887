/* The options of all verbs. */
#include "options.h"

#include "common/error.h"
#include "common/reading.h"
#include "common/typed.h"

const OptionSpec option_specs[OPTION_COUNT] = {
    [OPTION_TAP] = {"tap", 0, NULL, "Take the ID from the next tag that is presented"},
    [OPTION_READER] = {"reader", 'r', "NAME", "With --tap: only at this reader"},
    [OPTION_TIMEOUT] = {"timeout", 0, "SECONDS", "With --tap: how long to wait; 60 by default"},
    [OPTION_NAME] = {"name", 0, "NAME", "The name of the badge's holder"},
    [OPTION_FROM] = {"from", 0, "DATE", "When the badge becomes valid, or none"},
    [OPTION_UNTIL] = {"until", 0, "DATE", "The badge's last day or end time, or never"},
    [OPTION_DOORS] = {"doors", 0, "DOORS", "Doors it opens, such as front,workshop, or all"},
    [OPTION_SCHEDULE] = {"schedule", 0, "HOURS", "Such as \"Mon-Fri 08:00-18:00\", or always"},
    [OPTION_REVIVE] = {"revive", 0, NULL, "Make a revoked badge valid again"},
    [OPTION_DOOR] = {"door", 0, "DOOR", "Only this door"},
    [OPTION_AT] = {"at", 0, "DATE", "Decide for this time instead of now"},
    [OPTION_NOTATION] = {"notation", 0, "NOTATION", "How to read numbers: hex, dez10, ..."},
    [OPTION_DATE_ORDER] = {"date-order", 0, "dmy|mdy", "How to read a date like 01/02/2027"},
    [OPTION_COLUMNS] = {"columns", 0, "LIST", "What each column is, such as name,-,number"},
    [OPTION_ENCODING] = {"encoding", 0, "NAME", "The file's encoding, such as windows-1251"},
    [OPTION_IGNORE] = {"ignore", 0, "COLUMN...", "Leave out a column, by its heading or number"},
    [OPTION_SHEET] = {"sheet", 0, "NAME...", "Read this sheet of a workbook"},
    [OPTION_SOURCE] = {"source", 0, "NAME", "A name for the list, to which its badges belong"},
    [OPTION_ADOPT] = {"adopt", 0, NULL,
                      "Take over listed badges from other sources or added by hand"},
    [OPTION_FORCE] = {"force", 0, NULL, "Accept a list that revokes many badges or lost a column"},
    [OPTION_DRY_RUN] = {"dry-run", 'n', NULL, "Show what would change, and change nothing"},
    [OPTION_SINCE] = {"since", 0, "DATE", "A date, today, yesterday, or 30m, 2h, 7d"},
    [OPTION_LINES] = {"lines", 0, "COUNT", "Show only the last COUNT entries"},
    [OPTION_FOLLOW] = {"follow", 'f', NULL, "Keep printing new entries"},
    [OPTION_JSON] = {"json", 0, NULL, "Print JSON"},
    [OPTION_CSV] = {"csv", 0, NULL, "Print CSV"},
    [OPTION_CONFIG] = {"config", 0, "FILE", "Instead of /etc/rfidd/gate.conf"},
    [OPTION_STATE_DIR] = {"state-dir", 0, "DIR", "Instead of /var/lib/rfid-gate"},
    [OPTION_SESSION] = {"session", 0, NULL,
                        "Use the session bus, and files in your home directory"},
    [OPTION_HELP] = {"help", 'h', NULL, "Show help"},
    [OPTION_VERSION] = {"version", 0, NULL, "Show the version"},
};

DateStyle option_date_style(void)
{
    const char *order = option_value(OPTION_DATE_ORDER);
    DateStyle style = {ORDER_UNKNOWN};

    if (g_strcmp0(order, "dmy") == 0)
        style.order = ORDER_DAY_FIRST;
    else if (g_strcmp0(order, "mdy") == 0)
        style.order = ORDER_MONTH_FIRST;
    style.is_given = style.order != ORDER_UNKNOWN;
    return style;
}

static gboolean exclude(Option one, Option other, GError **error)
{
    return !option_given(one) || !option_given(other) ||
           rfid_fail(error, RFID_ERROR_INVALID_ARGS, "Give --%s or --%s, not both",
                     option_specs[one].name, option_specs[other].name);
}

gboolean options_check_values(GError **error)
{
    if (option_given(OPTION_DATE_ORDER) && !option_date_style().is_given)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS,
                         "--date-order must be dmy (day first) or mdy (month first)");
    return exclude(OPTION_JSON, OPTION_CSV, error) && exclude(OPTION_DOOR, OPTION_DOORS, error) &&
           (!option_given(OPTION_NOTATION) ||
            rfid_notation_check(option_value(OPTION_NOTATION), error));
}

static gboolean read_relative(const char *text, gint64 *moment)
{
    static const struct {
        const char *pattern;
        int seconds;
    } units[] = {{"s|sec|second", 1},
                 {"m|min|minute", 60},
                 {"h|hour", 3600},
                 {"d|day", 86400},
                 {"w|week", 7 * 86400}};
    g_autoptr(GDateTime) now = moment_local(*moment = moment_now());
    gboolean yesterday = g_ascii_strcasecmp(text, "yesterday") == 0;
    GDate day;

    if (yesterday || g_ascii_strcasecmp(text, "today") == 0) {
        g_date_clear(&day, 1);
        g_date_set_dmy(&day, g_date_time_get_day_of_month(now), g_date_time_get_month(now),
                       g_date_time_get_year(now));
        g_date_subtract_days(&day, yesterday);
        *moment = moment_of_day(&day);
        return TRUE;
    }
    for (guint i = 0; i < G_N_ELEMENTS(units); i++) {
        g_autofree char *pattern =
            g_strdup_printf("^-?[0-9]{1,6} ?(%s)s?( ago)?$", units[i].pattern);

        if (g_regex_match_simple(pattern, text, 0, 0)) {
            *moment -= ABS(g_ascii_strtoll(text, NULL, 10)) * units[i].seconds;
            return TRUE;
        }
    }
    return g_ascii_strcasecmp(text, "now") == 0;
}

gboolean option_moment(Option option, gint64 *moment, GError **error)
{
    g_autofree char *text = rfid_typed_trim(option_value(option));
    DateStyle style = option_date_style();
    Boundary boundary = {0};

    if (!read_relative(text, &boundary.seconds) &&
        !date_read(&style, text, AS_START, &boundary, error))
        return FALSE;
    *moment = MAX(boundary_moment(boundary), 0);
    return TRUE;
}
