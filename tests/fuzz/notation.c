/* Fuzzes typed numbers and hex. Whatever is understood must mean the same once we print it. */
#include "common/hex.h"
#include "common/number.h"
#include "common/typed.h"
#include "tests/fuzz/target.h"

static void check_reading(const RfidReading *reading)
{
    g_autofree char *printed = rfid_reading_format(reading, reading->notation);

    RfidReadings again;

    g_assert_cmpuint(reading->known, <=, reading->family->id_size);
    if (!printed)
        return;
    g_assert_true(rfid_number_parse(printed, reading->notation, &again, NULL));
    g_assert_cmpstr(rfid_reading_id(again.each).text, ==, rfid_reading_id(reading).text);
}

static void check_number(const char *text, const char *notation)
{
    g_autoptr(GError) error = NULL;
    RfidReadings readings;
    gboolean is_read = rfid_number_parse(text, notation, &readings, &error);

    g_assert_true(is_read ? readings.count && !error : g_utf8_validate(error->message, -1, NULL));
    for (guint i = 0; is_read && i < readings.count; i++)
        check_reading(&readings.each[i]);
}

static void check_hex(const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GByteArray) bytes = rfid_typed_hex(text, &error);

    g_assert_true(bytes ? bytes->len && !error : g_utf8_validate(error->message, -1, NULL));
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_autofree char *text = g_strndup((const char *)data, size);
    guint number = 1;

    check_number(text, NULL);
    for (guint i = 0; rfid_notation_at(i); i++)
        check_number(text, rfid_notation_at(i));
    check_hex(text);
    rfid_typed_number(text, "A page", 1, 63, &number, NULL);
    g_assert_true(number >= 1 && number <= 63);
    return 0;
}
