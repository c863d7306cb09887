/* Fuzzes typed numbers and hex. Whatever is understood must mean the same once we print it. */
#include "common/hex.h"
#include "common/reading.h"
#include "common/typed.h"
#include "tests/fuzz/target.h"

static void check_reading(const RfidReading *reading)
{
    g_autofree char *printed = rfid_reading_format(reading, reading->notation);

    g_assert_cmpuint(reading->known, <=, RFID_EM4100_ID_SIZE);
    if (!printed)
        return;

    g_autoptr(GArray) again = rfid_readings_parse(printed, reading->notation, NULL);
    g_assert_nonnull(again);
    g_assert_true(rfid_reading_matches(&g_array_index(again, RfidReading, 0), reading->id));
}

static void check_number(const char *text, const char *notation)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) readings = rfid_readings_parse(text, notation, &error);

    g_assert_true(readings ? readings->len && !error : g_utf8_validate(error->message, -1, NULL));
    for (guint i = 0; readings && i < readings->len; i++)
        check_reading(&g_array_index(readings, RfidReading, i));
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
    check_number(text, RFID_NOTATION_HEX);
    for (const char *const *key = rfid_notation_keys; *key; key++)
        check_number(text, *key);
    check_hex(text);
    rfid_typed_number(text, "A page", 1, 63, &number, NULL);
    g_assert_true(number >= 1 && number <= 63);
    return 0;
}
