/* Finds the badge that an unknown tag or number would be under another notation. */
#include "store/other-notation.h"

#include "store/badges.h"

#include <string.h>

/* The tag's number as a list may hold it, without marks. NULL if it has none in that notation. */
static char *digits_in(const Key *tag, const char *notation)
{
    gsize length = strlen(tag->text);
    gsize tail = g_str_equal(notation, "hex32") ? 8 : g_str_equal(notation, "hex24") ? 6 : 0;
    RfidNumberText number;

    if (tail)
        return length - key_unknown(tag) >= tail && length > tail
                   ? g_strdup(tag->text + length - tail)
                   : NULL;

    g_autofree char *text = key_number(tag, notation);

    if (!text)
        return NULL;
    rfid_number_text_init(&number, text);
    return g_strdup(number.digits);
}

static gboolean is_stored(Database *badges, const Key *key)
{
    g_autoptr(GPtrArray) found = badges_find(badges, key);

    return found->len == 1 && g_str_equal(((Badge *)found->pdata[0])->key.text, key->text);
}

/* Whether some reading of the digits is exactly a stored badge. */
static gboolean find_stored(Database *badges, const char *digits, RfidReading *reading)
{
    RfidReadings readings;

    if (!rfid_number_parse(digits, NULL, &readings, NULL))
        return FALSE;
    for (guint i = 0; i < readings.count; i++) {
        Key key;

        *reading = readings.each[i];
        key_of_reading(&key, reading);
        if (is_stored(badges, &key))
            return TRUE;
    }
    return FALSE;
}

char *other_notation_of_tag(Database *badges, const Key *tag)
{
    const char *notation = NULL;

    for (guint i = 0; (notation = rfid_notation_at(i)); i++) {
        g_autofree char *digits = digits_in(tag, notation);
        RfidReading stored;
        Key key;

        if (!digits || !find_stored(badges, digits, &stored))
            continue;
        key_of_reading(&key, &stored);

        g_autofree char *number = key_show(&key);

        return g_strdup_printf("its %s number is %s, and the badge %s is that number read as %s; "
                               "if they are the same card, delete the badge and add or import it "
                               "with --notation %s",
                               notation, digits, number, stored.notation, notation);
    }
    return NULL;
}

char *other_notation_of_number(Database *badges, const RfidNumberText *number)
{
    const char *notation = NULL;

    for (guint i = 0; (notation = rfid_notation_at(i)); i++) {
        RfidReading reading;
        Key key;

        if (!rfid_reading_init(&reading, number, notation))
            continue;
        key_of_reading(&key, &reading);

        g_autoptr(GPtrArray) found = badges_find(badges, &key);
        g_autofree char *shown = found->len ? key_show(&((Badge *)found->pdata[0])->key) : NULL;

        if (shown)
            return g_strdup_printf("with --notation %s it is the badge %s", notation, shown);
    }
    return NULL;
}
