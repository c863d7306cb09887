/*
 * Fuzzes the diagnosis. The input is a script of bytes, lapses of time and tags. A finding must be
 * complete, and must never tell the user to change to the driver that is in use.
 */
#include "protocols/diagnosis/diagnosis.h"
#include "protocols/driver-lookup.h"
#include "tests/fuzz/phrases.h"
#include "tests/fuzz/target.h"

static void check(const RfidFinding *finding, const RfidDriver *driver)
{
    if (!finding)
        return;
    g_assert_cmpint(finding->kind, !=, RFID_FINDING_NONE);
    g_assert_true((finding->kind == RFID_FINDING_UNKNOWN_FORMAT) == !finding->driver);
    g_assert_true(finding->kind != RFID_FINDING_WRONG_DRIVER || finding->driver != driver->klass);
}

int LLVMFuzzerTestOneInput(const guint8 *data, gsize size)
{
    g_auto(GStrv) names = rfid_driver_names();
    const char *name = names[size ? data[0] % g_strv_length(names) : 0];
    g_autoptr(RfidDriver) driver =
        rfid_driver_new(rfid_driver_find(name, NULL), &(RfidDriverSettings){0});
    g_autoptr(RfidDiagnosis) diagnosis = rfid_diagnosis_new();
    gint64 now = RFID_MS(100000);

    for (gsize at = 1; at < size;) {
        guint8 code = data[at++];
        guint amount = code / 8;
        gsize len = MIN(amount + 1, size - at);

        if (code % 8 <= 1) {
            rfid_diagnosis_feed(diagnosis, now, data + at, len);
            at += len;
        } else if (code % 8 <= 3) {
            const GByteArray *phrase = fuzz_phrase("auto", amount + code % 2 * 32);

            rfid_diagnosis_feed(diagnosis, now, phrase->data, phrase->len);
        } else if (code % 8 <= 5) {
            now += RFID_MS(amount * amount);
            rfid_diagnosis_tick(diagnosis, now, driver->klass, driver->baud);
            g_assert_cmpint(rfid_diagnosis_deadline(diagnosis), >, now);
        } else if (code % 8 == 6) {
            rfid_diagnosis_sent(diagnosis, data + at, size - at);
        } else {
            rfid_diagnosis_saw_tag(diagnosis, now, amount % 2);
        }
        check(rfid_diagnosis_finding(diagnosis), driver);
    }
    return 0;
}
