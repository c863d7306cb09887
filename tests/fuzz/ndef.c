/*
 * Fuzzes NDEF. The input is the data area of a tag, and also a message. What is decoded must encode
 * to the same records, and a message that is laid out must be found again.
 */
#include "protocols/ndef/area.h"
#include "protocols/ndef/message.h"
#include "tests/fuzz/target.h"

#define AREA_START (RFID_NDEF_FIRST_PAGE * RFID_PAGE_SIZE)

static void check_message(const guint8 *bytes, gsize len)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) records = rfid_ndef_decode(bytes, len, &error);

    if (!records) {
        g_assert_cmpstr(error->message, !=, "");
        return;
    }
    g_assert_true(g_variant_is_normal_form(g_variant_ref_sink(records)));

    /* Some records can be read that we would not write. */
    g_autoptr(GByteArray) encoded = rfid_ndef_encode(records, NULL);
    if (!encoded)
        return;

    g_autoptr(GVariant) again =
        g_variant_ref_sink(rfid_ndef_decode(encoded->data, encoded->len, NULL));
    g_assert_true(g_variant_equal(records, again));
}

static void check_layout(const RfidNdefArea *area, const guint8 *memory, const guint8 *bytes,
                         gsize len)
{
    g_autoptr(GByteArray) message = g_byte_array_append(g_byte_array_new(), bytes, len);
    RfidNdefLayout layout;
    RfidNdefArea found;

    if (!rfid_ndef_area_lay_out(area, memory, message, &layout, NULL))
        return;

    const guint8 *written = (const guint8 *)layout.data;
    for (guint at = 0; at < RFID_NDEF_MEMORY_SIZE; at++)
        if (at < area->start || at >= area->end || area->reserved[at] ||
            !rfid_pages_has(layout.pages, at / RFID_PAGE_SIZE))
            g_assert_cmpuint(written[at], ==, memory[at]);
    rfid_ndef_area_search(&found, written, area->end, area->end);
    g_assert_null(found.problem);
    g_assert_cmpmem(found.message, found.length, bytes, len);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    guint8 memory[RFID_NDEF_MEMORY_SIZE] = {0};
    guint end = size % 2 ? 160 : RFID_NDEF_MEMORY_SIZE;
    RfidNdefArea area;

    check_message(data, size);
    if (size)
        memcpy(memory + AREA_START, data, MIN(size, sizeof memory - AREA_START));
    for (guint known = AREA_START; known; known = area.needed ? MIN(2 * area.needed, end) : 0) {
        rfid_ndef_area_search(&area, memory, known, end);
        g_assert_true(!area.needed || (area.needed > known && area.needed <= end));
    }
    if (!area.problem)
        check_message(area.message, area.length);
    check_layout(&area, memory, data, size % 300);
    return 0;
}
