/* Weekly schedules, such as "Mon-Fri 08:00-18:00; Sat 22:00-02:00", by the clock on the wall. */
#include "model/schedule.h"

#include "common/error.h"
#include "common/excerpt.h"

#include <string.h>

#define DAY_MINUTES (24 * 60)
#define NOON (12 * 60)
#define EVERY_DAY 0x7F
#define MAX_WINDOWS 32

/* It belongs to the day on which it starts, and runs into the next where end < start. */
typedef struct {
    guint days; /* bit 0 is Monday */
    guint start, end;
} Window;

typedef struct {
    Window windows[MAX_WINDOWS];
    guint count;
} Schedule;

static const char *const day_names[] = {"Monday", "Tuesday",  "Wednesday", "Thursday",
                                        "Friday", "Saturday", "Sunday"};

static gboolean take(const char **at, const char *word)
{
    const char *start = *at + strspn(*at, " ");
    gsize length = strlen(word);

    if (g_ascii_strncasecmp(start, word, length) != 0 ||
        (g_ascii_isalpha(*word) && g_ascii_isalpha(start[length])))
        return FALSE;
    *at = start + length;
    return TRUE;
}

static gboolean take_dash(const char **at)
{
    return take(at, "-") || take(at, "\u2013") || take(at, "\u2014") || take(at, "..") ||
           take(at, "to");
}

static gboolean take_day(const char **at, guint *day)
{
    const char *start = *at + strspn(*at, " ");
    gsize length = 0;

    while (g_ascii_isalpha(start[length]))
        length++;
    for (*day = 0; length >= 2 && *day < G_N_ELEMENTS(day_names); ++*day) {
        if (g_ascii_strncasecmp(start, day_names[*day], length) == 0) {
            *at = start + length;
            return TRUE;
        }
    }
    return FALSE;
}

/* 0 where no days stand here. */
static guint take_days(const char **at)
{
    const char *start = *at;
    guint first = 0;
    guint last = 0;
    guint days = 0;

    if (take(at, "daily") || take(at, "always") || take(at, "24/7"))
        return EVERY_DAY;
    if (take(at, "weekdays"))
        return 0x1F;
    if (take(at, "weekends") || take(at, "weekend"))
        return 0x60;
    if (!take_day(at, &first))
        return 0;
    if (!take_dash(at))
        return 1U << first;
    if (!take_day(at, &last)) {
        *at = start;
        return 0;
    }
    for (; first != last; first = (first + 1) % 7)
        days |= 1U << first;
    return days | 1U << last;
}

/* `*plain` stays true for an hour that could be on a twelve-hour clock and does not say. */
static gboolean take_time(const char **at, guint *minutes, gboolean *plain)
{
    const char *start = *at + strspn(*at, " ");
    char *end = NULL;

    if (!g_ascii_isdigit(*start))
        return FALSE;

    guint64 hour = g_ascii_strtoull(start, &end, 10);
    guint64 minute = 0;

    if ((*end == ':' || *end == '.') && strspn(end + 1, "0123456789") == 2)
        minute = g_ascii_strtoull(end + 1, &end, 10);
    *at = end;

    gboolean morning = take(at, "am");
    gboolean afternoon = !morning && take(at, "pm");

    if (hour > (morning || afternoon ? 12 : 24) || minute > 59)
        return FALSE;
    *plain = !morning && !afternoon && *start != '0' && hour <= 12;
    *minutes = (morning || afternoon ? hour % 12 : hour) * 60 + minute + (afternoon ? NOON : 0);
    return *minutes <= DAY_MINUTES;
}

static gboolean take_hours(const char **at, Window *window, const char **problem)
{
    gboolean plain_start = FALSE;
    gboolean plain_end = FALSE;

    if (!take_time(at, &window->start, &plain_start) || !take_dash(at) ||
        !take_time(at, &window->end, &plain_end) || window->start == DAY_MINUTES)
        return FALSE;

    gboolean ends_with_pm = g_ascii_strncasecmp(*at - 2, "pm", 2) == 0;

    if (window->end == 0)
        window->end = DAY_MINUTES;
    if (window->start == window->end)
        *problem = "it starts and ends at the same time";
    else if (plain_start && ((plain_end && window->end < window->start) ||
                             (ends_with_pm && window->start + NOON < window->end)))
        *problem = "it needs the 24-hour clock, or am and pm on both times";
    else
        return TRUE;
    return FALSE;
}

