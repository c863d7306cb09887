/* Dates and times as people and spreadsheets write them. */
#include "model/date.h"

#include "common/error.h"
#include "common/excerpt.h"

#include <string.h>

#define DIGITS "0123456789"
#define MARKS " ,./-"
#define DAY_SECONDS 86400
#define SHEET_EPOCH_DAYS 25569 /* 1970-01-01 as spreadsheets count */
#define MAX_DECIDED_BY_ONE 9   /* other dates that a single one may settle the order of */
#define LAST_SHORT_YEAR 69     /* 70 to 99 could be of either century */

typedef struct {
    guint numbers[3], lengths[3], count;
    guint named_month;
    char mark; /* after the first number */
    gboolean has_time, has_offset;
    guint hour, minute, second;
    int offset;
} Parts;

static const char *const months[] = {"january",  "february", "march",  "april",     "may",
                                     "june",     "july",     "august", "september", "october",
                                     "november", "december", NULL};
static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday",    NULL};

/* Counts from 1; 0 for none. */
static guint find_name(const char *const *names, const char *word, gsize length)
{
    for (guint i = 0; length >= 3 && names[i]; i++)
        if (g_ascii_strncasecmp(names[i], word, length) == 0)
            return i + 1;
    return 0;
}

static gboolean take_number(const char **at, gsize shortest, gsize longest, guint *number)
{
    gsize length = MIN(strspn(*at, DIGITS), longest);

    *number = 0;
    for (gsize i = 0; i < length; i++)
        *number = *number * 10 + g_ascii_digit_value(*(*at)++);
    return length >= shortest;
}

static gboolean take_word(const char **at, const char *word)
{
    gboolean found = g_ascii_strncasecmp(*at, word, strlen(word)) == 0;

    *at += found ? strlen(word) : 0;
    return found;
}

static gboolean parse_offset(const char *at, Parts *parts)
{
    guint hours = 0;
    guint minutes = 0;

    at += strspn(at, " ");
    parts->has_offset = take_word(&at, "Z") || take_word(&at, "UTC") || take_word(&at, "GMT");
    if (*at != '+' && *at != '-')
        return !*at;

    int sign = *at++ == '-' ? -1 : 1;

    parts->has_offset = take_number(&at, 2, 2, &hours);
    at += *at == ':';
    take_number(&at, 0, 2, &minutes);
    parts->offset = sign * (int)(hours * 3600 + minutes * 60);
    return parts->has_offset && hours <= 14 && minutes < 60 && !*at;
}

static gboolean parse_time(const char *at, Parts *parts)
{
    parts->has_time = TRUE;
    if (!take_number(&at, 1, 2, &parts->hour) || !take_word(&at, ":") ||
        !take_number(&at, 2, 2, &parts->minute) ||
        (take_word(&at, ":") && !take_number(&at, 2, 2, &parts->second)))
        return FALSE;
    if (take_word(&at, "."))
        at += strspn(at, DIGITS);
    at += strspn(at, " ");

    gboolean afternoon = take_word(&at, "pm");

    if (afternoon || take_word(&at, "am")) {
        if (parts->hour > 12)
            return FALSE;
        parts->hour = parts->hour % 12 + (afternoon ? 12 : 0);
    }
    return parts->hour < 24 && parts->minute < 60 && parts->second < 60 && parse_offset(at, parts);
}

static gboolean take_name(const char **at, Parts *parts)
{
    const char *word = *at;

    while (g_ascii_isalpha(**at))
        ++*at;

    gsize length = *at - word;

    if (!parts->named_month && (parts->named_month = find_name(months, word, length)))
        return TRUE;
    /* The "st" of "1st", a day's name at the start, and the "T" before a time. */
    return parts->count == 0 ? find_name(weekdays, word, length) != 0
                             : g_ascii_isdigit(word[-1]) && length > 0 && length <= 2;
}

