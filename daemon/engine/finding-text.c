/* The fault and its message for what the diagnosis has found. */
#include "daemon/engine/finding-text.h"

#include "common/advice.h"

#define PARALLAX_BAUD 2400

const char *rfid_finding_code(const RfidFinding *finding)
{
    if (finding->kind == RFID_FINDING_WRONG_DRIVER)
        return "wrong-driver";
    if (finding->kind == RFID_FINDING_NO_ANSWER)
        return "no-answer";
    return finding->kind == RFID_FINDING_BAD_CHECKSUM ? "bad-checksum" : "unknown-format";
}

static char *describe_wrong_driver(const RfidFinding *finding, const RfidNaming *naming)
{
    const RfidDriverClass *other = finding->driver;
    g_autofree char *advice = rfid_advice_set_driver(
        naming, other->name,
        other->is_read_only && other->baud != finding->baud ? finding->baud : 0);

    if (finding->is_not_repeated)
        return g_strdup_printf("The reader on %s sends each ID only once, but its driver waits for "
                               "a repeat. If those were real taps, %s.",
                               naming->device, advice);
    return g_strdup_printf("The reader on %s sends the format of the driver %s (%s). To use that "
                           "driver, %s.",
                           naming->device, other->name, other->title, advice);
}

static char *describe_slower_baud(const RfidSpec *spec, const RfidNaming *naming, guint baud)
{
    const char *driver = spec->klass->is_read_only ? spec->klass->name : "auto";
    g_autofree char *advice = rfid_advice_set_driver(naming, driver, MAX(baud / 2, 1200));

    return g_strdup_printf(
        "The reader seems to use a lower baud rate than %u. %sTo try half the "
        "rate, %s.",
        baud,
        baud > PARALLAX_BAUD ? "A Parallax sends at 2400 and needs the driver parallax. " : "",
        advice);
}

static char *describe_cause(const RfidFinding *finding, const RfidSpec *spec,
                            const RfidNaming *naming)
{
    static const char *const causes[] = {
        [RFID_CAUSE_UNKNOWN] = "The reader may use another baud rate, or a format that rfidd does "
                               "not know.",
        [RFID_CAUSE_INVERTED] =
            "The line seems to be inverted: an RS-232 signal on a TTL input, or "
            "the reverse. Use an adapter of the right kind, or a MAX232.",
        [RFID_CAUSE_TOO_FEW_BYTES] = "There are too few bytes for an ID, so the reader may use a "
                                     "higher baud rate, or a loose wire may pick up noise.",
        [RFID_CAUSE_SHORT_ID] = "The reader seems to send only 32 of an ID's 40 bits, which rfidd "
                                "does not decode. See whether it has another output mode.",
        [RFID_CAUSE_OTHER_TEXT] = "The bytes are text, so the wiring and the speed are right, but "
                                  "rfidd does not know this format or card type.",
    };

    if (finding->kind == RFID_FINDING_OTHER_CARD)
        return g_strdup_printf(
            "The bytes are frames of the %s for a card type that rfidd does not decode (%s).",
            finding->driver->title, finding->card_name ? finding->card_name : "unknown");
    if (finding->cause == RFID_CAUSE_SLOWER_BAUD)
        return describe_slower_baud(spec, naming, finding->baud);
    return g_strdup(causes[finding->cause]);
}

char *rfid_finding_message(const RfidFinding *finding, const RfidSpec *spec,
                           gboolean on_session_bus)
{
    RfidNaming naming = {spec->source, spec->file, spec->name, spec->device, on_session_bus};

    if (finding->kind == RFID_FINDING_WRONG_DRIVER)
        return describe_wrong_driver(finding, &naming);
    if (finding->kind == RFID_FINDING_BAD_CHECKSUM)
        return g_strdup(RFID_BAD_CHECKSUMS);
    if (finding->kind == RFID_FINDING_NO_ANSWER)
        return g_strdup_printf("The %s on %s sends bytes, but does not answer commands. Check the "
                               "wire from the adapter's TX to its RX. %s",
                               finding->driver->title, spec->device, finding->driver->silence_hint);

    g_autofree char *cause = describe_cause(finding, spec, &naming);
    return g_strdup_printf("Bytes arrive on %s, but rfidd finds no tag ID in them. %s To report "
                           "this, record the bytes with \"%s record reader.txt -r %s\".",
                           spec->device, cause, rfid_advice_rfidctl(on_session_bus), spec->name);
}