/* Days gather until hours follow them; days that none follow are whole days. */
static gboolean parse(const char *at, Schedule *schedule, const char **problem)
{
    guint days = 0;
    gboolean has_hours = FALSE;

    schedule->count = 0;
    for (;;) {
        Window window = {days, 0, DAY_MINUTES};

        at += strspn(at, days ? " ,:&" : " ,");

        guint more = take_days(&at);

        if (more && has_hours && !days) {
            *problem = "days go before their hours";
            return FALSE;
        }
        if (more) {
            days = more | (has_hours ? 0 : days);
            has_hours = FALSE;
            continue;
        }
        if (*at && *at != ';') {
            if (!take_hours(&at, &window, problem))
                return FALSE;
            window.days = days ? days : EVERY_DAY;
            has_hours = TRUE;
        } else {
            window.days = has_hours ? 0 : days;
            days = has_hours = 0;
            if (!window.days && !*at)
                return TRUE;
            at += *at == ';';
        }
        if (window.days && schedule->count == MAX_WINDOWS) {
            *problem = "it has more than " G_STRINGIFY(MAX_WINDOWS) " parts";
            return FALSE;
        }
        if (window.days)
            schedule->windows[schedule->count++] = window;
    }
}

static void append_days(GString *text, guint days)
{
    const char *comma = "";

    for (guint first = 0; first < 7; first++) {
        guint last = first;

        if (!(days >> first & 1))
            continue;
        while (days >> (last + 1) & 1)
            last++;
        g_string_append_printf(text, "%s%.3s", comma, day_names[first]);
        if (last > first)
            g_string_append_printf(text, "-%.3s", day_names[last]);
        first = last;
        comma = ",";
    }
}

char *schedule_normalize(const char *text, GError **error)
{
    const char *problem = "write days and hours";
    Schedule schedule;

    if (!parse(text, &schedule, &problem) || (*text && !schedule.count)) {
        g_set_error(error, RFID_ERROR, RFID_ERROR_INVALID_ARGS,
                    "\"%s\" is not a schedule: %s, as in \"Mon-Fri 08:00-18:00; Sat 22:00-02:00\"",
                    rfid_excerpt(text).text, problem);
        return NULL;
    }

    GString *normal = g_string_new(NULL);

    for (const Window *each = schedule.windows; each < schedule.windows + schedule.count; each++) {
        gboolean whole_day = each->start == 0 && each->end == DAY_MINUTES;

        if (whole_day && each->days == EVERY_DAY) {
            g_string_truncate(normal, 0);
            break;
        }
        g_string_append(normal, normal->len ? "; " : "");
        append_days(normal, each->days);
        if (!whole_day)
            g_string_append_printf(normal, " %02u:%02u-%02u:%02u", each->start / 60,
                                   each->start % 60, each->end / 60, each->end % 60);
    }
    return g_string_free(normal, FALSE);
}

gboolean schedule_covers(const char *text, GDateTime *local)
{
    guint today = g_date_time_get_day_of_week(local) - 1;
    guint minute = g_date_time_get_hour(local) * 60 + g_date_time_get_minute(local);
    const char *problem = NULL;
    Schedule schedule;

    if (!parse(text, &schedule, &problem))
        return FALSE;
    for (const Window *each = schedule.windows; each < schedule.windows + schedule.count; each++) {
        gboolean overnight = each->end < each->start;

        if (each->days >> today & 1 && minute >= each->start && (overnight || minute < each->end))
            return TRUE;
        if (overnight && each->days >> (today + 6) % 7 & 1 && minute < each->end)
            return TRUE;
    }
    return FALSE;
}
