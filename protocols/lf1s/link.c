/* Command and reply frames of the OEM-LF1S, one exchange at a time. */
#include "protocols/lf1s/link.h"

enum {
    STX = 0xAA,
    ETX = 0xBB
};
enum {
    STATION_AT = 1,
    LENGTH_AT,
    CODE_AT,
    DATA_AT,
    OVERHEAD = 5
};
enum {
    STATUS_OK = 0x00,
    STATUS_FAIL = 0x01
};
/* The manual's replies name these, whichever station was asked. */
enum {
    STATION_ANY = 0x00,
    STATION_UNSET = 0xFF
};

#define REPLY_TIMEOUT RFID_MS(500)
#define PATIENT_TIMEOUT RFID_MS(3000)
/* A write or a beep may run before the reply leaves. */
#define WORK_TIME RFID_MS(500)
#define QUIET RFID_MS(50)
/* On a shared line a late reply would pass for the next station's. */
#define SHARED_QUIET RFID_MS(200)
/* Well over the 16 ms for which a bridge may hold bytes. */
#define END_OF_REPLY RFID_MS(30)
#define LONGEST_DRAIN RFID_MS(400)

static guint8 checksum(const guint8 *frame)
{
    guint8 sum = 0;

    for (int i = STATION_AT; i < CODE_AT + frame[LENGTH_AT]; i++)
        sum ^= frame[i];
    return sum;
}

gboolean lf1s_station_is_risky(guint8 station)
{
    /* The RWD QT's commands that write its EEPROM or a tag. */
    static const char writes[] = {'P', 'v', 'F', 'W', 'w'};
    const guint8 frame[] = {STX, station, 1, LF1S_S_REQUEST};

    return memchr(writes, station, sizeof writes) || memchr(writes, checksum(frame), sizeof writes);
}

static gint64 timeout_for(Lf1s *self, guint8 command)
{
    const RfidRequest *request = &self->base.request;

    if (request->patient && !self->base.settings.shared_line)
        return PATIENT_TIMEOUT;

    gint64 timeout = rfid_reply_times_timeout(&self->times, command,
                                              self->losses ? 2 * REPLY_TIMEOUT : REPLY_TIMEOUT);
    return self->reply_size == 0 && command != LF1S_ANTENNA ? timeout + WORK_TIME : timeout;
}

void lf1s_ask(Lf1s *self, guint8 command, const guint8 *data, guint len, guint reply_size,
              Lf1sThen then)
{
    guint8 *frame = self->sent;

    frame[0] = STX;
    frame[STATION_AT] = self->station;
    frame[LENGTH_AT] = 1 + len;
    frame[CODE_AT] = command;
    if (len)
        memcpy(frame + DATA_AT, data, len);
    frame[DATA_AT + len] = checksum(frame);
    frame[DATA_AT + len + 1] = ETX;
    rfid_driver_send(&self->base, frame, OVERHEAD + 1 + len);

    self->phase = LF1S_AWAITING;
    self->then = then;
    self->reply_size = reply_size;
    self->input_len = 0;
    self->sent_at = self->base.now;
    self->base.result.bad_checksum = FALSE;
    rfid_driver_wait(&self->base, timeout_for(self, command));
}

void lf1s_get_in_step(Lf1s *self, Lf1sThen then)
{
    lf1s_ask(self, LF1S_VERSION, NULL, 0, self->version_len, then);
}

void lf1s_pause(Lf1s *self, gint64 duration, Lf1sThen then)
{
    self->phase = LF1S_PAUSING;
    self->then = then;
    rfid_driver_wait(&self->base, duration);
}

static gboolean is_version(const Lf1s *self, const guint8 *frame)
{
    return self->version_len && frame[LENGTH_AT] == 1 + self->version_len &&
           memcmp(frame + DATA_AT, self->version, self->version_len) == 0;
}

/* Judging a frame by its header keeps noise with a large length from swallowing the reply. */
static gboolean header_is_plausible(const Lf1s *self, const guint8 *frame)
{
    guint size = frame[LENGTH_AT] - 1;

    if (frame[CODE_AT] == STATUS_FAIL)
        return size == 0;
    if (frame[CODE_AT] == STATUS_OK)
        return frame[LENGTH_AT] && (self->reply_size == LF1S_ANY_SIZE || size == self->reply_size ||
                                    size == self->version_len);
    /* Some RS-485 adapters echo what we send. It is skipped whole, as its data may hold STX. */
    return memcmp(frame, self->sent, DATA_AT) == 0;
}