static gboolean split(const char *at, Parts *parts)
{
    *parts = (Parts){0};
    for (at += strspn(at, " "); *at; at += strspn(at, MARKS)) {
        gsize length = strspn(at, DIGITS);

        if (length == 0) {
            if (!take_name(&at, parts))
                return FALSE;
        } else if (parts->count + (parts->named_month != 0) >= 3) {
            if (!parse_time(at, parts))
                return FALSE;
            break;
        } else if (length == 8 && parts->count == 0) {
            take_number(&at, 4, 4, &parts->numbers[0]);
            take_number(&at, 2, 2, &parts->numbers[1]);
            take_number(&at, 2, 2, &parts->numbers[2]);
            parts->lengths[0] = 4;
            parts->count = 3;
        } else if (length <= 4) {
            parts->lengths[parts->count] = length;
            take_number(&at, length, length, &parts->numbers[parts->count]);
            if (parts->count++ == 0)
                parts->mark = *at;
        } else {
            return FALSE;
        }
    }
    return parts->count + (parts->named_month != 0) == 3;
}

static gboolean needs_order(const Parts *parts)
{
    return !parts->named_month && parts->lengths[0] <= 2;
}

/* The order that this date alone allows. */
static DateOrder order_shown(const Parts *parts)
{
    if (!needs_order(parts) || (parts->numbers[0] > 12) == (parts->numbers[1] > 12))
        return ORDER_UNKNOWN;
    return parts->numbers[0] > 12 ? ORDER_DAY_FIRST : ORDER_MONTH_FIRST;
}

gboolean date_is_likely(const char *text)
{
    Parts parts;

    return text[strspn(text, DIGITS)] && split(text, &parts) && parts.numbers[1] <= 9999 &&
           (parts.named_month || (parts.lengths[1] <= 2 && parts.lengths[2] != 3));
}

void date_survey(DateStyle *style, const char *text)
{
    Parts parts;

    /* A year that is first leaves no doubt. */
    if (style->is_given || strspn(text, DIGITS) == 4 || !split(text, &parts) ||
        !needs_order(&parts))
        return;

    DateOrder order = order_shown(&parts);

    style->order |= order;
    style->deciding += order != ORDER_UNKNOWN;
    style->undecided += order == ORDER_UNKNOWN && parts.numbers[0] != parts.numbers[1];
}

/* Each of these returns NULL, or what is wrong. */
static const char *choose_order(const DateStyle *style, const Parts *parts, guint *order)
{
    /* A single date may have a typing mistake, and must not decide for a long list. */
    gboolean is_doubtful = style->deciding == 1 && style->undecided > MAX_DECIDED_BY_ONE;

    *order = style->order && !is_doubtful ? style->order : order_shown(parts);
    if (*order == (ORDER_DAY_FIRST | ORDER_MONTH_FIRST))
        return "is in a list that mixes day-first and month-first dates; write them all one way, "
               "such as 2026-12-31";
    if (parts->mark == '-' && parts->lengths[2] == 2 && !style->is_given)
        return "could have its year first or last; write the year in full";
    /* Dates with points have the day first, so a month that is first is probably a mistake. */
    if (parts->mark == '.' && *order == ORDER_MONTH_FIRST && !style->is_given &&
        style->deciding <= style->undecided)
        return "is in a list of dates with dots, and some of them have the month first; correct "
               "those, or give --date-order";
    if (!*order &&
        (parts->mark == '.' || parts->numbers[0] == parts->numbers[1] || parts->numbers[0] > 12))
        *order = ORDER_DAY_FIRST;
    return *order ? NULL
                  : "could have the day or the month first; give --date-order dmy or "
                    "--date-order mdy, or write it like 2026-12-31";
}

static const char *find_day(const DateStyle *style, const Parts *parts, GDate *date)
{
    const guint *numbers = parts->numbers;
    guint year_at = parts->lengths[0] == 4 ? 0 : parts->count - 1;
    guint year = numbers[year_at];
    guint order = ORDER_MONTH_FIRST;
    const char *problem = needs_order(parts) ? choose_order(style, parts, &order) : NULL;

    if (problem)
        return problem;
    numbers += year_at == 0;

    guint month = parts->named_month ? parts->named_month : numbers[order == ORDER_DAY_FIRST];
    guint day = numbers[!parts->named_month && order == ORDER_MONTH_FIRST];

    if (parts->lengths[year_at] == 2 && year > LAST_SHORT_YEAR)
        return "could be in either century; write the year in full";
    year += parts->lengths[year_at] == 2 ? 2000 : 0;
    if (year < 1899 || day > 31 || !g_date_valid_dmy(day, month, year))
        return "is not a valid date";
    g_date_set_dmy(date, day, month, year);
    return NULL;
}

