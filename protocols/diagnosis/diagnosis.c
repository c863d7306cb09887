/* Divides the received bytes into bursts, and weighs those that gave no tag against noise. */
#include "protocols/diagnosis/diagnosis.h"

#include "protocols/read-only/scanner.h"

/* A burst stands for one tap, or for a part of the time that a tag is held. */
#define GAP_BETWEEN_BURSTS RFID_MS(100)
#define LONGEST_BURST RFID_MS(500)
/* Stray bytes and invented frames count only if they come this close together. */
#define NOISE_MEMORY RFID_MS(60000)
#define LONGEST_STRAY 3
#define LONGEST_ECHO 64

/* Three taps make a finding, even if the first could not yet be told from noise. */
enum {
    WEIGHT_OF_NOISE = 1,
    WEIGHT_OF_TAP = 3,
    ENOUGH = WEIGHT_OF_NOISE + 2 * WEIGHT_OF_TAP,
};

/* The last burst that gave no tag. */
typedef struct {
    RfidFinding finding;
    gsize len;
    guint8 first, last;
    gint64 time;
} Previous;

struct RfidDiagnosis {
    RfidBurst burst;
    gboolean is_open;       /* Bytes may still join the burst */
    gboolean is_understood; /* The burst has a good frame */
    gboolean is_proven;     /* Some burst had one */
    gint64 tag_seen_at;

    /* Since the last good frame. */
    guint weight;
    RfidFinding finding;
    Previous previous;

    guint8 echo[LONGEST_ECHO];
    gsize echo_len, echoed;
};

RfidDiagnosis *rfid_diagnosis_new(void)
{
    return g_new0(RfidDiagnosis, 1);
}

void rfid_diagnosis_free(RfidDiagnosis *diagnosis)
{
    g_free(diagnosis);
}

void rfid_diagnosis_sent(RfidDiagnosis *diagnosis, const guint8 *bytes, gsize len)
{
    diagnosis->echo_len = MIN(len, LONGEST_ECHO);
    diagnosis->echoed = 0;
    memcpy(diagnosis->echo, bytes, diagnosis->echo_len);
}

static gboolean is_echo(RfidDiagnosis *diagnosis, guint8 byte)
{
    if (diagnosis->echoed < diagnosis->echo_len && diagnosis->echo[diagnosis->echoed++] == byte)
        return TRUE;
    diagnosis->echo_len = 0;
    return FALSE;
}

static gint64 end_of(const RfidBurst *burst)
{
    return MIN(burst->ended_at + GAP_BETWEEN_BURSTS, burst->began_at + LONGEST_BURST);
}

static void add_byte(RfidDiagnosis *diagnosis, gint64 now, guint8 byte)
{
    RfidBurst *burst = &diagnosis->burst;
    gboolean follows_pause = now - burst->ended_at >= RFID_PAUSE;

    if (!diagnosis->is_open || (diagnosis->is_understood && now >= end_of(burst))) {
        *burst = (RfidBurst){.began_at = now, .lost_start = !follows_pause};
        diagnosis->is_open = TRUE;
        diagnosis->is_understood = FALSE;
    }
    burst->ended_at = now;
    burst->lost_end = burst->len == RFID_MAX_BURST;
    if (burst->lost_end)
        return;
    burst->follows_pause[burst->len] = follows_pause;
    burst->bytes[burst->len++] = byte;
}

void rfid_diagnosis_feed(RfidDiagnosis *diagnosis, gint64 now, const guint8 *bytes, gsize len)
{
    for (gsize i = 0; i < len; i++)
        if (!is_echo(diagnosis, bytes[i]))
            add_byte(diagnosis, now, bytes[i]);
}

void rfid_diagnosis_saw_tag(RfidDiagnosis *diagnosis, gint64 now, gboolean needs_repeat)
{
    if (!needs_repeat || (diagnosis->tag_seen_at && now - diagnosis->tag_seen_at <= RFID_HOLD))
        rfid_diagnosis_understood(diagnosis);
    diagnosis->tag_seen_at = now;
}