static gboolean is_our_reply(const Lf1s *self, const guint8 *frame)
{
    guint8 station = frame[STATION_AT];

    if (station != STATION_ANY && station != STATION_UNSET && self->station != STATION_ANY &&
        station != self->station && self->base.settings.other_stations[station])
        return FALSE;
    if (self->sent[CODE_AT] == LF1S_VERSION && self->version_len)
        return is_version(self, frame);
    if (frame[CODE_AT] == STATUS_FAIL)
        return TRUE;
    return frame[CODE_AT] == STATUS_OK && !is_version(self, frame) &&
           (self->reply_size == LF1S_ANY_SIZE || frame[LENGTH_AT] == 1 + self->reply_size);
}

static void deliver(Lf1s *self)
{
    RfidDriver *driver = &self->base;
    guint8 frame[LF1S_MAX_FRAME];
    gboolean ok = self->input[CODE_AT] == STATUS_OK;

    memcpy(frame, self->input, sizeof frame);
    self->reply_size = frame[LENGTH_AT] - 1;
    if (self->sent[CODE_AT] == LF1S_VERSION)
        driver->out_of_step = FALSE;
    rfid_reply_times_note(&self->times, self->sent[CODE_AT], driver->now - self->sent_at);
    self->losses = 0;
    self->phase = LF1S_IDLE;
    driver->result.answered = TRUE;
    self->then(self, ok ? frame + DATA_AT : NULL);
}

static void drop(Lf1s *self, guint count)
{
    self->input_len -= count;
    memmove(self->input, self->input + count, self->input_len);
}

/* STX and ETX occur in data unescaped, so after a bad frame the search resumes inside it. */
static gboolean find_reply(Lf1s *self, gboolean more_may_come)
{
    const guint8 *frame = self->input;

    while (self->input_len >= DATA_AT) {
        guint size = OVERHEAD + frame[LENGTH_AT];
        gboolean whole = self->input_len >= size;

        if (frame[0] != STX || !header_is_plausible(self, frame)) {
            drop(self, 1);
            continue;
        }
        if (!whole && more_may_come)
            return FALSE;

        gboolean framed = whole && frame[size - 1] == ETX;
        gboolean intact = framed && frame[size - 2] == checksum(frame);
        if (intact && is_our_reply(self, frame))
            return TRUE;
        if (framed && !intact) {
            self->base.result.bad_checksum = TRUE;
            self->base.deadline = MIN(self->base.deadline, self->base.now + 2 * QUIET);
        }
        drop(self, intact ? size : 1);
    }
    return FALSE;
}

static void wait_for_quiet(Lf1s *self)
{
    gint64 quiet = self->base.settings.shared_line ? SHARED_QUIET : QUIET;

    self->base.deadline = MIN(self->base.now + quiet, self->drain_until);
}

static void lose(Lf1s *self)
{
    /* The version request follows every loss, so its own losses show only that the line is dead. */
    if (self->sent[CODE_AT] != LF1S_VERSION)
        rfid_reply_times_note_loss(&self->times, self->sent[CODE_AT]);
    self->losses++;
    self->phase = LF1S_DRAINING;
    self->drain_until = self->base.now + LONGEST_DRAIN;
    self->base.out_of_step = TRUE;
    wait_for_quiet(self);
}

/* A frame whose checksum is ETX stays valid when an ETX in its data is doubled, but ends early. */
static void on_reply(Lf1s *self)
{
    static const guint8 pair[] = {ETX, ETX};

    if (memmem(self->input + DATA_AT, self->input[LENGTH_AT], pair, sizeof pair)) {
        self->phase = LF1S_DOUBTING;
        rfid_driver_wait(&self->base, END_OF_REPLY);
    } else {
        deliver(self);
    }
}

guint8 lf1s_link_last_byte(const RfidDriver *driver)
{
    return ((const Lf1s *)driver)->phase == LF1S_AWAITING ? ETX : 0;
}

void lf1s_link_byte(RfidDriver *driver, guint8 byte)
{
    Lf1s *self = (Lf1s *)driver;

    if (self->phase == LF1S_DRAINING) {
        wait_for_quiet(self);
    } else if (self->phase == LF1S_DOUBTING) {
        lose(self);
    } else if (self->phase != LF1S_AWAITING || driver->output->len) {
        /* Nothing was asked, so the replies may be running one behind. */
        driver->out_of_step |= self->phase != LF1S_PAUSING && byte == STX;
    } else {
        self->input[self->input_len++] = byte;
        if (find_reply(self, TRUE))
            on_reply(self);
    }
}

void lf1s_link_timeout(RfidDriver *driver)
{
    Lf1s *self = (Lf1s *)driver;
    Lf1sPhase phase = self->phase;

    self->phase = LF1S_IDLE;
    if (phase == LF1S_PAUSING) {
        self->then(self, NULL);
    } else if (phase == LF1S_DRAINING) {
        rfid_driver_finish(driver, RFID_LOST);
    } else if (find_reply(self, FALSE)) {
        deliver(self);
    } else {
        lose(self);
    }
}