static const char *read_parts(const DateStyle *style, const Parts *parts, Edge edge,
                              Boundary *boundary)
{
    GDate day;

    g_date_clear(&day, 1);

    const char *problem = find_day(style, parts, &day);
    gboolean is_midnight = parts->hour + parts->minute + parts->second == 0 && !parts->has_offset;

    if (problem)
        return problem;
    if (!parts->has_time || (is_midnight && style->in_sheet)) {
        *boundary = boundary_of_day(&day, edge);
        return NULL;
    }

    g_autoptr(GTimeZone) zone =
        parts->has_offset ? g_time_zone_new_offset(parts->offset) : g_time_zone_ref(moment_zone());
    g_autoptr(GDateTime) time =
        g_date_time_new(zone, g_date_get_year(&day), g_date_get_month(&day), g_date_get_day(&day),
                        parts->hour, parts->minute, parts->second);

    *boundary = (Boundary){time ? g_date_time_to_unix(time) : NO_END, FALSE};
    return NULL;
}

/* Seconds since 1970, with or without "@", or a spreadsheet's count of days. */
static gboolean read_count(const DateStyle *style, const char *text, Edge edge, Boundary *boundary)
{
    gsize length = strlen(text);
    guint64 count = 0;
    GDate day;

    if (!g_ascii_string_to_unsigned(text + (*text == '@'), 10, 0, G_MAXINT64, &count, NULL))
        return FALSE;
    *boundary = (Boundary){(gint64)count, FALSE};
    if (*text == '@' || (length == 10 && *text != '0'))
        return TRUE;
    if (!style->in_sheet || length != 5 || count < SHEET_EPOCH_DAYS)
        return FALSE;
    g_date_clear(&day, 1);
    g_date_set_dmy(&day, 1, G_DATE_JANUARY, 1970);
    g_date_add_days(&day, count - SHEET_EPOCH_DAYS);
    *boundary = boundary_of_day(&day, edge);
    return TRUE;
}

static gboolean is_no_limit(const DateStyle *style, const char *text, Edge edge)
{
    static const char *const words[] = {"", "-", "none", "n/a", "null", NULL};
    static const char *const ends[] = {"never",     "forever",    "unlimited", "permanent",
                                       "no expiry", "indefinite", "lifetime",  NULL};

    /* Databases write 0 or 0000-00-00 00:00:00 for no date. */
    if (g_ascii_isdigit(*text))
        return style->in_sheet && !text[strspn(text, "0 -/.:")];

    g_autofree char *word = g_ascii_strdown(text, -1);

    return g_strv_contains(words, word) || (edge == AS_END && g_strv_contains(ends, word));
}

gboolean date_read(const DateStyle *style, const char *text, Edge edge, Boundary *boundary,
                   GError **error)
{
    const char *problem = NULL;
    Parts parts;

    if (is_no_limit(style, text, edge)) {
        *boundary = edge == AS_END ? NO_END_BOUNDARY : NO_START_BOUNDARY;
        return TRUE;
    }
    if (!read_count(style, text, edge, boundary))
        problem = split(text, &parts)
                      ? read_parts(style, &parts, edge, boundary)
                      : "is not a date; write it like 2026-12-31 or 2026-12-31 18:00";
    if (problem)
        return rfid_fail(error, RFID_ERROR_INVALID_ARGS, "\"%s\" %s", rfid_excerpt(text).text,
                         problem);
    /* Other systems write a date at either end of their calendar if they mean no limit. */
    if (edge == AS_END && boundary->seconds >= LAST_MOMENT)
        *boundary = NO_END_BOUNDARY;
    else if (edge == AS_START && boundary->seconds < DAY_SECONDS)
        *boundary = NO_START_BOUNDARY;
    else
        boundary->seconds = CLAMP(boundary->seconds, DAY_SECONDS, LAST_MOMENT);
    return TRUE;
}
