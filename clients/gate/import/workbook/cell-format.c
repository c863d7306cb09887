/* Writes a workbook's numeric cell as text. */
#include "import/workbook/cell-format.h"

#include <string.h>

#define EXACT_LIMIT 1e15 /* a spreadsheet keeps 15 digits */
#define LAST_DAY 2958466 /* after 9999-12-31 */
#define DAY_SECONDS 86400
#define DAYS_TO_1970 25569
#define DAYS_TO_1904 1462
#define MAX_DECIMALS 15

static void add_to_pattern(CellFormat *format, char character)
{
    gsize length = strlen(format->pattern);

    if (length + 1 < sizeof format->pattern &&
        (character == '0' || (length && strchr(" ,.:/-", character))))
        format->pattern[length] = character;
}

CellFormat cell_format_parse(const char *code)
{
    CellFormat format = {0};
    gboolean is_after_point = FALSE;
    char closing = '\0';

    /* After a semicolon come the formats for negative numbers and for text. */
    for (const char *at = code; *at && (closing || *at != ';'); at++) {
        if (closing && *at == closing) {
            closing = '\0';
        } else if (closing) {
            add_to_pattern(&format, closing == '"' && *at != '0' ? *at : '?');
        } else if (*at == '"' || *at == '[') {
            closing = *at == '"' ? '"' : ']';
        } else if (strchr("\\_*", *at) && at[1]) {
            at++;
            add_to_pattern(&format, at[-1] == '\\' && *at != '0' ? *at : '?');
        } else if (is_after_point && *at == '0') {
            format.decimals = MIN(format.decimals + 1, MAX_DECIMALS);
        } else {
            is_after_point |= *at == '.';
            format.is_date |= strchr("dmyhs", g_ascii_tolower(*at)) != NULL;
            format.is_scientific |= g_ascii_tolower(*at) == 'e' && (at[1] == '+' || at[1] == '-');
            add_to_pattern(&format, strchr(".,", *at) ? '?' : *at);
        }
    }
    return format;
}

CellFormat cell_format_built_in(guint id)
{
    /* Those from 27 on are dates and times in East Asian forms. */
    return (CellFormat){.is_date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) ||
                                   (id >= 45 && id <= 47) || (id >= 50 && id <= 58),
                        .is_scientific = id == 11 || id == 48};
}

static char *write_date(double days, gboolean counts_from_1904)
{
    gint64 seconds = (gint64)(days * DAY_SECONDS + 0.5);
    gint64 start = (gint64)(counts_from_1904 * DAYS_TO_1904 - DAYS_TO_1970) * DAY_SECONDS;
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(start + seconds);

    if (!time)
        return g_strdup("9999-12-31");
    if (seconds < DAY_SECONDS)
        return g_date_time_format(time, "%H:%M");
    return g_date_time_format(time, seconds % DAY_SECONDS ? "%F %T" : "%F");
}

/* Fills the pattern from its end. Digits that it has no room for go before it. */
static char *write_whole(const char *pattern, guint64 value)
{
    GString *text = g_string_new(NULL);
    const char *last = strrchr(pattern, '0');

    for (gsize i = last ? last - pattern + 1 : 0; i-- > 0;) {
        g_string_prepend_c(text, pattern[i] == '0' ? (char)('0' + value % 10) : pattern[i]);
        value /= pattern[i] == '0' ? 10 : 1;
    }
    for (; value || !text->len; value /= 10)
        g_string_prepend_c(text, (char)('0' + value % 10));
    return g_string_free(text, FALSE);
}

/* The format may show zeros that the value lacks, as in 00623.27700. It never rounds. */
static char *write_fraction(const CellFormat *format, double value)
{
    char plain[G_ASCII_DTOSTR_BUF_SIZE];
    const char *point = strchr(g_ascii_formatd(plain, sizeof plain, "%.15g", value), '.');

    if (!point || strchr(plain, 'e'))
        return g_strdup(plain);

    g_autofree char *whole = write_whole(format->pattern, g_ascii_strtoull(plain, NULL, 10));
    GString *text = g_string_append(g_string_new(whole), point);

    for (gsize i = strlen(point + 1); i < format->decimals; i++)
        g_string_append_c(text, '0');
    return g_string_free(text, FALSE);
}

char *cell_format_apply(const CellFormat *format, const char *value, gboolean counts_from_1904)
{
    char *end = NULL;
    double number = g_ascii_strtod(value, &end);
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    if (end == value || *end || !(number >= 0))
        return g_strdup(value);
    if (number == 0)
        return g_strdup("0");
    if (format->is_date && number < LAST_DAY)
        return write_date(number, counts_from_1904);
    /* Hex such as 12345678E1 was taken for a number with an exponent, and cannot be restored. */
    if (format->is_scientific || number >= EXACT_LIMIT)
        return g_strdup(g_ascii_formatd(text, sizeof text, "%.2E", number));
    if (number != (double)(guint64)number)
        return write_fraction(format, number);
    return write_whole(format->pattern, (guint64)number);
}