void rfid_diagnosis_understood(RfidDiagnosis *diagnosis)
{
    diagnosis->is_understood = diagnosis->is_proven = TRUE;
    diagnosis->weight = 0;
    diagnosis->finding = (RfidFinding){0};
    diagnosis->previous = (Previous){0};
}

gint64 rfid_diagnosis_deadline(const RfidDiagnosis *diagnosis)
{
    return diagnosis->is_open && !diagnosis->is_understood ? end_of(&diagnosis->burst) : RFID_NEVER;
}

/* A reader's frames resemble each other, and noise does not. */
static gboolean resembles_previous(const RfidDiagnosis *diagnosis)
{
    const RfidBurst *burst = &diagnosis->burst;

    return diagnosis->previous.len == burst->len &&
           (diagnosis->previous.first == burst->bytes[0] ||
            diagnosis->previous.last == burst->bytes[burst->len - 1]);
}

static guint weigh(const RfidDiagnosis *diagnosis, const RfidFinding *finding)
{
    const RfidBurst *burst = &diagnosis->burst;

    if (!diagnosis->is_proven)
        return finding->is_certain ? ENOUGH : WEIGHT_OF_TAP;
    if (burst->len <= LONGEST_STRAY)
        return 0;
    if (finding->kind != RFID_FINDING_UNKNOWN_FORMAT || resembles_previous(diagnosis) ||
        finding->cause == RFID_CAUSE_INVERTED || finding->cause == RFID_CAUSE_SLOWER_BAUD)
        return WEIGHT_OF_TAP;
    return WEIGHT_OF_NOISE;
}

static gboolean are_same(const RfidFinding *a, const RfidFinding *b)
{
    return a->kind == b->kind && a->driver == b->driver && a->cause == b->cause &&
           a->card_name == b->card_name;
}

/* One damaged frame does not take back what an earlier burst has shown, and stray bytes never do.
 */
static gboolean replaces_finding(const RfidDiagnosis *diagnosis, const RfidFinding *finding)
{
    if (finding->kind > diagnosis->finding.kind ||
        diagnosis->finding.cause == RFID_CAUSE_TOO_FEW_BYTES)
        return TRUE;
    return diagnosis->burst.len > LONGEST_STRAY && are_same(finding, &diagnosis->previous.finding);
}

const RfidBurst *rfid_diagnosis_tick(RfidDiagnosis *diagnosis, gint64 now,
                                     const RfidDriverClass *in_use, guint baud)
{
    RfidBurst *burst = &diagnosis->burst;

    if (now < rfid_diagnosis_deadline(diagnosis))
        return NULL;
    diagnosis->is_open = FALSE;
    burst->lost_end |= now - burst->ended_at < RFID_PAUSE;

    RfidFinding finding = rfid_burst_examine(burst, in_use, baud);
    guint weight = finding.kind ? weigh(diagnosis, &finding) : 0;
    if (!weight)
        return NULL;

    gboolean may_be_noise =
        burst->len <= LONGEST_STRAY || finding.is_not_repeated || weight == WEIGHT_OF_NOISE;
    if (may_be_noise && diagnosis->weight < ENOUGH && now - diagnosis->previous.time > NOISE_MEMORY)
        diagnosis->weight = 0;
    diagnosis->weight = MIN(diagnosis->weight + weight, ENOUGH);
    if (replaces_finding(diagnosis, &finding))
        diagnosis->finding = finding;
    diagnosis->previous =
        (Previous){finding, burst->len, burst->bytes[0], burst->bytes[burst->len - 1], now};
    return diagnosis->weight == ENOUGH && are_same(&finding, &diagnosis->finding) ? burst : NULL;
}

const RfidFinding *rfid_diagnosis_finding(const RfidDiagnosis *diagnosis)
{
    return diagnosis->weight == ENOUGH ? &diagnosis->finding : NULL;
}
