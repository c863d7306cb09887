/* Works out what one burst of bytes is, by showing it to every driver. */
#include "protocols/diagnosis/burst.h"

#include "protocols/auto.h"
#include "protocols/driver-table.h"
#include "protocols/read-only/scanner.h"

typedef struct {
    guint counts[RFID_FRAME_NO_CARD + 1]; /* By verdict */
    const char *card_name;
} Frames;

static void take_frames(RfidScanner *scanner, const RfidFrameFormat *format, Frames *frames)
{
    RfidFrame frame;

    while (rfid_scanner_next(scanner, format, &frame)) {
        frames->counts[frame.verdict]++;
        if (frame.verdict == RFID_FRAME_OTHER_CARD)
            frames->card_name = frame.card_name;
    }
}

static Frames count_frames(const RfidBurst *burst, const RfidFrameFormat *format)
{
    RfidScanner scanner = {.lost_start = burst->lost_start};
    Frames frames = {0};

    for (gsize i = 0; i < burst->len; i++) {
        rfid_scanner_add(&scanner, burst->bytes[i]);
        scanner.is_paused = i + 1 < burst->len ? burst->follows_pause[i + 1] : !burst->lost_end;
        take_frames(&scanner, format, &frames);
    }
    return frames;
}

/* Fills in the finding, and returns whether the driver knows the bytes at all. */
static gboolean show_to(const RfidDriverClass *klass, const RfidBurst *burst,
                        const RfidDriverClass *in_use, RfidFinding *finding)
{
    *finding = (RfidFinding){.driver = klass};
    if (!klass->is_read_only) {
        if (!klass->recognizes || !klass->recognizes(burst->bytes, burst->len))
            return FALSE;
        finding->kind = klass == in_use || in_use == &rfid_driver_auto ? RFID_FINDING_NO_ANSWER
                                                                       : RFID_FINDING_WRONG_DRIVER;
        return TRUE;
    }

    const RfidFrameFormat *format = klass->detail;
    Frames frames = count_frames(burst, format);

    if (klass != in_use && frames.counts[RFID_FRAME_GOOD] >= klass->confirm)
        finding->kind = RFID_FINDING_WRONG_DRIVER;
    else if (frames.counts[RFID_FRAME_BAD_CHECKSUM])
        finding->kind = RFID_FINDING_BAD_CHECKSUM;
    else if (frames.counts[RFID_FRAME_OTHER_CARD])
        finding->kind = RFID_FINDING_OTHER_CARD;
    finding->card_name = frames.card_name;
    finding->is_certain = format->has_checksum && finding->kind >= RFID_FINDING_BAD_CHECKSUM;
    return finding->kind || frames.counts[RFID_FRAME_NO_CARD];
}

RfidFinding rfid_burst_examine(const RfidBurst *burst, const RfidDriverClass *in_use, guint baud)
{
    RfidFinding best = {0};
    gboolean is_known = FALSE;

    for (const RfidDriverClass *const *klass = rfid_driver_table; *klass; klass++) {
        RfidFinding finding;

        is_known |= show_to(*klass, burst, in_use, &finding);
        /* Of two drivers that understand the bytes, prefer one that is made for this baud rate. */
        if (finding.kind > best.kind || (finding.kind && finding.kind == best.kind &&
                                         best.driver->baud != baud && (*klass)->baud == baud))
            best = finding;
    }
    if (!is_known)
        return (RfidFinding){RFID_FINDING_UNKNOWN_FORMAT, .baud = baud,
                             .cause = rfid_guess_cause(burst->bytes, burst->len)};
    if (best.kind == RFID_FINDING_WRONG_DRIVER && in_use->is_read_only &&
        count_frames(burst, in_use->detail).counts[RFID_FRAME_GOOD]) {
        best.is_not_repeated = TRUE;
        best.is_certain = FALSE;
    }
    best.baud = baud;
    return best;
}
